"""The procedures for the lemmas that bring quarter turns to single bits.

Each lemma is proved once for symbols. On single wires it has only explicit edges and phases, and
elimination brings its sides together.
"""

from __future__ import annotations

from scalable_props import Rule
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size, as_size, tidy
from scalable_props.caching import remembered
from scalable_props.proving.planning.cutting import distribute
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import by_entries, inductive
from scalable_props.proving.reading_back import to_diagram
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.graph import Graph
from szx.angles import HALF
from szx.calculus import SZX
from szx.generators import Scalar
from szx.proving.reduction import reduced
from szx.rules.examples import label, n


def _eliminate(goal: Goal) -> None:
    reduced(list(goal.sides))


@remembered
def _for_all_sizes(name: str, halvings: Size) -> Rule:
    """By induction: the base serves the first wire of the leaf, and the hypothesis the rest.

    The scalar is written as so many halves, which no size makes long to work out.
    """
    rule = SZX.rules[name]
    bare = Graph.of(rule.rhs)
    bare.coefficient = Coefficient()
    lhs, rhs = rule.lhs, Scalar(HALF, halvings) @ to_diagram(bare)[0]
    thin = by_entries(f"{name} on one wire", lhs.subs({n: 1}), rhs.subs({n: 1}), _eliminate)

    def step(goal: Goal, hypothesis: Rule) -> None:
        (whole,) = goal.left.graph.boxes
        _, *leaves = distribute(goal.left, whole, (1, n))
        v = label("v", tidy(n + 1), 1)
        for leaf, known, start, size in zip(
            leaves, (thin, hypothesis), (0, 1), (1, n), strict=True
        ):
            values = {"n": size, "v": v.block(start, size, 0, 1)}
            goal.left.put(known, [leaf], {x: values[x] for x in known.variables})
        _eliminate(goal)

    return inductive(f"{name} at every size", lhs, rhs, n, thin, step)


@remembered
def _for_two_bits() -> Rule:
    rule = SZX.rules["quarter constant"]
    return by_entries("quarter turns of two bits", rule.lhs, rule.rhs, _eliminate)


def bits(goal: Goal, v: object) -> None:
    """``quarter bits``."""
    column: Binary = as_binary(v)
    goal.left.replace_all(_for_all_sizes("quarter bits", n), {"n": column.shape[0], "v": column})


def parity(goal: Goal, n: Size) -> None:
    """``quarter parity``."""
    goal.left.replace_all(_for_all_sizes("quarter parity", 1), {"n": as_size(n)})


def constant(goal: Goal, a: object, b: object) -> None:
    """``quarter constant``."""
    goal.left.replace_all(_for_two_bits(), {"a": as_binary(a), "b": as_binary(b)})
