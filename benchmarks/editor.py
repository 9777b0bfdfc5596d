"""The editor on 200 boxes: listing the rules at a selection, against drawing the diagram."""

import random
from collections.abc import Iterator
from functools import partial

from sympy import QQ, MatrixSymbol, pi

import zh_example as zh
from benchmarks.harness import Row, seconds, within
from scalable_props import Diagram
from scalable_props.calculi.ih import IH
from scalable_props.drawing.pictures import to_svg
from scalable_props.editor import Draft
from scalable_props.editor.controls import Controls
from szx import H, Id, Matrix, X, Z, size_symbols

N_BOXES, N_LANES, N_SELECTIONS = 200, 6, 30


def rows() -> Iterator[Row]:
    for name, diagram in diagrams():
        drawing = seconds(partial(to_svg, diagram, gates=False))
        controls = Controls(draft := Draft(diagram), {})
        listing = clicking = 0.0
        for boxes, wires in selections(draft):
            # The click comes first and once, as a user's does, so it finds no cache warm.
            serial = controls.view["stage"]["serial"]
            action = {"do": "select", "serial": serial, "boxes": boxes, "wires": wires}
            clicking = max(clicking, seconds(partial(controls.act, action), repeat=1))
            if "error" in controls.view["reply"]:
                raise AssertionError(controls.view["reply"])
            listing = max(listing, seconds(partial(draft.offers, boxes, wires), repeat=1))
        worst = f"the slowest of {N_SELECTIONS} selections"
        yield within(f"{name}: listing the matches at {worst}", listing, drawing, 3)
        yield within(f"{name}: a first click there, with its previews", clicking, drawing, 3)


def diagrams() -> Iterator[tuple[str, Diagram]]:
    n, ih = size_symbols("n"), IH(QQ)
    A, B = (MatrixSymbol(name, n, n) for name in "AB")
    gates = H(n), Z(1, 1, pi / 4, n), X(1, 1, pi, n), Matrix(A), Matrix(B)
    yield "SZX", circuit(gates, Z(1, 2, 0, n), X(2, 1, 0, n))
    yield "SZX, a chain", Id(n).then(*[H(n), Z(1, 1, 0, n)] * (N_BOXES // 2))
    legs = [[Matrix(A), Z(1, 1, 0, n), H(n)][i % 3] for i in range(N_BOXES - 2)]
    yield "SZX, two hubs", Z(1, len(legs), 0, n) >> Id().tensor(*legs) >> X(len(legs), 1, 0, n)
    yield "ZH", circuit([zh.HBox(1, 1, -1, n)], zh.Z(1, 2, n), zh.HBox(2, 1, -1, n))
    yield "IH", circuit([ih.Matrix(A), ih.Scalar(2, n)], ih.Copy(n), ih.Add(n))


def circuit(gates: list[Diagram], copy: Diagram, merge: Diagram) -> Diagram:
    """Gates on one lane, and copies from one lane that merge into another."""
    rng, build = random.Random(0), copy.theory.builder(*[copy.dom] * N_LANES)
    lanes, left = list(build.inputs), N_BOXES
    while left:
        a, b = rng.sample(range(N_LANES), 2)
        if left > 1 and rng.random() < 0.5:
            lanes[a], wire = build.add(copy, lanes[a])
            (lanes[b],), left = build.add(merge, wire, lanes[b]), left - 2
        else:
            (lanes[a],), left = build.add(rng.choice(gates), lanes[a]), left - 1
    return build.finish(*lanes)


def selections(draft: Draft) -> Iterator[tuple[list[int], list[int]]]:
    """A box, a wire, and two neighbours, by turns. The first box has the most legs."""
    rng, graph = random.Random(0), draft.stage.graph
    hub = max(graph.boxes, key=lambda node: len(graph.ports(node)))
    for turn in range(N_SELECTIONS // 3):
        yield [rng.choice(list(graph.boxes)) if turn else hub], []
        yield [], [rng.randrange(len(draft.diagram.net.types))]
        inner = [[a, b] for (a, _), (b, _) in graph.links.items() if 0 <= a < b]
        yield rng.choice(inner), []
