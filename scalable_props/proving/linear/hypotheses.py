"""Reasoning with assumed equations between matrices, and the certificates that it leaves.

Each equation becomes a rule that rewrites its greatest word. Over a field the rules are completed
as a Gröbner basis is, up to a bound, so that matrices that the hypotheses make equal have one form.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from scalable_props.algebra.matrices import formulas, inverses
from scalable_props.algebra.matrices.conditions import Equal, Injective, MatrixCondition
from scalable_props.algebra.matrices.elements import is_symbolic
from scalable_props.algebra.matrices.formulas import Formula, Letter, Matrix
from scalable_props.algebra.matrices.semirings import semiring_of
from scalable_props.algebra.sizes import at_most
from scalable_props.errors import BadInput
from scalable_props.limits import tick
from scalable_props.proving.linear.words import Word, negative, order, row_blocks, words
from scalable_props.rewriting.evidence import Inference

MOST_RULES = 150
LONGEST = 8
"""Completion stops at this many rules, and passes over words that are longer than this."""


@dataclass(frozen=True, eq=False)
class Known:
    """An equation, with the inference that gives it from others, unless it is assumed."""

    left: Matrix
    right: Matrix
    inference: Inference | None = None
    premises: tuple[Known, ...] = ()

    def evidence(self) -> list[Inference]:
        """All the inferences that lead to it, in order."""
        found: dict[Known, None] = {}
        stack = [self]
        while stack:
            if missing := [x for x in stack[-1].premises if x not in found]:
                stack += missing
            else:
                found[stack.pop()] = None
        return [x.inference for x in found if x.inference]


class Part(NamedTuple):
    """An equation between ``U`` and ``V``."""

    U: Matrix
    known: Known
    V: Matrix


def _combined(rest: Matrix, parts: list[Part], left: Matrix, right: Matrix) -> Known:
    flat = (x for U, known, V in parts for x in (U, known.left, known.right, V))
    premises = tuple(part.known for part in parts)
    return Known(left, right, Inference("combination", (rest, *flat)), premises)


def _by_difference(left: Matrix, right: Matrix, parts: list[Part]) -> Known:
    """The equation whose left minus right is the sum of those of the parts."""
    rest = left
    for U, known, V in parts:
        rest += negative(U @ known.left @ V)
    return _combined(rest, parts, left, right)


def _gap(known: Known) -> Matrix:
    return known.left + negative(known.right)


def _opposite(parts: list[Part]) -> list[Part]:
    return [part._replace(U=negative(part.U)) for part in parts]


class Hypotheses:
    """What some assumptions say of matrices. Raises `BadInput` if they contradict one another."""

    def __init__(self, conditions: tuple[MatrixCondition, ...]) -> None:
        self.conditions = conditions
        self.rules: dict[Word, Known] = {}
        self._starts: dict[Letter, list[Word]] = {}
        self._waiting: deque[list[Part]] = deque()
        self.inverted: set[Matrix] = set()
        self.reduce = lru_cache(4096)(self._reduce)
        for fact in (x for condition in conditions for x in condition.consequences):
            if isinstance(fact, Equal):
                self._assume(Known(fact.left, fact.right))
            elif isinstance(fact, Injective):
                self._invert(fact.injective)
        self._complete()

    @staticmethod
    def of(assumptions: Iterable[object]) -> Hypotheses:
        """The hypotheses about matrices among some assumptions. They are worked out once."""
        facts = (x for x in assumptions if isinstance(x, MatrixCondition) and x.free_symbols)
        return _hypotheses(tuple(facts))

    def __bool__(self) -> bool:
        return bool(self.rules)

    def _reduce(self, matrix: Matrix) -> Matrix:
        """The form of a matrix that no rule rewrites."""
        for *_, matrix in self._rewrites(matrix):  # noqa: B007, B020
            pass
        return matrix

    def _rewrites(self, matrix: Matrix) -> Iterator[tuple[Matrix, Part, Matrix]]:
        """For each step to that form: the terms that stay, the rule in its place, the result."""
        while self.rules and isinstance(matrix, Formula):
            tick()
            uses = ((word, x, part) for word, x in words(matrix) for part in self._uses(word))
            if (use := next(uses, None)) is None:
                return
            word, factor, (U, known, V) = use
            others = (pair for pair in matrix.weighted if pair[0] != word.term)
            rest, U = formulas.combine(word.shape, others, word.ring), formulas.scaled(factor, U)
            matrix = rest + U @ known.right @ V
            yield rest, Part(U, known, V), matrix

    def _uses(self, word: Word) -> Iterator[Part]:
        for i, letter in enumerate(word.term.letters):
            for lead in self._starts.get(letter, ()):
                if lead.ring == word.ring and (found := word.around(lead, i)):
                    yield Part(found[0], self.rules[lead], found[1])

    def equation(self, left: Matrix, right: Matrix) -> Known | None:
        """The evidence that two matrices are equal, if the rules show it."""
        if self.reduce(left) != self.reduce(right):
            return None
        if semiring_of(left).is_field:
            ours, theirs = ([part for _, part, _ in self._rewrites(x)] for x in (left, right))
            return _by_difference(left, right, ours + _opposite(theirs))
        back = self._path(right)
        return _chained(self._path(left), Known(back.right, right, premises=(back,)))

    def _path(self, matrix: Matrix) -> Known:
        known = Known(matrix, matrix)
        for rest, part, after in self._rewrites(matrix):
            known = _chained(known, _combined(rest, [part], known.right, after))
        return known

    def multipliers(self, word: Word) -> Iterator[Matrix]:
        """Each ``U`` for which a rule rewrites ``U @ word`` across the join."""
        for lead in self.rules if len(word.term.letters) < LONGEST else ():
            if lead.ring == word.ring:
                yield from (U for U, _ in lead.overlaps(word))

    # Completion.

    def _invert(self, matrix: Matrix, *because: Known) -> None:
        if matrix not in self.inverted and not inverses.is_explicit(matrix):
            self.inverted.add(matrix)
            undone = inverses.left_inverse(matrix) @ matrix
            unit = formulas.identity(matrix.shape[1], semiring_of(matrix))
            known = Known(undone, unit, Inference("left inverse", (matrix,)), because)
            self._assume(known)
            self._assume(Known(undone.T, unit, premises=(known,)))

    def _assume(self, known: Known) -> None:
        ring = semiring_of(known.left)
        if ring.is_field:
            gap = _gap(known)
            blocks = product(row_blocks(gap), row_blocks(gap.T))
            self._waiting += ([Part(rows, known, columns.T)] for rows, columns in blocks)
            return
        for one, other in (known.left, known.right), (known.right, known.left):
            if len(terms := words(one)) == 1 and terms[0][1] == 1 and terms[0][0].term.letters:
                if all(order(x.term) < order(terms[0][0].term) for x, _ in words(other)):
                    self._add(terms[0][0], Known(one, other, premises=(known,)))

    def _complete(self) -> None:
        for _ in range(20 * MOST_RULES):
            if not self._waiting or len(self.rules) >= MOST_RULES:
                return
            first, *others = (U @ _gap(known) @ V for U, known, V in self._waiting[0])
            parts, gap = self._waiting.popleft(), sum(others, first)
            for _, part, gap in self._rewrites(gap):  # noqa: B007, B020
                parts += _opposite([part])
            if gap:
                self._orient(gap, parts)

    def _orient(self, gap: Matrix, parts: list[Part]) -> None:
        """Make a rule of a matrix that these parts show to be zero."""
        (lead, factor), ring = words(gap)[0], semiring_of(gap)
        if not lead.term.letters and not is_symbolic(factor):
            if at_most(1, lead.term.shifts[0].length):
                raise self._contradiction("a matrix that is not zero would be zero")
        if not lead.term.letters or (scale := ring.reciprocal(factor)) is None:
            return
        right = lead.matrix + negative(formulas.scaled(scale, gap))
        parts = [part._replace(U=formulas.scaled(scale, part.U)) for part in parts]
        self._add(lead, known := _by_difference(lead.matrix, right, parts))
        for other in self.rules:
            if other.ring == ring:
                self._waiting += self._overlaps(lead, other)
                self._waiting += self._overlaps(other, lead) if other != lead else ()
        self._note_inverses(lead, known)

    def _add(self, lead: Word, known: Known) -> None:
        self.rules[lead] = known
        self._starts.setdefault(lead.term.letters[0], []).append(lead)

    def _overlaps(self, first: Word, second: Word) -> Iterator[list[Part]]:
        """The differences between two ways to rewrite a word in which both occur."""
        ours, theirs = self.rules[first], self.rules[second]
        rows, columns = (
            formulas.identity(x, first.ring) for x in (first.shape[0], second.shape[1])
        )
        if len(first.term.letters) + len(second.term.letters) <= LONGEST:
            for U, V in first.overlaps(second):
                yield [Part(rows, ours, V), Part(negative(U), theirs, columns)]
        for i in range(len(first.term.letters)) if first != second else ():
            if found := first.around(second, i):
                whole = Part(rows, ours, formulas.identity(first.shape[1], first.ring))
                yield [whole, Part(negative(found[0]), theirs, found[1])]

    def _note_inverses(self, lead: Word, known: Known) -> None:
        """If a product is the identity, it cannot narrow, and a square factor is invertible."""
        size = lead.shape[1]
        if known.right != formulas.identity(size, lead.ring):
            return
        for i, letter in enumerate(lead.term.letters[:-1]):
            if at_most(letter.shape[1] + 1, size):
                raise self._contradiction(f"the identity on {size} would have a smaller rank")
            if letter.shape[1] == size and not any(x.arguments for x in lead.term.letters):
                A, L = (x.matrix for x in _halves(lead, i))
                because = Known(known.left, known.right, Inference("injective", (L, A)), (known,))
                self._invert(A, because)
                self._invert(A.T, because)

    def _contradiction(self, cause: str) -> BadInput:
        listed = ", ".join(map(str, self.conditions))
        return BadInput(f"The assumptions {listed} contradict one another: {cause}.")


def _halves(word: Word, i: int) -> tuple[Word, Word]:
    """What is on the right of letter ``i``, and the rest."""
    side, (shifts, letters) = word.term.letters[i].shape[1], word.term
    first = formulas.Term((*shifts[: i + 1], formulas.Shift(0, 0, side)), letters[: i + 1])
    return (
        Word(word.term.after(i), (side, word.shape[1]), word.ring),
        Word(first, (word.shape[0], side), word.ring),
    )


def _chained(first: Known, second: Known) -> Known:
    inference = Inference("chain", (first.left, first.right, second.right))
    return Known(first.left, second.right, inference, (first, second))


_hypotheses = lru_cache(maxsize=64)(Hypotheses)
