"""What a file means beyond its matrix: booleans, outputs, and phases on which tools disagree."""

import json
import pickle
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import sympy
from scipy.linalg import block_diag
from sympy import I, exp, pi

from scalable_props import BadInput, TooLarge
from scalable_props.deciding.questions import Question
from szx import H, Id, Scalar, X, Z, compare, from_qasm, from_qc
from szx.command import main
from szx.equality import booleans
from szx.exchange import (
    check_zxlive,
    compare_circuits,
    from_pyzx,
    from_pyzx_json,
    to_pyzx,
    to_pyzx_json,
)

b, c = sympy.symbols("b c", integer=True)


def as_pyzx_writes(diagram):
    """A file in which nothing says that the booleans were integers."""
    document = json.loads(to_pyzx_json(diagram))
    document["vertices"][0].pop("data", None)
    return json.dumps(document)


def through_pyzx(*diagrams):
    return [from_pyzx_json(as_pyzx_writes(x)) for x in diagrams]


def pushed(angle, bit):
    """A phase before and after a flip that a bit controls. They are equal for 0 and 1 alone."""
    flip = X(1, 1, pi * bit)
    after = Z(1, 1, angle - 2 * angle * bit) >> flip
    return flip >> Z(1, 1, angle), after @ Scalar(exp(I * angle * bit))


@pytest.mark.parametrize("seed", range(10))
def test_booleans_are_0_or_1_in_every_verdict_ratio_and_witness(seed):
    rng = random.Random(seed)
    (p, q), (r, s) = (pushed(pi * rng.randrange(1, 12) / rng.choice([4, 6]), x) for x in (b, c))
    extras = [Id(1), Scalar(exp(I * pi * b / 3)) @ Id(1), Z(1, 1, pi * b * c / 2)]
    extras += [Scalar(exp(I * pi * (b * b - b) / 5)) @ Id(1), Z(0, 0, pi * (b + c) / 3) @ Id(1)]
    left, right = through_pyzx(p >> r >> extras[seed % 5], q >> s)
    cases = [{b: x, c: y} for x, y in product((0, 1), repeat=2)]
    pairs = [[side.subs(case).to_matrix() for side in (left, right)] for case in cases]
    ratios = [np.vdot(y, x) / np.vdot(y, y) for x, y in pairs]
    is_multiple = all(np.allclose(x, k * y) for k, (x, y) in zip(ratios, pairs, strict=True))
    is_equal = is_multiple and np.allclose(ratios, 1)
    for up_to_scalar, expected in (False, is_equal), (True, is_multiple):
        found = compare(left, right, up_to_scalar)
        assert found.equal == expected
        if not found:
            assert set(found.witness.values.values()) <= {0, 1} and found.witness.check(left, right)
        else:
            assert np.allclose([complex(found.ratio.subs(case)) for case in cases], ratios)
    rule = {"lhs_graph": to_pyzx_json(left), "rhs_graph": to_pyzx_json(right)}
    verdict = "equal" if is_equal else "proportional" if is_multiple else "different"
    assert check_zxlive(json.dumps(rule)).verdict == verdict


def test_booleans_stay_so_in_a_composite_and_an_integer_is_no_boolean(tmp_path):
    sides = pushed(pi / 3, b)
    assert not compare(*sides)
    left, right = (from_pyzx(to_pyzx(x)) for x in through_pyzx(*sides))
    assert "b is 0 or 1" in str(compare(left, sides[1]))
    assert compare((left >> H()).dagger() @ H(), (right >> H()).dagger() @ H())
    assert compare_circuits(left, right, "unitaries") and compare_circuits(left, right)
    paths = [str(tmp_path / name) for name in ("a.zxg", "b.zxg")]
    for side, path in zip((left, right), paths, strict=True):
        to_pyzx_json(side, path)
    assert main(["equal", *paths]) == 0


@pytest.mark.parametrize("facts", ["integer", "odd", "even", "integer nonnegative"])
def test_an_integer_of_ours_comes_back_as_an_integer(facts):
    k = sympy.Symbol("k", **dict.fromkeys(facts.split(), True))
    ours, other = Z(1, 1, pi * k / 4), Z(1, 1, pi * k * k / 4)
    for back in from_pyzx(to_pyzx(ours)), from_pyzx_json(to_pyzx_json(ours)):
        assert compare(back, ours)
        assert not (found := compare(back, other)) and found.witness.check(back, other)


def test_unitaries_may_differ_by_a_phase_that_depends_on_a_boolean():
    flip, rest = X(1, 1, pi * b), Z(1, 1, pi / 3 - 2 * pi * b / 3)
    left, right, miss = through_pyzx(flip >> Z(1, 1, pi / 3), rest >> flip, flip >> rest)
    assert compare_circuits(left, right, "unitaries").notes == ("b is 0 or 1",)
    assert compare_circuits(left, miss, "unitaries").witness.values == {b: 1}
    left, right = through_pyzx(flip, Z(0, 0, pi * b / 2) @ flip)
    assert not compare_circuits(left, right, "unitaries")


@pytest.mark.parametrize(("count", "most"), [(8, 1), (2, 3)])
def test_an_equality_does_not_wait_for_its_ratio(count, most):
    bits, asked = sympy.symbols(f"k:{count}", integer=True), []
    side = Id().tensor(*(Z(1, 1, pi * x) for x in bits))

    def ask(question, x, y):
        asked.append(x)
        if x is not side:
            raise TooLarge("The time is up.")
        return replace(compare(H(), H()), ratio=None)

    found = booleans.compare(ask, Question(True, (), None, None), side, side, bits)
    assert found and found.ratio is None and len(asked) <= most


def test_a_write_that_fails_keeps_the_old_graph(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    old = to_pyzx_json(H(), path := tmp_path / "graph.json")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(BadInput, match="^Cannot write [^:]*graph.json: No space"):
        to_pyzx_json(Id(3), path)
    assert path.read_text() == old + "\n" and list(tmp_path.iterdir()) == [path]


def test_a_file_in_a_read_only_folder_is_not_overwritten(tmp_path, monkeypatch):
    old = to_pyzx_json(H(), path := tmp_path / "graph.json")
    monkeypatch.setattr("os.access", lambda name, _: name != str(tmp_path.resolve()))
    with pytest.raises(BadInput, match="folder is read-only"):
        to_pyzx_json(Id(3), path)
    assert path.read_text() == old + "\n"


def version3(body, **options):
    return from_qasm(f'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; {body}', **options)


@pytest.mark.parametrize("question", ["channels", "outcomes"])
@pytest.mark.parametrize("turn", ["h q;", "ry(0.4) q[0]; ry(1.3) q[1];"])
def test_only_outputs_are_returned(question, turn):
    def same(first, second):
        found = compare_circuits(a := version3(first), b := version3(second), question)
        assert found or found.witness.check(a, b)
        return found.equal

    both = f"{turn} reset q[0]; x = measure q[0]; y = measure q[1];"
    assert not same(f"output bit x; bit y; {both}", f"bit x; output bit y; {both}")
    assert same(f"bit x; output bit y; {both}", f"output bit y; bit x; {both}")
    hidden = f"bit[2] x; output bit y; {turn} x[1] = measure q[0];"
    dropped = f"bit y; {turn} measure q[0];"
    assert same(f"{hidden} y = measure q[1];", f"{dropped} y = measure q[1];")
    assert not same(f"{hidden} y = measure q[1];", f"{dropped} ry(0.3) q[1]; y = measure q[1];")
    copied = "reset q[1]; if (x[1]) U(pi, 0, 0) q[1]; y = measure q[1];"
    assert same(hidden + copied, f"{dropped} reset q[1]; cx q[0], q[1]; y = measure q[1];")


def test_a_measurement_into_a_hidden_bit_still_disturbs_its_qubit():
    start = "output bit y; bit z; t q; h q; y = measure q[1];"
    assert not compare_circuits(version3(f"{start} z = measure q[0];"), version3(start))
    assert compare_circuits(version3(f"{start} z = measure q[0];"), version3(start), "outcomes")


def specified(theta, phi, lam):
    """The matrix of U in the specification of OpenQASM 3."""
    e, f, g = np.exp(1j * np.array([theta, phi, lam]))
    return np.array([[1 + e, -1j * g * (1 - e)], [1j * f * (1 - e), f * g * (1 + e)]]) / 2


@pytest.mark.parametrize(
    ("gate", "matrix"),
    [
        ("U(0.3, 0.5, 1.1)", specified(0.3, 0.5, 1.1)),
        ("u3(0.3, 0.5, 1.1)", specified(0.3, 0.5, 1.1) * np.exp(-0.95j)),
        ("u2(0.5, 1.1)", specified(np.pi / 2, 0.5, 1.1) * np.exp(-0.8j - 0.25j * np.pi)),
    ],
)
def test_a_verdict_says_whose_phase_it_took(gate, matrix):
    text = f"gate g a {{ {gate} a; }} gate k a, b {{ ctrl @ g a, b; }} k q[0], q[1];"
    ours, theirs = version3(text), version3(text, phases="specification")
    assert np.allclose(theirs.to_matrix(), block_diag(np.eye(2), matrix))
    assert "Qiskit's phases" in str(compare(ours, Id(1, 1), up_to_scalar=True))
    assert "of the OpenQASM 3 specification" in repr(compare_circuits(theirs, theirs))
    assert not compare(ours, theirs, up_to_scalar=True)
    plain = version3(f"{gate} q[0]; ctrl @ rx(1) q[0], q[1];")
    assert compare(plain, plain).notes and not compare(plain, plain, up_to_scalar=True).notes
    assert not compare_circuits(plain, plain, "unitaries").notes


def test_the_command_takes_either_phase(tmp_path, capsys):
    paths = [tmp_path / name for name in ("a.qasm", "b.qasm")]
    for path, gate in zip(paths, ["ctrl @ U(pi, 0, pi)", "cx"], strict=True):
        path.write_text(f"OPENQASM 3.0; qubit a; qubit b; {gate} a, b;")
    assert main(["equal", *map(str, paths)]) == 0
    assert "use --phases specification" in capsys.readouterr().out
    assert main(["equal", *map(str, paths), "--phases", "specification", "--json"]) == 1
    assert "specification" in json.loads(capsys.readouterr().out)["notes"][0]
    with pytest.raises(BadInput, match="'qiskit' or 'specification', not 'spec'"):
        from_qasm(paths[0], phases="spec")


def test_other_readings_are_named_too():
    assert "any real number" in str(compare(version3("input angle[2] a; p(4*a) q;"), Id(1, 1)))
    assert not compare(version3("input float a; p(4*a) q;"), Id(1, 1)).notes
    assert "Feynman" in str(compare(from_qc(".v a\nBEGIN\nRy(0.3) a\nEND"), Id(1)))


def test_a_verdict_says_that_a_vector_holds_bits():
    n = sympy.Symbol("n", integer=True, positive=True)
    for size in n, 3:
        v = sympy.MatrixSymbol("v", size, 1)
        found = compare(Z(1, 1, pi * v) >> Z(1, 1, pi * v), Id(size))
        assert found and str(found).endswith("; v holds bits") and "v holds bits" in repr(found)
        assert not compare(Z(1, 1, v) >> Z(1, 1, -v), Id(size)).notes
    del (older := compare(H(), H())).__dict__["notes"]
    assert str(pickle.loads(pickle.dumps(older))) == "equal (Clifford, exactly)"
