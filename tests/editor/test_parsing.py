"""Typed text is parsed and never evaluated, and what is too large is refused."""

import random

import pytest
import sympy
from sympy import QQ, I, Identity, MatrixSymbol, Rational, Symbol, exp, pi, sqrt

from scalable_props import ScalableError
from scalable_props.calculi.ih import IH
from scalable_props.editor.listing import frugally
from scalable_props.editor.parsing import parse
from scalable_props.editor.vocabulary import Vocabulary
from szx import SZX, H, Id, Matrix, Scalar, X, Z, size_symbols
from szx.mixed import MIXED
from tests.editor.calculi import flip, parity

m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, n, n) for name in "AB")
odd = Symbol("a + b", real=True)
U = SZX.box("U", SZX.wire(m), SZX.wire(m))
KNOWN = Vocabulary(SZX, [Matrix(A + B), Z(1, 1, odd), U.dagger()])


@pytest.mark.parametrize(
    "text, value",
    [
        ("1/3", Rational(1, 3)),
        (" −2^2 ", -4),
        ("2**3**2", 512),
        ("0.25", 0.25),
        ("2**(m/2) * exp(I*π/4) / sqrt(3)", 2 ** (m / 2) * exp(I * pi / 4) / sqrt(3)),
        ("n, m + 1", (n, m + 1)),
        ("[[1, 0], [1, 1]]", [[1, 0], [1, 1]]),
        ("A.T * B + Identity(n)", A.T * B + Identity(n)),
        ("A.inv() @ B[:, 0:1]", A.inv() * B[:, 0:1]),
        ("'a + b' / 2", odd / 2),
        ("Z(1, 2, pi/4, size=n)", Z(1, 2, pi / 4, n)),
        ("H(n) @ Id(n) >> X(2, 1, 0, n)", H(n) @ Id(n) >> X(2, 1, 0, n)),
        ("Matrix(A).dagger()", Matrix(A).dagger()),
        ("SZX.wire(n), wire(2)", (SZX.wire(n), SZX.wire(2))),
        ("Scalar(2) @ U", Scalar(2) @ U),
    ],
)
def test_values(text, value):
    assert parse(text, KNOWN) == value


def test_each_prop_has_its_own_boxes():
    ih, S = IH(QQ), parity()
    assert parse("ih.White(2, 1, size=3)", Vocabulary(ih, [])) == ih.Add(3)
    assert parse("flip(3)", Vocabulary(S, [])) == S.lift(flip, 3)


@pytest.mark.parametrize("text", ["BitZ(1, 10**9)", "Z(10**9, 1)"])
def test_a_plain_generator_is_not_built_with_too_many_legs(text):
    with pytest.raises(ScalableError, match="limit of 2,000"):
        parse(text, Vocabulary(MIXED, []))


def test_arithmetic_agrees_with_sympy():
    rng = random.Random(0)

    def formula(depth):
        if not depth:
            return rng.choice(["1", "2", "3", "n", "m", "pi", "-2"])
        text = formula(depth - 1) + rng.choice(["+", "-", "*", "/7*", "**2*"]) + formula(depth - 1)
        return rng.choice([text, f"({text})", f"-({text})"])

    for text in (formula(2) for _ in range(60)):
        assert sympy.expand(parse(text, KNOWN) - sympy.sympify(text, {"m": m, "n": n})) == 0, text


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "2^2^2^2^2^2",
        "10**99 * 10**99",
        "exp(exp(exp(99)))",
        "sqrt(2)**(10**30)",
        "2**(n + 10**30)",
        "2**(1/10**30)",
        "(m + n + pi)**60",
        "Matrix((A + B)**50)",
        "Matrix(A**(10**20))",
        "*".join(["(A + B)"] * 30),
        "Z(10**9, 1)",
        "Z(1, 300000)",
        "1e999",
        "9" * 200,
        "1+" * 2000 + "1",
        "(" * 50 + "1" + ")" * 50,
        "-" * 50 + "1",
    ],
    ids=lambda text: text[:20],
)
def test_what_is_too_large_is_refused(text):
    with frugally(), pytest.raises(ScalableError, match="limit of|at most"):
        parse(text, KNOWN)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "missing"),
        ("1 +", "Expected a value, but found the end"),
        ("(1", "Expected '\\)'"),
        ("1 2", "Expected an operator"),
        ("1/0", "divides by zero"),
        ("k", "no symbol k. The diagram has A, B, U, a \\+ b, m, n"),
        ("n.T", "not a matrix"),
        ("n.__class__", "Expected T, inv"),
        ("H(n) + 1", "Arithmetic is for numbers"),
        ("H(n) >> H(m)", "m"),
        ("[[1], [1, 0]] * 2", "no value"),
        ("Z()", "no value"),
        ("1; 2", "';' has no meaning"),
    ],
)
def test_a_mistake_is_named(text, cause):
    with pytest.raises(ScalableError, match=cause):
        parse(text, KNOWN)


@pytest.mark.parametrize(
    "form", ["{}", "Z(1, 1, {})", "sqrt('{}')", "Matrix([['{}']])", "Rational('{}')", "save({})"]
)
def test_python_is_not_run(form, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ScalableError):
        parse(form.format('open("made", "w")'), KNOWN)
    assert not list(tmp_path.iterdir())


def test_any_string_of_tokens_gives_a_value_or_one_of_our_errors():
    tokens = "( ) ( ) [ ] , , + - * / ** @ >> .T .inv() : 1 2 0 n A pi Z( H( Matrix( size= sqrt("
    rng, n_values = random.Random(0), 0
    for _ in range(2000):
        try:
            parse(" ".join(rng.choices(tokens.split(), k=rng.randint(1, 6))), KNOWN)
            n_values += 1
        except ScalableError as error:
            assert str(error)
    assert n_values > 50
