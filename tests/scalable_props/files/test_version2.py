"""Files of version 2 must open, and mean the same, in every release. Never rewrite the fixtures."""

import json
from pathlib import Path

import pytest
import sympy
from sympy import MatrixSymbol, OneMatrix

from scalable_props import BadInput, TooLarge, load, save
from scalable_props.algebra.matrices.conditions import Equal
from scalable_props.calculi.ih import IH
from szx import (
    SZX,
    Function,
    Gather,
    H,
    Id,
    Injective,
    Invertible,
    Matrix,
    Z,
    cnot,
    equal,
    size_symbols,
    zero,
)

FOLDER = Path(__file__).with_name("version2")
n, m, k = size_symbols("n m k")
A, b, ih = MatrixSymbol("A", m, n), MatrixSymbol("b", 1, 1), IH(sympy.QQ)
ladder = SZX.recursive(
    "ladder",
    lambda n: (SZX.wire(1), SZX.wire(n)),
    Id(1),
    lambda n, member: Id(1) @ zero() >> cnot([[1]]) >> Id(1) @ member >> Gather(1, n),
)
M, U = MatrixSymbol("M", n, n), SZX.box("U", SZX.wire(n), SZX.wire(n))
DIAGRAMS = {
    "boxes": ladder(n) >> SZX.power(U >> H(n), k).dagger(),
    "rational": ih.Matrix(A / 2 - 3 * A * A.T * A) @ ih.Matrix([[sympy.Symbol("a") + 1]]),
}
STATEMENTS = {
    "ladder": (ladder(n), Matrix(OneMatrix(n, 1))),
    "entries": (Matrix(b) >> Matrix(b), Matrix(b)),
    "dichotomy": (ih.Matrix(b) >> ih.Discard(), ih.Discard()),
    "mirror": (Z(0, 1, 0, m) >> Matrix(A).dagger(), Z(0, 1, 0, n)),
    "injective": (Matrix(A) >> Matrix(A).dagger(), Id(n)),
    "inverse": (Matrix(M).dagger(), Matrix(M.inv())),
    "equation": (Matrix(M) >> Matrix(M) >> Matrix(M), Matrix(M)),
    "instance": (Function([1, 0], 1, 1) >> Z(1, 0), Z(1, 0)),
}
ASSUMED = {
    "injective": (Injective(A),),
    "inverse": (Invertible(M),),
    "equation": (Equal(M * M, M),),
}


@pytest.mark.parametrize("name", DIAGRAMS)
def test_a_diagram(name):
    assert load(FOLDER / f"{name}.json") == DIAGRAMS[name]


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_proof(name):
    proof = load(FOLDER / f"{name}.json")
    assert proof.check() and (proof.start, proof.result) == STATEMENTS[name]
    assert proof.assumptions == ASSUMED.get(name, ())


def test_a_member_unfolds_by_the_definition_in_the_file():
    assert equal(load(FOLDER / "ladder.json").start.subs(n, 4), Matrix([[1]] * 4))


def test_a_file_is_written_in_the_oldest_version_that_holds_it(tmp_path):
    for diagram, version in (H(n), 1), (U, 2):
        save(diagram, tmp_path / "d.json")
        assert json.loads((tmp_path / "d.json").read_text())["version"] == version


def test_the_subject_of_a_file_cannot_assume_a_hypothesis(tmp_path):
    cases = SZX.cases(SZX.power(H(), k), H(), k)
    circular = SZX.derive(cases.hypothesis.lhs).rewrite(cases.hypothesis)
    with pytest.raises(BadInput, match="hypothesis for k.*cannot supply"):
        save(circular, tmp_path / "p.json")
    contents = json.loads((FOLDER / "ladder.json").read_text())
    rows = contents["rows"]
    rows[:] = rows[: next(i for i, row in enumerate(rows) if row[0] == "block induction")]
    rows[:] = rows[: max(i for i, row in enumerate(rows) if row[0] == "proof") + 1]
    del contents["sha256"]
    (tmp_path / "p.json").write_text(json.dumps(contents))
    with pytest.raises(BadInput, match="cannot supply"):
        load(tmp_path / "p.json")


def test_replaying_has_a_limit_on_its_time():
    with pytest.raises(TooLarge, match="limit of 1e-06 seconds"):
        load(FOLDER / "ladder.json", seconds=1e-6)
    with pytest.raises(BadInput, match="positive number of seconds"):
        load(FOLDER / "ladder.json", seconds=0)
