"""Random circuits, other circuits for the same unitary, and their matrices by plain numpy.

A circuit is a list of ``(name, angle, qubits)``. An angle is a float, or a fraction of pi.
"""

import math
from fractions import Fraction

import numpy as np
import sympy

import szx
from szx import SZX, Id, X, Z

HALF, QUARTER = Fraction(1, 2), Fraction(1, 4)
ANGLES = {
    "clifford": lambda rng: Fraction(rng.randrange(1, 4), 2),
    "t": lambda rng: Fraction(rng.randrange(1, 8), 4),
    "rational": lambda rng: Fraction(rng.randrange(1, 24), 12),
    "float": lambda rng: rng.uniform(-3, 3),
}
_ARITY = {"h": 1, "p": 1, "px": 1, "cx": 2, "cz": 2, "swap": 2, "rzz": 2, "ccx": 3}
_HADAMARD = np.array([[1, 1], [1, -1]]) / math.sqrt(2)


def random_circuit(rng, n, length, angles, names="h h p p p px cx cx cz swap rzz ccx"):
    names = [x for x in names.split() if _ARITY[x] <= n and (x, angles) != ("ccx", "clifford")]
    return [
        (
            x,
            ANGLES[angles](rng) if x in ("p", "px", "rzz") else None,
            rng.sample(range(n), _ARITY[x]),
        )
        for x in rng.choices(names, k=length)
    ]


def inverse(gates):
    return [(name, angle and -angle, qubits) for name, angle, qubits in reversed(gates)]


def radians(angle):
    return angle if isinstance(angle, float) else math.pi * angle


def matrix(n, gates):
    result = np.identity(2**n, complex).reshape([2] * n + [-1])
    for name, angle, qubits in gates:
        w = np.exp(1j * radians(angle or 0))
        gate = {
            "h": _HADAMARD,
            "p": np.diag([1, w]),
            "px": _HADAMARD @ np.diag([1, w]) @ _HADAMARD,
            "cx": np.identity(4)[[0, 1, 3, 2]],
            "cz": np.diag([1, 1, 1, -1]),
            "swap": np.identity(4)[[0, 2, 1, 3]],
            "rzz": np.diag([1, w, w, 1]),
            "ccx": np.identity(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
        }[name]
        front = np.moveaxis(result, qubits, range(len(qubits)))
        front = (gate @ front.reshape(len(gate), -1)).reshape(front.shape)
        result = np.moveaxis(front, range(len(qubits)), qubits)
    return result.reshape(2**n, -1)


def imported(n, gates):
    lines = [f"qreg q[{n}];"]
    for name, angle, qubits in gates:
        targets = ", ".join(f"q[{q}]" for q in qubits)
        text = (
            "" if angle is None else f"({angle!r})" if isinstance(angle, float) else f"({angle}*pi)"
        )
        lines.append(
            f"h {targets}; p{text} {targets}; h {targets};"
            if name == "px"
            else f"{name}{text} {targets};"
        )
    return szx.from_qasm("\n".join(lines))


def drawn(n, gates, rng):
    """The same unitary, with each gate drawn in one of the ways that people draw it."""
    build, root2 = SZX.builder(Id(*[1] * n).dom), szx.Scalar(sympy.sqrt(2))
    wires, cnot, taps = list(build.inputs), szx.cnot([[1]]), Z(1, 2) @ Z(1, 2)
    for name, angle, qubits in gates:
        a = angle if not isinstance(angle, Fraction) else sympy.pi * sympy.Rational(angle)
        match name:
            case "h":
                ways = [szx.H()]
            case "p":
                ways = [Z(1, 1, a), Z(1, 2) >> Id(1) @ Z(1, 0, a), szx.H() >> X(1, 1, a) >> szx.H()]
            case "px":
                ways = [X(1, 1, a), X(1, 1, -a).dagger()]
            case "cx":
                bent = Z(1, 2) @ X(1, 2) >> Id(1) @ szx.Cup() @ Id(1)
                linear = szx.Gather(1, 1) >> szx.Matrix([[1, 0], [1, 1]]) >> szx.Divide(1, 1)
                ways = [cnot, cnot.dagger(), root2 @ bent, linear, linear.dagger()]
            case "cz":
                ways = [root2 @ (taps >> Id(1) @ (szx.H() @ Id(1) >> szx.Cup()) @ Id(1))]
            case "swap":
                ways = [szx.Swap(), cnot >> szx.Swap() >> cnot >> szx.Swap() >> cnot]
            case "rzz":
                ways = [root2 @ (taps >> Id(1) @ (X(2, 1) >> Z(1, 0, a)) @ Id(1))]
            case _:
                ways = [imported(3, [("ccx", None, (0, 1, 2))])]
        for q, wire in zip(
            qubits, build.add(rng.choice(ways), *(wires[q] for q in qubits)), strict=True
        ):
            wires[q] = wire
    return build.finish(*wires)


def rewritten(rng, n, gates, ways):
    """The same unitary up to a phase. ``ways`` names the kinds of change."""
    result = []
    for gate in gates:
        name, angle, qubits = gate
        way, a, b = rng.choice(ways.split()), qubits[0], qubits[-1]
        if way == "split" and angle is not None:
            part = rng.uniform(-1, 1) if isinstance(angle, float) else QUARTER * rng.randrange(8)
            result += [(name, part, qubits), (name, angle - part, qubits)]
        elif way == "flip" and name == "p":
            result += [
                ("px", Fraction(1), qubits),
                ("p", -angle, qubits),
                ("px", Fraction(1), qubits),
            ]
        elif way == "flip" and name == "cx":
            result += [("h", None, [b]), ("cz", None, [b, a]), ("h", None, [b])]
        elif way == "flip" and name == "h":
            result += [("p", HALF, qubits), ("px", HALF, qubits), ("p", HALF, qubits)]
        elif way == "detour":
            there = random_circuit(rng, n, 3, "t", "h p cx")
            result += [*there, *inverse(there), gate]
        elif way == "euler" and name in ("p", "px", "h"):
            first = ("px", rng.uniform(-3, 3), qubits)
            result += [
                first,
                *euler(matrix(1, [(x, y, [0]) for x, y, _ in [*inverse([first]), gate]]), a),
            ]
        elif way == "nest" and n >= 4:
            result += [*spider_nest(rng.sample(range(n), 4)), gate]
        else:
            result.append(gate)
    return result


def euler(u, qubit):
    """Z, X and Z rotations for a matrix on one qubit."""
    u = u / np.sqrt(np.linalg.det(u))
    total, gap = 2 * float(np.angle(u[1, 1])), 2 * float(np.angle(1j * u[1, 0]))
    middle = 2 * math.atan2(abs(u[1, 0]), abs(u[0, 0]))
    return [
        ("p", (total - gap) / 2, [qubit]),
        ("px", middle, [qubit]),
        ("p", (total + gap) / 2, [qubit]),
    ]


def spider_nest(qubits):
    """A T on each of the fifteen parities, which is the identity though nothing merges."""
    gates = []
    for mask in range(1, 16):
        *others, last = (q for i, q in enumerate(qubits) if mask >> i & 1)
        gather = [("cx", None, [q, last]) for q in others]
        gates += [*gather, ("p", QUARTER, [last]), *gather]
    return gates


def distance(A, B, up_to_scalar):
    """Between two unitaries, in operator norm."""
    if not up_to_scalar:
        return np.linalg.norm(A - B, 2)
    angles = np.sort(np.angle(np.linalg.eigvals(B.conj().T @ A)))
    return math.sin(
        min(math.pi - np.diff(angles, append=angles[0] + math.tau).max() / 2, math.pi / 2)
    )


def assert_right(verdict, a, b, A, B, up_to_scalar):
    """That a verdict, its ratio and its witness agree with the matrices of two unitaries."""
    assert verdict.equal == (distance(A, B, up_to_scalar) < 1e-8), verdict
    assert verdict.ratio is None or np.allclose(A, complex(verdict.ratio) * B), verdict
    if witness := verdict.witness:
        assert witness.check(a, b)
        for (x, y), left, right in zip(witness.states, witness.left, witness.right, strict=True):
            at = int(y, 2), int(x, 2)
            assert np.allclose([complex(left), complex(right)], [A[at], B[at]]), verdict
    assert verdict.equal or witness
