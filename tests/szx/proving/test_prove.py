"""Proofs for all sizes and matrices."""

import random
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from sympy import (
    BlockMatrix,
    I,
    Identity,
    ImmutableMatrix,
    MatrixSymbol,
    OneMatrix,
    Symbol,
    ZeroMatrix,
    exp,
    pi,
    sqrt,
)

from scalable_props import InvalidProof
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.proof import Proof
from szx import (
    SZX,
    Cap,
    Cup,
    Divide,
    Gather,
    H,
    Id,
    Injective,
    Matrix,
    NoProof,
    Scalar,
    Surjective,
    Swap,
    Undecided,
    X,
    Z,
    cnot,
    compare,
    equal,
    graph_state,
    graph_states,
    normalise,
    plus,
    prove,
    sign,
    simplify,
    size_symbols,
)
from szx.proving.reduction import reduced
from tests.naive import naive_matrix, random_diagram
from tests.szx import theorems
from tests.szx.rules.test_rules import random_values
from tests.szx.theorems import A2, THEOREMS, A, B, C, P, m, n, x, y, z

k = size_symbols("k")
D, S, T = MatrixSymbol("D", k, m), MatrixSymbol("S", n, n), MatrixSymbol("T", n, k)
u, v, alpha = MatrixSymbol("u", m, 1), MatrixSymbol("v", n, 1), MatrixSymbol("alpha", n, 1)
t = Symbol("t", real=True)
r = sqrt(2)


def back(A):
    height, width = A.shape
    return Swap(height, width) >> cnot(A) >> Swap(width, height)


def cz(A):
    return Id(A.shape[1]) @ H(A.shape[0]) >> cnot(A) >> Id(A.shape[1]) @ H(A.shape[0])


def gadget(A, angle):
    height, width = A.shape
    return Z(1, 2, 0, width) >> Id(width) @ (Matrix(A) >> Z(1, 0, angle, height))


def projector(A):
    height, width = A.shape
    return Scalar(r**-height) @ Z(1, 2, 0, width) >> Id(width) @ (Matrix(A) >> X(1, 0, 0, height))


def ghz(size):
    return plus() >> Matrix(OneMatrix(size, 1))


one, K, Q = Identity(n), ImmutableMatrix([[1, 1], [0, 1]]), MatrixSymbol("Q", 2, 2)
UNSEEN = {
    "three cnots swap": lambda: (cnot(one) >> back(one) >> cnot(one), Swap(n, n)),
    "Hadamards reverse a cnot": lambda: (H(n) @ H(m) >> cnot(A) >> H(n) @ H(m), back(A.T)),
    "cz is symmetric": lambda: (cz(A), Swap(n, m) >> cz(A.T) >> Swap(m, n)),
    "cnot as a block matrix": lambda: (
        Divide(n, m) >> cnot(A) >> Gather(n, m),
        Matrix(BlockMatrix([[one, ZeroMatrix(n, m)], [A, Identity(m)]])),
    ),
    "commutator": lambda: (
        (cnot(A) @ Id(k) >> Id(n) @ cnot(D)).then(cnot(A) @ Id(k), Id(n) @ cnot(D)),
        Swap(n, m) @ Id(k) >> Id(m) @ cnot(D * A) >> Swap(m, n) @ Id(k),
    ),
    "Paulis commute up to a sign": lambda: (
        Scalar(r**n) @ X(1, 1, pi * v) >> Z(1, 1, pi * S * v),
        (X(0, 1, pi * v) >> Z(1, 0, pi * S * v)) @ Z(1, 1, pi * S * v) >> X(1, 1, pi * v),
    ),
    "cnot through cz": lambda: (
        cnot(A) >> cz(A2) >> cnot(A),
        cz(A2)
        >> (Scalar(r**n) @ Z(1, 3, 0, n) >> Id(n, n) @ (Matrix(A2.T * A) >> H(n)) >> Id(n) @ Cup(n))
        @ Id(m),
    ),
    "teleportation": lambda: (
        Id(n) @ Cap(n)
        >> (cnot(one) >> Z(1, 0, pi * v) @ X(1, 0, pi * S * v)) @ Id(n)
        >> X(1, 1, pi * S * v)
        >> Z(1, 1, pi * v),
        Scalar(r**n) @ Id(n),
    ),
    "forms of a bipartite state": lambda: (
        graph_state(graph_states.bipartite(A)),
        graph_states.bipartite_state(A),
    ),
    "gadgets add": lambda: (gadget(A, t) >> gadget(A, 2 * t), gadget(A, 3 * t)),
    "a phase passes a control": lambda: (
        Z(1, 1, alpha) @ Id(m) >> cnot(A),
        cnot(A) >> Z(1, 1, alpha) @ Id(m),
    ),
    "flips reverse a phase": lambda: (
        X(1, 1, pi, n) >> Z(1, 1, t, n) >> X(1, 1, pi, n) >> Z(1, 1, t, n),
        Z(1, 1, 0, n) @ (Scalar(r**-n) @ X(0, 1, pi, n) >> Z(1, 0, t, n)),
    ),
    "a projector is idempotent": lambda: (projector(A) >> projector(A), projector(A)),
    "a projector implies another": lambda: (projector(A) >> projector(D * A), projector(A)),
    "a flip that the state absorbs": lambda: (
        plus(n) >> Matrix(A) >> X(1, 1, pi * A * v),
        plus(n) >> Matrix(A),
    ),
    "a sign that the projector absorbs": lambda: (
        projector(A) >> Z(1, 1, pi * A.T * u),
        projector(A),
    ),
    "stabilisers of GHZ": lambda: (
        ghz(2 * n) >> X(1, 1, pi, 2 * n) >> Z(1, 1, pi, 2 * n),
        ghz(2 * n),
    ),
    "anticommutation": lambda: (
        X(1, 1, pi, n) >> Z(1, 1, pi, n),
        Scalar((-1) ** n) @ Z(1, 1, pi, n) >> X(1, 1, pi, n),
    ),
    "a sign written out": lambda: (
        X(1, 1, pi * v) >> Z(1, 1, pi * (S * v + v)),
        sign(v.T * S.T * v + OneMatrix(1, n) * v) @ Z(1, 1, pi * (S * v + v)) >> X(1, 1, pi * v),
    ),
    "Euler form of H": lambda: (
        Z(1, 1, pi / 2, n) >> X(1, 1, pi / 2, n) >> Z(1, 1, pi / 2, n),
        Scalar(exp(I * pi / 4), n) @ H(n),
    ),
    "explicit beside symbolic": lambda: (cnot(K) >> cnot(Q), cnot(Q + K)),
    "triangle lemma": lambda: tuple(graph_states.local_complementation(1 - np.eye(3), 0)),
    "Hopf": lambda: (Scalar(2**n) @ Z(1, 2, 0, n) >> X(2, 1, 0, n), Z(1, 0, 0, n) >> X(0, 1, 0, n)),
    "zero": lambda: (Z(0, 0, pi, n) @ cnot(A), Scalar(0) @ Id(n, m)),
}


@pytest.mark.parametrize("name", [*THEOREMS, *UNSEEN])
def test_theorem(name):
    lhs, rhs = (THEOREMS | UNSEEN)[name]()
    proof = prove(lhs, rhs)
    assert proof.check() and (proof.start, proof.result) == (lhs, rhs)
    assert proof.reverse().check()
    rng = random.Random(name)
    for _ in range(4):
        values = random_values(rng, lhs, rhs)
        assert equal(lhs.subs(values), rhs.subs(values))
    if name != "zero":
        with pytest.raises(NoProof) as failure:
            prove(lhs, rhs @ Scalar(r))
        assert failure.value.counterexample.check(lhs, rhs @ Scalar(r))


@pytest.mark.parametrize("name", ["CPC bit flips", "bipartite fixpoint", "cnot through cz"])
def test_every_step_of_a_symbolic_proof_keeps_the_semantics(name):
    proof = prove(*(THEOREMS | UNSEEN)[name]())
    values = random_values(random.Random(1), proof.start)
    start = proof.start.subs(values)
    assert all(equal(frame.diagram.subs(values), start) for frame in proof.frames())


@pytest.mark.parametrize("name", "K G H J F p m N O L C I0 I1 I2 S0 S1 S2 b c U A X W".split())
def test_elimination_derives_the_rules(name):
    rule = SZX.rules[name]
    assert Proof.meeting(*reduced([Derivation(x, rule.when) for x in (rule.lhs, rule.rhs)])).check()


def test_the_slip_in_the_bit_flip_syndrome_is_caught():
    square = MatrixSymbol("B", n, n)
    same = {size: n for size in (theorems.a, theorems.b, theorems.c)}
    lhs = theorems.conjugated(X).subs(same).subs({B: square})
    right, wrong = (
        theorems.flips(X, x + first + C.T * z + B * P.T * z, y + P.T * z, z).subs(same)
        for first in (B * y, MatrixSymbol("I", *B.shape) * y)
    )
    assert prove(lhs, right).check()
    wrong = wrong.subs({MatrixSymbol("I", n, n): Identity(n)})
    with pytest.raises(NoProof, match="the equation is false with") as failure:
        prove(lhs, wrong)
    values = failure.value.counterexample.values
    assert not np.allclose(naive_matrix(lhs.subs(values)), naive_matrix(wrong.subs(values)))


def test_assumptions_are_needed_and_recorded():
    lhs = Matrix(D * A) >> Matrix(D * A).dagger()
    proof = prove(lhs, Id(n), [Injective(A), Surjective(D.T)])
    assert proof.check() and Injective(D) in proof.assumptions
    for assume in [], [Injective(A)], [Surjective(A), Injective(D)]:
        with pytest.raises(NoProof) as failure:
            prove(lhs, Id(n), assume)
        assert failure.value.counterexample.check(lhs, Id(n))


def test_the_kernel_rejects_an_altered_scalar_or_side_condition():
    proof = prove(Matrix(A) >> X(1, 0, 0, m), Scalar(r ** (m - n)) @ X(1, 0, 0, n), [Injective(A)])
    assert proof.check()
    for changes, cause in (
        ({"result": proof.result @ Scalar(r)}, "another scalar"),
        ({"result": proof.result @ Scalar(-1)}, "another scalar"),
        ({"assumptions": ()}, "side condition"),
        ({"assumptions": (Surjective(A),)}, "side condition"),
        ({"assumptions": (Injective(A), Injective([[0]]))}, "is false"),
    ):
        with pytest.raises(InvalidProof, match=cause):
            replace(proof, **changes).check()


def test_assumptions_reach_factors_squares_and_blocks():
    assert prove(Matrix(A) >> Matrix(A).dagger(), Id(n), [Injective(D * A)]).check()
    assert prove(Matrix(S).dagger() >> Matrix(S), Id(n), [Injective(S)]).check()
    with pytest.raises(NoProof, match="is false"):
        prove(Matrix(D) >> Matrix(D).dagger(), Id(m), [Injective(D * A)])
    generators = BlockMatrix([[A, D.T]])
    encoder = Id(n) @ plus(k) >> Gather(n, k) >> Matrix(generators)
    assert prove(encoder >> encoder.dagger(), Id(n), [Injective(generators)]).check()


def test_symbols_keep_what_they_are_declared_to_be():
    even, plain = Symbol("e", even=True, positive=True), Symbol("z")
    assert equal(Z(1, 1, pi * even, even), Id(even))
    assert prove(X(0, 1, pi, even) >> Z(1, 0, pi, even), Scalar(r**even)).check()
    square = prove(Scalar(abs(t + 1), 2) @ H(), Scalar((t + 1) ** 2) @ H()).lemma("square")
    assert square.matches(Scalar(3, 2) @ H(), t=2)
    assert not square.matches(Scalar(abs(plain + 1), 2) @ H(), t=plain)


def test_failing_to_prove_a_true_equation_claims_nothing():
    lhs = ghz(n) >> Z(1, 1, t, n)
    rhs = Scalar(1 / r) @ Z(0, 1, n * t) >> Matrix(OneMatrix(n, 1))
    assert equal(lhs.subs(n, 3), rhs.subs(n, 3))
    with pytest.raises(NoProof, match="does not show that the sides differ") as failure:
        prove(lhs, rhs, limit=20)
    assert failure.value.counterexample is None


def test_equal_uses_proofs_for_symbolic_and_vast_sizes(ticks):
    verdict = compare(cnot(A) >> cnot(A), Id(n, m))
    assert (verdict.equal, verdict.method) == (True, "proof") and verdict.proof.check()
    assert compare(cnot(A), Id(n, m)).witness.check(cnot(A), Id(n, m))
    assert compare(Z(1, 2, 0, n) >> Z(2, 1, 0, n) @ Scalar(3**n), Id(n), True).ratio == 3**n
    assert equal(H(10**9) >> X(1, 1, pi, 10**9) >> H(10**9), Z(1, 1, pi, 10**9))
    with pytest.raises(Undecided):
        equal(
            Gather(n, m) >> Divide(m, n) >> H(m) @ H(n), H(n) @ H(m) >> Gather(n, m) >> Divide(m, n)
        )


@pytest.mark.parametrize("seed", range(70))
def test_every_step_of_a_random_derivation_keeps_the_semantics(seed):
    rng = random.Random(seed)
    diagram = random_diagram(
        rng, rng.randint(1, 7), ["pauli", "clifford", "t"][seed % 3], max_qubits=4
    )
    expected = naive_matrix(diagram)
    for proof in Proof.of(*reduced([Derivation(diagram)])), simplify(diagram):
        assert proof.check() and proof.reverse().check() and (proof >> proof.reverse()).check()
        frames = proof.frames()
        assert np.allclose(frames[-1].diagram.to_matrix(), expected)
        assert all(
            equal(frame.diagram, diagram) for frame in rng.sample(frames, min(3, len(frames)))
        )


@pytest.mark.parametrize("seed", range(40))
def test_random_matches_keep_the_semantics(seed):
    rng = random.Random(seed)
    diagram = random_diagram(rng, 6, "pauli", max_qubits=4)
    proof, rules = SZX.derive(diagram), [rule for rule in SZX.rules.values() if rule.is_searched]
    for _ in range(25):
        with suppress(ValueError):
            if matches := proof.matches(rng.choice(rules), rng.random() < 0.3):
                proof = rng.choice(matches).apply()
    assert proof.check() and proof.reverse().check()
    assert all(np.allclose(x.diagram.to_matrix(), naive_matrix(diagram)) for x in proof.frames())


@pytest.mark.parametrize("seed", range(30))
def test_the_normal_form_has_a_derivation(seed):
    form = normalise(random_diagram(random.Random(seed), 8, "t"))
    proof = form.proof
    assert proof.check() and proof.result == form.diagram
    assert all(step.rule.status == "structural" for step in proof.steps)


def test_simplify_keeps_registers_big():
    assert simplify(cnot(A) >> cnot(A)).result == Id(n, m)
    summed = simplify(cnot(A) >> cnot(A2)).result
    assert summed.n_boxes == cnot(A).n_boxes and Matrix(A + A2) in summed.boxes
    assert simplify(THEOREMS["CPC isometry"]()[0]).result == Id(theorems.b)
    assert simplify(Matrix(A) >> Matrix(A).dagger(), [Injective(A)]).result == Id(n)
    chain = Z(1, 1, pi / 4, 10**9).then(*[Z(1, 1, pi / 4, 10**9)] * 1001)
    proof = simplify(chain)
    assert (proof.result, len(proof.steps)) == (Z(1, 1, pi / 2, 10**9), 1001)
    star = simplify(Z(0, 300, 0, n) >> Id().tensor(*[Z(1, 1, t, n)] * 300))
    assert star.check() and (star.result.boxes, len(star.steps)) == ([Z(0, 300, 300 * t, n)], 1)
