"""The moves of the editor, made from Python."""

import pytest
from sympy import Eq, MatrixSymbol, ZeroMatrix, pi

import zh_example as zh
from scalable_props import BadInput, NoProof, Proof, Rule, ScalableError, load, normalise, save
from scalable_props.editor import Draft
from szx import SZX, Function, H, Id, Matrix, Scalar, X, Z, cnot, prove, size_symbols
from tests.editor.calculi import flip, parity
from tests.naive import close, naive_matrix

m, n = size_symbols("m n")
A, B = (MatrixSymbol(name, m, n) for name in "AB")


def first(work, kind):
    return [next(i for i, node in enumerate(work.diagram.net.nodes) if node.box.kind == kind)]


def fuse_twice_and_add(goal):
    work = Draft(cnot(A) >> cnot(B), goal)
    for rule, kind in ("s1", "Z"), ("s1", "X"), ("p", "Matrix"):
        assert not work.is_reached
        work.rewrite(rule, first(work, kind))
    return work


def test_two_cnots_are_one_in_three_moves(tmp_path):
    work = fuse_twice_and_add(cnot(A + B))
    assert work.is_reached and type(work.proof) is Proof and not work.proof.assumptions
    assert (work.proof.start, work.proof.result) == (cnot(A) >> cnot(B), cnot(A + B))
    save(work.proof, tmp_path / "proof.json")
    assert load(tmp_path / "proof.json").check()
    twice = cnot([[1, 1]]) >> cnot([[0, 1]])
    used = SZX.derive(twice).rewrite(work.proof.lemma("sum"))
    assert close(naive_matrix(twice), naive_matrix(used.result))


@pytest.mark.parametrize("miss", [cnot(A), Scalar(-1) @ cnot(A + B)])
def test_a_near_miss_is_neither_reached_nor_finished(miss):
    work = fuse_twice_and_add(miss)
    with pytest.raises(NoProof) as caught:
        work.finish()
    assert caught.value.counterexample is not None
    assert not work.is_reached and work.position == 3


def test_undo_redo_and_a_new_branch():
    work = Draft(H(n) >> H(n) >> Z(1, 1, 0, n), Id(n))
    work.rewrite("HH", [0])
    work.rewrite("w1", [0])
    done = work.proof
    work.undo()
    assert not work.is_reached and work.diagram == Z(1, 1, 0, n) and len(work.proof.steps) == 1
    work.redo()
    assert work.is_reached and work.proof is done
    work.go_to(0)
    with pytest.raises(BadInput, match="nothing to undo"):
        work.undo()
    work.rewrite("w1", [2])
    with pytest.raises(BadInput, match="nothing to redo"):
        work.redo()
    assert [step.rule.name for step in work.proof.steps] == ["w1"]


@pytest.mark.parametrize("where", [{"boxes": [0]}, {"wires": [1]}])
def test_after_a_cut_a_rule_applies_to_one_part(where):
    work = Draft(Z(1, 1, [0, 0, 0, pi]))
    assert not any(x.steps for x in work.offers([0], rule="w1"))
    work.cut("3, 1", **where)
    work.rewrite("w1", [[node.box for node in work.diagram.net.nodes].index(Z(1, 1, 0, 3))])
    assert work.proof.check() and close(naive_matrix(work.diagram), naive_matrix(work.start))


def test_a_symbolic_register_is_cut():
    work = Draft(H(n + 1))
    work.cut("n, 1", [0])
    assert H(n) in work.diagram.boxes and normalise(work.diagram) == normalise(H(n + 1))


def test_simplifying_never_grows_a_diagram():
    work = Draft(H(2) >> H(2) >> Matrix([[1, 1], [0, 1]]))
    work.simplify()
    assert work.diagram == Matrix([[1, 1], [0, 1]])
    with pytest.raises(NoProof, match="No rule simplifies"):
        work.simplify()


def test_prove_finishes_what_a_person_began():
    work = Draft(cnot(A) >> cnot(B), cnot(B) >> cnot(A))
    work.rewrite("s1", first(work, "X"))
    work.finish()
    assert work.is_reached and work.proof.steps[0].rule.name == "s1" and work.proof.check()
    with pytest.raises(BadInput, match="reached already"):
        work.finish()


def test_a_lemma_is_offered_and_one_with_no_proof_is_assumed():
    twice = prove(cnot(A) >> cnot(A), Id(n, m)).lemma("twice")
    work = Draft(cnot([[1, 1]]) >> cnot([[1, 1]]), Id(2, 1), lemmas=[twice])
    assert str(work.offers(first(work, "Matrix"))[0]) == "twice"
    work.finish()
    assert twice in [step.rule for step in work.proof.steps] and not work.proof.assumptions
    S = parity()
    false = Rule("false", S.lift(flip, n), S.id(S.wire(n)))
    work = Draft(S.lift(flip, 3), S.id(S.wire(3)), lemmas=[false])
    work.finish()
    assert work.is_reached and work.proof.assumptions == (false,)


def test_an_assumed_equation_relabels_a_matrix():
    work = Draft(Matrix(A.T * B), assume=[Eq(A.T * B, ZeroMatrix(n, n))])
    with pytest.raises(BadInput, match="not assumed"):
        work.rewrite("relabel", [0], given={"B": "Identity(n)"})
    work.rewrite("relabel", [0], given={"B": "ZeroMatrix(n, n)"})
    assert work.diagram == Matrix(ZeroMatrix(n, n)) and work.proof.check()


def test_a_function_is_typed_by_its_name():
    work = Draft(Z(1, 0, 0, n), Function("f", n, m) >> Z(1, 0, 0, m))
    work.rewrite("erase", [0], backward=True, given={"F": "f"})
    assert work.is_reached


def split(**given):
    return lambda work: work.rewrite("p", first(work, "Matrix"), backward=True, given=given)


BAD_MOVES = [
    (split(A="A"), "needs a value for B"),
    (split(A="A", B="A"), "not what is selected"),
    (split(A="A", B="B.T"), "do not suit the rule p"),
    (split(A="A", B="C"), "In B: There is no symbol C"),
    (split(A="A", B="9**9**9"), "In B: It passes the limit"),
    (split(A="A", B="H(n)"), "matrix"),
    (split(A="A", C="B"), "C"),
    (lambda work: work.rewrite("s1", [0], backward=True, given={"first": "1"}), "second, wires"),
    (lambda work: work.rewrite("s11", [0]), "no rule 's11'"),
    (lambda work: work.rewrite("HH", [0]), "does not apply to what is selected"),
    (lambda work: work.rewrite("h", first(work, "X"), backward=True, choice=1), "no number 1"),
    (lambda work: work.rewrite(zh.ZH.rules["id"], [0]), "belongs to ZH"),
    (lambda work: work.offers([99]), "Box 99 is not there"),
    (lambda work: work.offers([], [-1]), "Wire -1 is not there"),
    (lambda work: work.offers("0"), "list of their numbers"),
    (lambda work: work.cut("n, 1", first(work, "X")), "m"),
    (lambda work: work.cut("n, 1", wires=[0]), "add up to n \\+ 1"),
    (lambda work: work.cut("n, 0", wires=[0]), "positive integer"),
    (lambda work: work.cut("n", wires=[0]), "two parts or more"),
    (lambda work: work.cut("1, 1"), "Select one"),
    (lambda work: work.cut("1, 1", first(work, "Matrix")), "Select one of its wires"),
    (lambda work: work.finish(), "no goal"),
    (lambda work: work.go_to(3), "from 0 to 2"),
]


@pytest.mark.parametrize("move, cause", BAD_MOVES)
def test_a_bad_move_names_its_cause_and_loses_nothing(move, cause):
    work = Draft(Matrix(A + B) >> X(1, 1, 0, m) >> H(m) >> H(m))
    work.rewrite("HH", [2])
    work.rewrite("w2", first(work, "X"))
    work.undo()
    before = work.proof
    with pytest.raises(ScalableError, match=cause):
        move(work)
    assert work.proof is before
    work.redo()
    assert work.diagram == Matrix(A + B)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ((H(2), H(3)), "2"),
        ((H(), zh.Z(1, 1)), "ZH"),
        (("H",), "Expected a scalable diagram"),
        ((H(), None, [3]), "An assumption is"),
        ((H(), None, (), ["HH"]), "Expected a rule"),
    ],
)
def test_a_bad_beginning_is_refused(arguments, cause):
    with pytest.raises(ScalableError, match=cause):
        Draft(*arguments)
