"""The scalable version of IH over one field."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial
from threading import Lock
from typing import TYPE_CHECKING

from sympy import Symbol
from sympy.polys.domains import Domain

from scalable_props import (
    GF2,
    Assumption,
    BadInput,
    Bialgebra,
    Big,
    Diagram,
    Look,
    Macro,
    MatrixLike,
    Numbers,
    Proof,
    Rule,
    Scalable,
    Size,
    TooLarge,
    Undecided,
    Undetermined,
    check_parallel,
    fields,
    nodes,
)
from scalable_props.calculi.ih import equality, interaction, relations, rules, thin
from scalable_props.calculi.ih.dimensions import dimension

if TYPE_CHECKING:
    import galois


_PREFIX = "IH over "

_SEARCHED = 50
"""How many diagrams `equal` looks at, where elimination finds no proof."""

LOOKS = {
    "Black": Look("circle", "#000000"),
    "White": Look("circle", "#ffffff"),
    "Scalar": Look("arrow", "#ffffff"),
}


def _notation(term: Diagram) -> str | None:
    if isinstance(term, Macro) and term.kind == "Matrix":
        return f"ih.Matrix({term.data!r})" + ".dagger()" * term.is_dagger
    if isinstance(term, Big) and term.kind == "Scalar":
        text = nodes.labels(term)
        return text and f"ih.Scalar({text})" + ".dagger()" * term.generator.box.is_dagger
    return (text := nodes.notation(term)) and f"ih.{text}"


class InteractingHopf(Scalable):
    """Scalable IH over one field; `IH` makes it. The dagger of a diagram is its converse.

    >>> from sympy import QQ
    >>> ih = IH(QQ)
    >>> ih.equal(ih.Copy(10**9) >> ih.Add(10**9), ih.Scalar(2, 10**9))
    True
    """

    def __init__(self, field: fields.Field) -> None:
        prop = thin.presentation(field)
        home = from_name, (prop.name,)
        super().__init__(
            prop, looks=LOOKS, name="ih", notation=_notation, home=home, methods=[equality.METHOD]
        )
        self.field = field
        self.rules.add(*rules.schemas(self, field), refine=True)
        self._ring = field.semiring()
        self.semiring = GF2 if field.order == 2 else self._ring
        self._matrices = self.matrices(
            Bialgebra(
                self.semiring,
                copy=lambda k: thin.Black(1, k),
                add=lambda k: thin.White(k, 1),
                scale=thin.scalar,
                scales_all=True,
            )
        )
        self.prove_laws(self._matrices, partial(interaction.prove_law, self, field))
        unfold = partial(interaction.unfold, self)
        self.interacting(self._matrices, unfold=unfold, equal=self._same)
        self.judge.is_vetted, self.judge.limit = True, _SEARCHED

    def Id(self, *sizes: Size) -> Diagram:
        """The identity on registers of these sizes; with none, the empty diagram."""
        return self.id(*map(self.wire, sizes))

    def Black(self, n_in: int, n_out: int, size: Size = 1) -> Big:
        """The relation in which all the legs carry one vector."""
        return nodes.big(self, lambda _: thin.Black(n_in, n_out), None, size)

    def White(self, n_in: int, n_out: int, size: Size = 1) -> Big:
        """The relation in which the inputs and the outputs have one sum."""
        return nodes.big(self, lambda _: thin.White(n_in, n_out), None, size)

    def Copy(self, size: Size = 1) -> Big:
        """``x -> (x, x)``."""
        return self.Black(1, 2, size)

    def Discard(self, size: Size = 1) -> Big:
        """``x -> ()``. Its dagger is the whole space."""
        return self.Black(1, 0, size)

    def Add(self, size: Size = 1) -> Big:
        """``(x, y) -> x + y``."""
        return self.White(2, 1, size)

    def Zero(self, size: Size = 1) -> Big:
        """``() -> 0``. Its dagger requires a register to be zero."""
        return self.White(0, 1, size)

    def Scalar(self, factor: Numbers, size: Size | None = None) -> Big:
        """``x -> factor * x``, with one factor or one for each copy. ``-1`` is the antipode."""
        return nodes.big(self, thin.scalar, self.field.plain(factor), size)

    def Matrix(self, A: MatrixLike) -> Diagram:
        """``x -> Ax``. ``A`` is nested lists, a numpy, galois or scipy matrix, or any sympy one."""
        A = self.field.plain(A)
        try:
            return self._matrices(A)
        except BadInput:
            if self.semiring is not GF2 or getattr(A, "free_symbols", None):
                raise
        return self._matrices(self._ring.matrix(A))  # Packed bits take only 0 and 1.

    def kernel(self, A: MatrixLike | Diagram) -> Diagram:
        """The subspace ``{x : Ax = 0}``, as a state. ``A`` is a matrix or any diagram."""
        return self._fed(self.White, self.inverse(A))

    def image(self, A: MatrixLike | Diagram) -> Diagram:
        """The subspace of all ``Ax``, as a state. ``A`` is a matrix or any diagram."""
        return self._fed(self.Black, self._arrow(A))

    def inverse(self, A: MatrixLike | Diagram) -> Diagram:
        """The converse of a matrix or a diagram: its inverse, wherever it has one."""
        return self._arrow(A).dagger()

    def sum(self, a: Diagram, b: Diagram) -> Diagram:
        """The sum of two subspaces, or of any two relations of one type."""
        return self._between(self.White, a, b)

    def intersection(self, a: Diagram, b: Diagram) -> Diagram:
        """The intersection of two subspaces, or of any two relations of one type."""
        return self._between(self.Black, a, b)

    def _arrow(self, A: MatrixLike | Diagram) -> Diagram:
        return self.id() @ A if isinstance(A, Diagram) else self.Matrix(A)

    def _fed(self, node: Callable[[int, int, Size], Big], arrow: Diagram) -> Diagram:
        return self.id().tensor(*(node(0, 1, x.size) for x in arrow.sources)) >> arrow

    def _between(self, node: Callable[[int, int, Size], Big], a: Diagram, b: Diagram) -> Diagram:
        check_parallel(self.id() @ a, b)
        build = self.builder(a.dom)
        pairs = [build.add(node(1, 2, x.size), wire) for wire, x in enumerate(a.sources)]
        ours, theirs = (build.add(d, *(pair[i] for pair in pairs)) for i, d in enumerate((a, b)))
        ends = zip(a.targets, ours, theirs, strict=True)
        return build.finish(*(build.add(node(2, 1, x.size), *two)[0] for x, *two in ends))

    def relation(self, d: Diagram) -> relations.Relation:
        """The linear relation of a diagram, exactly. Matrices are never expanded."""
        return relations.relation(self.field, self._unfolded(d))

    def dimension(self, diagram: Diagram) -> Size:
        """``relation(diagram).dimension``, at any size where registers meet no matrix."""
        return dimension(self.field, self._unfolded(diagram))

    def prove_inclusion(
        self,
        small: Diagram,
        large: Diagram,
        assume: Iterable[Assumption] = (),
        rules: Iterable[Rule | str] | None = None,
        limit: int | None = None,
        induct: Symbol | None = None,
        seconds: float | None = None,
        shorten: bool = True,
    ) -> Proof:
        """A proof that one relation lies in another: that it is their `intersection`.

        >>> from sympy import QQ
        >>> ih = IH(QQ)
        >>> ih.prove_inclusion(ih.Zero(5), ih.Discard(5).dagger()).check()
        True
        """
        both = self.intersection(small, large)
        return self.prove(both, small, assume, rules, limit, induct, seconds, shorten)

    def equal(  # type: ignore[override]
        self,
        a: Diagram,
        b: Diagram,
        assume: Iterable[Assumption] = (),
        up_to_scalar: bool = False,
        *,
        tolerance: float | None = None,
        seconds: float | None = None,
    ) -> bool:
        """Whether two diagrams of one type are the same relation, for all values of their symbols.

        With no symbols but sizes, this is complete. Symbolic scalars and matrices, which ``assume``
        may constrain, need a proof or a small counterexample. With neither it is `Undecided`, which
        here is also `Undetermined`. Unlike in other calculi, ``assume`` is the third argument.
        """
        a, b = self._owned(a), self._owned(b)
        try:
            return super().equal(a, b, up_to_scalar, assume, tolerance=tolerance, seconds=seconds)
        except Undecided as error:
            if error.ran_out == "memory":
                raise _TooWide(*error.args, ran_out="memory") from None
            if not (a @ b).free_symbols:
                raise
            text = "Found neither a proof nor a small counterexample. Fix the symbols with subs."
            raise _Open(f"{text}\n{error}", ran_out=error.ran_out) from None

    def _same(self, a: Diagram, b: Diagram) -> bool:
        return equality.are_same(self, a, b)

    def _unfolded(self, diagram: Diagram) -> Diagram:
        """The diagram, with no register-level generators left but matrices."""
        return self._owned(diagram).unfold(["Matrix"])

    def _owned(self, diagram: Diagram) -> Diagram:
        if not isinstance(diagram, Diagram):
            raise BadInput(f"Expected a diagram of {self.prop.name}, not {str(diagram)[:80]}.")
        return diagram if diagram.theory is self else self.id() @ diagram


class _TooWide(Undecided, TooLarge):
    """No verdict within the memory limit."""


class _Open(Undecided, Undetermined):
    """No verdict on diagrams with symbols."""


_made, _MAKING = cache(InteractingHopf), Lock()


def _over(field: fields.Field) -> InteractingHopf:
    with _MAKING:  # A second theory of the same name would make files ambiguous.
        return _made(field)


def IH(field: Domain | type[galois.FieldArray]) -> InteractingHopf:
    """Scalable IH over ``sympy.QQ`` or ``galois.GF(q)``. One field always gives one object.

    >>> from sympy import QQ
    >>> IH(QQ).prop.name
    'IH over QQ'
    """
    return _over(fields.field_of(field))


def from_name(name: str) -> InteractingHopf:
    """The instance whose ``prop.name`` this is. The text is matched, and never evaluated.

    >>> from_name("IH over GF(2^2) mod x^2 + x + 1").Scalar(-3)
    ih.Scalar(3)
    """
    if not (isinstance(name, str) and name.startswith(_PREFIX)):
        raise BadInput(f'Expected a name such as "IH over GF(7)", not {str(name)[:80]!r}.')
    return _over(fields.named(name.removeprefix(_PREFIX)))
