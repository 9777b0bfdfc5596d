"""What part of a diagram may be equal to: wires, a projection, or states. The model is asked."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, permutations, product

from scalable_props.algebra.sizes import tidy
from scalable_props.errors import NoProof, ScalableError, Undetermined
from scalable_props.limits import tick
from scalable_props.proving.induction.generalising import varies
from scalable_props.proving.induction.segments import Flow, Segment, members
from scalable_props.proving.induction.trials import scaled
from scalable_props.rewriting.graph import BOUNDARY, Port
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import theory_of

MOST_GUESSES = 24
"""How many right sides, orders of wires or values of variables are tried for one left side."""


State = tuple[Big, ...]
"""A box with one output and no input, and then some with one of each."""


def plausible(lhs: Diagram, candidates: Iterable[Diagram]) -> Iterator[Diagram]:
    """The right sides that the model does not refute, each with its scalar."""
    for rhs in islice(candidates, MOST_GUESSES):
        tick()
        if lhs.sources == rhs.sources and lhs.targets == rhs.targets:
            try:
                found = scaled(lhs, rhs)
            except Undetermined:
                found = rhs
            if found is not None:
                yield found


def guessed(lhs: Diagram, rhs: Diagram) -> Diagram:
    """The right side with its scalar, if it is plausible."""
    if (found := next(plausible(lhs, [rhs]), None)) is None:
        raise NoProof("The model refutes the guess.")
    return found


def regions_between(flow: Flow, first: int, second: int) -> list[set[int]]:
    """The nodes on paths from one member to another; and those with all that may lie beside."""
    least = (flow.future(first) & flow.past(second)) - {first, second}
    free = flow.graph.boxes.keys() - flow.past(first) - flow.future(second)
    for other in free & members(flow.graph).keys():
        free -= flow.past(other) if other in flow.past(second) else flow.future(other)
    most = flow.joined(least, free)
    return [least] if most == least else [most, least]


def wirings(segment: Segment, fixed: int) -> Iterator[Diagram]:
    """The permutations of the segment's wires that leave the first few in place."""
    graph = segment.flow.graph
    for order in islice(permutations(range(fixed, len(segment.inputs))), MOST_GUESSES):
        build = graph.theory.builder(*map(graph.register, segment.inputs))
        yield build.finish(*(build.inputs[i] for i in (*range(fixed), *order)))


def projected(flow: Flow, ports: Sequence[Port], wanted: Diagram) -> tuple[Segment, Diagram]:
    """A segment that ends at these ports, and the same followed by the projection on ``wanted``.

    It is the bare wires if that will do, or else all since the members before.
    """
    node, projection = ports[0][0], wanted.dagger() >> wanted
    earlier = flow.past(node) & members(flow.graph).keys() - {node}
    past = flow.past(node) - flow.past(*earlier) - {node}
    for nodes in [set(), past] if wanted.sources else [past]:
        with suppress(NoProof):
            lhs = (segment := flow.segment(nodes, (), ports)).diagram
            return segment, guessed(
                lhs, lhs >> projection @ lhs.theory.id(*lhs.targets[len(ports) :])
            )
    raise NoProof("What comes before the member does not end in those boxes.")


def feeding(flow: Flow, port: Port) -> list[int]:
    """The nodes of the `State` that feeds a port, if one does."""
    nodes, graph = list[int](), flow.graph
    while (node := graph.links[port][0]) != BOUNDARY and node not in nodes:
        inputs = flow.inputs(node)
        if not isinstance(graph.boxes[node], Big) or len(flow.outputs(node)) != 1 or inputs[1:]:
            break
        nodes.append(node)
        if not inputs:
            return nodes[::-1]
        (port,) = inputs
    return []


def states_in(flow: Flow) -> Iterator[State]:
    for port in (x for node in flow.graph.boxes for x in flow.outputs(node)):
        if nodes := feeding(flow, flow.graph.links[port]):
            yield state_of(flow, nodes)


def state_of(flow: Flow, nodes: Iterable[int]) -> State:
    boxes = (flow.graph.boxes[node] for node in nodes)
    return tuple(x for x in map(flow.seen, boxes) if isinstance(x, Big))


def state_at(flow: Flow, port: Port, pool: Sequence[State]) -> State:
    """The shortest state that feeds a port, or that seems to once simplified. It may be none."""
    direct = state_of(flow, feeding(flow, port))
    if any(not flow.inputs(x) for x in flow.past(flow.graph.links[port][0])):
        for state in (x for x in pool if not direct or len(x) < len(direct)):
            with suppress(ScalableError):
                projected(flow, [port], resized(state, flow.graph.register(port)))
                return state
    return direct


def resized(state: State, register: Register) -> Diagram:
    """The state on a register of any size, if all its wires are alike."""
    result = state[0].theory.id()
    for box in state:
        if box.size != register.size:
            if varies(box):
                raise NoProof(f"The box {box} has no other size.")
            box = Big(box.theory, [(box.generator, tidy(register.size))])
        result >>= box
    return result


def passed_on(lhs: Diagram, pool: Sequence[State]) -> Iterator[Diagram]:
    """The diagrams of its type in which each output is one of the inputs, or a state."""
    for places in permutations(range(len(lhs.targets)), len(lhs.sources)):
        rest = [i for i in range(len(lhs.targets)) if i not in places]
        if tuple(lhs.targets[i] for i in places) == tuple(lhs.sources):
            for states in product(pool, repeat=len(rest)):
                with suppress(ScalableError):
                    build = theory_of(lhs).builder(*lhs.sources)
                    wires = dict(zip(places, build.inputs, strict=True))
                    for i, state in zip(rest, states, strict=True):
                        (wires[i],) = build.add(resized(state, lhs.targets[i]))
                    yield build.finish(*(wires[i] for i in sorted(wires)))
