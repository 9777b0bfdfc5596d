"""The mirror image of a law, in a PROP that is closed under the dagger."""

from __future__ import annotations

import sympy
from discopy import monoidal

from scalable_props.algebra.entailment import real
from scalable_props.algebra.expressions import as_real, conjugate, expanded, unknowns
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.numbers.facts import known
from scalable_props.errors import BadInput
from scalable_props.limits import ticking
from scalable_props.rewriting.coefficient import Coefficient
from scalable_props.rewriting.expansions import boxes_under
from scalable_props.rewriting.graph import BOUNDARY, Graph, Point, Port, turned
from scalable_props.rewriting.laws import Arguments, Equation, Family, Law
from scalable_props.rewriting.patterns import CONTINUATION, is_entire
from scalable_props.syntax import base
from scalable_props.syntax.boxes import Big


class Mirrored(Family):
    """The dagger of each equation of a law, at the same arguments."""

    def __init__(self, law: Law) -> None:
        if not law.theory.prop.dagger:
            raise BadInput(
                f"{law.theory.prop.name} is not declared to be closed under the dagger, so the "
                f"rule {law.name} has no mirror image. Say Prop(..., dagger=True) if it is."
            )
        self.law, self.variables = law, law.variables
        self.rounds, self.fixed = law.family.rounds, law.family.fixed

    def member(self, arguments: Arguments) -> Equation:
        source = self.law.at(arguments)
        lhs, rhs = mirrored(source.lhs), mirrored(source.rhs)
        domain, principles = [*source.domain], {"mirror images"}
        boxes = [x for side in (lhs, rhs) for x in side.boxes.values()]
        thin = [y.box for x in boxes_under(boxes) if isinstance(x, Big) for y, _ in x.runs]
        doubtful = [x for x in thin if isinstance(x.data, sympy.Expr) and not known(x.data, "real")]
        # A macro may be expanded as it is, or as its dagger.
        numbers = [y.data for x in doubtful for y in (x, base.dagger(x))]
        numbers += [x for side in (lhs, rhs) for x in side.coefficient.powers]
        for data in (x.data for x in doubtful if _is_unconjugated(x)):
            # The dagger takes this to be real. Entire functions of it extend to complex values.
            is_plain = known(as_real(data), "real")
            for x in sorted(unknowns(data), key=str) if is_plain else [data]:
                if is_plain and lhs.theory.prop.analytic and is_entire(x, numbers):
                    principles.add(CONTINUATION)
                elif entries_of(x):
                    raise BadInput(f"The mirror image needs {x} to be real, which is not known.")
                else:
                    domain.append(real(x))
        return Equation(lhs, rhs, source.conditions, domain, source, frozenset(principles))


def _is_unconjugated(box: monoidal.Box) -> bool:
    """Whether the dagger of a box fails to conjugate its parameter.

    A box that is only flagged as a dagger is the adjoint, whatever its parameter is.
    """
    image = base.dagger(box)
    is_conjugated = expanded(sympy.S(image.data)) == expanded(conjugate(box.data))
    return not is_conjugated and image.is_dagger == box.is_dagger


def mirrored(graph: Graph) -> Graph:
    """The graph of the dagger. Nodes keep their numbers, and ports move as `opposite` says."""
    result, scalar = graph.copy(), graph.theory.prop.scalar
    result.boxes = {
        x: y if isinstance(y, Point) else y.dagger() for x, y in ticking(graph.boxes.items(), 32)
    }
    result.links = {opposite(graph, a): opposite(graph, b) for a, b in ticking(graph.links.items())}
    result.boundary = graph.boundary[graph.n_in :] + graph.boundary[: graph.n_in]
    result.n_in = len(graph.boundary) - graph.n_in
    if scalar is not None:
        powers = graph.coefficient.powers.items()
        result.coefficient = Coefficient().times((scalar(x).dagger().data, n) for x, n in powers)
    return result


def opposite(graph: Graph, port: Port) -> Port:
    """Where a port is in the mirror image, whose inputs are our outputs."""
    node, index = port
    if node == BOUNDARY:
        return node, (index - graph.n_in) % len(graph.boundary)
    return node, turned(graph.boxes[node])[index]
