"""Writing each generator with matrices, copies, sums, ``any`` and ``iszero``."""

from __future__ import annotations

from contextlib import suppress

import sympy

from scalable_props.algebra.matrices.elements import is_symbolic
from scalable_props.errors import BadInput, NoProof
from scalable_props.limits import reserve_boxes
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.hopf.diagonals import as_stated, entry_lemma, multiple
from scalable_props.proving.hopf.structure import Hopf, sole_box
from scalable_props.proving.planning import cutting
from scalable_props.proving.rule import Rule
from scalable_props.syntax.boxes import Big, Macro

_KEPT = "copy", "discard", "add", "zero", "any", "iszero", "matrix", "converse", "Divide", "Gather"

_FACTOR = sympy.Symbol("a")

_MOST_TRIED = 16
"""A box that does not hold its factor is compared with each scale of a field up to this size."""


def unfold(hopf: Hopf, side: Derivation) -> None:
    """Go on until there is nothing else but the converses of matrices. Raises if it cannot."""
    graph, boxes = side.graph, side.graph.boxes
    while nodes := [node for node, box in boxes.items() if hopf.role(box) not in _KEPT]:
        reserve_boxes(len(side.steps), "Unfolding this diagram")
        for node in nodes:
            _unfold_box(hopf, side, node)
    if any(graph.is_source(a) == graph.is_source(b) for a, b in graph.links.items()):
        raise NoProof("Elimination does not follow a wire round a cup or a cap.")


def _unfold_box(hopf: Hopf, side: Derivation, node: int) -> None:
    box = side.graph.boxes[node]
    if isinstance(box, Macro) and box.can_expand:
        side.use("expand", [node], box=box)
    elif not isinstance(box, Big):
        raise NoProof(f"A {box.kind} is not known to be a linear relation.")
    elif (role := hopf.role(box)) is not None:
        side.use(hopf.law(role), [node], n=box.size)
    elif len(box.runs) > 1:
        cutting.distribute(side, node, tuple(count for _, count in box.runs))
    elif found := _as_multiple(hopf, box):
        rule, arguments = found
        side.use(rule, [node], (), True, **arguments)
    elif hopf.unfold and (proof := hopf.unfold(box)) is not None:
        rule = proof.lemma(f"unfold {box.kind}")
        side.put(rule, [node], as_stated(rule))
    else:
        raise NoProof(f"{box} is not known to be a linear relation.")


def _as_multiple(hopf: Hopf, box: Big) -> tuple[Rule, dict[str, object]] | None:
    """The lemma, and its arguments, that make a matrix of a box which scales its register."""
    is_general = hopf.ring.polynomials and hopf.box.bialgebra.scales_all
    elements = hopf.ring.elements or ()
    factors = [box.generator.data, hopf.ring.minus_one, *elements[:_MOST_TRIED]]
    for given in factors if (box.n_in, box.n_out) == (1, 1) else ():
        with suppress(BadInput, TypeError):
            factor = hopf.ring.entry(given)
            factor = given if is_symbolic(given) else factor
            scale = sole_box(hopf.scale(factor, box.size))
            if scale is not None and box in (scale, scale.dagger()):
                stated = _FACTOR if is_general else factor
                rule = entry_lemma(hopf, stated) if box.size == 1 else multiple(hopf, stated)
                values = {"a": factor, "n": box.size}
                arguments = {name: values[name] for name in rule.variables}
                return rule if box == scale else rule.dagger(), arguments
    return None
