"""The lemma ``zero``. Beside a zero, flips are free, then quarter turns, and then wires."""

from __future__ import annotations

from sympy import Add, S, pi, sign

from scalable_props import NoProof, Rule
from scalable_props.algebra.matrices.formulas import all_ones, identity
from scalable_props.caching import remembered
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.planning import cutting
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.tactics import insert
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.rewriting.steps import Spot
from scalable_props.syntax.boxes import Box, Junction, Macro
from szx import angles
from szx.calculus import ROOT2
from szx.derivations.edges import numbers, quarters
from szx.derivations.edges.algebra import Algebra
from szx.derivations.edges.flips import reverse_angles
from szx.derivations.edges.sums import EdgeSum, Variable
from szx.derivations.tactics import fuse_all, insert_spider, recolour, theorem, unfuse
from szx.generators import Edge, Id, Scalar, Z
from szx.rules.examples import label, m, n
from szx.rules.sketches import unit_edge


def _lose_quarter(whole: EdgeSum, x: Variable) -> None:
    """Turn a variable back by ``pi / 2``, by reversing ``pi / 4``. The test ``1 = 0`` flips it."""
    use, graph = whole.derivation.use, whole.graph
    leaf = whole.unfuse(x, (), angles.read(pi / 4, m))
    _, hub, _ = insert(whole.derivation, (leaf, 0), "unit edges", n=m)
    false, ones = Z(0, 0, pi), all_ones(m)
    spots = [*use("number", backward=True, box=false), hub]
    test, hub = use("add row", spots, test=false, row=(), box=graph.boxes[hub], M=ones)
    use("number", [test], box=false)
    reverse_angles(whole, hub, leaf, ones)
    whole.join(hub)


@remembered
def edge_is_wire() -> Rule:
    """Beside a zero a unit edge is a wire, since the two differ by quarter turns."""

    def script(goal: Goal) -> None:
        right = EdgeSum(goal.right)
        b, _ = right.legs()
        a, h = right.split(b, [right.graph.links[BOUNDARY, 0]])
        _lose_quarter(right, h)
        right.use(quarters.between(-1), a=a, h=h, b=b)
        for x in a, b:
            _lose_quarter(right, x)

    return theorem("edge beside zero", Scalar(0) @ unit_edge(m), Scalar(0) @ Id(m), script)


@remembered
def cut_is_wire() -> Rule:
    """Beside a zero a wire may be cut: it is two wires, so two unit edges, and those cancel."""

    def script(goal: Goal) -> None:
        right, fork = goal.right, Z(1, 2, 0, m)
        whole = insert_spider(right, (BOUNDARY, 0), "Z")
        x, y = right.use("s1", [whole], (), True, first=fork, second=fork, wires=2)
        for port in (x, 1), (x, 2):
            insert(right, port, edge_is_wire(), m=m)
        Algebra(right).add_up(x, [identity(m)] * 2, y)

    cut = Z(1, 0, 0, m) >> Z(0, 1, 0, m)
    return theorem("cut beside zero", Scalar(0) @ cut, Scalar(0) @ Id(m), script)


@remembered
def closed_edge() -> Rule:
    """Beside a zero, an edge between two plain spiders is nothing."""
    A = label("A", n, m)

    def script(goal: Goal) -> None:
        t, edge, w = goal.left.graph.boxes
        x = insert_spider(goal.left, (edge, 0), "Z")
        insert(goal.left, (t, 0), edge_is_wire(), m=m)
        left = Algebra(goal.left)
        left.forget(x, t, [(w, A.T)])
        goal.left.use("number", [left.node(w)], box=left.box(w))

    closed = Z(0, 1, 0, m) >> Edge(A) >> Z(1, 0, 0, n)
    return theorem("closed edge beside zero", Scalar(0) @ closed, Scalar(0), script)


def zero(goal: Goal, box: Box) -> None:
    """``zero``: cut the box loose, break it down to green spiders, and make those numbers."""
    left, graph = goal.left, goal.left.graph
    stubs = {_cut(left, port)[0] for port in graph.ports(BOUNDARY)}
    while others := [node for node, found in graph.boxes.items() if found.kind != "Z"]:
        for node in others:
            if node in graph.boxes:
                _break_down(left, node)
    fuse_all(left, keep_wires=True)
    for node in [node for node in graph.boxes if node not in stubs]:
        test, leaf = unfuse(left, node, ())
        insert(left, (test, 0), edge_is_wire(), m=graph.boxes[leaf].size)
        numbers.vanish(left, leaf)
    # A power of two may be too large to work out, so it goes term by term.
    terms = Add.make_args(S(graph.coefficient.powers.get(ROOT2, 0)))
    powers = (Scalar(ROOT2 ** sign(term), abs(term)) for term in terms if term)
    left.use("scalars", before=Scalar(0).tensor(*powers), after=Scalar(0))


def _cut(derivation: Derivation, port: Port) -> list[int]:
    """Cut the wire at a port. Returns the spider on that side, and the other."""
    return insert(derivation, port, cut_is_wire(), m=derivation.graph.register(port).size)


def _break_down(derivation: Derivation, node: int) -> None:
    """One move on a box that is not a green spider, towards a diagram that has only those."""
    graph, use = derivation.graph, derivation.use
    box = graph.boxes[node]
    if box.kind == "X":
        recolour(derivation, node)
    elif box.kind == "H":
        use("edge of H", [node], n=box.size)
    elif box.kind == "wire":
        use("top", [node], n=box.register.size)
    elif box.kind == "Matrix":
        use("edge of matrix", [Spot(node, (1, 0) if box.is_dagger else (0, 1))], A=box.data)
    elif box.kind == "Edge" and not box.is_dagger:
        first, last = (_cut(derivation, port)[0] for port in graph.ports(node))
        height, width = box.data.shape
        use(closed_edge(), [first, node, last], A=box.data, m=width, n=height)
    elif isinstance(box, Junction):
        _cut(derivation, cutting.whole(graph, node))
        cutting.push(derivation, [node])
    elif isinstance(box, Macro) and box.can_expand:
        use("expand", [node], box=box)
    else:
        raise NoProof(f"No axiom speaks of {box}, so none removes it, even beside a zero.")
