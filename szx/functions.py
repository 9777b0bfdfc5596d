"""The arrow of a Boolean function, and its oracle."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from numbers import Integral
from typing import TypeAlias

import numpy as np
import sympy

from scalable_props import BadInput, Diagram, TooLarge, Undetermined
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.syntax.boxes import Macro, MacroFamily
from scalable_props.syntax.diagram import as_diagram
from szx import angles
from szx.calculus import SZX
from szx.generators import Gather, H, Id, Matrix, Z, root2, spider, zero

MOST_BITS = 2**16
"""The most bits in a table: ``m * 2**n``."""

Value: TypeAlias = int | Sequence[int]
Source: TypeAlias = str | Callable[[int], Value] | Sequence[Value] | np.ndarray
Data: TypeAlias = tuple[str | BitMatrix, Size, Size]


class Arrow(Macro):
    """The box of a function. Its ``data`` is a name or a matrix of bits, and then its two sizes.

    Row ``x`` of the matrix holds the output wires for the input ``x``.
    """

    can_expand = False  # A table has an expansion, but a proof does better without it.

    @property
    def variable(self) -> str | None:  # type: ignore[override]
        return str(self.data[0]) if isinstance(self.data[0], str) else None

    @cached_property
    def table(self) -> tuple[int, ...]:
        """The value at each input, as an integer."""
        f, _, m = self.data
        if isinstance(f, str):
            raise _no_table(f)
        return tuple(int(f"{row:0{m}b}"[::-1], 2) for row in f.rows)

    def substituted(self, values: Substitution) -> Diagram:
        f, n, m = self.data
        return self.family((f, values.size(n), values.size(m))) if self.variable else self

    def value_from(self, source: Source | Diagram, values: Substitution) -> Diagram:
        if isinstance(source, Diagram):
            return source
        return Function(source, *map(values.size, self.data[1:]))

    def text(self) -> str:
        _, n, m = self.data
        return f"Function({self.variable or list(self.table)!r}, {n}, {m})"


def Function(f: Source, n: Size, m: Size) -> Arrow:
    """``|x> -> |f(x)>``, from ``n`` wires to ``m``.

    ``f`` is a name, which stands for any function; a Python function; or the table of its
    ``2**n`` values. Inputs and values are integers whose most significant bit is the first wire,
    and a value may also be a list of ``m`` bits. A Python function is called once at each input,
    and only its table is kept. A table holds at most 65,536 bits.

    >>> Function(lambda x: x == 3, 2, 1)
    Function([0, 0, 0, 1], 2, 1)
    """
    n, m = as_size(n), as_size(m)
    if isinstance(f, str):
        return _arrow((f, n, m))
    _check_sizes(n, m)
    if callable(f) and not isinstance(f, Diagram):
        f = [f(x) for x in range(2**n)]
    if not isinstance(f, Sequence | np.ndarray) or getattr(f, "ndim", 1) == 0:
        raise BadInput(f"A function is a name, a Python function or a list of values, not {f!r}.")
    if len(f) != 2**n:
        raise BadInput(f"A table on {n} bits has {2**n} values, but this one has {len(f)}.")
    return _arrow((BitMatrix(tuple(_row(x, y, m) for x, y in enumerate(f)), m), n, m))


def sizes_of(F: Diagram) -> tuple[Size, Size]:
    """The sizes of a diagram from one register to one."""
    if (as_diagram(F, SZX).n_in, F.n_out) != (1, 1):
        raise BadInput(f"A function goes from one register to one, not {F.dom} -> {F.cod}.")
    return F.dom.size, F.cod.size


def _row(x: int, value: object, m: int) -> int:
    if isinstance(value, Integral | np.bool_) and 0 <= int(value) < 2**m:
        return int(f"{int(value):0{m}b}"[::-1], 2)
    if isinstance(value, list | tuple | np.ndarray) and np.shape(np.array(value, object)) == (m,):
        if all(isinstance(bit, Integral | np.bool_) and int(bit) in (0, 1) for bit in value):
            return sum(int(bit) << wire for wire, bit in enumerate(value))
    raise BadInput(
        f"The value at {x} is {str(value)[:60]}, which is neither an integer from 0 to "
        f"2**{m} - 1 nor a list of {m} bits."
    )


def _check_sizes(n: Size, m: Size) -> None:
    if not (isinstance(n, int) and isinstance(m, int)):
        raise BadInput(f"A table needs concrete sizes, not {n} and {m}. Only a name takes symbols.")
    if n >= MOST_BITS.bit_length() or m << n > MOST_BITS:
        raise TooLarge(
            f"A table from {n} bits to {m} passes the limit of {MOST_BITS:,} bits. "
            "Give the function a name instead."
        )


def _parse(data: Data) -> Data:
    f, n, m = data[0], as_size(data[1]), as_size(data[2])
    if isinstance(f, BitMatrix):
        _check_sizes(n, m)
        if f.shape != (2**n, m):
            raise BadInput(f"A table from {n} bits to {m} cannot have the shape {f.shape}.")
    elif not (isinstance(f, str) and f):
        raise BadInput(f"A function has a table or a non-empty name, not {str(f)[:60]!r}.")
    return f, n, m


def _no_table(name: str) -> Undetermined:
    return Undetermined(f"This needs the values of the function {name}. Give it a table with subs.")


@lru_cache(maxsize=64)
def _expansion(data: Data) -> Diagram:
    """The value is the Hadamard transform of the signs ``(-1)^(h.f(x))``.

    If output ``j`` is the sum over ``s`` of ``c[s, j] (-1)^(s.x)``, then its product with ``h[j]``
    is the sum of ``c[s, j]`` times the parity ``s.x + h[j]``, less that times the parity ``s.x``.
    """
    f, n, m = data
    if isinstance(f, str):
        raise _no_table(f)
    spectrum = np.asarray(f, np.int64).reshape([2] * n + [m])
    for axis in range(n):
        low, high = np.moveaxis(spectrum, axis, 0)
        spectrum = np.stack([low + high, low - high], axis)
    weights: dict[int, int] = {}
    for s, row in enumerate(spectrum.T.reshape(m, -1).T.tolist()):  # Wire i is now bit i of s.
        weights |= {s | 1 << n + j: c for j, c in enumerate(row)} | {s: -sum(row)}
    turns = {s: sympy.Rational(c, 2 << n) for s, c in weights.items() if s and c % (2 << n)}
    if not turns:
        return Z(1, 0, 0, n) >> zero(m)
    phases = spider("Z", 1, 0, angles.compressed((angles.canonical(x), 1) for x in turns.values()))
    gadgets = Gather(n, m) >> Matrix(BitMatrix(tuple(turns), n + m)) >> phases
    return root2(-m) @ Id(n) @ Z(0, 2, 0, m) >> gadgets @ H(m)


def _arrow(data: Data) -> Arrow:
    return Arrow(_FAMILY, _parse(data))


_FAMILY = SZX.add_macro(
    MacroFamily(
        SZX,
        "Function",
        lambda data: (SZX.wire(data[1]), SZX.wire(data[2])),
        _expansion,
        _parse,
        transpose=Macro.dagger,
        box=Arrow,
    )
)
