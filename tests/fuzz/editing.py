"""A random walk of edits keeps a diagram's value, and the program that it leaves replays it."""

from contextlib import suppress

import numpy as np

from scalable_props import BadInput, Graph, NoProof, Undetermined
from scalable_props.editor import Draft
from scalable_props.proving.locating.matching import isomorphism
from tests.editor.calculi import CALCULI

QUICK = 0  # tests/editor walks once in each calculus.


def move(rng, work):
    boxes, wires = list(work.stage.graph.boxes), range(len(work.diagram.net.types))
    where = rng.sample(boxes, min(len(boxes), rng.choice([0, 1, 1, 1, 2]))), []
    if wires and (not where[0] or rng.random() < 0.2):
        where = where[0], [rng.choice(wires)]
    draw = rng.random()
    if draw < 0.25:
        sizes = rng.choice(["1, 1", "1, 2"])
        moves = work.undo, work.redo, work.simplify, *[lambda: work.cut(sizes, *where)] * 3
        with suppress(BadInput, NoProof, Undetermined):
            rng.choice(moves)()
        return
    try:
        offers = [x for x in work.offers(*where) if x.steps]
    except BadInput as error:
        assert "cannot be selected" in str(error)  # A closed loop of bends has no wire left.
        return
    if offers:
        offer = rng.choice(offers)
        foreseen = work.preview(offer)
        work.rewrite(offer.rule, *where, offer.backward, offer.choice)
        assert work.proof.steps[-1].rule is offer.rule
        assert foreseen.n_boxes == work.diagram.n_boxes
        assert isomorphism(Graph.of(foreseen), work.stage.graph) is not None


def walk(rng, name, n_moves=10):
    random_diagram, value = CALCULI[name]
    work = Draft(random_diagram(rng))
    for _ in range(n_moves):
        move(rng, work)
    assert work.proof.check() and not work.proof.assumptions
    assert np.allclose(value(work.start), value(work.diagram))
    exec(work.python, scope := {})
    assert scope["proof"].check() and str(scope["proof"]) == str(work.proof)
    assert scope["work"].python.count("work.") == work.position + 1
    assert repr(scope["proof"].result) == repr(work.diagram)
    return work


def attack(rng):
    walk(rng, rng.choice(list(CALCULI)))
