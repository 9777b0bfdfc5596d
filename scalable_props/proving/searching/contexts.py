"""Finding one hypergraph in another: the contexts that give the host when it is plugged in."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import NamedTuple

from scalable_props.limits import ticking
from scalable_props.proving.searching.hypergraphs import Context, Hypergraph, Node, Space, Tree
from scalable_props.proving.searching.spelling import dual
from scalable_props.rewriting.coherence import COMONOID, SNAKE, SPIDER

Image = dict[int, int]
"""The wire of the host for each wire of the pattern."""

Wires = tuple[int, ...]
Split = tuple[Sequence[Wires], Wires, Wires]
"""The legs of a tree that go to each leg of the pattern, and those left over on either side."""


class _Task(NamedTuple):
    """A node to find, next to the wire ``anchor`` unless it is the first of its component."""

    label: int
    wires: Wires
    anchor: int | None


class Pattern:
    """One side of an equation, ready to be looked for."""

    def __init__(self, space: Space, nodes: Hypergraph) -> None:
        self.space, self.nodes = space, nodes
        (self._boundary, self._ends), *boxes = nodes
        self.census, self.hole = tuple(space.census(nodes).items()), space.labels.hole(nodes[0][0])
        degree = Counter(wire for _, wires in nodes for wire in wires)
        positions = defaultdict(list)
        for position, wire in enumerate(self._ends):
            positions[wire].append(position)
        self._inner = [x for x in degree if x not in positions]
        self._open = {x for x, at in positions.items() if len(at) == 1 and degree[x] == 2}
        self._shared = [at for at in positions.values() if len(at) > 1]
        self.bare = {x: at[0] for x, at in positions.items() if degree[x] == len(at)}
        self._plan = _planned(space, boxes)
        self._is_convex = not space.is_acyclic or not self._shared and _is_convex(space, nodes)

    def contexts(self, host: Hypergraph) -> Iterator[Context]:
        """The ways to take it out of a host. Where cycles mean nothing, none is made."""
        space = self.space
        for rest, image in self.embeddings(host):
            if space.law and not self._is_closed(rest, image):
                continue
            for whole in self._with_bare_wires(rest, image) if self.bare else (image,):
                context = (*rest, (self.hole, tuple(map(whole.__getitem__, self._ends))))
                for each in self._parted(context, 0) if self._shared else (context,):
                    if self._is_convex or not space.has_cycle(each):
                        yield each

    def is_snug(self, context: Context) -> bool:
        """Whether the host has a use for each copy of a wire that the pattern makes."""
        used, hole = {wire for _, wires in context[:-1] for wire in wires}, context[-1][1]
        return all(hole[x] in used or hole.count(hole[x]) > 1 for at in self._shared for x in at)

    def embeddings(self, host: Hypergraph) -> Iterator[tuple[Hypergraph, Image]]:
        """What is left of the host once the boxes are taken out, and where their wires lie."""
        stack = [iter([(host, Image())])]
        while stack:
            if (found := next(stack[-1], None)) is None:
                stack.pop()
            elif len(stack) > len(self._plan):
                yield found
            else:
                stack.append(self._placed(self._plan[len(stack) - 1], *found))

    def _placed(
        self, task: _Task, rest: Hypergraph, image: Image
    ) -> Iterator[tuple[Hypergraph, Image]]:
        family = self.space.labels.family
        kind, own, anchor = family[task.label], task.wires, image.get(task.anchor)  # type: ignore[arg-type]
        tree = self.space.trees.get(kind)
        for i, (label, wires) in enumerate(rest):
            if family[label] != kind or anchor is not None and anchor not in wires:
                continue
            if tree:
                if len(wires) >= len(own):
                    yield from self._in_tree(kind, own, wires, rest[:i] + rest[i + 1 :], image)
                continue
            more = image.copy()
            if tuple(map(more.setdefault, own, wires)) == wires:
                yield rest[:i] + rest[i + 1 :], more

    def _in_tree(
        self, kind: int, own: Wires, wires: Wires, rest: Hypergraph, image: Image
    ) -> Iterator[tuple[Hypergraph, Image]]:
        """A leg on the boundary may take several legs, and a trunk there may leave some over."""
        labels, tree = self.space.labels, self.space.trees[kind]
        root, trunk, legs = own[tree.trunk], wires[tree.trunk], own[tree.legs]
        if image.get(root, trunk) != trunk:
            return
        split = self._unordered if tree.commutes else self._ordered
        for groups, left, right in split(legs, wires[tree.legs], image, root in self._open):
            more, extra = {**image, root: trunk}, []
            for leg, group in zip(legs, groups, strict=True):
                more[leg] = group[0] if len(group) == 1 else next(labels.wires)
                if len(group) > 1:
                    extra.append((labels.tree(kind, len(group)), tree.ports(more[leg], group)))
            if left or right:
                more[root] = next(labels.wires)
                above = (*left, more[root], *right)
                extra.append((labels.tree(kind, len(above)), tree.ports(trunk, above)))
            yield (*rest, *extra), more

    def _ordered(self, own: Wires, legs: Wires, image: Image, may_leave: bool) -> Iterator[Split]:
        spare = len(legs) - len(own)
        for start in range(spare + 1 if may_leave else 1):
            partial: list[tuple[tuple[Wires, ...], int]] = [((), start)]
            for i, leg in enumerate(own):
                last, is_open = spare + i + 1, leg in self._open
                partial = [
                    ((*groups, legs[at:stop]), stop)
                    for groups, at in partial
                    if image.get(leg, legs[at]) == legs[at]
                    for stop in range(at + 1, (last if is_open else at + 1) + 1)
                ]
            for groups, stop in partial:
                if may_leave or stop == len(legs):
                    yield groups, legs[:start], legs[stop:]

    def _unordered(self, own: Wires, legs: Wires, image: Image, may_leave: bool) -> Iterator[Split]:
        groups: dict[int, Wires] = {x: (image[x],) for x in own if x in image}
        free = [x for x in legs if (x,) not in groups.values()]
        if len(free) + len(groups) != len(legs):
            return
        exact = [x for x in own if x not in groups and x not in self._open]
        loose = [x for x in own if x in self._open]
        for chosen in permutations(free, len(exact)):
            groups.update(zip(exact, zip(chosen), strict=True))
            others = tuple(x for x in free if x not in chosen)
            for parts, left in _dealt(others, len(loose), may_leave):
                groups.update(zip(loose, parts, strict=True))
                yield [groups[x] for x in own], left, ()

    def _is_closed(self, rest: Hypergraph, image: Image) -> bool:
        """Whether nothing else is on the pattern's inner wires."""
        inner, uses = {image[x] for x in self._inner}, Counter(image.values())
        return all(uses[x] == 1 for x in inner) and all(inner.isdisjoint(x) for _, x in rest)

    def _with_bare_wires(self, rest: Hypergraph, image: Image) -> Iterator[Image]:
        labels, law = self.space.labels, self.space.law
        is_linear = law not in (COMONOID, SPIDER)
        taken, options = set(image.values() if is_linear else ()), []
        for position in self.bare.values():
            register = labels[self._boundary].registers[position]
            suited = (register, dual(register)) if law == SNAKE else (register,)
            found = {
                wire: None
                for label, wires in rest
                for wire, each in zip(wires, labels[label].registers, strict=True)
                if wire not in taken and each in suited
            }
            options.append(found)
        if is_linear and len(set().union(*options)) < len(options):
            return
        for choice in ticking(product(*options)):
            if not is_linear or len(set(choice)) == len(choice):
                yield image | dict(zip(self.bare, choice, strict=True))

    def _parted(self, context: Context, done: int) -> Iterator[Context]:
        """Where one wire reaches the boundary several times, deal the host's ends among those."""
        if done == len(self._shared):
            yield context
            return
        positions, hole = self._shared[done], list(context[-1][1])
        wire = hole[positions[0]]
        for position in positions[1:]:
            hole[position] = next(self.space.labels.wires)
        ends = [
            (i, port)
            for i, (_, wires) in enumerate(context[:-1])
            if wire in wires
            for port, each in enumerate(wires)
            if each == wire
        ]
        options = [self._suited(context[i][0], port, positions) for i, port in ends]
        for choice in product(*options):
            if self.space.law == SNAKE and sorted(choice) != positions:
                continue
            nodes = [*context[:-1], (self.hole, tuple(hole))]
            for (i, port), position in zip(ends, choice, strict=True):
                label, wires = nodes[i]
                nodes[i] = label, (*wires[:port], hole[position], *wires[port + 1 :])
            yield from self._parted(tuple(nodes), done + 1)

    def _suited(self, label: int, port: int, positions: list[int]) -> list[int]:
        """The positions on the boundary that an end of a wire may be joined to."""
        law, labels = self.space.law, self.space.labels
        if law == SPIDER or law == COMONOID and not labels[label].starts[port]:
            return positions
        if law == COMONOID:
            return positions[:1]
        way = self._direction(label, port)
        return [x for x in positions if self._direction(self._boundary, x) == way]

    def _direction(self, label: int, port: int) -> Hashable:
        _, registers, starts, _ = self.space.labels[label]
        if self.space.law == SNAKE:
            return registers[port] if starts[port] else dual(registers[port])
        return starts[port]


def _dealt(legs: Wires, hands: int, may_leave: bool) -> Iterator[tuple[tuple[Wires, ...], Wires]]:
    """Non-empty groups of these legs, the small ones first, and what is left over."""
    if not hands:
        if may_leave or not legs:
            yield (), legs
        return
    least = len(legs) if hands == 1 and not may_leave else 1
    for size in range(max(least, 1), len(legs) - hands + 2):
        for group in combinations(legs, size):
            others = tuple(x for x in legs if x not in group)
            for groups, left in _dealt(others, hands - 1, may_leave):
                yield (group, *groups), left


def _planned(space: Space, boxes: list[Node]) -> list[_Task]:
    """Each box next to an earlier one if it can be. Trees leave a choice, so they come last."""
    trees: dict[int, Tree] = dict(space.trees)
    todo = sorted(boxes, key=lambda node: space.labels.family[node[0]] in trees)
    plan, known = [], set[int]()
    while todo:
        label, wires = node = next((x for x in todo if not known.isdisjoint(x[1])), todo[0])
        todo.remove(node)
        plan.append(_Task(label, wires, next((x for x in wires if x in known), None)))
        known.update(wires)
    return plan


def _is_convex(space: Space, nodes: Hypergraph) -> bool:
    """Whether each input reaches each output, so that no path can leave a match and come back."""
    (boundary, ends), *boxes = nodes
    n_in = sum(space.labels[boundary].starts)
    for start in ends[:n_in]:
        reached, before = {start}, 0
        while before != (before := len(reached)):
            for label, wires in boxes:
                n_inputs = space.labels[label].starts.count(False)
                if not reached.isdisjoint(wires[:n_inputs]):
                    reached.update(wires[n_inputs:])
        if not reached.issuperset(ends[n_in:]):
            return False
    return True
