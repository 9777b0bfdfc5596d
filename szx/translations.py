"""The functor from interacting Hopf algebras over GF(2) to SZX."""

from __future__ import annotations

from discopy import symmetric
from discopy.quantum import zx
from discopy.symmetric import Category, Functor

from scalable_props import Undetermined
from scalable_props.algebra.numbers.exact import power_of_root2
from scalable_props.calculi.ih import from_name, thin
from scalable_props.syntax.diagram import Diagram
from szx.calculus import SZX
from szx.generators import Matrix


def _parity(n_in: int, n_out: int) -> zx.Diagram:
    """The red spider, scaled so that its entries are 0 and 1."""
    spider, exponent = zx.X(n_in, n_out), n_in + n_out - 2
    return zx.Scalar(power_of_root2(exponent)) @ spider if exponent else spider


def _image(box: symmetric.Box) -> zx.Diagram:
    if isinstance(box, thin.Black):
        return zx.Z(*box.arguments)
    if isinstance(box, thin.White):
        return _parity(*box.arguments)
    if box.data not in (0, 1):
        raise Undetermined(f"The image of a scalar depends on the value of {box.data}. Use subs.")
    return zx.Id(zx.PRO(1)) if box.data else zx.Z(1, 0) >> _parity(0, 1)


_FUNCTOR = Functor(lambda _: zx.PRO(1), _image, cod=Category(zx.PRO, zx.Diagram))
_FROM_IH = from_name("IH over GF(2)").map(_FUNCTOR, SZX, {"Matrix": Matrix})


def from_ih(diagram: Diagram) -> Diagram:
    """The SZX diagram of a diagram of IH over GF(2). Registers and matrices stay whole.

    Its matrix is 1 on the pairs of the linear relation and 0 elsewhere, times a power of two
    that counts the values of the inner wires. So equal relations are equal up to a scalar.

    >>> ih = from_name("IH over GF(2)")
    >>> from_ih(ih.Copy(2) >> ih.Id(2) @ ih.Matrix([[1, 1]])).boxes
    [Z(1, 2, size=2), Matrix([[1, 1]])]
    """
    return _FROM_IH(diagram)
