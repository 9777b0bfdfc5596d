"""Every error that the library raises on purpose."""

from discopy.utils import AxiomError


class ScalableError(Exception):
    """The base class of all our errors."""


class BadInput(ScalableError, ValueError):
    """An argument or a file is malformed; the message names the cause."""


class TypeMismatch(ScalableError, AxiomError):
    """Two types that must agree do not, or belong to different PROPs."""


class Undetermined(ScalableError):
    """The answer depends on the value of a symbol."""


class TooLarge(ScalableError, MemoryError):
    """The work would pass the memory limit, so it was not done."""


class InvalidProof(ScalableError):
    """A step does not follow from its rule."""


class NoProof(ScalableError):
    """The search gave up. This alone says nothing about whether the sides differ.

    ``counterexample`` is ``None`` unless a separate check found the equation false.
    ``nearest`` is the most alike pair of diagrams that the search reached: one equal to the left
    side, and one to the right. It is ``None`` if there was no search.
    """

    counterexample: object = None
    nearest: tuple[object, object] | None = None


class Undecided(ScalableError):
    """No method could settle the question. The diagrams may be equal or not."""


class MissingExtra(ScalableError, ImportError):
    """An optional package is not installed."""
