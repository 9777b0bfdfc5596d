"""The laws of DisCoPy's copies, cups and spiders: all that matters is which ports they join.

That is the coherence theorem of each kind of category. It says nothing of any other box, so
copying and discarding are not natural. A component that joins no ports is a scalar, and is kept.
Where there are cups, the half turn ``f.r`` of a box is its transpose.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import partial

from discopy import frobenius, markov, pivotal

from scalable_props.errors import BadInput
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax import base, terms
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.theory import Theory

COMONOID, SNAKE, SPIDER = "DisCoPy comonoid", "DisCoPy snake", "DisCoPy spider"

_KINDS = {COMONOID: {"Copy", "Discard"}, SNAKE: {"Cup", "Cap"}, SPIDER: set(base.STRUCTURE)}


def law_of(prop: Prop) -> str | None:
    """The name of the law that suits the colours of a PROP. A `Topology` takes its place."""
    if prop.topology is not None:
        return None
    for law, cls in (SPIDER, frobenius.Ty), (SNAKE, pivotal.Ty):
        if all(isinstance(colour, cls) for colour in prop.colours):
            return law
    return COMONOID


def is_listed(law: str, prop: Prop) -> bool:
    """Any PROP may turn out to use copies, but only one with Markov boxes is known to."""
    return law != COMONOID or issubclass(prop.category, markov.Diagram)


def is_structure(law: str | None, box: Box) -> bool:
    """Whether the law takes a box for mere wiring. A spider with a phase is not."""
    return (
        law is not None
        and isinstance(box, Big)
        and all(base.structure_kind(x.box) in _KINDS[law] and x.data is None for x, _ in box.runs)
        and len({x for x, _ in box.runs}) == 1
    )


def upright(law: str | None, box: Box) -> Box:
    """The box that this one is the half turn of, with its ports in reverse; or else itself."""
    if law in (SNAKE, SPIDER) and isinstance(box, Big):
        thin = [(x.box, count) for x, count in box.runs]
        if all(
            isinstance(x, pivotal.Box) and x.z and type(x).rotate is pivotal.Box.rotate
            for x, _ in thin
        ):
            with suppress(BadInput):  # The PROP may list the turned box alone.
                return Big(box.theory, [(box.theory.prop.generator(x.r), n) for x, n in thin])
    return box


def loop_of(box: Big) -> Hashable:
    """What tells one closed component from another: its size, and its colour up to duality."""
    thin = box.generator.box
    colour = (thin.dom @ thin.cod or thin.typ).inside[0]
    return box.size, frozenset([colour, getattr(colour, "r", colour)])


def coherence(
    theory: Theory, law: str, before: Diagram, after: Diagram, order: Sequence[int]
) -> Sides:
    """Two diagrams are equal if their structure joins the same ports, and has the same loops.

    Of the other boxes, number ``i`` in ``before`` is number ``order[i]`` in ``after``.
    """
    check_parallel(as_diagram(before, theory), as_diagram(after, theory))
    if _wiring(law, before, range(len(order))) != _wiring(law, after, order):
        raise BadInput(f"The rule {law} is for diagrams that join the same boxes in the same way.")
    return before, after


def _wiring(
    law: str, diagram: Diagram, order: Sequence[int]
) -> tuple[list[Box], list[int], Counter[Hashable]]:
    """The other boxes in this order, the component at each port, and the closed components."""
    net = diagram.net
    parent = list(range(len(net.types) + len(net.nodes)))
    root = partial(terms.root, parent)

    others, structure = [], {}
    for number, node in enumerate(net.nodes, len(net.types)):
        if isinstance(node.box, Big) and is_structure(law, node.box):
            structure[number] = node.box
            for wire in (*node.inputs, *node.outputs):
                parent[root(wire)] = root(number)
        else:
            box, wires = upright(law, node.box), (*node.inputs, *node.outputs)
            others.append((box, wires if box is node.box else wires[::-1]))
    if sorted(order) != list(range(len(others))):
        raise BadInput(f"The rule {law} needs an order of the {len(others)} other boxes.")
    others = [others[i] for i in order]
    ports = [*range(net.n_inputs), *net.outputs]
    ports += [wire for _, wires in others for wire in wires]
    names: dict[int, int] = {}
    components = [names.setdefault(root(wire), len(names)) for wire in ports]
    closed = {root(number): box for number, box in structure.items() if root(number) not in names}
    return [box for box, _ in others], components, Counter(map(loop_of, closed.values()))
