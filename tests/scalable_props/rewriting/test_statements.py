"""Where a statement meets sympy or a callback: no false one is proved, and no true one refuted."""

import numpy as np
import pytest
import sympy
from discopy.symmetric import Box, Ty
from sympy import QQ, Abs, I, MatrixSymbol, Ne, OneMatrix, Symbol, Trace, exp, pi

from scalable_props import (
    GF2,
    BadInput,
    InvalidProof,
    NoProof,
    Prop,
    Rule,
    Scalable,
    ScalableError,
    Topology,
    Undetermined,
    load,
    promise,
    save,
    size_symbols,
)
from scalable_props.algebra.entailment import entails
from scalable_props.calculi.ih import IH
from scalable_props.errors import Undecided
from szx import SZX, Function, H, Id, Injective, Matrix, Scalar, X, Z, compare, equal, prove
from szx.command import main
from szx.mixed import pure
from tests.naive import close, naive_matrix

n, k = size_symbols("n k")
t, x = Symbol("t", real=True), Symbol("x")
A, u, v, w = MatrixSymbol("A", n, n), *(MatrixSymbol(name, 1, 1) for name in "uvw")
WIRE = SZX.wire(1), SZX.wire(1)


@pytest.fixture
def S():
    """ZX with no macros yet."""
    return Scalable(SZX.prop, interpretation=SZX.interpretation)


def refutation(attempt):
    with pytest.raises(NoProof) as caught:
        attempt()
    return caught.value.counterexample


def test_a_power_of_two_in_an_angle_stays():
    assert Z(1, 1, pi * 2**n / 3).subs(n, 2) == Z(1, 1, 4 * pi / 3)
    assert Z(1, 1, pi * 2**n) == Z(1, 1)
    turns = prove(SZX.power(Z(1, 1, pi / 3), k), Z(1, 1, k * pi / 3), induct=k)
    assert turns.subs({k: 2**n}).subs({n: 1}).result == Z(1, 1, 2 * pi / 3)


def test_equal_exponentials_are_one_size_angle_and_scalar():
    assert H(3**n * 3**n) == H(9**n) and Z(1, 1, t * 3**n * 3**n) == Z(1, 1, t * 9**n)
    assert prove(Scalar(3**n) @ Scalar(3**n), Scalar(9**n)).check()
    assert refutation(lambda: prove(Scalar(3**n) @ Scalar(3**n), Scalar(6**n))).values[n] == 1


def test_a_power_that_is_not_zero_may_have_the_base_zero():
    j = Symbol("j", integer=True, nonnegative=True)
    assert not entails([Ne(x**j, 0)], Ne(x, 0)) and entails([Ne(x**n, 0)], Ne(x, 0))
    assert entails([Ne(x, 0)], Ne(x**j, 0)) and entails([Ne(t * x**j, 0)], Ne(x**j, 0))


def test_a_column_that_may_be_empty_may_not_be_injective():
    assert Injective(OneMatrix(n, 1)[1:n, :]).holds() is None
    assert Injective(OneMatrix(n + 1, 1)[1 : n + 1, :]).holds()


def test_a_condition_on_parameters_is_read_in_the_characteristic():
    wire, a, b = Ty("x"), *sympy.symbols("a b")
    S = Scalable(Prop("Fives", [wire], [Box("f", wire, wire)], characteristic=5))

    def f(label):
        return S.embed(Box("f", wire, wire, data=sympy.S(label)))

    apart = Rule("apart", f(a) >> f(b), f(a), when=[Ne(a, b)])
    assert apart.matches(f(1) >> f(2)) and not apart.matches(f(1) >> f(6))


def test_a_vector_that_holds_bits_anywhere_is_added_mod_2():
    diagram = Z(1, 1, t * v) >> X(1, 1, pi * v)
    assert equal(diagram.subs(v, u + w).subs({u: [1], w: [1], t: pi / 2}), Id(1))
    assert equal(Z(1, 1, t * v).subs(v, u + w).subs({u: [1], w: [1], t: pi / 2}), Z(1, 1, pi))


def test_it_holds_bits_inside_a_recursive_box_too():
    diagram = SZX.power(Z(1, 1, t * v), 1) >> X(1, 1, pi * v)
    assert equal(diagram.subs(v, u + w).subs({u: [1], w: [1], t: pi / 2}), Id(1))


def test_a_real_vector_takes_no_complex_entries():
    box = Scalar(Z(1, 1, v).generator.data)
    with pytest.raises(BadInput, match="must be real"):
        box.subs(v, [I])


def test_entries_of_vectors_that_print_alike_are_apart():
    first, second = (
        MatrixSymbol("v", sympy.Dummy("n", integer=True, positive=True), 1) for _ in "ab"
    )
    assert Z(1, 1, pi * first[0:1, :]) != Z(1, 1, pi * second[0:1, :])


def test_the_trace_of_a_vector_of_angles_is_their_sum():
    theta = MatrixSymbol("theta", n, 1)
    total = Scalar(exp(I * Trace(OneMatrix(1, n) * theta)))
    assert np.allclose(total.subs({theta: [0.25, 0.5]}).to_matrix(), np.exp(0.75j))
    assert prove(total @ H() >> H(), total @ Id(1)).check()
    assert refutation(lambda: prove(total, Id())) is not None


def test_a_lemma_for_even_sizes_says_nothing_of_one_copy():
    e = Symbol("e", even=True, positive=True)
    lemma = prove(Scalar(Abs(t), e), Scalar(t, e)).lemma("even")
    with pytest.raises(BadInput, match="one number"):
        lemma.instance(e=2, t=Z(1, 1, MatrixSymbol("v", 2, 1)).generator.data)


@pytest.mark.parametrize("angle", [x, sympy.sqrt(t)])
def test_a_mirror_image_takes_an_angle_to_be_real_and_says_so(angle):
    start = SZX.derive(Scalar(1 + exp(I * angle)).dagger())
    proof = start.rewrite(SZX.rules["number"].dagger(), backward=True, box=Z(0, 0, angle))
    (fact,) = proof.assumptions
    assert fact.lhs.func == sympy.im and (fact.lhs.args[0] / angle).is_number


def test_so_does_the_mirror_image_of_a_macro(S):
    nothing = S.id().dom, S.id().dom
    defined = S.declare("Number", lambda _: nothing, lambda y: Z(0, 0, y), symbol=Symbol("y"))
    for box in defined(x), SZX.power(Z(0, 0, x), 1):
        opened = SZX.derive(box).rewrite("expand")
        lemma = (opened >> SZX.derive(Z(0, 0, x)).rewrite("number")).lemma("L")
        assert SZX.derive(box.dagger()).rewrite(lemma.dagger()).assumptions
    turns = SZX.derive(SZX.power(Z(1, 1, x), 1)).rewrite("expand").lemma("L")
    assert not SZX.derive(turns.lhs.dagger()).rewrite(turns.dagger()).assumptions


def test_a_promise_is_not_continued_to_complex_values():
    given = promise(Scalar(t), Scalar(I))
    proof = SZX.derive(Scalar(I), [given]).rewrite(given, backward=True).rewrite(given.dagger())
    with pytest.raises(NoProof, match="im"):
        proof.subs({t: x}, [promise(Scalar(x), Scalar(I))])


def test_the_double_of_a_promise_keeps_its_condition():
    F = Function("f", 1, 1)
    rule = Rule("linear", pure(F), pure(Matrix(v)), when=[Injective(v)])
    assert prove(pure(F), pure(Matrix(v)), [rule, Injective(v)]).check()
    assert refutation(lambda: prove(pure(F), pure(Matrix(v)), [rule])) is not None


def test_props_whose_legs_are_ordered_differently_are_apart():
    wire = Ty("x")
    f, cup, cap = (
        Box(*y) for y in [("f", wire**2, Ty()), ("cup", wire**2, Ty()), ("cap", Ty(), wire**2)]
    )
    loose, strict, again = (
        Prop("P", [wire], [f, cup, cap], topology=Topology([cup], [cap], ordered))
        for ordered in ([], [f], (f,))
    )
    assert loose != strict == again


# Macros.


def test_an_expansion_by_a_function_is_listed_and_one_by_data_is_not(S):
    signature = lambda size: (S.wire(size),) * 2  # noqa: E731
    called = S.declare("Called", signature, H)
    defined = S.declare("Defined", signature, H, symbol=n)
    assert S.prove(called(k), H(k)).principles == {"trusted expansion of Called"}
    assert not S.prove(defined(k), H(k)).principles and defined(3).expand() == H(3)
    with pytest.raises(BadInput, match="holds t"):
        S.declare("Open", signature, lambda size: Z(1, 1, t, size), symbol=n)(2).expand()


def test_a_hidden_symbol_makes_no_difference_and_hides_none(S, brief):
    inner = S.declare("Turn", lambda _: WIRE, lambda _: Z(1, 1, t))(1)
    outer = S.declare("Outer", lambda _: WIRE, lambda _: inner)(1)
    same = S.declare("Same", lambda _: WIRE, lambda _: Id(1))
    odd = S.declare("Odd", lambda _: WIRE, lambda size: H() if size == 2 else Id(1))
    assert S.equal(outer, Z(1, 1, t)) and S.prove(outer, Z(1, 1, t)).check()
    assert compare(same(n) @ inner, Id(1) @ Z(1, 1, t))
    assert not compare(odd(n) @ inner, Id(1) @ Z(1, 1, t))


def test_a_symbol_that_an_expansion_hides_takes_no_value(S, brief):
    turn = S.declare("Turn", lambda _: WIRE, lambda _: Z(1, 1, t))(1)
    proof = S.prove(turn, Z(1, 1, t))
    with pytest.raises(ScalableError):
        proof.subs({t: 0})
    with pytest.raises(InvalidProof, match="expansion"):
        S.derive(turn).rewrite(proof.lemma("turn"), t=0).check()
    turns = S.declare("Turns", lambda _: WIRE, lambda _: Z(1, 1, k * t))(1)
    with pytest.raises(BadInput, match="a macro hides it"):
        S.cases(turns, Z(1, 1, k * t), k)


def test_a_macro_that_branches_is_refuted_or_refused_where_it_does(S, brief):
    early, late = (
        S.declare(f"At{i}", lambda _: WIRE, lambda size, i=i: H() if size == i else Id(1))
        for i in (2, 100)
    )
    assert refutation(lambda: S.prove(early(n), Id(1))).values == {n: 2}
    assert compare(early(n), Id(1)).witness.values == {n: 2}
    proof = S.prove(late(n), Id(1))
    assert proof.subs({n: 99}).check() and refutation(lambda: proof.subs({n: 100}))
    assert "At100" in str(compare(late(n), Id(1)))


def test_so_is_one_that_an_induction_meets(S):
    M = S.declare("M", lambda _: WIRE, lambda size: H() if size == 20 else Id(1))
    f = S.recursive("f", lambda _: WIRE, Id(1), lambda size, member: member >> M(size))
    proof = S.prove(f(n), S.id(S.wire(1)), induct=n)
    assert proof.subs({n: 20}).check()
    with pytest.raises(InvalidProof, match=r"\(20\) is not"):
        S.derive(f(21)).rewrite(proof.lemma("L")).check()


def test_a_macro_may_expand_into_its_own_kind(S):
    R = S.declare("R", lambda _: WIRE, lambda size: H() if size == 1 else H() >> R(size - 1))
    assert S.derive(R(n + 1)).rewrite("expand").subs({n: 3}).result == H() >> R(3)


def test_a_definition_holds_no_named_function_and_has_no_parse(S):
    with pytest.raises(BadInput, match="holds Function"):
        S.declare("F", lambda _: WIRE, lambda _: Function("f", 1, 1), symbol=t)(0).expand()
    parsed = S.declare("P", lambda _: WIRE, lambda y: Z(1, 1, y), symbol=t, parse=sympy.sympify)
    assert S.derive(parsed(t)).rewrite("expand").principles == {"trusted expansion of P"}


def test_a_branch_that_means_the_same_is_proved_afresh(S):
    quick = S.declare("Quick", lambda _: WIRE, lambda size: Id(1) if size == 1 else Z(1, 1))
    assert S.prove(quick(n), Id(1)).subs({n: 1}).check()


def test_a_diagram_in_a_parameter_takes_the_values_of_its_matrices(S):
    twice = S.declare("Twice", lambda d: (d.dom, d.cod), lambda d: d >> d)
    assert twice(Matrix(A)).subs(A, [[1, 1], [1, 0]]) == twice(Matrix([[1, 1], [1, 0]]))


def test_macros_with_one_code_and_two_closures_are_apart():
    def made(gate):
        S = Scalable(SZX.prop)
        return S.declare(
            "M", lambda _: WIRE, lambda A: Matrix(A).expand() >> gate, parse=GF2.matrix
        )

    assert made(H())(v) != made(Id(1))(v) and made(H())([[1]]) == made(H())([[1]])


def test_a_false_transpose_is_caught(S):
    gates = H() >> Z(1, 1, pi / 4)
    box = S.declare("M", lambda _: WIRE, lambda _: gates, transpose=lambda box: box)(1)
    bent = Z(0, 2) @ Id(1) >> Id(1) @ box @ Id(1) >> Id(1) @ Z(2, 0)
    assert refutation(lambda: S.prove(bent, box)) is not None


@pytest.mark.parametrize("odd_one", [8, 100])
def test_a_member_is_what_its_step_gives(odd_one):
    def make():
        return SZX.recursive(
            "f", lambda _: WIRE, Id(1), lambda i, d: d >> H() if i == odd_one else d
        )

    assert equal(make()(odd_one + 1), H()) and equal(make()(odd_one), Id(1))
    with pytest.raises(Undetermined, match=f"{odd_one} differs"):
        make()(n).subs(n, odd_one + 1)


def test_a_late_branch_is_found_on_unfolding():
    member = SZX.recursive("f", lambda _: WIRE, Id(1), lambda i, d: d >> H() if i == 300 else d)(
        301
    )
    with pytest.raises(Undetermined, match="300 differs"):
        member.unfold()
    with pytest.raises(Undetermined, match="300 differs"):
        member.expand()


def test_a_family_that_is_only_named_power_is_not_shown_as_one():
    named = SZX.recursive("power", lambda _: WIRE, H(), lambda _, member: member)
    assert repr(named(2)) == "power(2)" and repr(SZX.power(H(), 2)) == "SZX.power(H(), 2)"


# Principles.


def test_a_proof_lists_its_principles():
    assert not prove(H(n) >> H(n), Id(n)).principles
    assert "induction" in prove(SZX.power(Z(1, 1, t), k), Z(1, 1, k * t), induct=k).principles
    mirrored = SZX.derive(Z(1, 1).dagger()).rewrite(SZX.rules["w1"].dagger())
    assert mirrored.principles == {"mirror images"}
    fusion = prove(Z(1, 1, t) >> Z(1, 1, t), Z(1, 1, 2 * t))
    assert fusion.subs({t: x}).principles - fusion.principles == {"analytic continuation"}


@pytest.mark.parametrize("seed", range(8))
def test_the_lemma_b_comes_from_the_block_rules(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(0, 2, rng.integers(1, 5, 2)) * (seed != 0)
    proof = SZX.derive(Matrix(matrix)).rewrite("B", A=matrix)
    assert not proof.principles and proof.axioms.isdisjoint(["B", "expand"])
    assert proof.axioms & {"0", "1"} and close(
        naive_matrix(proof.result), naive_matrix(proof.start)
    )


# Counterexamples, and second opinions.


def test_a_counterexample_keeps_the_promises():
    ih = IH(QQ)
    a, b, c = (ih.kernel(MatrixSymbol(name, n, n)) for name in "ABC")
    first, second = (promise(ih.intersection(*pair), pair[0]) for pair in [(a, b), (b, c)])
    values = refutation(lambda: ih.prove(ih.intersection(a, c), a, [first], limit=1))
    assert ih.equal(first.lhs.subs(values), first.rhs.subs(values))
    try:
        ih.prove(ih.intersection(a, c), a, [first, second], limit=1)
    except NoProof as error:
        assert error.counterexample is None


def test_a_counterexample_needs_the_assumed_rules_to_be_true():
    true, false = Rule("true", H(k) >> H(k), Id(k)), Rule("false", X(1, 1, t, k), Z(1, 1, t, k))
    assert refutation(lambda: prove(H(n), Id(n), [true], limit=1)).values == {n: 1}
    assert refutation(lambda: prove(H(n), Id(n), [false], limit=1)) is None
    with pytest.raises(Undecided):
        compare(H(n), Id(n), assume=[false], seconds=2)


def test_the_counterexample_of_a_strategy_is_validated(S):
    def careless(lhs, rhs, facts, limit):
        error = NoProof("It is false.")
        error.counterexample = {t: 1}
        raise error

    S.strategy = careless
    assert refutation(lambda: S.prove(Scalar(t), Id(), [t > 0])) == {t: 1}
    assert refutation(lambda: S.prove(Scalar(t), Id(), [t > 2])) is None


def test_the_counterexample_of_an_induction_is_one_to_its_statement():
    lhs, rhs = SZX.power(Z(1, 1, pi / 4), k), Z(1, 1, pi / 4)
    assert refutation(lambda: prove(lhs, rhs, induct=k, limit=1)).check(lhs, rhs)


def test_check_gives_a_second_opinion(tmp_path, capsys):
    from scalable_props import Interpretation

    wire, path = Ty("x"), str(tmp_path / "p.json")
    f = Box("f", wire, wire)
    for name, table, status, words in [
        ("Flips", [[0, 1], [1, 0]], 0, "agree at 4 small instances"),
        ("Slips", [[1, 1], [0, 1]], 1, "DIFFER at n = 1"),
        ("Blank", None, 0, "No second opinion"),
    ]:
        prop = Prop(name + " of a test", [wire], [f], {"twice": (f >> f, f.id(wire))})
        S = Scalable(prop, interpretation=table and Interpretation(2, lambda _, table=table: table))
        save(S.prove(S.lift(f >> f, n), S.id(S.wire(n))), path)
        assert main(["check", path]) == status and words in capsys.readouterr().out


def test_a_loaded_proof_is_equal_though_its_lemmas_are_new(tmp_path):
    given = promise(Matrix(A) >> Matrix(A), Id(n))
    proofs = [
        prove(SZX.power(Z(1, 1, t), k), Z(1, 1, k * t), induct=k),
        SZX.derive(Matrix(A) >> Matrix(A), [given]).rewrite(given),
    ]
    for proof, other in zip(proofs, proofs[::-1], strict=True):
        save(proof, tmp_path / "p.json")
        assert proof == load(tmp_path / "p.json") != other != other.reverse()
