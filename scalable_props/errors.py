"""Every error that the library raises on purpose."""

from typing import Literal

from discopy.utils import AxiomError

Resource = Literal["time", "memory", "methods"]


class ScalableError(Exception):
    """The base class of all our errors."""


class BadInput(ScalableError, ValueError):
    """An argument or a file is malformed; the message names the cause."""


class TypeMismatch(ScalableError, AxiomError):
    """Two types that must agree do not, or belong to different PROPs."""


class Undetermined(ScalableError):
    """The answer depends on the value of a symbol."""


class TooLarge(ScalableError, MemoryError):
    """The work would pass the memory limit, or another limit on its size, so it was not done."""


class OutOfTime(TooLarge):
    """The work was stopped, since its budget of ``seconds`` was spent."""


class InvalidProof(ScalableError):
    """A step does not follow from its rule."""


class GaveUp(ScalableError):
    """A question is left open. ``ran_out`` says of what: "time", "memory" or "methods"."""

    def __init__(self, *args: object, ran_out: Resource = "methods") -> None:
        super().__init__(*args)
        self.ran_out = ran_out


class NoProof(GaveUp):
    """The search gave up. This alone says nothing about whether the sides differ.

    ``counterexample`` is ``None`` unless a separate check found the equation false.
    ``nearest`` is the most alike pair of diagrams that the search reached: one equal to the left
    side, and one to the right. It is ``None`` if there was no search.
    """

    counterexample: object = None
    nearest: tuple[object, object] | None = None


class Undecided(GaveUp):
    """No method could settle the question. The diagrams may be equal or not."""


class MissingExtra(ScalableError, ImportError):
    """An optional package is not installed."""
