"""Scalable diagrams: DisCoPy diagrams that keep the term as built, and make layers on demand."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import zip_longest
from typing import Any

import numpy as np
import sympy
from discopy import monoidal, symmetric
from discopy.tensor import Tensor
from discopy.utils import factory

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.errors import BadInput
from scalable_props.limits import ticking
from scalable_props.syntax import base, terms
from scalable_props.syntax.registers import (
    Frozen,
    Palette,
    Register,
    Registers,
    Ty,
    Wires,
    check_types,
    common_theory,
    registers_of,
)
from scalable_props.syntax.terms import BOX, DAGGER, IDENTITY, NET, SWAP, TENSOR, THEN, Net

_NARROW = 32
"""Wider tensor products list their registers only when asked, so that ``@`` takes no time."""


_set = object.__setattr__


class Owner(Palette):
    """All that a diagram asks of the theory that it belongs to.

    DisCoPy's interface makes these requests methods of the diagram. `Theory` answers the first
    group, and `Scalable` the second.
    """

    notation: Callable[[Diagram], str | None] | None

    def id(self, ty: Wires | None = None, *more: Wires) -> Diagram:
        """The identity on some types."""
        raise NotImplementedError

    def swap(self, a: Wires, b: Wires) -> Diagram:
        """The symmetry on two types."""
        raise NotImplementedError

    def divide(self, *types: Wires) -> Diagram:
        """The divider from one register to these."""
        raise NotImplementedError

    def layers(self, dom: Wires, steps: Iterable[tuple[Diagram, int]]) -> Diagram:
        """The diagram of these boxes and offsets."""
        raise NotImplementedError

    def rebuild(
        self,
        net: Net,
        on_register: Callable[[Register], Registers],
        on_box: Callable[[Box], Diagram],
    ) -> Diagram:
        """The image of a port graph."""
        raise NotImplementedError

    def macro(self, name: str) -> Callable[[Parameter], Box]:
        """The register-level generator of this name."""
        raise NotImplementedError

    def show(self, diagram: Diagram) -> str:
        """The ``repr`` of a diagram."""
        raise NotImplementedError

    # Semantics and pictures. A subject is a diagram, a normal form, an equation or a proof.

    def to_matrix(self, diagram: Diagram, exact: bool = False) -> np.ndarray | sympy.Matrix:
        """See `Diagram.to_matrix`."""
        raise NotImplementedError

    def eval(self, diagram: Diagram) -> Tensor:
        """See `Diagram.eval`."""
        raise NotImplementedError

    def draw(
        self, subject: object, path: str | os.PathLike[str] | None = None, **options: object
    ) -> None:
        """See `Diagram.draw`."""
        raise NotImplementedError

    def to_tikz(self, subject: object, **options: object) -> str:
        """See `Diagram.to_tikz`."""
        raise NotImplementedError

    def inline(self, subject: object) -> str | None:
        """The SVG that a notebook shows, if it is not too large."""
        raise NotImplementedError


def owner_of(register: Register) -> Owner:
    """The theory of a register, which knows only its `Palette`."""
    return register.theory  # type: ignore[return-value]


class _Parts:
    """The two parts of a composite. Other terms store their own."""

    def __get__(self, term: Diagram | None, cls: type) -> _Parts | tuple[Diagram, Diagram]:
        return self if term is None else (term._first, term._second)


@factory
class Diagram(Frozen, symmetric.Diagram):
    """A diagram on registers. It is immutable, and composing takes constant time.

    As in DisCoPy, ``==`` compares boxes layer by layer. Compare normal forms to ignore
    the layout.
    """

    ty_factory = Ty
    theory: Owner
    op: int
    parts: Any = _Parts()
    n_in: int
    n_out: int
    n_boxes: int

    def __init__(
        self, inside: Sequence[monoidal.Layer], dom: Wires, cod: Wires, _scan: bool = True
    ) -> None:
        steps = list(base.boxes_and_offsets(inside))
        result = as_diagram(steps[0][0]).theory.layers(dom, steps) if steps else Diagram.id(dom)
        check_types(result.targets, registers_of(cod), "The layers end in {}, not in {}.")
        self.__dict__.update(
            (result @ Diagram.id() if result.op in (BOX, SWAP) else result).__dict__
        )
        if len(inside) < len(steps):  # DisCoPy's foliation relies on merged layers staying so.
            self.__dict__["inside"] = tuple(inside)

    @staticmethod
    def of_net(theory: Owner, net: Net) -> Diagram:
        """The diagram of a port graph, taken on trust."""
        ends = net.types[: net.n_inputs], [net.types[wire] for wire in net.outputs]
        result = _term(theory, NET, net, *map(len, ends), len(net.nodes))  # type: ignore[call-arg]
        result.__dict__.update(sources=tuple(ends[0]), targets=tuple(ends[1]), net=net)
        return result

    @classmethod
    def id(cls, dom: Wires | None = None, theory: Owner | None = None) -> Diagram:
        registers = () if dom is None else registers_of(dom)
        theory = common_theory(theory, owner_of(registers[0])) if registers else theory
        result = _term(theory, IDENTITY, (), len(registers), len(registers), 0)
        result.__dict__.update(sources=registers, targets=registers)
        return result

    @classmethod
    def swap(cls, left: Wires, right: Wires) -> Diagram:
        registers = registers_of(left, right)
        return owner_of(registers[0]).swap(left, right) if registers else cls.id()

    @classmethod
    def permutation(cls, xs: Sequence[int], dom: Wires | None = None) -> Diagram:
        """The diagram whose output ``i`` is its input ``xs[i]``."""
        registers = registers_of(dom)
        if sorted(xs) != list(range(len(registers))):
            raise BadInput(f"{list(xs)} is not a permutation of {len(registers)} registers.")
        net = Net([], list(registers), len(registers), tuple(xs))
        return Diagram.of_net(owner_of(registers[0]), net) if registers else cls.id()

    def then(self, *others: Diagram) -> Diagram:
        """Compose in sequence, as ``>>`` does."""
        result = self
        for other in others:
            theory = common_theory(result.theory, as_diagram(other).theory)
            context = "Cannot compose: the first diagram ends in {}, and the second starts with {}."
            check_types(result.targets, other.sources, context)
            first, result = result, _pair(theory, THEN, result, other, result.n_in, other.n_out)
            _set(result, "sources", first.sources)
            _set(result, "targets", other.targets)
        return result

    def tensor(self, *others: Diagram | Ty) -> Diagram:
        """Compose side by side, as ``@`` does."""
        return reduce(Diagram.__matmul__, others, self)

    @classmethod
    def whisker(cls, other: Diagram | Ty) -> Diagram:
        return cls.id(other) if isinstance(other, monoidal.Ty) else as_diagram(other)

    def __rshift__(self, other: Diagram) -> Diagram:
        return self.then(other)

    def __matmul__(self, other: Diagram | Ty) -> Diagram:
        other = other if isinstance(other, Diagram) else Diagram.whisker(other)
        theory = (
            self.theory if self.theory is other.theory else common_theory(self.theory, other.theory)
        )
        n_in, n_out = self.n_in + other.n_in, self.n_out + other.n_out
        result = _pair(theory, TENSOR, self, other, n_in, n_out)
        if n_in <= _NARROW:
            _set(result, "sources", self.sources + other.sources)
        if n_out <= _NARROW:
            _set(result, "targets", self.targets + other.targets)
        return result

    def __rrshift__(self, other: symmetric.Diagram) -> Diagram:
        return _adopted(other).then(self)

    def __rmatmul__(self, other: symmetric.Diagram | Ty) -> Diagram:
        return (Diagram.id(other) if isinstance(other, monoidal.Ty) else _adopted(other)).tensor(
            self
        )

    def trace(self, n: int = 1, left: bool = False) -> Diagram:
        raise BadInput("Traces do not scale. Close the loop with the PROP's cups and caps.")

    def bubble(self, *arguments: object, **options: object) -> Diagram:
        raise BadInput("Bubbles do not scale. To make one box of a diagram, use S.declare.")

    def __add__(self, other: object) -> Diagram:
        raise BadInput("Scalable diagrams have no formal sums; add their matrices instead.")

    def dagger(self) -> Diagram:
        """The mirror image, with each generator replaced by its dagger."""
        if self.op in (IDENTITY, DAGGER):
            return self if self.op == IDENTITY else self.parts[0]
        result = _term(self.theory, DAGGER, (self,), self.n_out, self.n_in, self.n_boxes)
        result.__dict__.update(sources=self.targets, targets=self.sources)
        return result

    @cached_property
    def sources(self) -> Registers:
        """The input registers."""
        return terms.boundary(self, "sources")

    @cached_property
    def targets(self) -> Registers:
        """The output registers."""
        return terms.boundary(self, "targets")

    @property
    def dom(self) -> Ty:
        """The input type."""
        return Ty.of(self.sources)

    @property
    def cod(self) -> Ty:
        """The output type."""
        return Ty.of(self.targets)

    @cached_property
    def net(self) -> Net:
        """The flat port graph: the boxes in order with the wires that they join, and no swaps."""
        nodes: list[terms.Node] = []
        types = list(self.sources)
        return Net(nodes, types, self.n_in, terms.splice(self, range(self.n_in), nodes, types))

    @cached_property
    def inside(self) -> tuple[monoidal.Layer, ...]:
        return base.layers(Diagram, self.dom, list(terms.steps(self)))

    @property
    def boxes(self) -> list[Box]:
        """The boxes in order, swaps included."""
        return [box for box, _ in terms.steps(self)]

    @property
    def offsets(self) -> list[int]:
        """The number of registers to the left of each box."""
        return [offset for _, offset in terms.steps(self)]

    def __len__(self) -> int:
        return len(self.inside) if "inside" in self.__dict__ else sum(1 for _ in terms.steps(self))

    def __bool__(self) -> bool:
        return True

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        """The symbols in its sizes, parameters and matrices."""
        boxes = {node.box for node in self.net.nodes}
        return symbols_of(*set(self.net.types), *boxes)

    def subs(self, *args: Parameter) -> Diagram:
        """Give values to symbols: ``subs(x, value)``, ``subs({x: value})`` or a list of pairs.

        An unknown box takes a diagram of its type. The value of a named function fixes its sizes.
        """
        try:
            values = dict([args] if len(args) == 2 else args[0])
        except (TypeError, ValueError, IndexError):
            raise BadInput("subs takes a symbol and a value, a dict, or a list of pairs.") from None
        (checked := substitution(values)).context = (self,)
        return self.substitute_all(checked)

    def substitute_all(self, values: Substitution) -> Diagram:
        """`subs`, for values that are already checked."""

        def on_register(register: Register) -> Register:
            return self.theory.register((p, values.size(count)) for p, count in register.word)

        if self.theory is None:
            return self
        return self.translate(
            self.theory, lambda x: (on_register(x),), lambda box: box.given(values)
        )

    def lambdify(self, *symbols: sympy.Symbol) -> Callable[..., Diagram]:
        """The diagram as a function of these symbols."""
        return lambda *values: self.subs(zip(symbols, values, strict=True))

    def translate(
        self,
        target: Owner,
        on_register: Callable[[Register], Registers],
        on_box: Callable[[Box], Diagram],
    ) -> Diagram:
        """The image under the symmetric monoidal functor with these values, layout kept."""

        def on_type(registers: Iterable[Register]) -> Ty:
            return Ty.of(y for x in registers for y in on_register(x))

        images: dict[tuple[int, bool], Diagram] = {}
        for term, flipped in ticking(terms.subterms(self)):
            if term.op in (THEN, TENSOR):
                first, second = (images[id(part), flipped] for part in term.parts)
                if term.op == THEN:
                    image = second >> first if flipped else first >> second
                elif flipped and first.op != IDENTITY != second.op:
                    image = first.dom @ second >> first @ second.cod
                else:
                    image = first @ second
            elif term.op == DAGGER:
                image = images[id(term.parts[0]), not flipped]
            elif term.op == IDENTITY:
                image = target.id(on_type(term.sources))
            elif term.op == NET:
                net = (term.dagger() if flipped else term).net
                image = target.rebuild(net, on_register, on_box)
            else:
                box = term.dagger() if flipped else term
                is_swap = isinstance(box, symmetric.Swap)
                image = (
                    target.swap(*(on_type([x]) for x in box.sources)) if is_swap else on_box(box)
                )
            images[id(term), flipped] = image
        return image

    def unfold(self, keep: Collection[str] = ()) -> Diagram:
        """Expand each register-level generator, but for those named in ``keep``."""

        def expands(box: Box) -> bool:
            return hasattr(type(box), "expand") and box.kind not in keep

        result = self
        for _ in range(100):
            if not any(map(expands, {id(box): box for box, _, _ in result.net.nodes}.values())):
                return result
            result = self.theory.rebuild(
                result.net, lambda x: (x,), lambda x: x.unfolded() if expands(x) else x
            )
        raise BadInput("Register-level generators expand into one another without end.")

    def to_matrix(self, exact: bool = False) -> np.ndarray | sympy.Matrix:
        """The matrix: rows are outputs, and the first wire is the most significant.

        It is a complex numpy array, or with ``exact`` a sympy matrix.
        """
        return self._owner().to_matrix(self, exact)

    def eval(self) -> Tensor:
        """The DisCoPy ``Tensor``, with an axis for each single wire, inputs first."""
        return self._owner().eval(self)

    def draw(self, path: str | os.PathLike[str] | None = None, **options: object) -> None:
        """Show the picture, or save it to a .svg, .png, .pdf, .tikz, .tex or .html ``path``."""
        self._owner().draw(self, path, **options)

    def to_tikz(self, **options: object) -> str:
        """The picture as TikZ code."""
        return self._owner().to_tikz(self, **options)

    def _owner(self) -> Owner:
        if self.theory is None:
            raise BadInput("This empty diagram belongs to no PROP. Use S.id() in its place.")
        return self.theory

    def _repr_svg_(self) -> str | None:
        return self.theory.inline(self) if self.theory else None

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Diagram) or self.n_boxes != other.n_boxes:
            return False
        if (self.sources, self.targets) != (other.sources, other.targets):
            return False
        if self.net.nodes != other.net.nodes or self.net.outputs != other.net.outputs:
            return False
        if terms.table(self) == terms.table(other):
            return True
        return all(a == b for a, b in zip_longest(terms.steps(self), terms.steps(other)))

    @cached_property
    def _hash(self) -> int:
        if self.n_boxes == 1:
            return hash(self.net.nodes[0].box)  # A box is equal to itself between identities.
        return hash((self.sources, self.net.outputs, *(node.box for node in self.net.nodes)))

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return self.theory.show(self) if self.theory else "Diagram.id()"

    def __str__(self) -> str:
        return repr(self)

    def __reduce__(self) -> tuple[object, ...]:
        return from_table, (self.theory, terms.table(self))

    def __copy__(self) -> Diagram:
        return self

    def __deepcopy__(self, memo: object) -> Diagram:
        return self


class Box(Diagram, symmetric.Box):
    """A diagram of one box. ``kind`` names its family, and ``key`` tells it from the rest."""

    op, n_boxes, is_dagger = BOX, 1, False
    data: Parameter = None
    kind: str
    key: Hashable

    def __init__(
        self, theory: Owner, sources: Registers, targets: Registers, key: Hashable, **more: object
    ) -> None:
        self.__dict__.update(more, theory=theory, sources=sources, targets=targets, key=key)
        self.__dict__.update(n_in=len(sources), n_out=len(targets), _hash=hash((self.kind, key)))

    @property
    def name(self) -> str:
        return self.kind

    def dagger(self) -> Box:
        return self._dagger

    @cached_property
    def _dagger(self) -> Box:
        return self.mirror()

    def mirror(self) -> Box:
        """Work out the dagger."""
        raise NotImplementedError

    def transposed(self) -> Box | None:
        """The box that this one becomes when its inputs and outputs are bent round, if known."""
        return None

    def given(self, values: Substitution) -> Diagram:
        """The box after a substitution."""
        raise NotImplementedError

    def value_from(self, source: Parameter, values: Substitution) -> Diagram:
        """The diagram that is meant when `subs` gives it a value, beside these of the symbols."""
        return as_diagram(source)

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        return symbols_of(self.sources, self.targets, self.data)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Box):
            return super().__eq__(other)
        return self is other or (
            self._hash == other._hash
            and (type(self), self.key, self.theory) == (type(other), other.key, other.theory)
        )

    def __hash__(self) -> int:
        return self._hash


def substitution(values: Mapping[sympy.Basic | Box, object]) -> Substitution:
    """Values for symbols and unknown boxes, once they are checked."""
    checked = Substitution({x: value for x, value in values.items() if not isinstance(x, Box)})
    for box in (x for x in values if isinstance(x, Box)):
        if getattr(box, "can_expand", True) or box.is_dagger:
            raise BadInput(f"Only symbols and unknown boxes can be substituted, not {box}.")
        diagram = box.value_from(values[box], checked)
        ends = zip(box.sources + box.targets, diagram.sources + diagram.targets, strict=False)
        sizes = {x.size: y.size for x, y in ends if getattr(x.size, "is_Symbol", False)}
        if getattr(box, "variable", None):
            checked.scalars = Substitution(sizes).scalars | checked.scalars
        checked.boxes[box] = diagram
    for box, diagram in checked.boxes.items():
        check_parallel(box.given(Substitution(checked.scalars)), diagram)
    return checked


def _adopted(value: symmetric.Diagram) -> Diagram:
    """DisCoPy's functors start from an identity of their own, on our registers."""
    is_identity = type(value) is symmetric.Diagram and not value.inside
    return Diagram.id(value.dom) if is_identity else as_diagram(value)


def _term(
    theory: Owner | None, op: int, parts: object, n_in: int, n_out: int, n_boxes: int
) -> Diagram:
    self = object.__new__(Diagram)
    self.__dict__.update(theory=theory, op=op, parts=parts, n_in=n_in, n_out=n_out, n_boxes=n_boxes)
    return self


def _pair(
    theory: Owner, op: int, first: Diagram, second: Diagram, n_in: int, n_out: int
) -> Diagram:
    """One object, with no dict and no tuple, so that long loops seldom wake the collector."""
    self = object.__new__(Diagram)
    _set(self, "theory", theory)
    _set(self, "op", op)
    _set(self, "_first", first)
    _set(self, "_second", second)
    _set(self, "n_in", n_in)
    _set(self, "n_out", n_out)
    _set(self, "n_boxes", first.n_boxes + second.n_boxes)
    return self


def from_table(theory: Owner, table: Iterable[tuple[int, Any]]) -> Diagram:
    """The inverse of `terms.table`."""
    built: list[Diagram] = []
    for op, value in table:
        if op in (THEN, TENSOR):
            built.append(reduce(Diagram.then if op == THEN else Diagram.tensor, _at(built, value)))
        elif op == DAGGER:
            built.append(built[value[0]].dagger())
        elif op == IDENTITY:
            built.append(Diagram.id(Ty.of(value), theory))
        else:
            built.append(Diagram.of_net(theory, value) if op == NET else value)
    return built[-1]


def _at(built: list[Diagram], indices: Iterable[int]) -> Iterator[Diagram]:
    return (built[index] for index in indices)


def as_diagram(value: object, theory: Owner | None = None) -> Diagram:
    """Check that ``value`` is a scalable diagram, and of this theory if one is given."""
    if not isinstance(value, Diagram):
        hint = " Bring it in with S.embed or S.lift." * isinstance(value, monoidal.Diagram)
        raise BadInput(f"Expected a scalable diagram, not {str(value)[:80]}.{hint}")
    common_theory(theory, value.theory)
    return value


def check_parallel(left: Diagram, right: Diagram) -> None:
    """Raise unless the two sides of an equation have one type."""
    as_diagram(right, as_diagram(left).theory)
    context = "The equation is ill-typed: its sides have the {0} {{}} and {{}}."
    check_types(left.sources, right.sources, context.format("inputs"))
    check_types(left.targets, right.targets, context.format("outputs"))
