"""The lemma that a diagram is its system of equations: one matrix, which is tested for zero."""

from __future__ import annotations

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.converse import remove_converses
from scalable_props.proving.hopf.structure import Hopf, m, n, once
from scalable_props.proving.hopf.systems import Equations, as_equations
from scalable_props.proving.hopf.unfolding import unfold
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.reading_back import to_diagram
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.syntax.diagram import Diagram


@once
def system_lemma(hopf: Hopf) -> FormLemma:
    """It says that ``after`` is the system of ``before``."""

    def example() -> tuple[Diagram, Diagram]:
        before = hopf.box(hopf.symbol("A", m, n)) >> hopf.iszero(m)
        _write_out(hopf, side := Derivation(before))
        return before, to_diagram(side.graph)[0]

    name = hopf.box.rule_name("system of equations")
    return FormLemma(hopf.theory, name, lambda goal: _write_out(hopf, goal.left), (), example)


def as_system(hopf: Hopf, side: Derivation) -> Equations:
    """A derivation of the system of a side, which has at most been unfolded, by that lemma."""
    system = _write_out(hopf, side)
    if not is_trusted(lemma := system_lemma(hopf), hopf.theory):  # Another rule has its name.
        return system
    short = lemma.in_one_step(side)
    (node,) = hopf.nodes(short.graph, "matrix")
    return system._replace(side=short, node=node)


def _write_out(hopf: Hopf, side: Derivation) -> Equations:
    unfold(hopf, side)
    remove_converses(hopf, side)
    return as_equations(hopf, side)
