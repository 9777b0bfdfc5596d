"""Simplifying and searching in PROPs of a user's own."""

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Id, Swap

from scalable_props import BadInput, NoProof, Prop, Rule, Scalable, nodes, normalise, size_symbols
from tests.dense import Model
from tests.textbook.algebra import COMMUTATIVE, monoid, mul, shuffle, unit, x
from tests.textbook.corpus import THEORIES

n, m = size_symbols("n m")
s, t = sympy.symbols("s t")
f, g, h = (Box(name, x, x) for name in "fgh")
U = Box("U", x @ x, x @ x)


def gain(value):
    return Box("gain", x, x, data=value)


def theory(equations, **options):
    return Scalable(Prop("Own", [x], [mul, unit, f, g, h, U, gain(1)], equations, **options))


def test_simplify_rewrites_from_left_to_right():
    S = theory({"square": (h, f >> f), "undo": (f >> g, Id(x))})
    proof = S.simplify(S.lift(h >> h >> g >> g >> g, n))
    assert proof.check() and proof.result.boxes == [S.lift(f, n)]
    folded = S.simplify(S.lift(f >> f >> f, n), [S.rules["square"].reverse()])
    assert folded.check() and sorted(box.kind for box in folded.result.boxes) == ["f", "h"]
    assert not S.simplify(S.lift(g >> f, n)).steps


def test_a_proof_goes_on_by_simplifying():
    S = theory({"square": (h, f >> f), "undo": (f >> g, Id(x))})
    start = S.lift(h >> g, n)
    proof = S.derive(start).rewrite("square").simplify(["undo"])
    assert proof.check() and proof.start is start and proof.result.boxes == [S.lift(f, n)]


def test_commutativity_is_used_only_where_it_helps():
    S = theory({x: monoid()[x] for x in ("associativity", "left unit")} | COMMUTATIVE)
    assert not S.simplify(S.lift(x @ mul >> mul, n)).steps
    proof = S.simplify(S.lift(x @ unit @ x >> mul @ x >> mul, n))
    assert proof.check() and proof.result.boxes == [S.lift(mul, n)]


def test_rules_that_loop_come_to_an_end():
    S = theory({"there": (f, g), "back": (g, f), "grow": (h, h >> h), "pad": (Id(x), f)})
    assert len(S.simplify(S.lift(f, n)).steps) == 1
    grown = S.simplify(S.lift(h, n), limit=7)
    assert grown.check() and grown.result.n_boxes == 8


def test_simplify_unfolds_and_cancels():
    S = theory({"twice": (f >> f, Id(x))})
    a, b = S.wire(n), S.wire(m)
    Flip = S.declare("Flip", lambda k: (S.wire(k), S.wire(k)), lambda k: S.lift(f, k))
    diagram = S.power(S.lift(f, n + m), 3) >> S.divide(a, b) >> S.gather(a, b) >> Flip(n + m)
    proof = S.simplify(diagram)
    assert proof.check() and proof.result == S.id(diagram.dom)
    stuck = S.power(S.lift(f, n), m) >> S.box("V", a, a)
    assert S.simplify(stuck).result == stuck


def test_the_search_goes_on_simplifying_for_as_long_as_it_takes():
    S = theory({"twice": (f >> f, Id(x))})
    assert S.prove(S.power(S.lift(f, n), 30), S.id(S.wire(n)), limit=60).check()


def test_neither_assumes_a_divisor():
    S = theory({"invert": (gain(t), gain(1 / t) >> g), "drop": (gain(s) >> g, h)})
    assert not S.simplify(S.embed(gain(t))).steps
    with pytest.raises(NoProof):
        S.prove(S.embed(gain(t)), S.embed(h), limit=50)
    assert S.prove(S.embed(gain(t)), S.embed(h), [sympy.Ne(t, 0)], limit=50).check()


def test_bad_arguments_name_their_cause():
    S, other = theory({"twice": (f >> f, Id(x))}), theory({"same": (f, g)})
    one, two = S.embed(f), S.embed(g)
    for call, cause in [
        (lambda: S.simplify(one, "twice"), "list of rules"),
        (lambda: S.simplify(one, [other.rules["same"]]), "another PROP"),
        (lambda: S.simplify(one, limit=-1), "-1"),
        (lambda: S.prove(one, two, seconds=0), "positive number of seconds"),
        (lambda: S.prove(one, two, seconds="1"), "positive number of seconds"),
    ]:
        with pytest.raises(BadInput, match=cause):
            call()


def wall(S, gate, layers):
    """Layers of gates on the pairs of ``2 n + 2`` wires, shifted by one wire in turn."""
    one, rest = S.wire(1), S.wire(n)
    shifted = (
        S.divide(one, rest) @ S.divide(rest, one)
        >> one @ (S.swap(rest, rest) >> gate(n) >> S.swap(rest, rest)) @ one
        >> S.gather(one, rest) @ S.gather(rest, one)
    )
    return gate(n + 1).then(*([shifted, gate(n + 1)] * layers)[: layers - 1])


@pytest.mark.parametrize("layers", [2, 3, 12])
@pytest.mark.parametrize("is_unknown", [False, True])
def test_a_brick_wall_is_undone_by_its_dagger(layers, is_unknown):
    unitary = {"there": (U >> U.dagger(), Id(x @ x)), "back": (U.dagger() >> U, Id(x @ x))}
    S = theory({} if is_unknown else unitary)

    def gate(k):
        pair = S.wire(k) @ S.wire(k)
        return S.box("V", pair, pair) if is_unknown else S.lift(U, k)

    facts = [Rule("unitary", gate(m) >> gate(m).dagger(), S.id(gate(m).dom))] * is_unknown
    circuit = wall(S, gate, layers)
    proof = S.prove(circuit >> circuit.dagger(), S.id(circuit.dom), facts, limit=100)
    assert proof.check() and list(proof.assumptions) == facts and len(proof.steps) <= 5 * layers


def test_mirror_images_are_used_only_if_declared():
    equations = {"undo": (f >> g, Id(x)), "add": (gain(s) >> h >> gain(t), gain(s + t))}
    for lhs, rhs in (f >> g, Id(x)), (gain(1) >> h >> gain(2), gain(3)):
        S = theory(equations, dagger=True)
        assert S.prove(S.lift(lhs, n).dagger(), S.lift(rhs, n).dagger(), limit=20).check()
        S = theory(equations)
        with pytest.raises(NoProof):
            S.prove(S.lift(lhs, n).dagger(), S.lift(rhs, n).dagger(), limit=20)


def test_parameters_are_read_among_trees():
    S = theory(
        monoid()
        | COMMUTATIVE
        | {
            "linear": (gain(t) @ gain(t) >> mul, mul >> gain(t)),
            "gains": (gain(s) >> gain(t), gain(s * t)),
        }
    )
    lhs = gain(2) @ x @ gain(2) >> mul @ x >> mul
    rhs = x @ Swap(x, x) >> (mul >> gain(2)) @ x >> mul
    assert S.prove(S.lift(lhs, n), S.lift(rhs, n), limit=100).check()


def test_scalars_count():
    two = nodes.Scalar(2)
    equations = {"twice": (f >> f, two @ Id(x))}
    S = Scalable(Prop("Scaled", [x], [f, nodes.Scalar], equations, scalar=nodes.Scalar))
    assert S.prove(S.lift(two @ two @ Id(x), n), S.lift(f >> f >> f >> f, n), limit=50).check()
    with pytest.raises(NoProof):
        S.prove(S.lift(f >> f, n), S.lift(Id(x), n), limit=8)


def test_a_long_product_is_sorted_without_search():
    S, order = theory(monoid() | COMMUTATIVE), np.random.default_rng(0).permutation(12).tolist()
    product = Id(x**12).then(*(mul @ x**i for i in reversed(range(11))))
    assert S.prove(S.lift(shuffle(*order) >> product, n), S.lift(product, n), limit=2).check()
    S = theory(monoid())
    with pytest.raises(NoProof):
        S.prove(S.lift(shuffle(*order) >> product, n), S.lift(product, n), limit=20)


def test_no_proof_shows_the_nearest_diagrams(ticks):
    S = theory({"twice": (f >> f, Id(x))})
    lhs, rhs = S.lift(f >> g >> f >> f, n), S.lift(f >> f >> h, n)
    for budget, cause in ({"limit": 30}, "limit of 30"), ({"seconds": 0.2}, "0.2 seconds"):
        with pytest.raises(NoProof, match=cause) as caught:
            S.prove(lhs, rhs, **budget)
        left, right = caught.value.nearest
        assert "nearest diagrams that it reached are one with f, g; and" in str(caught.value)
        model = Model(f=[[0, 1], [1, 0]])
        assert model.agrees(left.subs(n, 1), lhs.subs(n, 1))
        assert model.agrees(right.subs(n, 1), rhs.subs(n, 1)) and left.n_boxes < lhs.n_boxes


def test_a_limit_alone_gives_the_same_proof_each_time():
    proofs = []
    for _ in range(2):
        S = THEORIES["groups"].scalable()
        lhs, rhs = (S.lift(side, n) for side in THEORIES["groups"].lemmas["right unit"])
        proofs.append(S.prove(lhs, rhs, limit=2000))
    assert str(proofs[0]) == str(proofs[1]) and proofs[0].check()


def test_lemmas_lose_no_proof():
    S = theory({"square": (h, f >> f), "commute": (f >> g, g >> f)})
    lhs, rhs = S.lift(g >> h, n), S.lift(h >> g >> Id(x), n)
    noise = [Rule(f"noise {i}", S.lift(g, n), S.lift(g >> gain(i), n)) for i in range(20)]
    assert S.prove(lhs, rhs, limit=12).check()
    assert S.prove(lhs, rhs, rules=[*noise, "square", "commute"], limit=12).check()


def test_a_rule_for_single_wires_reaches_small_registers():
    S = theory({})
    rule = Rule("thin", S.embed(f >> f), S.embed(g))
    proof = S.prove(S.lift(f >> f, 3), S.lift(g, 3), rules=[rule], limit=50)
    assert proof.check() and normalise(proof.result) == normalise(S.lift(g, 3))
