"""Subgraph isomorphism by backtracking: finding one port graph in another.

Whole graphs are hashed by colour refinement (Weisfeiler and Leman). Nothing here is trusted: the
kernel checks what it finds.
"""

from __future__ import annotations

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterator
from itertools import islice, permutations
from typing import Any

from scalable_props.limits import tick, ticking
from scalable_props.rewriting.graph import BOUNDARY, Graph, Point, Port, is_flexible, turned
from scalable_props.rewriting.steps import Spot, fits
from scalable_props.syntax.boxes import Big

View = tuple[Any, tuple[int, ...] | None]
"""A box of the host as the pattern sees it, and its ports in order; ``None`` if they commute."""

_MOST_ORDERS = 120
"""How many orders of a box's outer legs are tried."""


def views(graph: Graph, box: Any, found: Any) -> Iterator[View]:
    """The ways in which ``found`` has the shape of ``box``, sizes and parameters aside."""
    if box.n_in + box.n_out != found.n_in + found.n_out:
        return
    if is_flexible(graph.theory, box):
        if box.kind == found.kind:
            yield found, None
        return
    options = [(found, tuple(range(box.n_in + box.n_out)))]
    if graph.theory.prop.topology and not isinstance(found, Big | Point) and found.transposed():
        options.append((found.transposed(), turned(box)))
    for seen, ports in options:
        if shape(seen) == shape(box):
            yield seen, ports


def shape(box: Any) -> Hashable:
    """What boxes share if they differ in size and parameters only."""
    if isinstance(box, Big):
        return box.generator.shape
    return box.kind, box.n_in, getattr(box, "is_dagger", False)


class Search:
    """Backtracking over the wires of a pattern, without recursion.

    With ``whole``, the boundary is fixed. Otherwise the pattern's bare wires are left out.
    """

    def __init__(
        self,
        pattern: Graph,
        host: Graph,
        options: Callable[[int, int], Iterator[View]],
        roots: Callable[[int], Iterator[int]],
        whole: bool,
    ) -> None:
        self.pattern, self.host, self.options, self.roots = pattern, host, options, roots
        self.nodes: dict[int, tuple[int, Any]] = {}
        self.image: dict[Port, Port] = {}
        self.taken: set[Any] = set()
        self.tasks: list[tuple[Callable[[Any], Iterator[None]], Any]] = []
        seen = {BOUNDARY}
        if whole:
            self.image = {port: port for port in pattern.ports(BOUNDARY)}
            self.taken = {BOUNDARY, *self.image}
            self._plan(BOUNDARY, seen)
        for node in pattern.boxes:
            if node not in seen and not is_bare(pattern, node):
                self.tasks.append((self._root, node))
                self._plan(node, seen)
        if not whole:
            self.tasks += [(self._outer_legs, node) for node in seen if node != BOUNDARY]

    def _plan(self, root: int, seen: set[int]) -> None:
        """Follow the wires that leave no choice first."""
        seen.add(root)
        queue, done = deque(self.pattern.ports(root)), set()
        while queue:
            port = queue.popleft()
            node, _ = other = self.pattern.links[port]
            if port in done or node == BOUNDARY != port[0]:
                continue
            done.add(other)
            self.tasks.append((self._follow, port))
            if node not in seen:
                seen.add(node)
                ports = self.pattern.ports(node)
                is_free = len(ports) > 2 and is_flexible(self.host.theory, self.pattern.boxes[node])
                queue.extend(ports) if is_free or port[0] == BOUNDARY else queue.extendleft(ports)

    def run(self, budget: int) -> Iterator[None]:
        """Pause at each match, which `spot` then describes."""
        stack: list[Iterator[None]] = [iter([None])]
        while stack and (budget := budget - 1):
            if not budget % 64:
                tick()
            if next(stack[-1], False) is False:
                stack.pop()
            elif len(stack) > len(self.tasks):
                yield
            else:
                task, argument = self.tasks[len(stack) - 1]
                stack.append(task(argument))

    def spot(self, node: int) -> Spot:
        """Where a node of the pattern is."""
        return Spot(self.nodes[node][0], tuple(self.image[x][1] for x in self.pattern.ports(node)))

    def _root(self, node: int) -> Iterator[None]:
        for found in self.roots(node):
            yield from self._place(node, found)

    def _place(self, node: int, found: int) -> Iterator[None]:
        for seen, order in () if found in self.taken else self.options(node, found):
            self.nodes[node] = found, seen
            self.taken.add(found)
            yield from self._pair([((node, i), (found, j)) for i, j in enumerate(order or ())])
            self.taken.remove(found)
            del self.nodes[node]

    def _pair(self, pairs: list[tuple[Port, Port]]) -> Iterator[None]:
        new = [(port, target) for port, target in pairs if self.image.get(port) != target]
        if not any(port in self.image or target in self.taken for port, target in new):
            self.image.update(new)
            self.taken.update(target for _, target in new)
            yield
            for port, target in new:
                del self.image[port]
                self.taken.remove(target)

    def _follow(self, port: Port) -> Iterator[None]:
        other = self.pattern.links[port]
        for start in [self.image[port]] if port in self.image else self._free_ports(port):
            end = self.host.links[start]
            for _ in self._pair([(port, start)]):
                if other[0] == BOUNDARY or other[0] in self.nodes:
                    if end[0] == (BOUNDARY if other[0] == BOUNDARY else self.nodes[other[0]][0]):
                        yield from self._pair([(other, end)])
                elif end[0] != BOUNDARY:
                    for _ in self._place(other[0], end[0]):
                        yield from self._pair([(other, end)])

    def _free_ports(self, port: Port) -> Iterator[Port]:
        """Ports to try: the same index first, and one wire per neighbour whose legs commute."""
        ports, tried = self.host.ports(self.nodes[port[0]][0]), set()
        for start in ports[port[1] :] + ports[: port[1]]:
            end = self.host.links[start]
            if start not in self.taken and end[0] not in tried:
                if end[0] != BOUNDARY and is_flexible(self.host.theory, self.host.boxes[end[0]]):
                    tried.add(end[0])
                yield start

    def _outer_legs(self, node: int) -> Iterator[None]:
        legs = [port for port in self.pattern.ports(node) if port not in self.image]
        free = [port for port in self.host.ports(self.nodes[node][0]) if port not in self.taken]
        for order in islice(permutations(free), _MOST_ORDERS):
            yield from self._pair(list(zip(legs, order, strict=True)))


def is_bare(pattern: Graph, node: int) -> bool:
    """Whether a node of a pattern stands for a wire from its boundary to its boundary."""
    return node in pattern.points and pattern.links[node, 0][0] == BOUNDARY


def colours(graph: Graph) -> dict[int, int]:
    """A hash of each node's surroundings, which isomorphisms keep."""
    bends = graph.theory.prop.topology is not None

    def label(box: Any) -> Hashable:
        if bends and isinstance(box, Big):
            return box.kind, box.n_in + box.n_out, box.size, len(box.runs)
        return frozenset([box, box.transposed()]) if bends and not isinstance(box, Point) else box

    found = {node: hash(label(box)) for node, box in graph.boxes.items()}
    ends = {node: [graph.links[port] for port in graph.ports(node)] for node in ticking(found)}
    for _ in range(4):
        around = {
            node: [(found.get(x, 0), i if x == BOUNDARY or not bends else -1) for x, i in others]
            for node, others in ticking(ends.items())
        }
        found = {x: hash((found[x], *(sorted(y) if bends else y))) for x, y in around.items()}
    return found


def fingerprint(graph: Graph) -> int:
    """A hash that is equal for isomorphic graphs, whatever their scalars."""
    bare = [(a, b) for a in graph.ports(BOUNDARY) if (b := graph.links[a])[0] == BOUNDARY]
    return hash((*sorted(colours(graph).values()), *bare))


def isomorphism(expected: Graph, graph: Graph) -> tuple[Spot, ...] | None:
    """The spot in ``graph`` of each node of ``expected``, if they are found to be one graph."""
    if not expected.coefficient.equals(graph.coefficient) or expected.boundary != graph.boundary:
        return None
    ours, theirs = colours(expected), colours(graph)
    if Counter(ours.values()) != Counter(theirs.values()):
        return None
    pools: dict[int, deque[int]] = defaultdict(deque)
    for node, colour in theirs.items():
        pools[colour].append(node)

    def roots(node: int) -> Iterator[int]:
        pool = pools[ours[node]]
        for _ in range(len(pool)):  # Rotating leaves the nodes that are taken at the back.
            pool.rotate(-1)
            yield pool[-1]

    def options(node: int, found: int) -> Iterator[View]:
        box, other = expected.boxes[node], graph.boxes[found]
        for view in views(graph, box, other) if ours[node] == theirs[found] else ():
            if fits(graph.theory, box, other, view[1] or tuple(range(box.n_in + box.n_out))):
                yield view

    search = Search(expected, graph, options, roots, whole=True)
    for _ in search.run(100_000 + 50 * len(graph.links) + 50 * len(graph.boxes)):
        return tuple(map(search.spot, expected.boxes))
    return None
