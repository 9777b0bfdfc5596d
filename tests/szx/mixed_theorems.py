"""Theorems about qubits and bits, for all sizes, each with a near miss."""

from typing import NamedTuple

import sympy
from sympy import Identity, MatrixSymbol, pi

import szx
from scalable_props import Rule
from szx import SZX, H, Injective, Matrix, Scalar, X, Z, cnot, oracle, plus, zero
from szx.codes import SymbolicCSSCode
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
    pure,
    qubits,
)

CODE = SymbolicCSSCode()
n, k, r, s, E, Hx, Hz = CODE.n, CODE.k, CODE.r, CODE.s, CODE.encoder, CODE.hx, CODE.hz
m, t = szx.size_symbols("m"), sympy.Symbol("t", real=True)
A, G, F = MatrixSymbol("A", m, n), MatrixSymbol("G", n, n), szx.Function("f", n, m)
e, f = MatrixSymbol("e", n, 1), MatrixSymbol("z", n, 1)
q, b, wire, CNOT = qubits(n), bits(n), szx.Id(n), cnot(Identity(n))
BELL, FLIP, SIGN = pure(plus(n) @ zero(n) >> CNOT), controlled("X", n), controlled("Z", n)
BELL_MEASURE = pure(CNOT >> H(n) @ wire) >> Measure(n) @ Measure(n)
COINS, NOISE = pure(plus(n)) >> Measure(n), BELL >> Discard(n) @ q
V, N = SZX.box("V", SZX.wire(n), SZX.wire(m)), MIXED.box("N", q, bits(m))
ISOMETRY = Rule("isometry", V >> V.dagger(), wire)


class Theorem(NamedTuple):
    """``miss`` takes the place of the left side in an equation that is false."""

    lhs: object
    rhs: object
    miss: object
    assume: tuple = ()


def value(vector):
    """The bits of a vector."""
    return pure(zero(vector.shape[0]) >> X(1, 1, pi * vector)) >> Measure(vector.shape[0])


def parities(checks):
    """Measure Z on each row, with an ancilla for each."""
    return pure(wire @ zero(checks.shape[0]) >> cnot(checks)) >> q @ Measure(checks.shape[0])


def teleportation(first=FLIP, second=SIGN):
    return q @ BELL >> BELL_MEASURE @ q >> b @ first >> second


def dense_coding(first=FLIP, second=SIGN):
    return Id(b, b) @ BELL >> b @ first @ q >> second @ q >> BELL_MEASURE


def deferred(function, gate, letter="X"):
    """A gate that qubits control before they are measured, and their outcomes in control."""
    target = qubits(size := function.cod.size)
    feedback = classical(function) @ target >> controlled(letter, size)
    after = (Measure(n) >> Copy(n)) @ target >> b @ feedback
    return Theorem(pure(gate) >> Measure(n) @ target, after, Measure(n) @ target)


def syndromes():
    state, both = pure(E >> X(1, 1, pi * e) >> Z(1, 1, pi * f)), CODE.syndrome_circuit()
    found, miss = state @ value(Hx * f) @ value(Hz * e), pure(E >> X(1, 1, pi * e)) >> both
    return Theorem(state >> both, found, miss, CODE.hypotheses)


def z_syndrome():
    state = pure(E >> X(1, 1, pi * e))
    miss = state >> Measure(n) >> Prepare(n) >> parities(Hz)
    return Theorem(state >> parities(Hz), state @ value(Hz * e), miss, CODE.hypotheses)


def commuting():
    z_first = parities(Hz) >> (pure(H(n)) >> parities(Hx) >> pure(H(n)) @ bits(r)) @ bits(s)
    miss = parities(Hz) >> parities(Hx) @ bits(s)
    return Theorem(z_first, CODE.syndrome_circuit(), miss, CODE.hypotheses)


def simon():
    """No outcome has the sign -1 against the period."""
    sample = pure(plus(n) @ zero(m) >> oracle(F) >> H(n) @ szx.Id(m)) >> Measure(n) @ Discard(m)
    signed, miss = (sample >> classical(Z(1, 1, pi * x)) for x in (e, f))
    return Theorem(signed, sample, miss, (szx.promise(X(1, 1, pi * e) >> F, F),))


THEOREMS = {
    "teleportation": lambda: Theorem(teleportation(), Id(q), teleportation(SIGN, FLIP)),
    "superdense coding": lambda: Theorem(dense_coding(), Id(b, b), dense_coding(SIGN, FLIP)),
    "measuring what was prepared": lambda: Theorem(
        Prepare(n) >> Measure(n), Id(b), Prepare(n) >> pure(H(n)) >> Measure(n)
    ),
    "deferred measurement": lambda: deferred(wire, CNOT),
    "deferred measurement of a CZ": lambda: deferred(wire, wire @ H(n) >> CNOT >> wire @ H(n), "Z"),
    "deferred measurement of parities": lambda: deferred(Matrix(A), cnot(A)),
    "deferred measurement of an oracle": lambda: deferred(F, oracle(F)),
    "discarding an injective matrix": lambda: Theorem(
        pure(Matrix(A)) >> Discard(m),
        Discard(n),
        pure(Matrix(A * G)) >> Discard(m),
        (Injective(A),),
    ),
    "discarding an encoder": lambda: Theorem(
        pure(E) >> Discard(n), Discard(k), pure(E >> zero(n).dagger()), CODE.hypotheses
    ),
    "the syndrome of an X error": z_syndrome,
    "both syndromes": syndromes,
    "the checks commute": commuting,
    "measuring twice": lambda: Theorem(
        parities(Hz) >> parities(Hz) @ bits(s),
        parities(Hz) >> q @ Copy(s),
        parities(Hz) >> (pure(X(1, 1, pi * e)) >> parities(Hz)) @ bits(s),
    ),
    "logical readout": lambda: Theorem(
        pure(E) >> Measure(n) >> classical(Matrix(CODE.logical_z)),
        Measure(k),
        pure(E >> H(n)) >> Measure(n) >> classical(Matrix(CODE.logical_z)),
        CODE.hypotheses,
    ),
    "the one-time pad": lambda: Theorem(
        COINS @ COINS @ q >> b @ FLIP >> SIGN,
        Discard(n) >> NOISE,
        COINS @ COINS @ q >> b @ FLIP >> FLIP,
    ),
    "entanglement swapping": lambda: Theorem(
        BELL >> q @ teleportation(), BELL, BELL >> q @ teleportation(FLIP, FLIP)
    ),
    "teleportation with one bit": lambda: Theorem(
        pure(wire @ zero(n) >> CNOT >> H(n) @ wire) >> Measure(n) @ q >> SIGN,
        Id(q),
        pure(wire @ zero(n) >> CNOT >> H(n) @ wire) >> Measure(n) @ q >> FLIP,
    ),
    "a phase is not measured": lambda: Theorem(
        pure(Z(1, 1, t, n)) >> Measure(n), Measure(n), pure(X(1, 1, t, n)) >> Measure(n)
    ),
    "a global phase vanishes": lambda: Theorem(
        pure(Scalar(sympy.exp(sympy.I * t)) @ H(n)), pure(H(n)), pure(Scalar(sympy.exp(t)) @ H(n))
    ),
    "Paulis commute": lambda: Theorem(
        pure(X(1, 1, pi * e) >> Z(1, 1, pi * f)),
        pure(Z(1, 1, pi * f) >> X(1, 1, pi * e)),
        pure(X(1, 1, pi * f) >> Z(1, 1, pi * e)),
    ),
    "unbiased bases": lambda: Theorem(
        Prepare(n) >> pure(H(n)) >> Measure(n), Forget(n) >> COINS, Id(b)
    ),
    "a function on basis states": lambda: Theorem(
        Prepare(n) >> pure(F) >> Measure(m),
        classical(F),
        Prepare(n) >> pure(H(n) >> F) >> Measure(m),
    ),
    "Bernstein-Vazirani": lambda: Theorem(
        pure(plus(n) >> Z(1, 1, pi * e) >> H(n)) >> Measure(n),
        value(e),
        pure(plus(n) >> Z(1, 1, pi * e)) >> Measure(n),
    ),
    "Simon": simon,
    "a graph state measures uniformly": lambda: Theorem(
        pure(szx.graph_state(G + G.T)) >> Measure(n),
        COINS,
        pure(szx.graph_state(G + G.T) >> H(n)) >> Measure(n),
    ),
    "reset": lambda: Theorem(
        Measure(n) >> Copy(n) >> b @ Prepare(n) >> FLIP,
        Discard(n) >> pure(zero(n)),
        Measure(n) >> Copy(n) >> b @ Prepare(n) >> SIGN,
    ),
}

ABOUT_BOXES = {
    "discarding an isometry": (pure(V) >> Discard(m), Discard(n), ISOMETRY),
    "measuring after an isometry": (pure(V) >> Measure(m) >> Forget(m), Discard(n), ISOMETRY),
    "undoing an isometry": (pure(V) >> pure(V).dagger(), Id(q), ISOMETRY),
    "no signalling": (
        BELL >> (N >> Forget(m)) @ q,
        NOISE,
        Rule("channel", N >> Forget(m), Discard(n)),
    ),
}
"""These hold of any box that meets the hypothesis, and not without it."""
