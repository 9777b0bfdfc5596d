"""The generators, rules, notation and looks of qubits and bits."""

import pickle

import numpy as np
import pytest
import sympy
from discopy import quantum
from sympy import MatrixSymbol, pi

import szx
from scalable_props import BadInput, TypeMismatch, normalise
from szx import SZX, Function, H, Matrix, Scalar, X, Z, equal, load, prove, save
from szx.algorithms import qft
from szx.mixed import (
    MIXED,
    Copy,
    Discard,
    Forget,
    Id,
    Measure,
    Prepare,
    bits,
    classical,
    controlled,
    double,
    pure,
    qubits,
)
from tests import naive
from tests.fuzz.channels import pasted

n, m = szx.size_symbols("n m")
A, v, c = MatrixSymbol("A", m, n), MatrixSymbol("v", n, 1), sympy.Symbol("c")
U, F = SZX.box("U", SZX.wire(n), SZX.wire(m)), Function("f", n, m)
BOTH = MIXED.gather(qubits(2), bits(n))

TERMS = [
    Id(),
    Id(BOTH.cod) @ MIXED.wire(3, quantum.qubit @ quantum.bit),
    BOTH >> BOTH.dagger() >> MIXED.swap(qubits(2), bits(n)),
    Measure(n) >> Copy(n) >> Forget(n) @ Prepare(n) >> Discard(n) >> Discard(m).dagger(),
    controlled("X", n) @ controlled("Z", 2),
    pure(Z(1, 2, pi * v) @ X(1, 1, [0.3, pi / 2]) @ Scalar(c)) @ classical(Scalar(c, n) @ H(2)),
    pure(Matrix(A).dagger()) @ classical(Matrix([[1, 1]])),
    pure(U).dagger() @ classical(U) @ pure(F) @ classical(Function([0, 1, 1, 0], 2, 1)),
    pure(qft(n)) @ classical(qft(3)).dagger() @ pure(SZX.power(H(n), m)),
    MIXED.box("N", qubits(n), bits(m)),
]


@pytest.mark.parametrize("d", TERMS, ids=range(len(TERMS)))
def test_a_diagram_is_pasted_saved_and_drawn(d, tmp_path):
    names = {"n": n, "m": m, "A": A, "v": v, "c": c, "qft": qft}
    assert pasted(repr(d), **names) == d == pickle.loads(pickle.dumps(d))
    save(d, path := tmp_path / "d.json")
    assert load(path) == d and double(load(path)) == double(d)
    d.draw(path := tmp_path / "d.svg")
    assert "box" not in "".join(x.split("<")[0] for x in path.read_text().split(">"))


def test_the_notation():
    assert repr(qubits(n) @ bits(2)) == "qubits(n) @ bits(2)"
    assert repr(pure(qft(n)).dagger()) == "pure(qft(n)).dagger()"


def test_the_superoperator_has_a_ket_and_a_bra_for_each_qubit_in_turn():
    gate = qft(2) >> Z(1, 1, [0.3, 0.4])
    whole = np.kron(V := gate.to_matrix(), V.conj())
    assert naive.close(double(pure(gate)).to_matrix(), whole)
    by_qubit = whole.reshape([2] * 8).transpose(0, 2, 1, 3, 4, 6, 5, 7).reshape(16, 16)
    assert naive.close(pure(gate).to_matrix(), by_qubit)
    assert naive.close(classical(gate).to_matrix(), V)
    assert naive.close(double(classical(gate)).to_matrix(), V)


def test_an_unknown_box_is_doubled_with_its_conjugate():
    box, gate = SZX.box("U", SZX.wire(1), szx.Id(1, 1).dom), X(1, 2, 0.3) >> H() @ Z(1, 1, 0.5)
    for d in pure(box), pure(box).dagger():
        assert equal(double(d).subs({box: gate}), double(d.subs({box: gate})))


def test_unknown_boxes_of_two_types_have_two_doubles():
    first, second = (MIXED.box("N", x, Id().dom) for x in (qubits(), bits() @ bits()))
    with pytest.raises(szx.NoProof):
        prove(Prepare() >> first, Copy() >> second, limit=2)


def test_substitution():
    table, small = [0, 1, 1, 0], {n: 2, m: 1}
    for key in F, pure(F):
        assert pure(F).subs(small | {key: table}) == pure(Function(table, 2, 1))
    assert pure(Matrix(A)).subs(small | {A: [[1, 1]]}) == pure(Matrix([[1, 1]]))
    assert pure(qft(n)).subs(n, 3) == pure(qft(3))
    assert equal(pure(qft(2)).unfold(), pure(qft(2)))


def test_a_scalar_counts_by_its_modulus():
    theta = sympy.Symbol("theta")
    assert equal(pure(Scalar((3 + 4 * sympy.I) / 5)), Id())
    assert equal(pure(Scalar(sympy.exp(sympy.I * theta)) @ Z(1, 1, theta)), pure(Z(1, 1, theta)))
    for number in (-1) ** c, sympy.exp(sympy.I * pi * c):  # Here the symbol is any complex number.
        assert np.isclose(pure(Scalar(number)).subs(c, sympy.I).to_matrix(), np.exp(-2 * np.pi))


def test_registers_are_never_cut():
    def protocol(size):
        return pure(H(size)) >> Measure(size) >> Copy(size) >> bits(size) @ Prepare(size)

    huge = protocol(10**9) >> controlled("X", 10**9)
    assert double(huge).n_boxes == double(protocol(n) >> controlled("X", n)).n_boxes < 20
    assert equal(Prepare(10**9) >> Measure(10**9), Id(bits(10**9)))
    assert double(pure(qft(10**6))).n_boxes == 2
    assert not equal(protocol(2000), Measure(2000) >> Copy(2000) >> bits(2000) @ Prepare(2000))


@pytest.mark.parametrize("name", MIXED.prop.equations)
def test_a_rule_is_sound_and_a_near_miss_is_not(name):
    lhs, rhs = map(MIXED.embed, MIXED.prop.equations[name])
    assert equal(lhs, rhs)
    values = {x: 0.3 + i for i, x in enumerate(sorted(lhs.free_symbols, key=str))}
    lhs, rhs = lhs.subs(values), rhs.subs(values)
    assert naive.close(lhs.to_matrix(), rhs.to_matrix())
    miss = classical(Scalar(2)) @ lhs
    if lhs.n_in:  # A weight on the first input, which no symmetry of the rule can undo.
        carry = pure if lhs.sources[0] == qubits().inside[0] else classical
        miss = carry(Z(1, 2) >> szx.Id(1) @ X(1, 0, pi / 3)) @ lhs.dom[1:] >> lhs
    assert not equal(miss, rhs) and not naive.close(miss.to_matrix(), rhs.to_matrix())


def test_the_rules_prove_things_inside_the_calculus(tmp_path):
    proof = MIXED.simplify(pure(H(n)) >> Measure(n) >> Forget(n))
    assert proof.result == Discard(n) and "discard H" in proof.axioms
    save(proof, path := tmp_path / "proof.json")
    assert load(path).check()
    assert normalise(Measure(3) @ Discard(2)).proof.check()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Measure(0), BadInput, "positive integer"),
        (lambda: controlled("Y", 2), BadInput, '"X" or "Z"'),
        (lambda: Id(3), BadInput, "type of registers"),
        (lambda: pure(Measure()), TypeMismatch, "mixed already"),
        (lambda: classical([[1]]), BadInput, "diagram"),
        (lambda: double(H()), TypeMismatch, "two different PROPs"),
        (lambda: Measure() >> Measure(), TypeMismatch, r"\[bit\].*\[qubit\]"),
        (lambda: equal(Measure(), pure(H())), TypeMismatch, "ill-typed"),
        (lambda: prove(Discard(), Forget() @ Forget()), TypeMismatch, "ill-typed"),
        (lambda: MIXED.lift(quantum.Measure(2), 3), BadInput, "not a generator"),
        (lambda: MIXED.embed(quantum.Measure(destructive=False)), BadInput, "not a generator"),
    ],
)
def test_bad_input_is_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
