"""The lemmas that an induction guesses, in a PROP with no model and no cups, and their trials."""

import pytest
import sympy
from discopy.symmetric import Box, Diagram, Ty

from scalable_props import NoProof, Prop, Scalable, Undetermined, size_symbols
from scalable_props.proving.induction.trials import agree, scaled
from szx import SZX, H, Id, Scalar, X, Z, equal

n, k = size_symbols("n k")
x = Ty("x")
f, g, h, rest = Box("f", x, x), Box("g", x, x), Box("h", x @ x, x @ x), Box("rest", Ty(), x)
EQUATIONS = {
    "undo f": (f >> g, Diagram.id(x)),
    "undo g": (g >> f, Diagram.id(x)),
    "undo h": (h >> h.dagger(), Diagram.id(x @ x)),
    "idle": (x @ rest >> h, x @ rest),
}
S = Scalable(Prop("Gates", [x], [f, g, h, rest], EQUATIONS))
one = S.wire(1)


def fan_step(n, member):
    cut, last = one @ S.divide(S.wire(n), one), one @ S.swap(S.wire(n), one)
    both = member @ one >> last >> S.embed(h) @ S.wire(n) >> last.dagger()
    return cut >> both >> cut.dagger()


def triangle_step(n, member):
    cut = S.divide(one, S.wire(n))
    return cut >> fan(n) >> one @ member >> cut.dagger()


fan = S.recursive("fan", lambda n: (one @ S.wire(n),) * 2, S.embed(h), fan_step)
triangle = S.recursive("triangle", lambda n: (S.wire(n),) * 2, S.id(one), triangle_step)
F, G = S.lift(f, n), S.lift(g, n)


@pytest.mark.parametrize(
    "lhs, rhs, size, needed",
    [
        (triangle(n) >> triangle(n).dagger(), S.id(S.wire(n)), n, "undo h"),
        (S.lift(rest, n) >> triangle(n), S.lift(rest, n), n, "idle"),
        (S.power(F, k) >> S.power(G, k), S.id(S.wire(n)), k, "undo f"),
    ],
)
def test_a_nested_induction_needs_no_model(lhs, rhs, size, needed):
    proof = S.prove(lhs, rhs, induct=size)
    assert proof.check() and not proof.assumptions and needed in proof.axioms


def test_a_conjecture_that_does_not_follow_is_not_used():
    with pytest.raises(NoProof, match="fails in the step"):  # h is only known to be an isometry.
        S.prove(triangle(n).dagger() >> triangle(n), S.id(S.wire(n)), induct=n, limit=5)


def test_a_trial_finds_the_scalar_for_each_size():
    lhs = Scalar(3 * sympy.I) @ Z(0, 1, 0, n) @ X(0, 1, 0, k) >> Z(1, 0, 0, n) @ Z(1, 0, 0, k)
    assert equal(scaled(lhs, Id()).subs({n: 4, k: 3}), Scalar(3 * sympy.I * 16 * sympy.sqrt(8)))
    assert scaled(SZX.power(H(), k), H()) is None and not agree(SZX.power(H(), k), H())
    with pytest.raises(Undetermined, match="cannot be tried"):
        agree(F, G)
