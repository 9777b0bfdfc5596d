"""Matrix semantics: a diagram as one tensor network."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from numbers import Integral
from typing import TYPE_CHECKING

import discopy
import numpy as np
import sympy
from discopy import monoidal, tensor

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.numbers.exact import Exact, power_of_root2, split_root2
from scalable_props.algebra.sizes import Size, concrete, tidy
from scalable_props.errors import BadInput, Undetermined
from scalable_props.limits import reserve
from scalable_props.normaliser.form import NormalForm
from scalable_props.semantics.contraction import Network, item_bytes
from scalable_props.semantics.tables import Factored as Factored
from scalable_props.semantics.tables import Lookup, Table
from scalable_props.syntax import terms, words
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.registers import Registers, word_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike


@dataclass(frozen=True)
class Interpretation:
    """The standard matrix semantics of a PROP, which gives its diagrams ``to_matrix``.

    ``dimension`` is one number, or a mapping from colours. ``tensor(box)`` returns a `Factored`,
    or an array with an axis for each input and then each output. Entries may be sympy numbers.

    ``tensor`` need only know the boxes that the PROP lists. A dagger is then the adjoint, a half
    turn is the transpose, and the legs of DisCoPy's copies, cups and spiders carry one value.
    Where it has an answer of its own for one of those, that answer is taken. So is any answer
    for a copy, cup or spider that the PROP lists.
    """

    dimension: int | Mapping[monoidal.Ty, int]
    tensor: Lookup

    def __post_init__(self) -> None:
        given = self.dimension
        for dimension in given.values() if isinstance(given, Mapping) else [given]:
            _as_dimension(dimension)
        if not callable(self.tensor):
            raise BadInput(f"The tensors are given by a function of a box, not {self.tensor!r}.")

    def table(self, prop: Prop) -> Table:
        """The function from each box of a PROP to its tensor, as a `Factored`."""
        return Table(prop, [self._dimension(colour) for colour in prop.colours], self.tensor)

    def to_matrix(self, diagram: Diagram, exact: bool) -> np.ndarray | sympy.Matrix:
        """The matrix, with a row for each output."""
        dims = self._dimensions(diagram)
        height = dimension_of(diagram.targets, dims)
        array = self._evaluate(diagram, exact, outputs_first=True).reshape(height, -1)
        return sympy.Matrix(np.frompyfunc(_to_sympy, 1, 1)(array)) if exact else array

    def eval(self, diagram: Diagram) -> discopy.tensor.Tensor:
        """The DisCoPy tensor; its entries are sympy expressions if the diagram has symbols."""
        exact = bool(diagram.free_symbols)
        array = self._evaluate(diagram, exact, outputs_first=False)
        dom, cod = (tensor.Dim(*shape) for shape in self.shapes(diagram))
        return as_tensor(np.frompyfunc(_to_sympy, 1, 1)(array) if exact else array, dom, cod)

    def shapes(self, diagram: Diagram) -> list[list[int]]:
        """The dimension of each single input, and of each single output."""
        dims, sides = self._dimensions(diagram), (diagram.sources, diagram.targets)
        return [[dims[colour] for colour in words.letters(word_of(side))] for side in sides]

    def _dimensions(self, diagram: Diagram) -> Sequence[int]:
        return self.table(diagram.theory.prop).dims

    def _dimension(self, colour: monoidal.Ty) -> int:
        if not isinstance(self.dimension, Mapping):
            return int(self.dimension)
        for key in colour, getattr(colour, "r", colour):
            with suppress(KeyError):
                return _as_dimension(self.dimension[key])
        raise BadInput(f"The interpretation gives the colour {colour} no dimension.")

    def _evaluate(self, diagram: Diagram, exact: bool, outputs_first: bool) -> np.ndarray:
        def value(generator: Generator) -> Factored:
            given = table(generator.box)
            factors = [(_numbers(array, exact), indices) for array, indices in given.factors]
            return Factored(given.legs, factors, given.scalar)

        table, dtype = self.table(diagram.theory.prop), object if exact else complex
        network, scalars = network_of(diagram, table.dims, value, dtype, outputs_first)
        parts = [(*split_root2(sympy.sympify(x, strict=True)), n) for x, n in scalars.items()]
        exponent = tidy(sum(k * n for k, _, n in parts))
        powers = [(x, n) for _, x, n in parts if x != 1]
        if exact:
            return network.contract(object, _exact_scale(exponent, powers, network.size))
        exponent = concrete(_closed(exponent), "A matrix")
        rounded = (sympy.Pow(_closed(x), n, evaluate=False).evalf(20) for x, n in powers)
        rest = sympy.Mul(*rounded).evalf(20)
        shift = int(sympy.log(abs(rest), 2)) if rest and not rest.is_zero else 0
        scale = complex(rest / sympy.Float(2, 20) ** shift) * math.sqrt(2) ** (exponent % 2)
        return network.contract(complex, scale, exponent // 2 + shift)


def _as_dimension(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise BadInput(f"A dimension is a positive integer, not {value!r}.")
    return int(value)


def _exact_scale(exponent: Size, powers: list[tuple[sympy.Expr, int]], n_entries: int) -> Exact:
    """``sqrt(2) ** exponent`` times some powers, unless their digits would pass the limit."""
    n_bytes = abs(exponent) // 16 if isinstance(exponent, int) else 0
    for base, n in powers:
        stays_short = base.is_Symbol or isinstance(base, sympy.exp) or base**4 in (0, 1)
        n_bytes += 0 if stays_short else n
    reserve(n_bytes * n_entries, "Writing out this power of a scalar")
    return Exact.of(sympy.Mul(*(x**n for x, n in powers))) * Exact.of(power_of_root2(exponent))


def dimension_of(registers: Registers, dims: Sequence[int]) -> int:
    """The dimension of a type, refused at once if no array of that length could be held."""
    counts = [(dims[x], concrete(n, "A matrix")) for x, n in words.census(word_of(registers))]
    n_bits = sum(n * math.log2(dim) for dim, n in counts)
    reserve(2 ** int(min(n_bits, 1000)), "A matrix of this type")
    return math.prod(dim**n for dim, n in counts)


def network_of(
    diagram: Diagram,
    dims: Sequence[int],
    value: Callable[[Generator], Factored],
    dtype: DTypeLike,
    outputs_first: bool = False,
) -> tuple[Network, Counter[sympy.Expr]]:
    """The network of a diagram, and how often each scalar multiplies it."""
    reserve(
        item_bytes(dtype) * dimension_of(diagram.sources + diagram.targets, dims), "This matrix"
    )
    theory, scalars = diagram.theory, Counter[sympy.Expr]()

    @lru_cache(None)
    def known(generator: Generator) -> Factored:
        if entries := entries_of(generator.data):
            raise Undetermined(f"A matrix needs the values of {entries[0].column}. Use subs.")
        return value(generator)

    def without_scalars(box: Diagram) -> Diagram:
        """Copies of a plain number are a power, however many they are."""
        if not isinstance(box, Big) or box.n_in + box.n_out:
            return box
        if any(known(generator).factors for generator, _ in box.runs):
            return box
        for generator, count in box.runs:
            scalars[known(generator).scalar] += concrete(count, "A matrix") * uses[box]
        return theory.id()

    net = diagram.unfold().net
    uses = Counter(node.box for node in net.nodes)
    nodes, outputs = NormalForm(theory.rebuild(net, lambda x: (x,), without_scalars)).thin()
    size = [dims[colour] for colour in words.letters(word_of(diagram.sources))]
    parent, inputs = list(range(len(size))), range(len(size))
    index_of = dict(zip(inputs, inputs, strict=True))
    find = partial(terms.root, parent)

    def index(name: Hashable, dim: int) -> int:
        if name not in local:
            local[name] = len(parent)
            parent.append(len(parent))
            size.append(dim)
        return local[name]

    factors: list[tuple[np.ndarray, list[int]]] = []
    for generator, ins, outs in nodes:
        factored, local = known(generator), dict[Hashable, int]()
        colours = generator.dom + generator.cod
        legs = [index(name, dims[x]) for name, x in zip(factored.legs, colours, strict=True)]
        for wire, leg in zip(ins, legs, strict=False):
            parent[find(leg)] = find(index_of[wire])
        index_of.update(zip(outs, legs[len(ins) :], strict=True))
        for entries, names in factored.factors:
            array = np.asarray(entries)
            factors.append((array, [index(*pair) for pair in zip(names, array.shape, strict=True)]))
        scalars[factored.scalar] += 1
    first, last = [find(x) for x in inputs], [find(index_of[wire]) for wire in outputs]
    merged = [(array, [find(x) for x in indices]) for array, indices in factors]
    sizes: dict[Hashable, int] = {find(x): dim for x, dim in enumerate(size)}
    return Network(merged, last + first if outputs_first else first + last, sizes), scalars


def as_tensor(
    array: np.ndarray, dom: tensor.Dim, cod: tensor.Dim, cls: type[tensor.Tensor] | None = None
) -> tensor.Tensor:
    """Wrap an array as a DisCoPy tensor, without the copy that its constructor makes."""
    result = object.__new__(cls or tensor.Tensor[object if array.dtype == object else complex])
    result.array, result.dom, result.cod = array.reshape(dom.inside + cod.inside), dom, cod
    return result


def _numbers(array: ArrayLike, exact: bool) -> np.ndarray:
    entries = np.array(array, object)
    if exact:
        read = [x if isinstance(x, int) else Exact.of(x) for x in entries.ravel().tolist()]
        result = np.empty(len(read), object)
        for i, number in enumerate(read):
            result[i] = number
        return result.reshape(entries.shape)
    numbers = np.array([complex(_closed(x)) for x in entries.flat]).reshape(entries.shape)
    return numbers if numbers.imag.any() else numbers.real.copy()


def _closed(value: sympy.Expr) -> sympy.Expr:
    if symbols := getattr(value, "free_symbols", None):
        names = ", ".join(sorted(map(str, symbols)))
        raise Undetermined(f"A numeric matrix needs values for {names}. Use subs, or exact=True.")
    return value


def _to_sympy(number: Exact | int) -> sympy.Expr:
    return Exact.of(number).to_sympy()
