"""The theorems behind the lemmas rest on axioms alone, and are true in the naive model."""

import pytest
from sympy import Integer, MatrixSymbol, pi

from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning.tactics import at_leg
from scalable_props.proving.proof import Proof
from szx import SZX, H, Id, NoProof, Scalar, X, Z
from szx.derivations import bialgebra, phases, tactics
from szx.rules.examples import n
from tests.naive import close, naive_matrix

AXIOMS = {x for x, rule in SZX.rules.items() if rule.status in ("axiom", "structural")}

THEOREMS = [
    (bialgebra.hopf,),
    (bialgebra.pair,),
    (bialgebra.triple,),
    (bialgebra.dimension,),
    *((phases.pi_copy, kind) for kind in "ZX"),
    *(
        (f, kind, sign, size)
        for f in (phases.hadamard, phases.quarter_state)
        for kind, sign, size in [("Z", 1, 1), ("Z", -1, n), ("X", 1, n), ("X", -1, 1)]
    ),
    *((phases.flip_past, "X", angle) for angle in (0, pi, -pi / 2, pi / 4, pi / 7, Integer(1))),
    (phases.flip_past, "Z", pi, n),
    (phases.flip_past, "Z", -pi / 3, n),
]


@pytest.mark.parametrize("call", THEOREMS, ids=lambda call: f"{call[0].__name__}{call[1:]}")
def test_a_theorem_is_true_and_rests_on_axioms(call):
    rule = call[0](*call[1:])
    values = {"n": 2, "v": [1, 0]}
    lhs, rhs = rule.instance(**{name: values[name] for name in rule.variables})
    assert close(naive_matrix(lhs), naive_matrix(rhs))
    assert rule.family.grounds.axioms <= AXIOMS and rule.family.grounds.exact


def assert_reaches(derivation, result):
    proof = Proof.of(derivation, result)
    assert proof.check() and proof.axioms <= AXIOMS


@pytest.mark.parametrize("phase", [[0, 0], [0.3, pi], MatrixSymbol("a", 2, 1)])
@pytest.mark.parametrize("n_legs", range(5))
@pytest.mark.parametrize("this, that", [(Z, X), (X, Z)])
def test_a_plain_state_is_copied_by_any_spider(this, that, n_legs, phase):
    state = this(0, 1, 0, 2)
    derivation = Derivation(state >> that(1, n_legs, phase))
    assert len(bialgebra.copy_state(derivation, 0)) == n_legs
    assert_reaches(derivation, Id().tensor(Scalar(2 * Integer(2) ** -n_legs), *[state] * n_legs))


def test_a_rule_applies_up_to_fusion():
    derivation = Derivation(Z(2, 3, pi / 3, n) >> X(3, 1, pi, n))
    tactics.rewrite(derivation, bialgebra.hopf(), n=n)
    tactics.fuse_all(derivation)
    assert_reaches(derivation, Scalar(Integer(2) ** -n) @ Z(2, 1, pi / 3, n) >> X(1, 1, pi, n))
    with pytest.raises(NoProof, match="Hopf does not apply"):
        tactics.rewrite(derivation, bialgebra.hopf(), n=n)


def test_a_change_of_colour_cancels_hadamards():
    derivation = Derivation(Z(1, 2, pi / 4) >> H() @ Id(1))
    tactics.recolour(derivation, at_leg(derivation.graph, 0))
    assert_reaches(derivation, H() >> X(1, 2, pi / 4) >> Id(1) @ H())


def test_a_false_statement_is_not_lifted():
    with pytest.raises(NoProof):
        tactics.lifted("false", Z(1, 2, pi * MatrixSymbol("v", n, 1)), Z(1, 2, 0, n), n, id)
