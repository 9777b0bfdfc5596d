"""More theorems of SZX, ZH and IH, on which the benchmark counts steps.

Each is ``name: () -> (lhs, rhs, *assumptions)``.
"""

from sympy import BlockMatrix, Eq, Identity, MatrixSymbol, Symbol, ZeroMatrix, pi, sqrt

import zh_example as zh
from scalable_props.calculi.ih import from_name
from szx import (
    Cap,
    Divide,
    Function,
    Gather,
    H,
    Id,
    Injective,
    Invertible,
    Matrix,
    Scalar,
    Swap,
    X,
    Z,
    cnot,
    graph_state,
    oracle,
    plus,
    sign,
    size_symbols,
    zero,
)
from tests.zh_example.theorems import circuits

k, m, n = size_symbols("k m n")
A, B, C = MatrixSymbol("A", m, n), MatrixSymbol("B", k, m), MatrixSymbol("C", k, n)
M, N = MatrixSymbol("M", n, n), MatrixSymbol("N", n, n)
u, v, w = MatrixSymbol("u", n, 1), MatrixSymbol("v", n, 1), MatrixSymbol("w", m, 1)
F, G, alpha = Function("f", n, m), Function("g", m, k), Symbol("alpha", real=True)
IH = from_name("IH over GF(5)")


def nots(bits):
    return X(1, 1, pi * bits)


def signs(bits):
    return Z(1, 1, pi * bits)


def upward(matrix):
    height, width = matrix.shape
    return Swap(height, width) >> cnot(matrix) >> Swap(width, height)


def cz(matrix):
    height, width = matrix.shape
    return Id(width) @ H(height) >> cnot(matrix) >> Id(width) @ H(height)


def commutator():
    first, second = cnot(A) @ Id(k), Id(n) @ cnot(B)
    over = Swap(n, m) @ Id(k) >> Id(m) @ cnot(B * A) >> Swap(m, n) @ Id(k)
    return first >> second >> first >> second, over


def gadget(angle):
    return cnot(A) >> Id(n) @ Z(1, 1, angle, m) >> cnot(A)


def teleportation():
    bell = (
        cnot(Identity(n))
        >> H(n) @ Id(n)
        >> (nots(u) @ nots(v) >> zero(n).dagger() @ zero(n).dagger())
    )
    return Id(n) @ Cap(n) >> bell @ (nots(v) >> signs(u)), Scalar(1 / sqrt(2), n) @ Id(n)


def shear():
    blocks = BlockMatrix([[Identity(n), ZeroMatrix(n, m)], [A, Identity(m)]])
    return Gather(n, m) >> Matrix(blocks) >> Divide(n, m), cnot(A)


SZX_THEOREMS = {
    "Hadamards turn a CNOT": lambda: (H(n) @ H(m) >> cnot(A) >> H(n) @ H(m), upward(A.T)),
    "commutator of CNOTs": commutator,
    "NOTs spread": lambda: (nots(u) @ Id(m) >> cnot(A), cnot(A) >> nots(u) @ nots(A * u)),
    "signs spread": lambda: (Id(n) @ signs(w) >> cnot(A), cnot(A) >> signs(A.T * w) @ signs(w)),
    "CZ is symmetric": lambda: (cz(A), Swap(n, m) >> cz(A.T) >> Swap(m, n)),
    "CZs add": lambda: (cz(M) >> cz(N), cz(M + N)),
    "Paulis anticommute": lambda: (nots(u) >> signs(v), sign(u.T * v) @ signs(v) >> nots(u)),
    "gadgets add": lambda: (gadget(alpha) >> gadget(pi / 4), gadget(alpha + pi / 4)),
    "teleportation": teleportation,
    "a shear is a CNOT": shear,
    "a CNOT on basis states": lambda: (
        (zero(n) >> nots(u)) @ (zero(m) >> nots(w)) >> cnot(A),
        (zero(n) >> nots(u)) @ (zero(m) >> nots(w + A * u)),
    ),
    "a change of basis": lambda: (
        Matrix(M) @ Id(m) >> cnot(A) >> Matrix(M.inv()) @ Id(m),
        cnot(A * M),
        Invertible(M),
    ),
    "three CNOTs with an inverse": lambda: (
        cnot(M) >> upward(M.inv()) >> cnot(M),
        Swap(n, n) >> Matrix(M.inv()) @ Matrix(M),
        Invertible(M),
    ),
    "a complex": lambda: (
        Matrix(A) @ Id(k) >> cnot(B),
        Matrix(A) @ Id(k),
        Eq(B * A, ZeroMatrix(k, n)),
    ),
    "an injection keeps signs": lambda: (
        Matrix(A) >> signs(w) >> Matrix(A).dagger(),
        signs(A.T * w),
        Injective(A),
    ),
    "a bipartite graph from CZs": lambda: (
        plus(n) @ plus(m) >> cz(A) >> Gather(n, m),
        graph_state(BlockMatrix([[ZeroMatrix(n, n), A.T], [A, ZeroMatrix(m, m)]])),
    ),
    "quarter turns on bits, twice": lambda: (
        H(n) >> Z(1, 1, pi / 2 * u) >> Z(1, 1, pi / 2 * u) >> H(n),
        nots(u),
    ),
    "an oracle passes a NOT": lambda: (
        oracle(F) >> Id(n) @ nots(w) >> oracle(F),
        Id(n) @ nots(w),
    ),
    "a composite is erased": lambda: (
        Id(n) @ zero(m) >> oracle(F) >> Id(n) @ (G >> Z(1, 0, 0, k)),
        Id(n),
    ),
}

ZH_THEOREMS = {
    "CNOT conjugates CZ": circuits(3, "cx 0 1; cz 1 2; cx 0 1", "cz 1 2; cz 0 2"),
    "NOT conjugates CCZ": circuits(3, "x 2; ccz 0 1 2; x 2", "ccz 0 1 2; cz 0 1"),
    "Hadamards turn a CNOT": circuits(2, "h 0; h 1; cx 0 1; h 0; h 1", "cx 1 0"),
    "a Toffoli by a borrowed bit": circuits(4, "cx 0 3; ccx 1 3 2; cx 0 3; ccx 1 3 2", "ccx 0 1 2"),
    "two T are S": circuits(1, "t 0; t 0", "s 0"),
    "AND commutes with itself": lambda: (
        zh.And(2, n) @ zh.Id(n) >> zh.And(2, n),
        zh.Id(n) @ zh.And(2, n) >> zh.And(2, n),
    ),
}

IH_THEOREMS = {
    "distributivity": lambda: (
        IH.Copy(n) >> (IH.Matrix(A) >> IH.Matrix(B)) @ IH.Matrix(C) >> IH.Add(k),
        IH.Matrix(B * A + C),
    ),
    "the kernel of an injection": lambda: (IH.kernel(A), IH.Zero(n), Injective(A)),
    "a kernel meets itself": lambda: (IH.intersection(IH.kernel(A), IH.kernel(A)), IH.kernel(A)),
    "an image is absorbed": lambda: (IH.sum(IH.image(B), IH.image(B * A)), IH.image(B)),
    "a preimage of a kernel": lambda: (IH.kernel(B) >> IH.inverse(A), IH.kernel(B * A)),
    "cancelling an inverse": lambda: (
        IH.inverse(M) >> IH.Matrix(A * M),
        IH.Matrix(A),
        Invertible(M),
    ),
}

THEOREMS = {
    f"{calculus}: {name}": theorem
    for calculus, table in (("SZX", SZX_THEOREMS), ("ZH", ZH_THEOREMS), ("IH", IH_THEOREMS))
    for name, theorem in table.items()
}
