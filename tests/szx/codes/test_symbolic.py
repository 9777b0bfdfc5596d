"""Theorems about every CSS code, against the dense model and on concrete codes."""

import pickle
from functools import cache
from itertools import islice

import numpy as np
import pytest
import sympy
from sympy import Eq, ZeroMatrix, pi

from scalable_props import BadInput, NoProof, load, save
from scalable_props.proving.refuting.samples import samples
from szx import SZX, Invertible, Matrix, Scalar, Undecided, X, Z, compare, equal, prove
from szx.codes import CSSCode, SymbolicCSSCode, bivariate_bicycle
from tests.naive import close
from tests.szx.css_theorems import CODE, CSS, THEOREMS, E, Hx, Hz, Lx, Lz, M, a, c, r

HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
NEEDS = {
    "CSS isometry": [2, 3, 4],
    "CSS Z checks": [0, 1],
    "CSS logical Z": [2, 3],
    "CSS syndrome": [0, 1],
}


@cache
def proof_of(name):
    return prove(*THEOREMS[name]())


def satisfies(values, hypothesis):
    """In numpy, so that the sampler is not its own judge."""
    if isinstance(hypothesis, Eq):
        arrays = {x: sympy.Matrix(y) if x.is_Matrix else y for x, y in values.items()}
        gap = (hypothesis.lhs - hypothesis.rhs).xreplace(arrays).doit().as_explicit()
        return not (np.array(gap, int) % 2).any()
    rows = np.array(values[Hx])
    words = np.array(list(np.ndindex(*[2] * len(rows))))
    return len({tuple(x) for x in words @ rows % 2}) == len(words)


@pytest.mark.parametrize("name", THEOREMS)
def test_a_theorem_rests_on_axioms_and_holds_in_the_dense_model(name):
    proof, (lhs, rhs, _) = proof_of(name), THEOREMS[name]()
    assert proof.check() and (proof.start, proof.result) == (lhs, rhs)
    assert {SZX.rules[x].status for x in proof.axioms} <= {"axiom", "structural"}
    small = (x for x in samples([lhs, rhs], proof.assumptions) if x[CODE.n] <= 5)
    found = list(islice(small, 2))
    assert len(found) == 2
    for values in found:
        assert close(*(side.subs(values).to_matrix() for side in (lhs, rhs)))


@pytest.mark.parametrize("name", THEOREMS)
def test_a_wrong_scalar_is_refused_with_a_counterexample(name):
    lhs, rhs, hypotheses = THEOREMS[name]()
    with pytest.raises(NoProof) as caught:
        prove(lhs, Scalar(-1) @ rhs, hypotheses)
    assert caught.value.counterexample is not None


@pytest.mark.parametrize(("name", "i"), [(x, i) for x, needed in NEEDS.items() for i in needed])
def test_a_needed_hypothesis_cannot_be_dropped(name, i):
    (lhs, rhs, _), rest = THEOREMS[name](), CSS[:i] + CSS[i + 1 :]
    with pytest.raises(NoProof) as caught:
        prove(lhs, rhs, rest)
    values = caught.value.counterexample.values
    assert all(satisfies(values, x) for x in rest) and not satisfies(values, CSS[i])
    assert not np.allclose(*(side.subs(values).to_matrix() for side in (lhs, rhs)))


def test_the_z_form_needs_the_checks_to_fill_the_space():
    lhs, rhs, hypotheses = THEOREMS["CSS Z form"]()
    with pytest.raises(NoProof) as caught:
        prove(lhs, rhs, [*CSS, hypotheses[-1]])
    sizes = [caught.value.counterexample.values[x] for x in (CODE.n, CODE.k, CODE.r, CODE.s)]
    assert sizes[0] > sum(sizes[1:])


def test_theorems_of_the_same_kind():
    N, G = sympy.MatrixSymbol("N", *M.shape), sympy.MatrixSymbol("G", CODE.k, CODE.k)
    undone = Matrix(M).dagger() >> Matrix(N).dagger()
    assert prove(undone, Matrix((M * N).inv()), [Invertible(M * N)]).check()
    assert prove(
        E >> X(1, 1, pi * (Lx.T * c + Hx.T * a)) >> E.dagger(), X(1, 1, pi * c), CSS
    ).check()
    symmetry = [Eq(M * Lx.T, Lx.T * G), Eq(M * Hx.T, Hx.T)]
    assert prove(E >> Matrix(M), Matrix(G) >> E, symmetry).check()


def test_an_inverse_means_nothing_unless_the_matrix_is_invertible():
    with pytest.raises(NoProof):
        prove(*THEOREMS["the dagger inverts"]()[:2], limit=5)


def test_equal_and_compare_take_hypotheses():
    checked = E >> Z(1, 1, pi * (Lz.T * c))
    assert equal(checked, Z(1, 1, pi * c) >> E, assume=CSS)
    assert not equal(checked, Z(1, 1, pi * c) >> E)
    verdict = compare(checked, E, assume=CSS)
    assert not verdict and all(satisfies(verdict.witness.values, x) for x in CSS)
    assert compare(Scalar(3) @ checked, Z(1, 1, pi * c) >> E, True, CSS).ratio == 3
    with pytest.raises(Undecided):  # Only large sizes are left, and no small one may be a witness.
        compare(checked, E, assume=[*CSS, r > 100])


def test_a_proof_keeps_its_certificates(tmp_path):
    proof = proof_of("CSS logical Z")
    save(proof, tmp_path / "p.json")
    for copy in load(tmp_path / "p.json"), pickle.loads(pickle.dumps(proof)):
        assert copy.check() and copy.assumptions == proof.assumptions
        assert [x.evidence for x in copy.steps] == [x.evidence for x in proof.steps]
    assert any(step.evidence for step in proof.steps)


def test_the_equations_are_proved_once_and_apply_to_the_gross_code():
    x, y = sympy.symbols("x y")
    gross = bivariate_bicycle(12, 6, x**3 + y + y**2, y**3 + x + x**2)
    for equation in CODE.equations():
        proof = CODE.apply(equation.check().proof, gross)
        assert proof.check() and len(proof.steps) == 1 and not proof.assumptions
        assert not proof.start.free_symbols and equal(proof.start, proof.result)
    assert CODE.apply(proof_of("CSS isometry"), gross).start == gross.encoder >> gross.decoder


def test_other_symbols_stay_or_take_values():
    steane, theorem = CSSCode(HAMMING, HAMMING), proof_of("CSS X checks")
    assert {x.name for x in CODE.apply(theorem, steane).start.free_symbols} == {"a"}
    proof = CODE.apply(theorem, steane, {a: [1, 0, 0]})
    assert proof.start == steane.encoder >> X(1, 1, [pi * x for x in HAMMING[0]])


def test_a_lemma_demands_its_hypotheses():
    steane, (lhs, rhs, _) = CSSCode(HAMMING, HAMMING), THEOREMS["CSS Z checks"]()
    narrow = prove(lhs, rhs, [*CSS, Eq(Lx * Lx.T, ZeroMatrix(CODE.k, CODE.k))])
    with pytest.raises(BadInput, match="does not apply.*side condition"):
        CODE.apply(narrow, steane)
    with pytest.raises(BadInput, match="side condition"):
        CODE.apply(proof_of("CSS Z checks"), steane, {Hz: np.eye(3, 7, dtype=int)})
    with pytest.raises(BadInput, match="lacks"):
        CODE.apply(narrow, CSSCode(HAMMING, None))


def test_two_codes_have_symbols_of_their_own():
    assert not SymbolicCSSCode("2").encoder.free_symbols & E.free_symbols
