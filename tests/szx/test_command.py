"""The ``szx`` command, through ``main`` and, for what only a process shows, as a process."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pyzx
from sympy import I, MatrixSymbol, Symbol, pi

import zh_example
from scalable_props.files import save
from szx import (
    SZX,
    Divide,
    Gather,
    H,
    Id,
    Injective,
    Matrix,
    Scalar,
    Undecided,
    Z,
    command,
    prove,
    size_symbols,
)
from szx.codes import CSSCode
from szx.exchange import to_pyzx_json
from tests import coloured

n, m = size_symbols("n m")
A = MatrixSymbol("A", m, n)
HAMMING = "1 0 1 0 1 0 1\n0 1 1 0 0 1 1\n0 0 0 1 1 1 1\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(H(2), "h.json")
    save(Id(2), "id.json")
    Path("hamming.txt").write_text(HAMMING)


@pytest.fixture
def szx(capsys):
    def run(line):
        status = command.main(line.split())
        return status, *capsys.readouterr()

    return run


def test_equal_and_different(szx):
    save(Divide(1, 1) >> H() @ H() >> Gather(1, 1), "thin.json")
    assert szx("equal h.json thin.json") == (0, "equal (Clifford, exactly)\n", "")
    status, out, _ = szx("equal h.json id.json --json")
    answer = json.loads(out)
    assert (status, answer["status"], answer["verdict"]) == (1, 1, "different")
    (entry,) = answer["witness"]["entries"]
    at = int(entry["outputs"], 2), int(entry["inputs"], 2)
    assert (entry["a"], entry["b"]) == tuple(str(x.to_matrix(True)[at]) for x in (H(2), Id(2)))


def test_up_to_scalar(szx):
    save(Scalar(3) @ H(2), "thrice.json")
    assert szx("equal thrice.json h.json")[0] == 1
    status, out, _ = szx("equal thrice.json h.json --up-to-scalar --json")
    assert (status, json.loads(out)["ratio"]) == (0, "3")


def test_a_ratio_too_long_to_print_keeps_its_verdict(szx):
    save(Scalar(3, size=20_000) @ H(2), "vast.json")
    assert szx("equal vast.json h.json --up-to-scalar")[0] == 0
    assert szx("equal vast.json h.json --json")[0] == 1


def test_other_formats_are_rewired(szx):
    Path("h.qasm").write_text("OPENQASM 2.0; qreg q[2]; h q;")
    to_pyzx_json(H() @ H(), "pyzx.json")
    for name in "h.qasm", "pyzx.json":
        status, out, _ = szx(f"equal h.json {name}")
        assert status == 0 and f"{name} cuts the same wires" in out
    assert szx("equal h.qasm id.json")[0] == 1


def test_zh_is_translated_to_zx_or_else_zx_to_zh(szx):
    save(zh_example.from_zx(H(2)), "zh.json")
    status, out, _ = szx("equal zh.json h.json")
    assert status == 0 and "zh.json is a ZH diagram, so it was translated to ZX" in out
    save(zh_example.HBox(1, 1, 5, size=2), "five.json")
    for line in "five.json h.json", "h.json five.json":
        status, out, _ = szx(f"equal {line}")
        assert status == 1 and "h.json is a ZX diagram, so it was translated to ZH" in out
    assert "translated" not in szx("equal zh.json five.json")[1]
    Path("m.stim").write_text("M 0 1")
    for line in "five.json m.stim", "five.json five.json --outcomes":
        assert szx(f"equal {line}")[0] == 2


@pytest.mark.parametrize(("first", "second"), [(2, 3), (I, -I), (0.5, 1j), (Symbol("a"), 2)])
def test_the_labels_of_h_boxes_multiply(szx, first, second):
    def diagonal(label):
        return zh_example.Z(1, 2) >> zh_example.Id(1) @ zh_example.HBox(1, 0, label)

    save(diagonal(first) >> diagonal(second), "two.json")
    for label, status in (first * second, 0), (-first * second, 1):
        save(diagonal(label), "one.json")
        assert szx("equal two.json one.json")[0] == status


def test_h_boxes_of_pyzx(szx):
    def graph(label):
        g = pyzx.Graph()
        box = g.add_vertex(pyzx.VertexType.H_BOX, 2, 1)
        pyzx.utils.set_h_box_label(g, box, label)
        ends = [[g.add_vertex(pyzx.VertexType.BOUNDARY, q, row) for q in (0, 1)] for row in (0, 2)]
        for q, pair in enumerate(zip(*ends, strict=True)):
            spider = g.add_vertex(pyzx.VertexType.Z, q, 1)
            g.add_edges([(spider, v) for v in (*pair, box)])
        g.set_inputs(ends[0]), g.set_outputs(ends[1])
        return g.to_json()

    Path("cs.qasm").write_text("qreg q[2]; cu1(pi/2) q[0], q[1];")
    for label, status in (1j, 0), (-1j, 1), (2j, 1):
        Path("box.json").write_text(graph(label))
        assert szx("equal box.json cs.qasm")[0] == status


def test_undecided(szx, monkeypatch):
    def give_up(*arguments):
        raise Undecided("No method applies.")

    monkeypatch.setattr(command, "compare", give_up)
    assert szx("equal h.json h.json") == (3, "undecided\nNo method applies.\n", "")
    monkeypatch.setattr(CSSCode, "verify", give_up)
    status, out, _ = szx("code hamming.txt hamming.txt --json")
    assert (status, json.loads(out)["k"]) == (3, 1)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("", "required"),
        ("prove h.json", "invalid choice"),
        ("equal h.json", "required: B"),
        ("equal h.json missing", "missing: Cannot read"),
        ("equal h.json .", "Cannot read"),
        ("equal h.json hamming.txt", "Cannot tell the format"),
        ("equal h.json cut.json", "cut.json: It is truncated"),
        ("equal h.json wide.json", "h.json takes 2 qubits to 2, and wide.json takes 2 to 4"),
        ("equal h.json proof.json", "holds a proof"),
        ("equal h.json coloured.json", "diagram of Coloured"),
        ("check h.json", "not a proof"),
        ("check cut.json", "truncated"),
        ("draw h.json", "required: -o"),
        ("draw h.json -o h.bmp", "suffix"),
        ("draw h.json -o nowhere/h.svg", "Cannot write"),
        ("code hamming.txt odd.txt", "do not commute"),
        ("code hamming.txt h.json", "h.json"),
    ],
)
def test_bad_input(szx, line, cause):
    Path("cut.json").write_text(Path("h.json").read_text()[:-20])
    Path("odd.txt").write_text("1 0 0 0 0 0 0\n")
    save(Z(1, 2, size=2), "wide.json")
    save(SZX.derive(H(2)), "proof.json")
    save(coloured.S.lift(coloured.h, 2), "coloured.json")
    status, out, err = szx(line)
    assert (status, out) == (2, "") and cause in err and "Traceback" not in err
    if line.startswith(("equal", "check", "code")):
        status, out, _ = szx(f"{line} --json")
        assert status == 2 and cause in json.loads(out)["error"]


def test_draw(szx):
    save(prove(H(2) >> H(2), Id(2)), "proof.json")
    assert szx("draw h.json -o h.svg") == szx("draw proof.json --output p.html") == (0, "", "")
    assert (
        Path("h.svg").read_text() == SZX.pictures.to_svg(H(2))
        and "<html" in Path("p.html").read_text()
    )


def test_check_puts_the_assumptions_first(szx):
    save(prove(Matrix(A) >> Matrix(A).dagger(), Id(n), [Injective(A)]), "proof.json")
    status, out, _ = szx("check proof.json")
    assert status == 0 and out.startswith("valid, ASSUMING\n    Injective(A) mod 2\n")
    assert out.endswith("    Matrix(A) >> Matrix(A).dagger()\n  = Id(n)\n")
    assert json.loads(szx("check proof.json --json")[1])["assumptions"] == ["Injective(A)"]

    document = json.loads(Path("proof.json").read_text())
    del document["sha256"]
    document["rows"][-1][-1].clear()
    Path("proof.json").write_text(json.dumps(document))
    status, out, _ = szx("check proof.json")
    assert status == 1 and out.startswith("invalid") and "Injective(A) is not known" in out


def test_check_gives_the_ranges_and_the_definitions(szx):
    j = Symbol("j", even=True)
    turn = SZX.recursive("turn", lambda _: (SZX.wire(1),) * 2, Z(1, 1, pi * j / 4), lambda _, x: x)
    save(SZX.derive(turn(n), [Injective(A)]), "proof.json")
    found = json.loads(szx("check proof.json --json")[1])
    assert found["statement"] == {
        "lhs": "turn(n)",
        "rhs": "turn(n)",
        "hypotheses": ["Injective(A) mod 2"],
        "symbols": ["j: even integer", "m, n: positive integers", "A: m by n matrix of bits"],
        "definitions": ["turn(1) = Z(1, 1, pi*j/4)", "turn(k + 1) = turn(k) for k >= 1"],
    }
    lines = {x.strip() for x in szx("check proof.json")[1].splitlines()}
    assert {*found["statement"]["symbols"], *found["statement"]["definitions"]} < lines


def test_check_is_brief_and_prints_no_control_characters(szx):
    big = Matrix(np.eye(500, dtype=int))
    save(SZX.derive(big, [Injective(big.data)]), "big.json")
    assert len(szx("check big.json")[1]) < 300
    save(SZX.derive(Z(1, 1, pi * Symbol("\x1b[2J\nvalid", real=True))), "odd.json")
    out = szx("check odd.json")[1]
    assert "\x1b" not in out and len(out.splitlines()) == 7


def test_code(szx, monkeypatch):
    status, out, _ = szx("code hamming.txt hamming.txt")
    assert status == 0 and out.startswith("n = 7, k = 1\nencoder: verified\n")
    monkeypatch.setattr(CSSCode, "encoder", Matrix([[1]] * 7))
    status, out, _ = szx("code hamming.txt hamming.txt --json")
    checks = json.loads(out)["checks"]
    assert status == 1 and checks["isometry"] and not checks["X checks"]


def alist(matrix):
    """The columns of the matrix come first."""
    sides = [[np.flatnonzero(line) + 1 for line in x] for x in (matrix.T, matrix)]
    weights = [list(map(len, side)) for side in sides]
    lines = [map(len, sides), map(max, weights), *weights, *sides[0], *sides[1]]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def test_code_says_when_only_the_transposes_fit(szx):
    checks = np.loadtxt("hamming.txt", dtype=int)
    Path("columns.alist").write_text(alist(checks))
    Path("rows.alist").write_text(alist(checks.T))
    np.savetxt("tall.txt", checks.T)
    expected = szx("code hamming.txt hamming.txt")
    assert szx("code columns.alist columns.alist") == expected
    assert szx("code rows.alist rows.alist --rows-first") == expected
    assert szx("code rows.alist hamming.txt --rows-first") == expected
    for files, hint in (
        ("rows.alist rows.alist", "run with --rows-first"),
        ("hamming.txt rows.alist", "run with --rows-first"),
        ("columns.alist columns.alist --rows-first", "run without --rows-first"),
        ("tall.txt tall.txt", "Only the transposes fit"),
        ("rows.alist columns.alist", "if one is transposed"),
    ):
        status, out, err = szx(f"code {files}")
        assert (status, out) == (2, "") and hint in err


def test_code_says_when_an_alist_fits_both_ways(szx):
    Path("both.alist").write_text(alist(np.ones((2, 4), int)))
    status, out, _ = szx("code both.alist both.alist")
    assert status == 0 and out.startswith("n = 4, k = 2\n")
    assert out.endswith("The transposes fit too: with --rows-first, n = 2 and k = 0.\n")


def test_the_dialect_of_stim(szx):
    Path("t.stim").write_text("S[T] 0")
    Path("t.qasm").write_text("qreg q[1]; t q;")
    status, _, err = szx("equal t.stim t.qasm")
    assert status == 2 and "t.stim: 'S[T]'" in err and "--dialect" in err
    assert szx("equal t.stim t.qasm --dialect tsim")[0] == 0
    assert szx("equal t.stim t.qasm --dialect stim")[0] == 1
    assert szx("draw t.stim -o t.svg --dialect tsim")[0] == 0


def test_each_file_is_opened_once(szx, monkeypatch):
    Path("h.qasm").write_text("qreg q[2]; h q;")
    opened, real = [], open
    monkeypatch.setattr("builtins.open", lambda x, *a, **k: opened.append(x) or real(x, *a, **k))
    assert szx("equal h.json h.qasm")[0] == 0
    assert [x for x in map(str, opened) if x.startswith("h.")] == ["h.json", "h.qasm"]


@pytest.mark.parametrize("name", ["equal", "draw", "check", "code"])
def test_help(szx, name):
    status, out, _ = szx(f"{name} --help")
    assert status == 0 and f"usage: szx {name}" in out and "Exit status" in out
    assert name in szx("--help")[1]


def test_an_internal_error_is_not_a_verdict(szx, monkeypatch):
    monkeypatch.setattr(command, "compare", lambda *arguments: 1 / 0)
    status, out, err = szx("equal h.json h.json --json")
    assert (status, json.loads(out)["verdict"]) == (70, "error") and "ZeroDivisionError" in err
    monkeypatch.setattr(command, "compare", lambda *arguments: sys.exit(0))
    assert szx("equal h.json h.json")[0] == 70


def start(line, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen([sys.executable, "-m", "szx", *line.split()], text=True, **streams)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes and signals")
def test_as_a_process():
    """They run side by side, since each spends its time importing."""
    os.mkfifo("pipe")
    reading, writing = os.pipe()
    os.close(reading)
    closed = start("equal h.json id.json", stdout=writing)
    os.close(writing)
    piped = start("equal /dev/stdin h.json", stdin=subprocess.PIPE)
    # A job that a shell runs in the background would pass on that it ignores Ctrl-C.
    waiting = start("check pipe", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with open("pipe", "w"):  # This returns once the command has opened the other end.
        waiting.send_signal(signal.SIGINT)
        assert (waiting.communicate(), waiting.returncode) == (("", ""), 130)
    assert (closed.communicate()[1], closed.returncode) == ("", 1)
    out, err = piped.communicate(Path("h.json").read_text())
    assert (piped.returncode, out.split()[0], err) == (0, "equal", "")
