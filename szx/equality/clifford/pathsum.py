"""A diagram as a path sum over bits, reduced to as few of them as linear algebra allows.

Path sums are those of Amy (arXiv:1805.06908), here with an affine form on every wire.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction

from scalable_props.algebra import bits
from scalable_props.algebra.numbers.values import Value
from scalable_props.limits import fits, reserve
from szx.equality.clifford.quadratic import Quadratic
from szx.equality.values import Amount, angle_sum, quarters_and_rest, slack

_BLOCK = 256
"""With more variables than this to sum over, linear ones are taken a block at a time."""


def bytes_for(n_bits: int) -> int:
    """The memory that a sum over this many bits is reckoned to take."""
    return n_bits**2 * 3 // 4


class PathSum:
    """``scalar`` times the sum, over the ``internal`` variables, of a phase on an affine space.

    Variables ``1 .. n_boundary`` are the single wires of the boundary. The space is where all
    ``constraints`` vanish. The phase is a quadratic form, held as unexpanded products so that
    substituting into it is one matrix product, times a *gadget* ``exp(2 pi i turns * form)`` for
    each non-Clifford angle. ``wires`` holds the forms on the wires that are still open.
    ``slack`` is how many radians, in all, float angles were moved by in taking them to be exact.
    """

    def __init__(self, n_boundary: int) -> None:
        self.n_boundary, self.n, self.internal = n_boundary, 1, 0
        self._grow(n_boundary)
        self.wires: dict[Hashable, list[int]] = {}
        self.constraints: list[int] = []
        self.lefts: list[int] = []
        self.rights: list[int] = []
        self.quarters: list[int] = []
        self.sign = 0
        self.gadgets: list[tuple[int, Amount]] = []
        self.scalar, self.exponent, self.turns = Value(), 0, list[Amount]()
        self.is_zero = self.has_floats = False
        self.slack = 0.0
        self._aside: tuple[list[int], ...] = [], [], [], []

    def _grow(self, count: int) -> None:
        self.n += count
        if not fits(n_bytes := bytes_for(self.n)):
            reserve(n_bytes, f"A sum over {self.n - 1} bits")

    def fresh(self, count: int) -> list[int]:
        """The forms of new internal variables."""
        self._grow(count)
        if count == 1:
            self.internal |= (form := 1 << self.n - 1)
            return [form]
        self.internal |= (1 << count) - 1 << self.n - count
        return [1 << v for v in range(self.n - count, self.n)]

    def add_phases(self, forms: Sequence[int], quarters: int, rest: Amount) -> None:
        """Multiply by the phase of ``quarters / 4 + rest`` turns on each form."""
        if quarters & 1:
            self.quarters += forms
        for form in forms if quarters & 2 else ():
            self.sign ^= form
        if rest != 0:
            self.gadgets += [(form, rest) for form in forms]

    def reduce(self) -> Quadratic:
        """Sum over all that the boundary, the open wires and the gadgets do not depend on.

        Afterwards the constraints are in reduced echelon form and mention the boundary alone,
        and nothing else mentions their pivots. Returns the quadratic form.
        """
        for group, rows in zip(self._groups(), self._aside, strict=True):
            group += rows
            rows.clear()
        return self._reduce()

    def shrink(self) -> None:
        """Reduce, and set aside until `reduce` the Clifford terms on the boundary alone.

        They grow with each measurement, and would be gone through again each time.
        """
        self._reduce()
        if self.gadgets:  # The constraints may yet show two of them to be on one parity.
            return
        edges, quarters = (bisect(x, 1 << self.n_boundary) for x in (self.lefts, self.quarters))
        counts = len(self.constraints), edges, edges, quarters
        for group, rows, count in zip(self._groups(), self._aside, counts, strict=True):
            rows += group[:count]
            del group[:count]

    def _groups(self) -> tuple[list[int], ...]:
        return self.constraints, self.lefts, self.rights, self.quarters

    def _reduce(self) -> Quadratic:
        while True:
            self._solve()
            self._merge_gadgets()
            n_gadgets, visible = len(self.gadgets), self._expose()
            quadratic = self._sum_all_but(visible)
            self.n = self.n_boundary + 1 + visible.bit_count()
            del quadratic.rows[self.n :]
            # Gadgets that have met may add up to a Clifford angle, and free a variable.
            if not self._merge_gadgets() and (len(self.gadgets) == n_gadgets or not self.internal):
                return quadratic

    def _rewrite(self, change: Callable[[list[int]], list[int]]) -> None:
        """Apply a change of variables to every form outside the constraints, in one batch."""
        gadgets, sign = [form for form, _ in self.gadgets], [self.sign]
        groups = [self.lefts, self.rights, self.quarters, gadgets, sign]
        self.wires = {wire: forms.copy() for wire, forms in self.wires.items()}
        groups += self.wires.values()
        changed = iter(change([form for group in groups for form in group]))
        for group in groups:
            group[:] = [next(changed) for _ in group]
        self.sign = sign[0]
        self.gadgets = [(form, x) for form, (_, x) in zip(gadgets, self.gadgets, strict=True)]

    def _solve(self) -> None:
        """Eliminate the highest variable of each constraint, so internal ones go first."""
        basis = bits.reduced_echelon(self.constraints)
        self.is_zero |= basis.pop(0, None) is not None
        pivots, table = bits.mask_of(list(basis)), [0] * self.n
        for pivot, row in basis.items():
            table[pivot] = row ^ 1 << pivot

        def substitute(forms: list[int]) -> list[int]:
            hit = {i: part for i, form in enumerate(forms) if (part := form & pivots)}
            for (i, part), row in zip(
                hit.items(), bits.product([*hit.values()], table), strict=True
            ):
                forms[i] ^= part ^ row
            return forms

        if pivots:
            self._rewrite(substitute)
        self.internal &= ~pivots
        self.constraints = [row for pivot, row in basis.items() if pivot <= self.n_boundary]

    def _merge_gadgets(self) -> bool:
        """Add up gadgets on one parity. Returns whether that changed the quadratic form."""
        parts: dict[int, list[Amount]] = {}
        for form, turns in self.gadgets:
            if form & 1:
                self.turns.append(turns)
            if form > 1:
                parts.setdefault(form & ~1, []).append(-turns if form & 1 else turns)
        self.gadgets, changed = [], False
        for form, angles in parts.items():
            quarters, rest = quarters_and_rest(angle_sum(angles) if angles[1:] else angles[0])
            self.slack += slack(angles) if self.has_floats and angles[1:] else 0
            self.add_phases([form], quarters, rest)
            changed |= bool(quarters)
        return changed

    def _expose(self) -> int:
        """Name each form of a wire or a gadget by a new variable, just above the boundary.

        Solving then eliminates the old variables in favour of these. Returns their mask.
        """
        used = [*(form for forms in self.wires.values() for form in forms), *dict(self.gadgets)]
        forms = list(dict.fromkeys(form for form in used if form & self.internal))
        start, count = self.n_boundary + 1, len(forms)
        if not forms:
            return 0

        def make_room(rows: Iterable[int]) -> list[int]:
            return [row >> start << start + count | row & low for row in rows]

        low, visible = (1 << start) - 1, (1 << count) - 1 << start
        self._grow(count)
        self._rewrite(make_room)
        self.internal = self.internal << count | visible
        self.constraints += [form | 1 << v for v, form in enumerate(make_room(forms), start)]
        return visible

    def _sum_all_but(self, visible: int) -> Quadratic:
        solved = not visible
        while True:
            if not solved:
                self._solve()
            quadratic = Quadratic.of(self.n, self.lefts, self.rights, self.quarters, self.sign)
            variables = self.internal & ~visible
            # Where many variables are linear, one block substitution beats as many pivots.
            block = quadratic.independent(variables) if variables.bit_count() > _BLOCK else 0
            if block and 8 * block.bit_count() > variables.bit_count():
                variables, exponent = block, 2 * block.bit_count()
                constraints = quadratic.sum_linear(block)
            else:
                exponent, constraints = quadratic.sum_over(variables) if variables else (0, [])
            self.internal &= ~variables
            self.exponent += exponent
            self.turns.append(Fraction(quadratic.eighths, 8))
            quadratic.eighths = 0
            lower = list(quadratic.lower_triangle())
            self.lefts, self.rights = [1 << v for v, _ in lower], [row for _, row in lower]
            self.quarters, self.sign = [1 << v for v in bits.ones(quadratic.odd)], quadratic.sign
            self.constraints += constraints
            solved = not any(constraints)
            if solved and not self.internal & ~visible:
                self.constraints = [row for row in self.constraints if row]
                return quadratic
