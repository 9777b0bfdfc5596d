"""Families of generators with any number of legs, on thin wires and on registers."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from itertools import groupby
from numbers import Integral
from typing import ClassVar

import numpy as np
import sympy
from discopy.monoidal import Layer
from discopy.symmetric import Box, Diagram, Ty

from scalable_props.algebra import expressions
from scalable_props.algebra.literals import Parameter, literal
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.algebra.substitution import NumberLike, Numbers, as_number
from scalable_props.errors import BadInput
from scalable_props.limits import reserve
from scalable_props.syntax.base import Labelled
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.printing import labels, notation, vector
from scalable_props.syntax.theory import Theory

__all__ = ["Node", "Scalar", "big", "check_legs", "combined", "expanded", "side_by_side"]
__all__ += ["labels", "literal", "notation", "vector"]

_BYTES_PER_LEG = 1000


def check_legs(*counts: int) -> None:
    """Raise unless each is a number of legs.

    >>> check_legs(0, 2)
    """
    for count in counts:
        if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
            raise BadInput(f"A number of legs is an integer from 0 up, not {count!r}.")


class Node(Labelled):
    """A family of DisCoPy boxes ``Family(n_in, n_out, label)``. The dagger conjugates the label.

    A subclass names its ``colour``, and has labels if it gives a ``default`` one.

    >>> class Weight(Node):
    ...     colour, default = Ty("x"), 1
    >>> Weight(1, 2, sympy.I).dagger()
    Weight(2, 1, -I)
    """

    colour: ClassVar[Ty]
    default: ClassVar[NumberLike | None] = None

    def __init__(self, n_in: int, n_out: int, label: NumberLike | None = None) -> None:
        name = type(self).__name__
        check_legs(n_in, n_out)
        reserve(_BYTES_PER_LEG * (int(n_in) + int(n_out)), f"A {name} with so many legs")
        if self.default is None and label is not None:
            raise BadInput(f"A {name} has no label, but was given {label!r}.")
        if self.default is not None:
            label = as_number(self.default if label is None else label)
        self.arguments = int(n_in), int(n_out)
        dom, cod = (Ty(*self.colour.inside * count) for count in self.arguments)
        super().__init__(name, dom, cod, data=label)


class Scalar(Labelled):
    """A number, as a DisCoPy box with no legs. Give it to `Prop` as ``scalar``.

    >>> Scalar(sympy.I).dagger()
    Scalar(-I)
    """

    def __init__(self, value: NumberLike) -> None:
        super().__init__("Scalar", Ty(), Ty(), data=as_number(value))


def expanded(box: Box) -> Box:
    """The box with its label multiplied out. Give it to `Prop` as ``canonical``.

    >>> from zh_example.calculus import HBox
    >>> expanded(HBox(0, 1, (1 + sympy.I) * (1 - sympy.I)))
    HBox(0, 1, 2)
    """
    if not isinstance(box, Labelled) or box.data is None:
        return box
    label = as_number(box.data)
    if label.is_Mul and isinstance(box, Node):  # One product of sympy's may leave I*I as it is.
        label = expressions.applied(sympy.Mul, *label.args)
    label = expressions.expanded(label) if label.has(sympy.Add) and isinstance(box, Node) else label
    is_same = isinstance(box.data, sympy.Expr) and label == box.data
    return box if is_same else type(box)(*box.arguments, label)


def side_by_side(box: Box, count: int) -> Diagram:
    """``count`` copies of a DisCoPy box, far sooner than ``@`` would make them.

    >>> x = Ty("x")
    >>> f = Box("f", x, x @ x)
    >>> side_by_side(f, 3) == f @ f @ f
    True
    """
    reserve(20 * count * count * len(box.dom @ box.cod), "So many boxes side by side in DisCoPy")

    def times(ty: Ty, n: int) -> Ty:
        return Ty(*ty.inside * n)

    layers = (Layer(times(box.cod, i), box, times(box.dom, count - 1 - i)) for i in range(count))
    return Diagram(tuple(layers), times(box.dom, count), times(box.cod, count), _scan=False)


def big(
    theory: Theory, make: Callable[[Parameter], Box], label: Numbers | None, size: Size | None
) -> Big:
    """The box ``make(label)`` on registers. ``label`` is one, or a list with one for each copy.

    The size is 1 unless it is given or a list fixes it.

    >>> from zh_example.calculus import ZH, HBox
    >>> big(ZH, lambda label: HBox(0, 1, label), [2, 2, 3], None).data
    ((2, 2), (3, 1))
    """
    size = None if size is None else as_size(size)
    if not isinstance(label, list | tuple | range | np.ndarray | sympy.MatrixBase):
        return Big(theory, [(theory.prop.generator(make(label)), size or 1)])
    array = np.array(label, object)
    if array.ndim == 0:
        return big(theory, make, array.item(), size)
    if not array.size or array.size != max(array.shape):
        raise BadInput(f"A vector of labels is a non-empty list, not of shape {array.shape}.")
    if size not in (None, array.size):
        raise BadInput(f"There are {array.size} labels, but the size is {size}.")
    generator = lru_cache(None, typed=True)(lambda x: theory.prop.generator(make(x)))
    runs = groupby(generator(as_number(x)) for x in array.flat)
    return Big(theory, [(each, sum(1 for _ in run)) for each, run in runs])


def combined(first: Big, second: Big, make: Callable[[Parameter, Parameter], Box]) -> Big:
    """The big box whose copy ``i`` is ``make`` of the labels of copy ``i`` of two others.

    >>> from zh_example import HBox, calculus
    >>> combined(HBox(0, 1, [2, 3]), HBox(0, 1, 5, 2), lambda a, b: calculus.HBox(0, 1, a * b))
    HBox(0, 1, [10, 15])
    """
    parts, generator = first.split(n for _, n in second.data), first.theory.prop.generator
    pairs = zip(parts, second.data, strict=True)
    runs = [(generator(make(a, b)), n) for part, (b, _) in pairs for a, n in part.data]
    return Big(first.theory, runs)
