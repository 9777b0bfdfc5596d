"""The rules of a calculus beyond its equations, at sampled arguments that meet their conditions."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import TYPE_CHECKING

import sympy

from scalable_props.algebra import entailment
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import ScalableError, Undetermined
from scalable_props.rewriting import coherence, matrices
from scalable_props.rewriting.graph import bent
from scalable_props.rewriting.kernel import Established
from scalable_props.rewriting.laws import Arguments
from scalable_props.rewriting.patterns import Lifted, Stated
from scalable_props.rewriting.promises import variable_boxes
from scalable_props.semantics.checking.claims import (
    COMPLEX,
    Claim,
    Trial,
    about,
    draw,
    guessing,
    required,
    stand_ins,
)
from scalable_props.semantics.checking.members import ARITIES, LABELS, elements, has_label
from scalable_props.syntax.bialgebra import Matrices, all_matrices
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.diagram import Diagram, substitution

if TYPE_CHECKING:
    from scalable_props.proving.rule import Rule
    from scalable_props.scalable import Scalable

Values = dict[sympy.Basic | Macro, object]

_STRUCTURAL = {"E", "P", "R", "expand", "scalars", "equals", "distribute"}
"""The first words of the rules that hold in every model, or that `declarations` tests."""

_SAMPLES = {1: 3, 2: 5, 3: 2}
"""How many samples a rule gets, by their largest size."""

_MOST_TRIALS, _SHARED, _FEWEST = 48, 120, 2
"""A rule has at most the first. Lemmas that derive their own instances share the second."""


def rules(theory: Scalable, sizes: Sequence[int]) -> Iterator[Claim]:
    """A claim for each rule that the kernel may trust, and for the laws of each bialgebra."""
    chosen = [rule for rule in theory.rules.values() if not _is_covered(rule)]
    share = _SHARED // max(1, sum(rule.procedure is not None for rule in chosen))
    for rule in chosen:
        most = min(max(share, _FEWEST), _MOST_TRIALS) if rule.procedure else _MOST_TRIALS
        yield Claim(rule.name, islice(_trials(theory, rule, sizes, most), most))
    for box in all_matrices(theory):
        for law in matrices.LAWS:
            yield Claim(f"{box.name} {law}", _law(box, law))
        yield Claim(f"{box.name} copies and adds any number", _arities(box))
        for name in "KGJFpm":
            yield Claim(f"{box.name} {name} for entries", _entries(box, name))


def _is_covered(rule: Rule) -> bool:
    """Whether it is an equation, is proved, or is one of the library's own."""
    if rule.status == "structural":
        laws = coherence.COMONOID, coherence.SNAKE, coherence.SPIDER
        if rule.name.partition(" ")[0] in _STRUCTURAL or rule.name in laws:
            return True
    return isinstance(rule.family, Lifted | Established) or hasattr(rule, "covers")


def _law(box: Matrices, name: str) -> Iterator[Trial]:
    yield Trial(*matrices.bialgebra_law(box, name, 1), {})


def _arities(box: Matrices) -> Iterator[Trial]:
    wire = box.theory.id(box.theory.wire(1, box.colour))
    yield from (about(node, node, wire) for node in (box.copy(1), box.add(1)))
    for k in 3, 4:
        yield about(box.copy(k), box.copy(k), box.copy(2) >> wire @ box.copy(k - 1))
        yield about(box.add(k), box.add(k), wire @ box.add(k - 1) >> box.add(2))


def _entries(box: Matrices, name: str) -> Iterator[Trial]:
    for entries in product(elements(box.bialgebra.semiring), repeat=1 + (name in "pm")):
        with guessing():
            yield Trial(*matrices.entry_law(box, name, entries), {"entries": entries})


def _trials(theory: Scalable, rule: Rule, sizes: Sequence[int], most: int) -> Iterator[Trial]:
    """The rule as it is shown, and then a schema with other legs, labels and integers."""
    rng, example = random.Random(rule.name), getattr(rule, "example", None)
    others = [] if example is None else list(_variations(example))
    rng.shuffle(others)
    # Where few trials are allowed, the two kinds get half each.
    shown = islice(_shown(theory, rule, example, sizes, rng), max(most // 2, most - len(others)))
    yield from required(shown, "Found no small values that meet its conditions.")
    for arguments in others:
        with guessing():
            sides, facts = rule.instance(**arguments), _facts(rule, arguments)
            for values in islice(_samples(theory, sides, facts, rng), 1):
                yield _instance(rule, _given(arguments, substitution(values)), 1)


def _shown(
    theory: Scalable,
    rule: Rule,
    example: Arguments | None,
    sizes: Sequence[int],
    rng: random.Random,
) -> Iterator[Trial]:
    sides, facts = (rule.lhs, rule.rhs), rule.when
    symbols = sorted(symbols_of(*sides, *facts), key=str)
    uniform: list[Values] = []
    if all(map(_is_size, symbols)) and not variable_boxes(*sides):
        uniform = [dict.fromkeys(symbols, size) for size in (sizes if symbols else [1])]
    sampled = [x for x in _samples(theory, sides, facts, rng) if x not in uniform]
    # A size of two comes first, since sums and transposes are trivial at one.
    sampled.sort(key=lambda values: _largest(values) != 2)
    for number, values in enumerate(uniform + sampled):
        size, is_guess = _largest(values), number >= len(uniform)
        with guessing():
            if example is None and isinstance(rule.family, Stated):
                named = {x: values[symbol] for x, symbol in rule.family.symbols.items()}
                yield _instance(rule, named, size)._replace(is_guess=is_guess)
                continue
            given = substitution(values)
            # A schema may treat symbols and numbers apart, and a proof can use it on either.
            if example is not None and number % 2 == 0:
                with guessing():
                    yield _instance(rule, _given(example, given), size)._replace(is_guess=is_guess)
                    continue
            if all(entailment.truth(entailment.given(fact, given)) for fact in facts):
                left, right = (side.substitute_all(given) for side in sides)
                yield Trial(left, right, {str(x): (y,) for x, y in values.items()}, size, is_guess)
    if theory.prop.analytic and isinstance(rule.family, Stated):
        for values in islice(_samples(theory, sides, facts, rng, is_complex=True), 2):
            with guessing():
                named = {x: values[symbol] for x, symbol in rule.family.symbols.items()}
                plain, numbers = stand_ins(named)
                if all(entailment.truth(entailment.given(x, numbers)) for x in _facts(rule, plain)):
                    left, right = (side.substitute_all(numbers) for side in rule.instance(**plain))
                    yield Trial(left, right, {x: (y,) for x, y in named.items()})


def _facts(rule: Rule, arguments: Arguments) -> list[entailment.Condition]:
    instance = rule.at(arguments)
    return [*instance.conditions, *instance.domain]


def _instance(rule: Rule, arguments: Arguments, size: int) -> Trial:
    """The trial at arguments with no symbols. Raises unless the kernel would let them be used."""
    if not all(map(entailment.truth, _facts(rule, arguments))):
        raise Undetermined("A side condition does not hold.")
    return Trial(*rule.instance(**arguments), {x: (y,) for x, y in arguments.items()}, size)


def _is_size(symbol: object) -> bool:
    return isinstance(symbol, sympy.Symbol) and bool(symbol.is_integer and symbol.is_positive)


def _largest(values: Values) -> int:
    return max((int(sympy.sympify(y)) for x, y in values.items() if _is_size(x)), default=1)


def _samples(
    theory: Scalable,
    sides: Sequence[Diagram],
    facts: Sequence[entailment.Condition],
    rng: random.Random,
    is_complex: bool = False,
) -> Iterator[Values]:
    """Distinct values for every symbol and named function, smallest first."""
    symbols, taken, seen = sorted(symbols_of(*sides), key=str), Counter[int](), []
    for number, sample in enumerate(islice(theory.samples(sides, facts), 18)):
        values: Values = dict(sample)
        pool = COMPLEX if is_complex else number % 4
        values |= {x: draw(x, pool, rng, is_complex) for x in symbols if x not in values}
        size = min(_largest(values), max(_SAMPLES))
        room = _SAMPLES[size] if any(map(_is_size, symbols)) else sum(_SAMPLES.values())
        if taken[size] < room and None not in values.values():
            for box in variable_boxes(*sides):
                values[box] = _table(box, values, rng)
            if values not in seen:
                taken[size] += 1
                seen.append(values)
                yield values


def _table(box: Macro, values: Values, rng: random.Random) -> list[int]:
    """A short list of values that a named function accepts as its own."""
    for bound, length in product((4, 3, 2), range(2, 28)):
        table = [rng.randrange(bound) for _ in range(length)]
        try:
            substitution({**values, box: table})
        except ScalableError:
            continue
        return table
    raise Undetermined(f"Found no table of values for {box}.")


def _given(arguments: Arguments, values: Substitution) -> Arguments:
    def given(value: object) -> object:
        if isinstance(value, Diagram):
            return value.substitute_all(values)
        if type(value) in (tuple, list):
            return type(value)(map(given, value))  # type: ignore[call-arg, call-overload]
        return values.size(value) if _is_size(value) else values(value)

    return {name: given(value) for name, value in arguments.items()}


def _variations(example: Arguments) -> Iterator[Arguments]:
    """The arguments with one of them changed, or with the legs of all the boxes changed alike."""
    for name, value in example.items():
        yield from ({**example, name: other} for other in _others(value))
    boxes = {name: value for name, value in example.items() if isinstance(value, Big)}
    for arity in ARITIES[:4] if len(boxes) > 1 else ():
        changed = {name: _reshaped(box, *arity) for name, box in boxes.items()}
        if None not in changed.values():
            yield {**example, **changed}


def _others(value: object) -> Iterator[object]:
    if type(value) is int:
        yield from (other for other in range(6) if other != value)
    elif type(value) is tuple:
        for i, part in enumerate(value):
            yield from ((*value[:i], other, *value[i + 1 :]) for other in _others(part))
    elif isinstance(value, Big):
        boxes = (_reshaped(value, *arity) for arity in ARITIES)
        yield from (box for box in boxes if box is not None and box != value)
        for label in LABELS[:4] if has_label(value.generator.box) else ():
            with guessing():
                generator = value.theory.prop.with_data(value.generator, label)
                yield Big(value.theory, [(generator, value.size)])


def _reshaped(box: Big, n_in: int, n_out: int) -> Big | None:
    colours = tuple({*box.generator.dom, *box.generator.cod})
    return bent(box, colours * n_in, colours * n_out) if len(colours) == 1 else None
