"""Proofs. A file names the rules that it uses, and proves its lemmas; it can supply no rule."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from threading import Lock
from types import MappingProxyType
from typing import TYPE_CHECKING, cast
from weakref import WeakSet

import sympy
from sympy.logic.boolalg import Boolean

from scalable_props.algebra.matrices.conditions import MatrixCondition
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.errors import BadInput, InvalidProof, TooLarge
from scalable_props.files.fields import natural, naturals, typed
from scalable_props.files.reader import Reader
from scalable_props.files.writer import Writer
from scalable_props.proving.proof import Proof, completed
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.dichotomy import ZeroOrInvertible
from scalable_props.rewriting.evidence import PRINCIPLES, Inference
from scalable_props.rewriting.induction import (
    BlockInduction,
    ByCases,
    Entries,
    Induction,
)
from scalable_props.rewriting.kernel import Assumption
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.mirror import Mirrored
from scalable_props.rewriting.patterns import Stated
from scalable_props.rewriting.promises import Specialised, promise_of
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.rewriting.steps import Place, Spot, Step
from scalable_props.syntax.boxes import Macro
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

_PRINCIPLES: dict[type[ByCases], str] = {
    Induction: "induction",
    BlockInduction: "block induction",
    Entries: "entries",
    ZeroOrInvertible: "zero or invertible",
}

_LEMMAS: WeakSet[Rule] = WeakSet()
"""The lemmas that were saved or loaded. Rules are equal only to themselves, so these are reused."""

_LISTING = Lock()


def replay(proof: Proof) -> None:
    """Check a proof, telling a step that is too large to take from one that is wrong."""
    try:
        proof.check()
    except InvalidProof as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        if isinstance(cause, TooLarge):
            raise TooLarge(f"The proof cannot be replayed. {cause}") from error
        raise
    except (ArithmeticError, AssertionError, RuntimeError) as error:
        raise InvalidProof(f"A step gives its rule malformed arguments ({error!r}).") from error


def _rules(theory: Theory) -> Mapping[str, Rule]:
    """A file's theory is always a `Scalable`, which this layer cannot import."""
    return cast("Scalable", theory).rules


def _rule(reader: Reader, name: object) -> Rule:
    rule = _rules(reader.theory).get(name := typed(name, str))
    if rule is None:
        raise InvalidProof(f"{reader.theory.prop.name} has no rule {name[:60]!r}.")
    return rule


def _lemma(reader: Reader, name: object, reference: object) -> Rule:
    proof, name = reader.get(reference, Proof, "a proof"), typed(name, str)
    with _LISTING:
        known = _known(reader, name, proof)
    replay(proof if known is None else cast(Proof, known.proof))
    lemma: Rule = known or proof.lemma(name)
    with _LISTING:  # Another thread may have read the same lemma meanwhile.
        _LEMMAS.add(lemma := known or _known(reader, name, proof) or lemma)
    return lemma


def _known(reader: Reader, name: str, proof: Proof) -> Rule | None:
    for known in (_rules(reader.theory).get(name), *_LEMMAS):
        if known is not None and known.name == name and known.theory is reader.theory:
            # What it assumes must be the very rules that this file has, and not just their like.
            if known.proof == proof and cast(Proof, known.proof).assumptions == proof.assumptions:
                return known
    return None


def _by_cases(cls: type[ByCases]) -> Callable[..., Rule]:
    def read(
        reader: Reader,
        name: object,
        lhs: object,
        rhs: object,
        given: object,
        on: object,
        cases: object,
    ) -> Rule:
        left, right = (reader.get(x, Diagram, "a diagram") for x in (lhs, rhs))
        proofs = [reader.get(x, Proof, "a proof") for x in typed(cases, list)]
        symbol = reader.get(on, sympy.Symbol | sympy.MatrixSymbol, "a symbol")
        family = cls(left, right, _facts(reader, given), symbol, proofs)
        return Rule.of(typed(name, str), family, "proved")

    return read


def _hypothesis(
    reader: Reader, name: object, lhs: object, rhs: object, when: object, fixed: object
) -> Rule:
    left, right = (reader.get(x, Diagram, "a diagram") for x in (lhs, rhs))
    conditions = [
        reader.get(x, MatrixCondition | Boolean, "a condition") for x in typed(when, list)
    ]
    kinds = sympy.Symbol | sympy.MatrixSymbol
    symbols = [reader.get(x, kinds, "a symbol") for x in typed(fixed, list)]
    return Rule.of(typed(name, str), Stated(left, right, conditions, symbols), "assumed")


def _instance(
    reader: Reader, name: object, proof: object, values: object, boxes: object, kept: object
) -> Rule:
    theorem, *proofs = (reader.get(x, Proof, "a proof") for x in [proof, *typed(kept, list)])
    arguments = {key: reader.value(x) for key, x in typed(values, dict).items()}
    pairs = ([reader.get(x, Macro, "a box") for x in typed(y, list)] for y in typed(boxes, list))
    family = Specialised(theorem, arguments, {box: value for box, value in pairs}, proofs)
    return Rule.of(typed(name, str), family, "proved")


def _facts(reader: Reader, given: object) -> list[Assumption]:
    return [
        reader.get(x, MatrixCondition | Boolean | Rule, "a condition") for x in typed(given, list)
    ]


def _is_hypothesis(law: Law) -> bool:
    if isinstance(law.family, Mirrored):
        return _is_hypothesis(law.family.law)
    return type(law.family) is Stated and not (is_trusted(law, law.theory) or promise_of(law))


def check_assumptions(proof: Proof) -> None:
    """The hypothesis of an induction belongs in its step. A file assumes no rule but a promise."""
    for fact in proof.assumptions:
        if isinstance(fact, Law) and _is_hypothesis(fact):
            raise BadInput(f"The proof assumes the rule {fact.name!r}, which a file cannot supply.")


def _write_rule(writer: Writer, rule: Rule) -> int:
    theory, family = writer.reader.theory, rule.family
    if rule.unturned is not rule:
        return writer(rule.unturned)
    if isinstance(family, Mirrored):
        return writer.share(["mirror", writer(family.law)])
    if isinstance(family, ByCases):
        tag = _PRINCIPLES[type(family)]
        given, cases = (list(map(writer, x)) for x in (family.when + family.assumed, family.proofs))
        sides = writer(family.lhs), writer(family.rhs)
        return writer.share([tag, rule.name, *sides, given, writer(family.symbol), cases])
    if isinstance(family, Specialised):
        proof, arguments, boxes, kept = family.parts
        values = {name: writer(value) for name, value in arguments.items()}
        pairs = [list(map(writer, pair)) for pair in boxes.items()]
        return writer.share(
            ["instance", rule.name, writer(proof), values, pairs, list(map(writer, kept))]
        )
    if type(family) is Stated and family.fixed:
        when, fixed = (list(map(writer, x)) for x in (family.when, sorted(family.fixed, key=str)))
        return writer.share(
            ["hypothesis", rule.name, writer(rule.lhs), writer(rule.rhs), when, fixed]
        )
    if rule.proof is not None:
        with _LISTING:
            _LEMMAS.add(rule)
        return writer.share(["lemma", rule.name, writer(rule.proof)])
    if _rules(theory).get(rule.name) is not rule:
        raise BadInput(
            f"The proof relies on the rule {rule.name!r}, which is not one of {theory.prop.name}, "
            f"and a file cannot supply rules. Add it with {theory.name}.rules.add(rule), both "
            "before saving and before loading, or prove it and use proof.lemma(name)."
        )
    return writer.share(["rule", rule.name])


def _spots(field: object) -> tuple[Spot, ...]:
    return tuple(Spot(natural(node), naturals(ports)) for node, *ports in typed(field, list))


def _write_spots(spots: Iterable[Spot]) -> list[list[int]]:
    return [[int(node), *map(int, ports)] for node, ports in spots]


def _inference(reader: Reader, name: object, matrices: object) -> Inference:
    if (name := typed(name, str)) not in PRINCIPLES:
        raise BadInput(f"No inference is called {name[:40]!r}.")
    return Inference(
        name, tuple(reader.value(x, Matrix, "a matrix") for x in typed(matrices, list))
    )


def _write_inference(writer: Writer, inference: Inference) -> int:
    return writer.share(["inference", inference.name, list(map(writer, inference.matrices))])


def _step(
    reader: Reader,
    rule: object,
    arguments: object,
    backward: object,
    spots: object,
    cuts: object,
    *evidence: object,
) -> Step:
    values = {name: reader.get(x, object, "a value") for name, x in typed(arguments, dict).items()}
    ports = tuple((typed(node, int), natural(port)) for node, port in typed(cuts, list))
    place = Place(_spots(spots), ports)
    used = reader.get(rule, Rule, "a rule")
    inferences = tuple(reader.get(x, Inference, "an inference") for x in evidence)
    return Step(used, MappingProxyType(values), typed(backward, bool), place, inferences)


def _proof(
    reader: Reader, start: object, steps: object, result: object, ending: object, given: object
) -> Proof:
    first, last = (reader.get(x, Diagram, "a diagram") for x in (start, result))
    facts = _facts(reader, given)
    taken = tuple(_step(reader, *typed(step, list)) for step in typed(steps, list))
    return completed(Proof(first, taken, last, _spots(ending), tuple(facts)))


def _write_proof(writer: Writer, proof: Proof) -> int:
    facts, start = list(map(writer, proof.assumptions)), writer(proof.start)
    steps = [
        [
            writer(step.rule),
            {name: writer(value) for name, value in step.arguments.items()},
            bool(step.backward),
            _write_spots(step.place.spots),
            [list(map(int, port)) for port in step.place.cuts],
            *map(writer, step.evidence),
        ]
        for step in proof.steps
    ]
    row = ["proof", start, steps, writer(proof.result), _write_spots(proof.ending), facts]
    return writer.faithful(proof, [row], "this proof", _same_places)


def _same_places(read: Proof, proof: Proof) -> bool:
    ours, theirs = ([x.ending, *(step.place for step in x.steps)] for x in (read, proof))
    return ours == theirs


READERS: dict[str, Callable[..., object]] = {
    "rule": _rule,
    "lemma": _lemma,
    "proof": _proof,
    "mirror": lambda reader, rule: reader.get(rule, Rule, "a rule").dagger(),
    **{tag: _by_cases(cls) for cls, tag in _PRINCIPLES.items()},
    "hypothesis": _hypothesis,
    "instance": _instance,
    "inference": _inference,
}
WRITERS = {Rule: _write_rule, Proof: _write_proof, Inference: _write_inference}
