"""Stating a promise, and using a theorem about named functions at other functions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import sympy

from scalable_props.caching import cached_property
from scalable_props.errors import BadInput, NoProof, ScalableError
from scalable_props.proving.certificates import certificate
from scalable_props.proving.derivation import with_domain
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption, Proved
from scalable_props.rewriting.laws import Arguments, Law, as_graph
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import Specialised, Theorem, promised, variable_boxes
from scalable_props.rewriting.steps import Place, Step
from scalable_props.syntax.boxes import Macro
from scalable_props.syntax.diagram import Diagram, substitution

if TYPE_CHECKING:
    from scalable_props.proving.proof import Proof


def promise(lhs: Diagram, rhs: Diagram, name: str = "promise") -> Rule:
    """An equation to assume, about the one value that each of its symbols has in the theorem.

    A `Rule` that holds a named function is a promise already.

    >>> from szx import Function, X
    >>> F = Function("f", 1, 1)
    >>> promise(X(1, 1, sympy.pi) >> F, F, "even").status
    'assumed'
    """
    return Rule.of(name, promised(lhs, rhs), "assumed")


def at_values(
    proof: Proof, name: str, values: Mapping[object, object], facts: Sequence[Assumption]
) -> Rule:
    """A theorem as a rule, at values for some of its symbols and named functions."""
    symbols, given = Theorem(proof).family.symbols, substitution(values)
    known = {x.name: y for x, y in given.scalars.items() if x in symbols.values()} | given.matrices
    if unknown := [x for x in values if isinstance(x, sympy.Basic) and x not in symbols.values()]:
        raise BadInput(f"The theorem has no symbol {unknown[0]}.")
    own = {
        x: sympy.MatrixSymbol(x, *map(given.size, y.shape)) if y.is_Matrix else y
        for x, y in symbols.items()
    }
    return _specialised(proof, name, own | known, given.boxes, facts)


def _specialised(
    proof: Proof,
    name: str,
    arguments: Arguments,
    boxes: Mapping[Macro, Macro],
    facts: Sequence[Assumption],
) -> Rule:
    (_, *promises), needed = Theorem(proof).at(arguments, boxes)
    facts = [fact for fact in facts if not isinstance(fact, Lemma)]
    defined = with_domain(facts, (x for x in needed if isinstance(x, sympy.Ne)))
    for fact in needed:
        if not isinstance(fact, Law) and certificate(fact, defined) is None:
            raise NoProof(f"The theorem needs {fact}, which is not known to hold.")
    kept = [_kept(lhs, rhs, facts) for lhs, rhs in promises]
    return Rule.of(name, Specialised(proof, arguments, boxes, kept), "proved")


def _kept(lhs: Diagram, rhs: Diagram, facts: Sequence[Assumption]) -> Proof:
    try:
        proof: Proof = lhs.theory.prove(lhs, rhs, facts, shorten=False)  # type: ignore[attr-defined]
    except NoProof as error:
        failure = NoProof(f"The theorem needs the promise {lhs} = {rhs}. {error}")
        vars(failure).update(vars(error))
        raise failure from None
    return proof


def lemma(name: str, proof: Proof) -> Rule:
    """The rule of a proof that checks."""
    kind = Lemma if variable_boxes(proof.start, proof.result) else Rule
    return kind.of(name, Proved(proof), "proved")


class Lemma(Rule):
    """A lemma about named functions. It matches any others whose promises can be proved.

    The name of a function is an argument, as are the symbols of the promises.
    """

    def steps(
        self, graph: Graph, backward: bool, given: Arguments, assumptions: Sequence[Assumption] = ()
    ) -> Iterator[tuple[Step, Graph]]:
        if set(given) <= set(self.variables):
            yield from super().steps(graph, backward, given, assumptions)
        assert (proof := self.proof) is not None
        seen = []
        for found in self._readings(graph, backward, given):
            if found not in seen:
                seen.append(found)
                with suppress(ScalableError):
                    rule = _specialised(proof, self.name, *found, assumptions)
                    yield from rule.steps(graph, backward, own_symbols(rule), assumptions)

    def reverse(self) -> Rule:
        return self._backward

    @cached_property
    def _backward(self) -> Rule:
        assert self.proof is not None
        return self.proof.reverse().lemma(f"{self.name} reversed")

    @cached_property
    def _theorem(self) -> Theorem:
        assert self.proof is not None
        return Theorem(self.proof)

    def _readings(
        self, graph: Graph, backward: bool, given: Arguments
    ) -> Iterator[tuple[Arguments, dict[Macro, Macro]]]:
        """The values at which a side may lie in a graph, but for those of the lemma as it is."""
        symbols, named = self._theorem.family.symbols, {x.variable: x for x in self._theorem.boxes}
        if unknown := [x for x in given if x not in symbols and x not in named]:
            self.check_names(dict.fromkeys(unknown))
        numbers = {x: y for x, y in given.items() if x in symbols}
        chosen = {named[x]: y for x, y in given.items() if x in named}
        pattern = Rule.of(self.name, Stated(self.lhs, self.rhs), "assumed")
        side = as_graph(self.rhs if backward else self.lhs)
        for arguments, place in pattern.candidates(graph, backward, numbers):
            boxes: dict[Macro, Macro] = dict(_facing(side, graph, place)) | chosen  # type: ignore[assignment]
            is_own = all(x == y for x, y in boxes.items()) and set(given) <= set(self.variables)
            if is_own and not self.family.fixed:
                continue
            missing = [x for x in symbols if x not in arguments]
            missing += [str(x) for x, box in named.items() if box not in boxes]
            if missing and not is_own:
                raise BadInput(
                    f"This side of the rule {self.name} does not show {', '.join(missing)}: "
                    "give it as a keyword argument."
                )
            if not missing and not (is_own and self._is_unchanged(arguments)):
                yield arguments, boxes

    def _is_unchanged(self, arguments: Arguments) -> bool:
        fixed = (x for x in self.family.fixed if x.name in arguments)
        return all(str(arguments[x.name]) == x.name for x in fixed)


def _facing(side: Graph, graph: Graph, place: Place) -> Iterable[tuple[Macro, Macro]]:
    for box, spot in zip(side.boxes.values(), place.spots, strict=True):
        found = graph.boxes.get(spot.node)
        if isinstance(box, Macro) and box.variable and isinstance(found, Macro):
            yield box.family(box.data), found.family(found.data)


def own_symbols(rule: Rule) -> Arguments:
    """The arguments at which a rule is just what it shows."""
    assert isinstance(rule.family, Stated)
    return rule.family.symbols
