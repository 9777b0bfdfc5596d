"""Proofs about channels, for all sizes."""

import pytest

from szx import NoProof, compare, load, plus, prove, save, zero
from szx.algorithms import qft
from szx.codes import bivariate_bicycle
from szx.mixed import MIXED, Discard, Id, Measure, Prepare, double, pure
from tests import naive
from tests.szx.mixed_theorems import ABOUT_BOXES, CODE, THEOREMS, m, n, q

SLOW = [
    *("both syndromes", "the checks commute", "logical readout", "discarding an encoder"),
    *("Simon", "measuring twice", "a graph state measures uniformly", "entanglement swapping"),
]
NAMES = [pytest.param(x, marks=[pytest.mark.external] * (x in SLOW)) for x in THEOREMS]


@pytest.mark.parametrize("name", NAMES)
def test_the_theorem_is_proved_and_its_near_miss_refuted(name):
    lhs, rhs, miss, assume = THEOREMS[name]()
    proof = prove(lhs, rhs, assume, shorten=False)
    assert proof.check() and len(proof.assumptions) <= len(assume)
    assert (proof.start, proof.result) == (double(lhs), double(rhs))
    with pytest.raises(NoProof, match="the equation is false") as caught:
        prove(miss, rhs, assume)
    assert caught.value.counterexample.cases and caught.value.counterexample.check(miss, rhs)


@pytest.mark.parametrize("name", ["teleportation", "superdense coding", "the one-time pad"])
def test_the_theorem_holds_of_the_matrices(name):
    lhs, rhs, miss = (x.subs(n, 2).to_matrix() for x in THEOREMS[name]()[:3])
    assert naive.close(lhs, rhs) and not naive.close(miss, rhs)


@pytest.mark.parametrize("name", ABOUT_BOXES)
def test_a_theorem_about_unknown_boxes_needs_its_hypothesis(name):
    lhs, rhs, hypothesis = ABOUT_BOXES[name]
    proof = prove(lhs, rhs, [hypothesis])
    assert proof.check() and [x.name for x in proof.assumptions] == [hypothesis.name]
    with pytest.raises(NoProof):
        prove(lhs, rhs, limit=2)


def test_compare_takes_symbolic_sizes():
    lhs, rhs, miss, _ = THEOREMS["teleportation"]()
    assert compare(lhs, rhs).proof.check()
    assert compare(miss, rhs).witness.check(miss, rhs)


def test_a_proof_is_saved(tmp_path):
    save(proof := prove(*THEOREMS["teleportation"]()[:2]), path := tmp_path / "proof.json")
    assert load(path).check() and load(path).start == proof.start


def test_induction_on_a_recursive_family():
    lhs, rhs = pure(zero(n) >> qft(n)) >> Measure(n), pure(plus(n)) >> Measure(n)
    proof = prove(lhs, rhs, induct=n, shorten=False)
    assert proof.check() and not proof.assumptions and proof.start == double(lhs)
    with pytest.raises(NoProof, match="false with n = 1") as caught:
        prove(lhs, pure(zero(n)) >> Measure(n), induct=n)
    assert caught.value.counterexample.check(lhs, pure(zero(n)) >> Measure(n))


@pytest.mark.external
def test_the_fourier_transform_is_a_channel():
    assert prove(pure(qft(n)) >> Discard(n), Discard(n), induct=n).check()
    assert prove(pure(qft(n) >> qft(n).dagger()), Id(q), induct=n).check()


def test_induction_on_a_power_of_a_channel():
    dephase = Measure(n) >> Prepare(n)
    assert prove(MIXED.power(dephase, m), dephase, induct=m).check()


def test_the_double_of_a_family_stays_itself_under_substitution():
    both = MIXED.gather(q, q)
    family = double(MIXED.power(both >> both.dagger(), m))
    assert family.subs(n, n) == family


@pytest.mark.external
def test_the_search_for_lemmas_copes_with_a_member_that_is_bent_round():
    lhs, rhs = (double(pure(x) >> Measure(n)) for x in (zero(n) >> qft(n), plus(n)))
    try:
        assert prove(lhs, rhs, induct=n, seconds=600).check()
    except NoProof as error:
        assert error.counterexample is None


@pytest.mark.external
def test_a_theorem_about_every_code_applies_to_one():
    lhs, rhs, _, assume = THEOREMS["the syndrome of an X error"]()
    code = bivariate_bicycle(6, 6, [(3, 0), (0, 1), (0, 2)], [(0, 3), (1, 0), (2, 0)])
    proof = CODE.apply(prove(lhs, rhs, assume, shorten=False), code)
    assert proof.check() and not proof.assumptions
