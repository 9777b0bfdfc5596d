"""The lemma that two diagrams of one linear function are equal."""

from __future__ import annotations

from functools import partial

from scalable_props.errors import NoProof
from scalable_props.proving.forms import FormLemma
from scalable_props.proving.goals import Goal
from scalable_props.proving.hopf.functions import collapse
from scalable_props.proving.hopf.structure import Hopf, m, n
from scalable_props.proving.hopf.unfolding import unfold
from scalable_props.rewriting.graph import BOUNDARY
from scalable_props.syntax.diagram import Diagram

_OF_MATRICES = "C", "L", "K", "G", "J", "F", "m", "p"
_OTHERS = {"E", "R", "identity", "zero matrix", "left counit", "right counit"}
_OTHERS |= {"copies associate", "copies exchange", "multiple of the identity", "entry"}


def linear_function(hopf: Hopf) -> FormLemma:
    """Diagrams of matrices, copies, sums and junctions are equal if they have one matrix."""
    names = {*_OTHERS, *map(hopf.box.rule_name, _OF_MATRICES)}

    def example() -> tuple[Diagram, Diagram]:
        A, B = hopf.symbol("A", m, n), hopf.symbol("B", n, n)
        paths = hopf.box(A) @ (hopf.box(B) >> hopf.box(A))
        return hopf.copy(n) >> paths >> hopf.add(m), hopf.box(A + A @ B)

    name = hopf.box.rule_name("linear function")
    return FormLemma(hopf.theory, name, partial(_multiplied_out, hopf), names, example)


def _multiplied_out(hopf: Hopf, goal: Goal) -> None:
    for side in goal.sides:
        graph, ends = side.graph, side.graph.ports(BOUNDARY)
        if not 0 < graph.n_in < len(ends):
            raise NoProof("A matrix has an input and an output.")
        unfold(hopf, side)
        collapse(hopf, side, ends[: graph.n_in], ends[graph.n_in :])
