"""Macros and recursions whose functions branch, or close over a symbol. No instance is false."""

from contextlib import suppress

from sympy import Symbol, pi

from scalable_props import Scalable, ScalableError, size_symbols
from szx import SZX, H, Id, X, Z
from tests.naive import close, naive_matrix

QUICK = 12

n, t = size_symbols("n"), Symbol("t", real=True)
WIRE = SZX.wire(1), SZX.wire(1)


def attack(rng):
    S = Scalable(SZX.prop, interpretation=SZX.interpretation)
    usual, other = rng.sample([Id(1), H(), Z(1, 1, t), X(1, 1, t), Z(1, 1, pi / 2)], 2)
    odd_one, period = rng.choice([1, 2, 5, 9, 40]), rng.choice([2, 8, 1000])

    def gate(size):
        return other if size == odd_one or size % period == 0 else usual

    if is_macro := rng.random() < 0.6:
        family, stands_for = S.declare("M", lambda _: WIRE, gate), gate
    else:
        family = S.recursive("f", lambda _: WIRE, Id(1), lambda k, member: member >> gate(k))

        def stands_for(size):
            return Id(1).then(*map(gate, range(1, size)))

    size, angle = rng.choice([1, 2, odd_one, odd_one + 1, 8, 9]), rng.choice([0, pi, pi / 4])
    expected = naive_matrix(stands_for(size).subs(t, angle))
    assert close(naive_matrix(family(size).unfold().subs(t, angle)), expected)
    with suppress(ScalableError):
        general = S.derive(family(n if is_macro else n + 1)).rewrite("expand")
        assert general.principles == ({"trusted expansion of M"} if is_macro else set())
        values = {n: size if is_macro else max(size - 1, 1), t: angle}
        proof = general.subs(
            {x: y for x, y in values.items() if x in general.result.free_symbols | {n}}
        )
        assert proof.check()
        start, result = (
            naive_matrix(x.unfold().subs(t, angle + 1)) for x in (proof.start, proof.result)
        )
        assert close(start, result)
        if not is_macro:
            assert close(start, naive_matrix(stands_for(max(size, 2)).subs(t, angle)))
