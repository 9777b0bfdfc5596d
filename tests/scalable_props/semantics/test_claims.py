"""Each thing that proofs may use: a calculus in which it is true, and one in which it is not."""

import numpy as np
import pytest
import sympy
from discopy import compact, frobenius, markov, symmetric
from discopy.symmetric import Box, Id, Ty

from scalable_props import (
    GF2,
    Bialgebra,
    Injective,
    Interpretation,
    Prop,
    Rule,
    Scalable,
    Schema,
    Topology,
    chains,
    nodes,
    size_symbols,
)
from scalable_props.calculi.ih import IH

q, (n, m), t = Ty("q"), size_symbols("n m"), sympy.Symbol("t", real=True)


class Z(nodes.Node):
    colour = q


class X(nodes.Node):
    colour = q


class Gain(nodes.Node):
    colour, default = q, 1


BENDS = Topology([Z(2, 0)], [Z(0, 2)])


def spider(box, top=1, d=2):
    array = np.zeros([d] * len(box.dom @ box.cod), complex)
    for value in range(d):
        array[(value,) * array.ndim] += top if value else 1
    return array


def parity(box, d=2, factor=1):
    legs, k = np.indices([d] * len(box.dom @ box.cod)), len(box.dom)
    return 1 * ((factor * legs[:k].sum(0) - legs[k:].sum(0)) % d == 0)


def calculus(tables=(), equations=None, d=2, generators=(Z, Gain), **options):
    known = {
        Z: lambda box: spider(box, d=d),
        X: lambda box: parity(box, d),
        Gain: lambda box: spider(box, complex(box.data)),
        nodes.Scalar: lambda box: box.data,
        **dict(tables),
    }
    prop = Prop("Claims", [q], generators, equations, **options)
    return Scalable(prop, interpretation=Interpretation(d, lambda box: known[type(box)](box)))


def failing(theory, *arguments, **options):
    report = theory.check_model(*arguments, **options)
    assert bool(report) == (not report.failures), report
    return {case.equation for case in report.failures}


def modular(d, equations=None, **options):
    return calculus(
        {Gain: lambda box: parity(box, d, int(box.data))}, equations, d, (Z, X, Gain), **options
    )


def test_mirror_images():
    doubling = {"double": (Z(1, 2) >> X(2, 1), Gain(1, 1, 2))}
    assert not failing(modular(3, doubling, dagger=True))
    assert not failing(modular(7, doubling))
    S = modular(7, doubling, dagger=True)
    S.rules.add(Rule("again", *(S.lift(side, n) for side in doubling["double"])))
    assert failing(S, sizes=[1]) == {"double†", "again†"}


def test_a_dagger_that_no_rule_shows_to_be_wrong_is_unchecked():
    report = modular(5, {"same": (Gain(1, 1, 2), Gain(1, 1, 7))}, dagger=True).check_model()
    assert not report and not report.failures
    assert [case.equation for case in report.unchecked] == ["the dagger of Gain"]


def test_the_dagger_is_an_involution():
    class Drift(Gain):
        def dagger(self):
            return Drift(len(self.cod), len(self.dom), self.data + 1)

    S = calculus({Drift: lambda box: spider(box, complex(box.data))}, None, 2, [Drift], dagger=True)
    assert failing(S) == {"the dagger of Drift is an involution"}


def lopsided(box):
    array = spider(box, complex(box.data))
    if array.ndim == 4:
        array[0, 0, 0, 1] = 1
    return array


def conjugating(box):
    return spider(box, np.conj(complex(box.data)) if box.dom else complex(box.data))


@pytest.mark.parametrize("table", [lopsided, conjugating])
def test_legs_bend_and_commute(table):
    assert not failing(calculus(topology=BENDS))
    report = calculus({Gain: table}, topology=BENDS).check_model()
    (case,) = report.failures
    assert case.equation == "the legs of Gain bend and commute" and "box = Gain(" in str(report)
    assert not failing(calculus({Gain: table}, topology=Topology(BENDS.cups, BENDS.caps, [Gain])))


@pytest.mark.parametrize("form", [[[2, 0], [0, 1]], [[0, 1], [-1, 0]]])
def test_cups_are_wires(form):
    cup, cap = Box("cup", q @ q, Ty()), Box("cap", Ty(), q @ q)

    def bends(array):
        table = {Box: lambda box: array if box == cup else np.transpose(array)}
        return calculus(table, None, 2, [cup, cap], topology=Topology([cup], [cap]))

    assert not failing(bends([[0, 1], [1, 0]]))
    assert "cups and caps are bent wires" in failing(bends(form))


def test_the_transpose_of_a_macro():
    step = Box("step", q, q)
    for array, wrong in ([[1, 2], [2, 3]], set()), ([[1, 2], [0, 3]], {"the transpose of Step"}):
        topology = Topology(BENDS.cups, BENDS.caps, [step])
        S = calculus({Box: lambda _, array=array: array}, None, 2, [Z, step], topology=topology)
        ends, lifted = lambda k, S=S: (S.wire(k), S.wire(k)), lambda k, S=S: S.lift(step, k)
        S.declare("Step", ends, lifted, transpose=lambda box: box)
        assert failing(S) == wrong


@pytest.mark.parametrize(
    "module, cls, law",
    [
        (markov, markov.Copy, "DisCoPy comonoid"),
        (compact, compact.Cup, "DisCoPy snake"),
        (frobenius, frobenius.Spider, "DisCoPy spider"),
    ],
)
def test_the_structure_of_a_category(module, cls, law):
    x = module.Ty("x")

    def theory(top):
        def table(box):
            return spider(box, top) if isinstance(box, cls) else {"f": [1, 2, 3, 4]}[box.name]

        prop = Prop("Structure", [x], [module.Box("f", x, x)])
        return Scalable(prop, interpretation=Interpretation(2, table))

    assert not failing(theory(1)) and law in failing(theory(2))


def test_half_turns():
    x = compact.Ty("x")
    prop = Prop("Turns", [x], [compact.Box("f", x, x)])
    for turned, wrong in ([1, 3, 2, 4], set()), ([4, 3, 2, 1], {"the half turn of f"}):

        def table(box, turned=turned):
            return {("f", 0): [1, 2, 3, 4], ("f", 1): turned}[box.name, box.z]

        assert failing(Scalable(prop, interpretation=Interpretation(2, table))) == wrong


def test_scalars_multiply():
    options = {"generators": [nodes.Scalar], "scalar": nodes.Scalar}
    assert not failing(calculus({nodes.Scalar: lambda box: abs(box.data) ** 2}, **options))
    for table in (lambda box: 2 * box.data), (lambda box: sympy.re(box.data)):
        assert failing(calculus({nodes.Scalar: table}, **options)) == {"scalars multiply"}


def test_canonical_boxes_and_the_characteristic():
    def modulo(k):
        return lambda box: Gain(*box.arguments, box.data % k) if isinstance(box, Gain) else box

    assert not failing(modular(3, canonical=modulo(3), characteristic=3))
    assert not failing(modular(3, canonical=modulo(6)))
    assert failing(modular(3, canonical=modulo(2))) == {"canonical keeps the meaning of Gain"}
    assert failing(modular(3, characteristic=2)) == {"the label of Gain is modulo 2"}


def test_analytic_rules():
    equations = {"twice": (Gain(1, 1, t) >> Gain(1, 1, t), Gain(1, 1, t**2))}
    real_part = {Gain: lambda box: spider(box, complex(box.data).real)}
    assert not failing(calculus((), equations, analytic=True))
    assert not failing(calculus(real_part, equations))
    S = calculus(real_part, equations, analytic=True)
    S.rules.add(Rule("again", *(S.lift(side, n) for side in equations["twice"])))
    assert failing(S) == {"twice, continued analytically", "again"}


def test_stated_rules_with_sizes_and_conditions():
    S = calculus(generators=[Z, nodes.Scalar], scalar=nodes.Scalar)
    loop = S.lift(Z(0, 0), n)
    S.rules.add(
        Rule("right", loop, S.embed(nodes.Scalar(2**n))),
        Rule("up to two", loop, S.embed(nodes.Scalar(2 * n))),
        Rule("if small", loop, S.embed(nodes.Scalar(2 * n)), when=[n < 3]),
    )
    (case,) = S.check_model().failures
    assert (case.equation, case.size, case.values) == ("up to two", 3, {"n": (3,)})
    S.rules.add(Rule("if large", loop, S.id(), when=[n > 9]))
    assert [case.equation for case in S.check_model().unchecked] == ["if large"]
    assert "if large" in {case.equation for case in S.check_model(sizes=[10]).failures}


def bits(add=lambda k: X(k, 1), d=2):
    S = calculus(d=d, generators=[Z, X])
    return S, S.matrices(Bialgebra(GF2, lambda k: Z(1, k), add))


def test_stated_rules_with_matrices():
    (S, Matrix), A = bits(), sympy.MatrixSymbol("A", m, n)
    sides = Matrix(A) >> Matrix(A).dagger(), S.id(S.wire(n))
    S.rules.add(Rule("if injective", *sides, when=[Injective(A)]), Rule("always", *sides))
    assert failing(S) == {"always"}


def test_bialgebras():
    assert {"p", "Matrix p for entries"} <= failing(bits(d=3)[0])
    assert "Matrix copy a sum" not in failing(bits(d=3)[0])
    assert "Matrix discard a sum" in failing(bits(lambda k: Z(k, 1))[0])
    odd = failing(bits(lambda k: Z(k, 1) if k == 4 else X(k, 1))[0])
    assert "Matrix copies and adds any number" in odd


def test_schemas_at_other_arities_labels_and_integers():
    S = calculus(topology=BENDS)

    def fusion(most):
        def sides(first, second):
            a, b = chains.legs(first), chains.legs(second)
            fused = Z(a, b) if a + b <= most else Gain(a, b, 2)
            left = chains.reshaped(first, a, 1) >> chains.reshaped(second, 1, b)
            return left, S.lift(fused, first.size)

        return sides

    def power(k):
        return S.embed(Id(q).then(*[Gain(1, 1, 2)] * k)), S.embed(Gain(1, 1, 2 * k))

    S.rules.add(
        chains.rule(S, "fusion", ["Z", "Z"], fusion(99), (Z(2, 1), Z(1, 2))),
        chains.rule(S, "few legs", ["Z", "Z"], fusion(4), (Z(2, 1), Z(1, 2))),
        chains.rule(S, "one label", ["Gain", "Z"], fusion(99), (Gain(2, 1), Z(1, 2))),
        Schema(S, "power", power, lambda: {"k": 2}),
    )
    assert failing(S) == {"few legs", "one label", "power"}


def test_a_rule_about_a_box_with_no_meaning_is_unchecked():
    S = calculus()
    U = S.box("U", S.wire(1), S.wire(1))
    S.rules.add(Rule("twice", U >> U, U))
    report = S.check_model()
    assert not report and [case.equation for case in report.unchecked] == ["twice"]


def same(left, right):
    return np.allclose(left.to_matrix(), right.to_matrix())


def test_images_of_macros_and_boxes():
    S, identity = calculus(), symmetric.Functor(lambda x: x, lambda box: box)
    Twice = S.declare("Twice", lambda k: (S.wire(k),) * 2, lambda k: S.lift(Gain(1, 1, 2), k))
    S.declare("Odd", lambda data: (S.wire(data["size"]),) * 2, lambda _: S.id(S.wire(1)))

    def report(**images):
        return S.check_model(S.map(identity, S, **images), equal=same)

    def first_label(box):
        return S.lift(box.generator.box, box.size) if box.kind == "Gain" else None

    assert report(macros={"Twice": Twice})
    wrong = report(macros={"Twice": lambda k: S.lift(Gain(1, 1, 2 if k < 3 else 1), k)})
    assert [x.equation for x in wrong.failures] == ["the image of Twice"]
    assert [x.equation for x in report(macros={"Odd": Twice}).unchecked] == ["the image of Odd"]
    assert [x.equation for x in report(boxes=first_label).failures] == ["the image of a big Gain"]
    assert not report(boxes=lambda box: box).failures


def test_a_map_that_transposes_square_matrices():
    ih, identity = IH(sympy.QQ), symmetric.Functor(lambda x: x, lambda box: box)
    G = ih.map(identity, ih, {"Matrix": lambda A: ih.Matrix(A.T if len({*A.shape}) == 1 else A)})
    assert "the image of Matrix" in failing(ih, G, sizes=[1], equal=ih.equal)
