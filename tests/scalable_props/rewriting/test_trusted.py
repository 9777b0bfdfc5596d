"""Checking a proof runs the files that the manual lists as trusted, and no other file of ours."""

import ast
import pickle
import re
import subprocess
import sys
from pathlib import Path

from sympy import Symbol, pi
from sympy.core.assumptions import _assume_defined

from scalable_props import load, normalise
from scalable_props.calculi.ih import from_name
from szx import SZX, Divide, H, Id, Scalar, X, Z, prove, simplify
from tests.scalable_props.calculi import ih_theorems
from tests.szx import css_theorems
from tests.szx.theorems import THEOREMS

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "kernel.md").read_text("utf-8")
ROWS = re.findall(r"^\| `([\w/]+/)` \| ((?:`\w+`,? ?)+) \|", PAGE, re.MULTILINE)
TRUSTED = {f"{folder}{x}.py" for folder, names in ROWS for x in re.findall(r"\w+", names)}

TRACE = """
import pickle, sys
files = set()
for data in pickle.load(sys.stdin.buffer):
    proof = pickle.loads(data)
    sys.setprofile(lambda frame, *_: files.add(frame.f_code.co_filename))
    proof.check()
    for step in proof.steps:
        step.rule.equation(step.arguments)
    sys.setprofile(None)
print(*files, sep="\\n")
"""


def proofs():
    x = Symbol("x")
    yield from (prove(*THEOREMS[name]()) for name in ("CPC bit flips", "pivot lemma"))
    yield prove(*css_theorems.THEOREMS["CSS logical Z"]())
    ih = from_name("IH over QQ")
    yield ih_theorems.THEOREMS["regular"](ih).prove(ih)
    yield simplify(Z(1, 1, 0.1) >> Z(1, 1, 0.2) >> H() >> H())
    yield SZX.derive(Z(1, 1, pi / 4) >> H() >> Z(1, 1, pi / 3)).rewrite("e")
    yield prove(Scalar(x + 1) @ Scalar(1 / (x**2 - 1)), Scalar(1 / (x - 1)))
    yield prove(Z(1, 1, pi / 2) >> X(1, 1, pi / 2) >> X(1, 1, -pi / 2) >> Z(1, 1, -pi / 2), Id(1))
    yield normalise(Z(1, 1, [0, pi, 0]) >> Divide(1, 2)).proof
    yield prove(X(0, 1, pi) >> Z(1, 2), Scalar(2**-0.5) @ X(0, 1, pi) @ X(0, 1, pi))
    yield SZX.derive(Z(1, 2) >> X(2, 1)).rewrite("Hopf law")
    folder = ROOT / "tests" / "scalable_props" / "files" / "version1"
    yield from (load(path) for path in sorted(folder.glob("[iz]*_proof.json")))
    yield load(folder / "zx_lemma.json")


def test_check_runs_only_trusted_files():
    """In a new process, so that no cache hides a call."""
    data = pickle.dumps(list(map(pickle.dumps, proofs())))
    run = subprocess.run([sys.executable, "-c", TRACE], input=data, capture_output=True, cwd=ROOT)
    assert run.returncode == 0, run.stderr.decode()
    paths = [Path(line).resolve() for line in run.stdout.decode().splitlines()]
    ours = {x.relative_to(ROOT) for x in paths if x.is_relative_to(ROOT)}
    ran = {x.as_posix() for x in ours if x.parts[0] in ("scalable_props", "szx", "zh_example")}
    assert "scalable_props/rewriting/kernel.py" in ran and not ran - TRUSTED


def test_the_manual_gives_their_size_and_trusts_no_search():
    kernel = {f"scalable_props/rewriting/{x.name}" for x in ROOT.glob("*/rewriting/[!_]*.py")}
    assert kernel <= TRUSTED and not any("proving" in name for name in TRUSTED)
    count, lines = re.search(r"(\d+) files of about ([\d,]+) lines", PAGE).groups()
    total = sum((ROOT / name).read_text("utf-8").count("\n") for name in TRUSTED)
    assert int(count) == len(TRUSTED) and abs(int(lines.replace(",", "")) - total) < total / 20


QUESTIONS = {f"is_{fact}" for fact in _assume_defined} - {"is_commutative"}
QUESTIONS |= {"ask", "simplify", "check_assumptions", "refine", "is_comparable"}
EVALUATORS = {"xreplace", "subs", "doit", "expand", "expand_complex", "expand_log", "rewrite"}
EVALUATORS |= {"exp", "conjugate", "floor", "ceiling", "Mod", "sin", "cos", "Abs", "factor"}
SEALING = {"scalable_props/algebra/expressions.py", "scalable_props/algebra/numbers/exact.py"}
ON_NUMBERS = {"szx/rules/euler.py"}


def questions(source):
    """Each assumption that some code reads. Those of flint and of our own numbers are calls."""
    nodes = list(ast.walk(ast.parse(source)))
    called = {x.func for x in nodes if isinstance(x, ast.Call)}
    own = {x.name for x in nodes if isinstance(x, ast.FunctionDef)}
    for x in nodes:
        if isinstance(x, ast.Attribute) and x.attr in QUESTIONS - own:
            if x not in called or not x.attr.startswith("is_"):
                yield x.attr
        elif isinstance(x, ast.JoinedStr) and getattr(x.values[0], "value", "") == "is_":
            yield "is_"


def evaluations(source):
    """Each call by which sympy builds a function, or builds an expression again."""
    for x in ast.walk(ast.parse(source)):
        if isinstance(x, ast.Call) and getattr(x.func, "attr", None) in EVALUATORS:
            if ast.unparse(x.func.value) == "sympy" or x.func.attr in ("xreplace", "doit"):
                yield ast.unparse(x)


def test_no_trusted_file_asks_sympy_what_an_expression_is():
    assert [*questions("(n / 6).is_integer or getattr(x, f'is_{y}')")] == ["is_integer", "is_"]
    assert [*evaluations("sympy.exp(x).xreplace(y)")] and not [*questions("ball.is_zero()")]
    sources = {name: (ROOT / name).read_text("utf-8") for name in TRUSTED}
    assert not {name: x for name, source in sources.items() if (x := [*questions(source)])}
    others = {name: x for name, x in sources.items() if name not in SEALING | ON_NUMBERS}
    assert not {name: x for name, source in others.items() if (x := [*evaluations(source)])}
