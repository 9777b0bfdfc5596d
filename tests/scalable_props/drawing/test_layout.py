"""The geometry of pictures."""

import math
from collections import Counter
from itertools import combinations, pairwise, product
from random import Random

import pytest
import sympy
from discopy import compact, frobenius, markov

from scalable_props import Prop, Scalable, normalise
from scalable_props.drawing.layout import PALETTE
from scalable_props.drawing.pictures import to_scene
from scalable_props.drawing.placing.spacing import Pull, settle
from szx import Cap, Cup, Divide, Gather, H, Id, Matrix, Scalar, Swap, X, Z
from tests.scalable_props.drawing import samples
from tests.scalable_props.drawing.geometry import check_clear, crossings, ends, overlap, points
from tests.scalable_props.drawing.samples import GENERATORS, SIGNALS, bit, real
from tests.zh_example.theorems import circuit

FAMILIES = [samples.random_szx, samples.random_signals, samples.random_circuit]


def shapes(subject, **options):
    return [x.shape for x in to_scene(subject, **options).glyphs if x.shape != "text"]


def notes(subject, **options):
    return sorted(str(x.label) for x in to_scene(subject, **options).glyphs if x.shape == "text")


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(25))
def test_nothing_collides(family, seed):
    scene = to_scene(family(seed), sizes=["auto", "all"][seed % 2])
    check_clear(scene)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(10))
def test_every_wire_joins_the_boxes_that_it_should(family, seed):
    diagram = family(seed)
    scene, net = to_scene(diagram), diagram.net
    rooms = {x.nodes[0]: x.bounds.grown(0.01) for x in scene.glyphs if x.nodes}
    unclaimed = list(scene.wires)
    for wire, register in enumerate(net.types):
        owners = [
            next((i for i, node in enumerate(net.nodes) if wire in node[side]), None)
            for side in (2, 1)
        ]
        if any(i is None or i not in rooms or net.nodes[i].box.kind == "cross" for i in owners):
            continue
        found = [
            x
            for x in unclaimed
            if all(rooms[i].holds(end) for i, end in zip(owners, ends(x), strict=True))
        ]
        assert found and found[0].thick == (register.size != 1)
        unclaimed.remove(found[0])
    assert len(scene.wires) >= len(net.types)
    for wire in scene.wires:
        assert all(math.dist(a.end, b.start) < 1e-9 for a, b in pairwise(wire.curves))


def test_the_boundary_keeps_its_order():
    diagram = Id(2) @ H(3) @ Id(4) >> Swap(2, 3) @ Id(4) >> Id(3) @ Swap(2, 4)
    sizes = sorted((x.x, x.y, str(x.label)) for x in to_scene(diagram).glyphs if x.label)
    assert [size for *_, size in sizes] == ["2", "3", "4", "3", "4", "2"]


@pytest.mark.parametrize(
    "diagram, expected",
    [
        (Cap(2) >> Id(2) @ Cap(3) @ Id(2), 0),
        ((Cap(2) >> Id(2) @ Cap(3) @ Id(2)).dagger(), 0),
        (Cap(2) @ Id(2) >> Id(2) @ Cup(2), 0),
        (Z(1, 2) >> Swap() >> H() @ Id(1) >> X(2, 1), 0),
        (Divide(2, 3) >> Gather(2, 3), 0),
        (Divide(2, 3) >> Swap(2, 3) >> Gather(3, 2), 1),
        (Z(1, 3) @ Id(1) >> Id(1) @ H() @ H() @ Id(1) >> Id(1, 1) @ X(2, 1) >> Id(1) @ X(2, 1), 0),
        (Divide(1, 1) >> Swap(), 1),
        (Z(1, 2) @ Z(1, 2) >> Id(1) @ Swap() @ Id(1) >> X(2, 1) @ X(2, 1), 1),
        (SIGNALS.embed(markov.Copy(bit) >> markov.Swap(bit, bit)), 1),
    ],
)
def test_wires_cross_only_where_they_must(diagram, expected):
    assert crossings(to_scene(diagram)) == expected


@pytest.mark.parametrize("count", [2, 3, 5])
def test_parallel_wires_are_apart(count):
    scene = to_scene(Z(0, count, 1) >> X(count, 0))
    middles = [points(wire)[len(points(wire)) // 2] for wire in scene.wires]
    assert len(middles) == count
    assert sum(y for _, y in middles) == pytest.approx(count * scene.glyphs[0].y, abs=count)
    assert min(abs(a[1] - b[1]) for a, b in combinations(middles, 2)) > 10


@pytest.mark.parametrize("diagram", [Cap() >> Cup(), Z(0, 2, 1) >> Cup(), Cap() >> X(2, 0)])
def test_loops_are_open_and_made_of_wire(diagram):
    scene = to_scene(diagram)
    assert scene.bounds.height > 15 and scene.bounds.width > 15
    assert len(scene.glyphs) == sum(box not in (Cap(), Cup()) for box in diagram.boxes)


@pytest.mark.parametrize("seed", range(5))
def test_the_qubits_of_a_circuit_are_straight_lines(seed):
    diagram = samples.random_circuit(seed)
    assert len({x.y for x in to_scene(diagram).glyphs if x.shape in ("circle", "square")}) <= 4


@pytest.mark.parametrize("seed", range(8))
def test_lanes_stay_straight_under_gates_with_many_legs(seed):
    random, sizes = Random(seed), {"ccx": 3, "ccz": 3, "cz": 2, "cx": 2, "t": 1, "x": 1}
    gates = [(x, *random.sample("0123", sizes[x])) for x in random.choices(list(sizes), k=6)]
    diagram = circuit(4, ";".join(map(" ".join, [("ccx", *"012"), *gates])))
    scene = to_scene(diagram, sizes="none")
    check_clear(scene)
    level = Counter()
    for curve in (x for wire in scene.wires for x in wire.curves if x.start[1] == x.end[1]):
        level[curve.start[1]] += curve.end[0] - curve.start[0]
    assert sum(length > 0.95 * scene.bounds.width for length in level.values()) == 4


def test_sizes_label_the_boundary_and_each_size_that_it_does_not_show():
    diagram = Divide(2, 3) >> (H(2) >> H(2)) @ H(3) >> Gather(2, 3)
    assert notes(diagram) == ["2", "3", "5", "5"]
    assert notes(diagram, sizes="all") == ["2", "2", "2", "3", "3", "5", "5"]
    assert notes(diagram, sizes="none") == notes(H()) == []


def test_scalars_sit_at_the_top_left():
    scene = to_scene(H(2) @ Scalar(3) >> Z(1, 2, 0, 2) @ Z(0, 0, sympy.pi))
    scalars = [x for x in scene.glyphs if x.nodes in [(1,), (3,)]]
    assert len(scalars) == 2 and scalars[0].bounds.left == pytest.approx(0)
    assert max(x.bounds.bottom for x in scalars) < min(y for x in scene.wires for _, y in points(x))


def test_powers_of_root_two_merge_except_in_an_equation():
    root = sympy.sqrt(2)
    assert notes(Scalar(root**3) @ Scalar(1 / root, size=10)) == ["√2^−7"]
    assert notes(Scalar(root) @ Scalar(1 / root)) == ["1"]
    assert notes((Scalar(root) @ Scalar(root), Scalar(2))) == ["2", "=", "·", "√2", "√2"]


def test_the_empty_diagram_shows():
    assert shapes(Id()) == ["empty"]


def test_matrices_and_junctions_point_the_right_way():
    matrix = Matrix([[1, 1]])
    for box, backward in [(matrix, False), (Divide(1, 2), True)]:
        for diagram, expected in (box, backward), (box.dagger(), not backward):
            assert [x.backward for x in to_scene(diagram).glyphs if x.nodes] == [expected]


def test_a_prop_without_looks_gets_boxes_and_coloured_wires():
    f = GENERATORS["f"]
    plain = Scalable(Prop("Plain", [bit, real], [f]))
    scene = to_scene(plain.lift(markov.Copy(bit) @ real >> markov.Copy(bit, 0) @ f, 8))
    assert [x.shape for x in scene.glyphs if x.nodes] == ["circle", "circle", "box"]
    assert {wire.colour for wire in scene.wires} == set(PALETTE[:2])
    unzip = plain.macro("Unzip")((((0,), (1,)), 4))
    assert shapes(unzip) == ["triangle"]
    assert notes(unzip) == ["(bit r_<&>)^4", "bit^4", "r_<&>^4"]


def test_discopy_cups_bend_and_its_spiders_are_dots():
    x, y = compact.Ty("x"), frobenius.Ty("y")
    snake = compact.Cap(x, x.r) @ x >> x @ compact.Cup(x.r, x)
    assert shapes(Scalable(Prop("Compact", [x])).lift(snake, 3)) == []
    assert shapes(Scalable(Prop("Dots", [y])).lift(frobenius.Spider(2, 3, y), 3)) == ["circle"]


def test_dark_fills_get_light_text():
    [dot] = [x for x in to_scene(SIGNALS.embed(GENERATORS["dot"])).glyphs if x.nodes]
    assert (str(dot.label), dot.text_colour) == ("−3/7", "#ffffff")


def test_a_normal_form_is_compact_unless_it_is_asked_to_be_thin():
    form = normalise(Divide(2, 3) >> H(2) @ H(3) >> Gather(2, 3))
    assert shapes(form).count("square") == 2
    assert shapes(form, thin=True).count("square") == 5
    assert "n" in notes(normalise(H(sympy.Symbol("n", positive=True, integer=True))))


def test_a_long_proof_wraps_over_rows():
    scene = to_scene(samples.stand_in_proof(["hh"] * 150), width=400)
    signs = [x for x in scene.glyphs if str(x.label) == "="]
    assert len(signs) == 150 and len({x.y for x in signs}) > 30
    assert scene.bounds.width <= 400
    assert not any(overlap(a.bounds, b.bounds) for a, b in combinations(scene.glyphs[:150], 2))


def test_halos_surround_the_matched_boxes():
    scene = to_scene(samples.stand_in_proof(["a", "b"]), highlight=True)
    marked = [
        glyph.shape
        for halo, glyph in product(scene.halos, scene.glyphs)
        if halo.style == "matched" and glyph.nodes and halo.bounds.holds((glyph.x, glyph.y))
    ]
    assert marked == ["square", "square"]


@pytest.mark.parametrize("seed", range(40))
def test_spacing_is_feasible_and_as_good_as_exhaustive_search(seed):
    random, pairs = Random(seed), list(combinations(range(4), 2))
    gaps = {pair: random.randint(0, 2) for pair in random.sample(pairs, 3)}
    pulls = [Pull(*x, random.randint(-1, 1), random.randint(1, 3)) for x in random.sample(pairs, 3)]

    def cost(at):
        if any(at[v] - at[u] < gap for (u, v), gap in gaps.items()):
            return math.inf
        return sum(weight * abs(at[v] - at[u] - offset) for u, v, offset, weight in pulls)

    best = min(cost((0, *rest)) for rest in product(range(-6, 7), repeat=3))
    assert cost(settle(4, gaps, pulls)) == best
