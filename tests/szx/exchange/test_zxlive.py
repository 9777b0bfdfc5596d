"""ZXLive's proofs and rules, written as it writes them, against PyZX's matrices."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy

from scalable_props import BadInput
from szx import H, Id, Scalar, X, Z
from szx.exchange import check_zxlive, to_pyzx_json
from szx.exchange.pyzx.json_files import open_graph
from szx.exchange.pyzx.open_graphs import to_diagram
from szx.exchange.pyzx.spelling import with_spiders

pyzx = pytest.importorskip("pyzx")
V, E = pyzx.VertexType, pyzx.EdgeType


def step(graph, name="rewrite", group=None):
    return {"display_name": name, "rule": name, "graph": graph, "grouped_rewrites": group}


def proof(first, *steps):
    return check_zxlive(json.dumps({"initial_graph": first, "proof_steps": steps}))


def rule(left, right):
    sides = {"lhs_graph": json.dumps(left), "rhs_graph": json.dumps(right)}
    return check_zxlive(json.dumps(sides | {"name": "mine", "description": ""}))


def saved(diagram, listed=True):
    data = json.loads(to_pyzx_json(diagram))
    return data if listed else data | {"inputs": [], "outputs": []}


def line(*phases, **types):
    kinds = [(0, ""), *((1, phase) for phase in phases), (0, "")]
    vertices = [{"id": i, "t": t, "pos": [i, 0], "phase": x} for i, (t, x) in enumerate(kinds)]
    edges = [[i, i + 1, 1] for i in range(len(kinds) - 1)]
    return {"version": 2, "vertices": vertices, "edges": edges, "variable_types": types}


@pytest.mark.parametrize("listed", [True, False])
def test_the_rewrites_of_pyzx_keep_the_matrix_and_a_changed_phase_does_not(listed):
    random.seed(1)
    graph = pyzx.generate.CNOT_HAD_PHASE_circuit(3, 20, clifford=False).to_graph()
    graphs = [graph.copy()]
    for rewrite in pyzx.simplify.spider_simp, pyzx.simplify.to_gh, pyzx.full_reduce:
        rewrite(graph)
        graphs.append(graph.copy())
    graphs.append(pyzx.extract_circuit(graph.copy()).to_graph())
    data = [x.to_dict() | ({} if listed else {"inputs": [], "outputs": []}) for x in graphs[:4]]
    steps = [*map(step, data[1:]), step(graphs[4].to_dict(), "circuit extraction")]
    found = proof(data[0], *steps)
    assert found and [x.verdict for x in found.steps[:3]] == ["equal"] * 3
    assert np.allclose(graphs[0].to_matrix(), complex(found.ratio) * graphs[4].to_matrix())
    next(x for x in data[2]["vertices"] if x["t"])["phase"] = "π/8"
    found = proof(data[0], *steps)
    assert [x.verdict for x in found.steps[:3]] == ["equal", "different", "different"]
    assert not found and found.steps[1].witness and "at step 2, 3" in str(found)
    assert json.loads(json.dumps(found.to_dict()))["steps"][1]["witness"]["states"]


def test_a_group_is_checked_as_a_whole_and_inside():
    group = [step(saved(X(1, 1, sympy.pi))), step(saved(Scalar(2) @ Id(1)))]
    found = proof(saved(H() >> H()), step(saved(Scalar(2) @ Id(1)), "both", group))
    assert [(x.number, x.verdict) for x in found.steps] == [
        ("1", "proportional"),
        ("1.1", "different"),
        ("1.2", "different"),
    ]
    assert found.steps[0].ratio == sympy.S.Half and not found


def test_older_files_hold_strings_and_the_format_of_quantomatic():
    def old(*values):
        names = ["b0", *(f"v{i}" for i in range(len(values))), "b1"]
        places = {x: {"annotation": {"coord": [i, 0]}} for i, x in enumerate(names)}
        nodes = zip(names[1:], values, strict=False)
        edges = {f"e{i}": {"src": x, "tgt": names[i + 1]} for i, x in enumerate(names[:-1])}
        return json.dumps(
            {
                "wire_vertices": {x: places[x] for x in ("b0", "b1")},
                "node_vertices": {x: places[x] | {"data": {"value": y}} for x, y in nodes},
                "undir_edges": edges,
                "scalar": json.dumps({"power2": 0, "phase": "0"}),
            }
        )

    steps = [json.dumps({"rule": "fuse", "graph": old(x)}) for x in ("\\pi", "\\pi/2")]
    found = proof(old("\\pi/2", "\\pi/2"), *steps)
    assert [x.verdict for x in found.steps] == ["equal", "different"]


def test_variables():
    assert rule(line("a", "b"), line("a + b")).verdict == "equal"
    assert rule(line("a", "a"), line()).verdict == "different"
    assert rule(line("a", "a", a=True), line()).verdict == "equal"
    assert rule(line("a*a/2", a=True), line("a/2", a=True)).verdict == "equal"
    assert set(rule(line("a/2", a=True), line()).steps[0].witness.values.values()) == {1}
    assert "boolean in some" in str(rule(line("a", a=True), line("a", a=False)))


def test_an_unknown_scalar_leaves_the_ratio_unknown():
    found = rule(line("1") | {"scalar": {"is_unknown": True}}, line("1"))
    assert (found.verdict, found.ratio) == ("proportional", None)


def test_boundaries_that_are_not_listed_are_followed_through_a_proof():
    gate = Z(1, 1, sympy.pi) @ Id(1)
    first, moved = saved(gate, False), saved(gate, False)
    for vertex in moved["vertices"]:
        vertex["pos"] = [0, -vertex["pos"][1]]
    assert proof(first, step(moved)).verdict == "equal"
    assert rule(first, moved).verdict == "undecided"
    assert proof(first, step(saved(Id(1) @ Z(1, 1, sympy.pi), False))).verdict == "different"
    assert "4 wires before, and 2 after" in str(proof(first, step(line())))
    assert proof(saved(gate) | {"inputs": [0]}, step(first)).verdict == "equal"


def test_boundaries_whose_order_and_places_disagree_are_not_guessed():
    first, second = (saved(Z(1, 1, sympy.pi) @ Id(1), False) for _ in range(2))
    second["vertices"] = [x | {"id": x["id"] + 9} for x in reversed(second["vertices"])]
    second["edges"] = [[a + 9, b + 9, kind] for a, b, kind in second["edges"]]
    assert proof(first, step(second)).verdict == "undecided"


def node(kind, n_legs, label=None, phase=0):
    graph = pyzx.Graph("multigraph")
    graph.set_auto_simplify(False)
    v = graph.add_vertex(kind, 0, 1)
    graph.set_phase(v, phase)
    if label is not None:
        graph.set_vdata(v, "label", label)
    ends = [graph.add_vertex(V.BOUNDARY, i, 2) for i in range(n_legs)]
    for i, end in enumerate(ends):
        graph.add_edge((v, end), E.HADAMARD if i == 1 else E.SIMPLE)
    if kind == V.W_OUTPUT:
        graph.add_edge((w := graph.add_vertex(V.W_INPUT, 0, 0.5), v), E.W_IO)
        graph.add_edge((start := graph.add_vertex(V.BOUNDARY, 0, 0), w))
        graph.set_inputs((start,))
    graph.set_outputs(tuple(ends))
    return graph


@pytest.mark.parametrize("n_legs", [0, 1, 2, 4])
def test_other_nodes_have_the_matrices_that_pyzx_gives_them(n_legs):
    graphs = [node(V.W_OUTPUT, n_legs), node(V.Z_BOX, n_legs)]
    graphs += [node(V.H_BOX, n_legs, phase=x) for x in (1, Fraction(1, 3))]
    graphs += [node(V.Z_BOX, n_legs, x) for x in (-1.5 + 1j, 0.3 - 2.1j)]
    graphs += [node(V.H_BOX, n_legs, x) for x in (0j, 3 + 0j)]
    for graph in graphs:
        diagram = to_diagram(with_spiders(open_graph(json.loads(graph.to_json()), {})))
        assert np.allclose(diagram.to_matrix(), graph.to_matrix())


def test_rules_with_other_nodes_are_decided_exactly():
    box, other = (json.loads(node(kind, 1, 3 + 0j).to_json()) for kind in (V.H_BOX, V.Z_BOX))
    assert rule(box, other).steps[0].tolerance is None and rule(box, other).verdict == "equal"
    assert not rule(box, json.loads(node(V.Z_BOX, 1, 2 + 0j).to_json()))
    assert rule(node(V.W_OUTPUT, 1).to_dict(), line()).verdict == "equal"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (line(), "no ZXLive proof or rule"),
        ({"lhs_graph": line()}, "right side.*rhs_graph"),
        ({"initial_graph": line()}, "proof_steps"),
        ({"initial_graph": "\\begin{tikzpicture}", "proof_steps": []}, "TikZ"),
        ({"initial_graph": line(), "proof_steps": [{"rule": "a", "diff": ""}]}, "lists changes"),
        ({"initial_graph": line(), "proof_steps": [step(line() | {"edges": []})]}, "In step 1"),
        ({"initial_graph": line(), "proof_steps": [3]}, "A step should be"),
    ],
)
def test_damaged_files_are_refused(data, message):
    with pytest.raises(BadInput, match=message):
        check_zxlive(json.dumps(data))
