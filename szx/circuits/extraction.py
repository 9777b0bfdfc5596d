"""Recognising a circuit in a diagram, however it was built.

A *frontier* holds one spider for each qubit, and starts at the inputs. Whatever lies on it becomes
a gate and leaves the graph. A spider with one edge left is a Hadamard, and the frontier moves on.
A diagram that is used up in this way is a number times a unitary, and nothing else is assumed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from scalable_props import Diagram
from scalable_props.algebra import bits
from scalable_props.algebra.numbers.values import Value
from scalable_props.limits import tick, ticking
from szx.circuits.diagrams import Unitary
from szx.circuits.program import (
    CZ,
    FAN,
    LINEAR,
    PARITIES,
    Block,
    Gate,
    H,
    Program,
    Z,
    inverse,
    swaps,
)
from szx.circuits.spiders import Bundle, SpiderGraph, edges_of
from szx.circuits.turns import NONE, QUARTER, Turn
from szx.equality.values import phase_of

_HALF = Turn(2 * QUARTER)


def program_of(diagram: Diagram) -> Program | None:
    """The gates of an SZX diagram that is a unitary times a number, if they can be found.

    >>> from szx import Z, cnot
    >>> len(program_of(cnot([[1]])).gates), program_of(Z(1, 2) >> Z(2, 0) @ Z(0, 1))
    (3, None)
    """
    if isinstance(diagram, Unitary):
        return diagram.program
    if diagram.dom.size != diagram.cod.size:
        return None
    return _Extraction(SpiderGraph(diagram)).program()


class _Extraction:
    """``near`` holds the neighbours of each spider that is left, and ``held`` its bundles.

    A *hub* is a red spider with a leaf: a phase on the parity of its other neighbours.
    """

    def __init__(self, graph: SpiderGraph) -> None:
        roots = [graph.root(v) for v in ticking(range(len(graph.parents)))]
        self.near: dict[int, set[int]] = {
            v: set() for v, root in ticking(enumerate(roots)) if v == root
        }
        self.turns: dict[int, Turn] = {}
        for v, turn in ticking(graph.phases):
            self._turn(roots[v], turn)
        for u, v in ticking(graph.edges):
            self._toggle(roots[u], roots[v])
        self.bundles = {
            i: Bundle([roots[v] for v in lefts], [roots[v] for v in rights], rows)
            for i, (lefts, rights, rows) in enumerate(graph.bundles)
        }
        self.held: dict[int, set[int]] = defaultdict(set)
        for i, bundle in self.bundles.items():
            for v in (*bundle.lefts, *bundle.rights):
                self.held[v].add(i)
        self.n, self.outputs = len(graph.inputs), [roots[v] for v in graph.outputs]
        self.frontier = {roots[v]: qubit for qubit, v in ticking(enumerate(graph.inputs))}
        self.final = set(self.outputs)
        self.scalar, self.exponent, self.phase = graph.scalar, graph.exponent, NONE
        self.gates: list[Gate] = []
        self.todo, self.reached = list(self.frontier), set[int]()
        self._find_hubs()

    def program(self) -> Program | None:
        if len(self.frontier) < self.n or len(self.final) < self.n:
            return None
        while True:
            self._advance()
            if self.final == self.frontier.keys() and not self.reached:
                if not any(self.near[v] for v in self.final):
                    return self._finished()
            tick()
            if not (self._take_bundles() or self._loosen() or self._eliminate() or self._pivot()):
                return None

    def _finished(self) -> Program | None:
        """What is still there is joined to nothing else. The simplest of such parts are numbers."""
        for hub in [x for x, leaf in self.hubs.items() if self.near.get(x) == {leaf}]:
            self._gadget(hub)
        for v in self.near.keys() - self.final:
            if self.near[v] or self.held.get(v):
                return None
            self.scalar *= Value() + phase_of([self.turns.get(v, NONE).angle])
        gates = [*self.gates, *swaps(self.frontier[v] for v in self.outputs)]
        return Program(self.n, gates, self.phase, self.scalar * Value(self.exponent))

    def _turn(self, v: int, turn: Turn) -> None:
        self.turns[v] = self.turns[v] + turn if v in self.turns else turn

    def _toggle(self, u: int, v: int) -> None:
        if u == v:
            self._turn(u, _HALF)
        elif v in self.near[u]:
            self.near[u].remove(v)
            self.near[v].remove(u)
        else:
            self.near[u].add(v)
            self.near[v].add(u)

    def _is_pauli(self, v: int) -> bool:
        """Whether a spider is summed over, and has no phase but a sign."""
        is_inner = v not in self.frontier and v not in self.final
        return is_inner and self.turns.get(v, NONE) in (NONE, _HALF)

    def _find_hubs(self) -> None:
        self.hubs: dict[int, int] = {}
        for leaf, near in ticking(self.near.items()):
            if len(near) == 1 and not (leaf in self.frontier or leaf in self.final):
                if not self.held.get(leaf) and leaf not in self.hubs:
                    self.hubs.update((hub, leaf) for hub in near if self._is_pauli(hub))

    def _advance(self) -> None:
        near, frontier, todo, gates = self.near, self.frontier, self.todo, self.gates
        while todo:
            if (qubit := frontier.get(v := todo.pop())) is None:
                continue
            if (turn := self.turns.pop(v, NONE)) != NONE:
                gates.append((Z, qubit, 0, turn))
            for u in list(near[v]):
                if u in frontier:
                    gates.append((CZ, qubit, frontier[u], None))
                    near[u].remove(v)
                    near[v].remove(u)
                    if len(near[u]) < 2:
                        todo.append(u)
                elif u in self.hubs and not self.held.get(u):
                    if all(w in frontier or w == self.hubs[u] for w in near[u]):
                        self._gadget(u)
            if held := self.held.get(v):
                self.reached |= held
            elif len(near[v]) == 1 and v not in self.final:
                if (u := min(near[v])) not in self.hubs:
                    near[u].remove(v)
                    self._hadamards([v], [u])

    def _hadamards(self, olds: Sequence[int], news: Sequence[int]) -> None:
        if not len(self.near) % 256:
            tick()
        for v, u in zip(olds, news, strict=True):
            self.frontier[u] = qubit = self.frontier.pop(v)
            self.gates.append((H, qubit, 0, None))
            del self.near[v]
            self.todo.append(u)
            self.exponent += 1

    def _hub_turn(self, hub: int) -> Turn:
        """Remove a hub and its leaf, and return the angle that they put on a parity."""
        turn = self.turns.pop(leaf := self.hubs.pop(hub), NONE)
        del self.near[hub], self.near[leaf]
        self.exponent += 2
        if self.turns.pop(hub, NONE) == NONE:
            return turn
        self.phase += turn
        return -turn

    def _gadget(self, hub: int) -> None:
        legs = sorted(self.near[hub] - {self.hubs[hub]})
        for v in legs:
            self.near[v].remove(hub)
        self.todo += [v for v in legs if len(self.near[v]) < 2]
        self._parities(legs, [(1 << len(legs)) - 1], [self._hub_turn(hub)])

    def _parities(self, legs: Sequence[int], rows: Sequence[int], turns: Sequence[Turn]) -> None:
        turns = [turn for turn, row in zip(turns, rows, strict=True) if row]
        if turns:
            block = Block(self._qubits(legs), [row for row in rows if row], turns=turns)
            self.gates.append((PARITIES, 0, 0, block))

    def _qubits(self, spiders: Iterable[int]) -> list[int]:
        return [self.frontier[v] for v in spiders]

    def _take_bundles(self) -> bool:
        count = len(self.bundles)
        for i in sorted(self.reached):
            lefts, rights, rows = self.bundles[i]
            if len({*lefts, *rights}) < len(lefts) + len(rights):
                continue
            if not all(v in self.frontier for v in lefts):
                if not all(v in self.frontier for v in rights):
                    continue
                lefts, rights, rows = rights, lefts, bits.transpose(rows, len(lefts))
            if self._take(lefts, rights, rows):
                self._drop(i)
        return len(self.bundles) < count

    def _take(self, lefts: Sequence[int], rights: Sequence[int], rows: Sequence[int]) -> bool:
        """Make a gate of a bundle that has all of its ``lefts`` on the frontier, if it is one."""
        n_reached = sum(v in self.frontier for v in rights)
        if n_reached == len(rights):
            self.gates.append((FAN, 0, 0, Block(self._qubits(lefts), rows, self._qubits(rights))))
        elif all(v in self.hubs and len(self.near[v]) == len(self.held[v]) == 1 for v in rights):
            self._parities(lefts, rows, [self._hub_turn(v) for v in rights])
        elif n_reached or len(lefts) != len(rights) or any(v in self.hubs for v in rights):
            return False
        elif any(self.near[v] or len(self.held[v]) > 1 or v in self.final for v in lefts):
            return False
        elif inverse(rows) is None:
            return False
        else:
            self.gates.append((LINEAR, 0, 0, Block(self._qubits(lefts), rows)))
            self._hadamards(lefts, rights)
        return True

    def _drop(self, i: int) -> Bundle:
        self.reached.remove(i)
        bundle = self.bundles.pop(i)
        for v in (*bundle.lefts, *bundle.rights):
            self.held[v].discard(i)
            self.todo.append(v)
        return bundle

    def _loosen(self) -> bool:
        """Turn the bundles that the frontier has reached into single edges."""
        if not self.reached:
            return False
        for i in sorted(self.reached):
            for u, v in edges_of(self._drop(i)):
                self._toggle(u, v)
            tick()
        self._look_again()
        return True

    def _look_again(self) -> None:
        self.todo += self.frontier
        self._find_hubs()

    def _eliminate(self) -> bool:
        """Add up rows of the frontier, if that leaves a spider with one edge."""
        inner = [v for v in self.frontier if v not in self.final]
        beyond, k = sorted({u for v in inner for u in self.near[v]}), len(inner)
        bit = {u: 1 << k + i for i, u in enumerate(beyond)}
        tagged = (sum(map(bit.__getitem__, self.near[v])) | 1 << i for i, v in enumerate(inner))
        rows = list(bits.reduced_echelon(tagged).values())
        singles = (beyond[x.bit_length() - k - 1] for x in rows if (x >> k).bit_count() == 1)
        if all(u in self.hubs for u in singles):
            return False
        change = inverse(bits.transpose([row & (1 << k) - 1 for row in rows], k))
        assert change is not None
        self.gates.append((LINEAR, 0, 0, Block(self._qubits(inner), change)))
        for v, row in zip(inner, rows, strict=True):
            for u in self.near[v] ^ {beyond[i] for i in bits.ones(row >> k)}:
                self._toggle(u, v)
        self._look_again()
        return True

    def _pivot(self) -> bool:
        """Sum over two neighbours with no phase but a sign, next to the frontier."""

        def is_free(v: int) -> bool:
            return self._is_pauli(v) and not self.held.get(v)

        beyond = sorted({u for v in self.frontier for u in self.near[v] if is_free(u)})
        inner = ((u, v) for u in beyond for v in self.near[u] if is_free(v))
        hubs = (u for u in beyond if u in self.hubs)
        outer = ((u, v) for u in hubs for v in self.near[u] & self.frontier.keys() - self.final)
        if (pair := next(inner, None) or next(outer, None)) is None:
            return False
        u, v = pair
        if v in self.frontier:  # Two Hadamards take it off the frontier: one is a gate.
            self.frontier[new := min(-1, *self.near) - 1] = qubit = self.frontier.pop(v)
            self.gates.append((H, qubit, 0, None))
            self.near[new] = set()
            self._toggle(new, v)
            self.exponent -= 1
        (f, s), (g, t) = ((self.near.pop(x) - {u, v}, self.turns.pop(x, NONE)) for x in pair)
        for x in f | g:
            self.near[x] -= {u, v}
        for x in f:
            self._turn(x, t)
            for y in g:
                self._toggle(x, y)
        for y in g:
            self._turn(y, s)
        self.phase += s if t == _HALF else NONE
        self.exponent += 2
        self._look_again()
        return True
