"""The lemma ``monoid laws``: brackets and units do not matter, nor does order where it commutes.

A PROP has it if one of its equations says that a product or a coproduct is associative.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from scalable_props.algebra.sizes import symbols_of
from scalable_props.errors import NoProof, TooLarge
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting.laws import Instance
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.theory import Theory

_NAME = "monoid laws"

_LARGEST = 200
"""The most boxes on a side. Bracketing a tree anew takes cubic time."""


class Monoid(NamedTuple):
    """The names of the equations about one product or coproduct."""

    associative: list[str]
    commutative: list[str]
    unital: list[str]


def monoid_laws(theory: Theory) -> list[FormLemma]:
    """The lemma, if the PROP has a use for it. Where legs bend, spiders are the better notion."""
    prop = theory.prop
    if prop.topology is not None or _NAME in prop.equations or not (monoids := _monoids(prop)):
        return []
    names = {name for monoid in monoids for some in monoid for name in some}
    names |= {f"{name}†" for name in names if prop.dagger}

    def example() -> tuple[Diagram, Diagram]:
        left, right = prop.equations[monoids[0].associative[0]]
        return theory.lift(left, size_symbols("n")), theory.lift(right, size_symbols("n"))

    return [FormLemma(theory, _NAME, partial(_normalise, theory, monoids), names, example)]


def _monoids(prop: Prop) -> list[Monoid]:
    """Recognise the laws by their shapes: two boxes on one side, and at most as many opposite."""
    found: dict[Generator, Monoid] = defaultdict(lambda: Monoid([], [], []))
    for name, sides in prop.equations.items():
        if max(map(len, sides)) != 2:
            continue
        short, long = ([x for x, _ in prop.steps(side)] for side in sorted(sides, key=len))
        product = next((x for x in long if x and _is_binary(x)), None)
        if product is None or symbols_of(*(x.data for x in long if x)):
            continue
        other, legs = long[long[0] == product], len(sides[0].dom) + len(sides[0].cod)
        if short == long == [product, product] and legs == 4:
            found[product].associative.append(name)
        elif short == [product] and other is None and legs == 3:
            found[product].commutative.append(name)
        elif not short and other and len(other.dom + other.cod) == 1 and legs == 2:
            found[product].unital.append(name)
    return [monoid for monoid in found.values() if monoid.associative]


def _is_binary(box: Generator) -> bool:
    return {len(box.dom), len(box.cod)} == {1, 2} and len({*box.dom, *box.cod}) == 1


def _normalise(theory: Theory, monoids: Sequence[Monoid], goal: Goal) -> None:
    """Take out the units, and then bracket the trees of the left side as the right has them."""
    from scalable_props.proving.searching import hypergraphs, replay, trees  # Slow to import.

    boxes = [box for side in goal.sides for box in side.graph.boxes.values()]
    if max(len(side.graph.boxes) for side in goal.sides) > _LARGEST:
        raise TooLarge(f"The rule {_NAME} takes at most {_LARGEST} boxes on a side.")
    sizes, shuffles = dict.fromkeys(x.size for x in boxes if isinstance(x, Big)), list[Instance]()
    for monoid in monoids:
        for is_mirrored in (False, True) if theory.prop.dagger else (False,):
            rules = [_rules(theory, names, is_mirrored) for names in monoid]
            for size in sizes:
                brackets, swaps, units = ([x.at({"size": size}) for x in some] for some in rules)
                shuffles += brackets + swaps
                for side in goal.sides:
                    while any(_drop_unit(side, unit, swaps[:i]) for i in (0, 1) for unit in units):
                        pass
    laws = trees.laws_among(labels := hypergraphs.Labels(theory), shuffles)
    space = hypergraphs.Space(labels, None, {kind: each.tree for kind, each in laws.items()})
    if len({space.key(space.read(side.graph)) for side in goal.sides}) > 1:
        raise NoProof("The two sides have different products.")
    replay.Replay(space, laws).reach(goal.left, goal.right.graph)


def _rules(theory: Theory, names: Sequence[str], is_mirrored: bool) -> list[Rule]:
    """An equation that was refined into a rule with other variables is left out."""
    laws = (rule_named(theory, name) for name in names)
    rules = (x for x in laws if isinstance(x, Rule) and x.variables == ("size",))
    return [rule.dagger() if is_mirrored else rule for rule in rules]


def _drop_unit(side: Derivation, law: Instance, swaps: Sequence[Instance]) -> bool:
    """Use a unit law once, after these swaps of its product's legs. Was there a place for it?"""
    backward = bool(law.lhs.points)
    pattern, graph = law.rhs if backward else law.lhs, side.graph
    unit = next(node for node in pattern.boxes if len(pattern.ports(node)) == 1)
    product, leg = pattern.links[unit, 0]
    for node in [x for x, box in graph.boxes.items() if box == pattern.boxes[unit]]:
        other, port = graph.links[node, 0]
        if graph.boxes.get(other) == pattern.boxes[product] and (port != leg) == bool(swaps):
            for swap in swaps:
                (other,) = side.put(swap.law, [other], swap.arguments)
            spots = [node if own == unit else other for own in pattern.boxes]
            side.use(law.law, spots, (), backward, **law.arguments)
            return True
    return False
