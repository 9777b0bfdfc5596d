"""The generators of interacting Hopf algebras on registers, and the laws between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, wraps
from typing import Concatenate, ParamSpec, TypeVar

import sympy

from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.elements import Element
from scalable_props.algebra.matrices.formulas import Matrix
from scalable_props.algebra.sizes import Size
from scalable_props.caching import remembered
from scalable_props.errors import BadInput, NoProof
from scalable_props.proving.derivation import Derivation, rule_named
from scalable_props.proving.lemmas.bialgebras import Derivations
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting import matrices
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.structural import Sides
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.diagram import Diagram

Unfold = Callable[[Big], Proof | None]
"""Proves that a generator is a diagram of simpler ones, if it knows how."""

_MIRRORS = {"copy": "cocopy", "discard": "any", "add": "coadd", "zero": "iszero"}

P = ParamSpec("P")
T = TypeVar("T")

h, k, m, n, v = size_symbols("h k m n v")
"""The sizes in the statements of lemmas."""


def once(make: Callable[Concatenate[Hopf, P], T]) -> Callable[Concatenate[Hopf, P], T]:
    """Keep what a function makes for one PROP, for as long as that PROP lives."""

    @wraps(make)
    def kept(hopf: Hopf, /, *args: P.args, **options: P.kwargs) -> T:
        return hopf.made(make, *args, **options)

    return kept


class Hopf:
    """The matrices of a bialgebra over a field, in a PROP whose dagger is their converse.

    ``any`` is the mirror image of ``discard``, and ``iszero`` that of ``zero``.
    """

    def __init__(self, derivations: Derivations, loop: object, unfold: Unfold | None) -> None:
        self.box, self.theory = derivations.box, derivations.theory
        self.ring, self.unfold = derivations.ring.as_field("Elimination"), unfold
        self._derivations, self._loop, prop = derivations, loop, self.theory.prop
        self.made = remembered(lambda make, *args, **options: make(self, *args, **options))
        self.has_loops = bool(loop != 1)
        self._roles = cache(self._roles_at)
        if not prop.dagger:
            raise BadInput(f"Elimination needs mirror images, so {prop.name} needs dagger=True.")
        if self.has_loops and prop.scalar is None:
            raise BadInput(f"A loop is worth {loop}, but {prop.name} declares no scalar.")
        for name in _MIRRORS:
            if not isinstance(sole_box(getattr(self, name)(1)), Big):
                raise BadInput(f"Elimination needs {name} to be one generator, times a number.")

    # Diagrams.

    def wire(self, size: Size) -> Diagram:
        return self.theory.id(self.theory.wire(size, self.box.colour))

    def copy(self, size: Size) -> Diagram:
        return self.box.copy(2, size)

    def discard(self, size: Size) -> Diagram:
        return self.box.copy(0, size)

    def add(self, size: Size) -> Diagram:
        return self.box.add(2, size)

    def zero(self, size: Size) -> Diagram:
        return self.box.add(0, size)

    def any(self, size: Size) -> Diagram:
        return self.discard(size).dagger()

    def iszero(self, size: Size) -> Diagram:
        return self.zero(size).dagger()

    def gather(self, *sizes: Size) -> Diagram:
        return self.theory.gather(*(self.wire(size).dom for size in sizes))

    def loop(self, size: Size) -> Diagram:
        """The number that ``any >> discard`` is."""
        number = self.theory.prop.scalar if self.has_loops else None
        return self.theory.lift(number(self._loop), size) if number else self.theory.id()

    def scale(self, factor: Element, size: Size) -> Diagram:
        """Multiplication by an entry, as the PROP writes it."""
        bialgebra = self.box.bialgebra
        if bialgebra.scale and (bialgebra.scales_all or factor not in (0, 1)):
            return self.theory.lift(bialgebra.scale(factor), size)
        return self.wire(size) if factor else self.discard(size) >> self.zero(size)

    def role(self, box: Box | None) -> str | None:
        """The name of the generator that a box is, or else its kind if it is not `Big`."""
        if isinstance(box, Big):
            return self._roles(box.size).get(box)
        if box is not None and box.kind == self.box.name:
            return "converse" if box.is_dagger else "matrix"
        return None if box is None else box.kind

    def nodes(self, graph: Graph, role: str, among: Iterable[int] | None = None) -> list[int]:
        """The nodes that have a role."""
        nodes = graph.boxes if among is None else among
        return [node for node in nodes if self.role(graph.boxes.get(node)) == role]

    def _roles_at(self, size: Size) -> dict[Box | None, str]:
        found: dict[Box | None, str] = {}
        for name, mirror in _MIRRORS.items():
            diagram = getattr(self, name)(size)
            found |= {sole_box(diagram): name, sole_box(diagram.dagger()): mirror}
        return found

    # Matrices.

    def symbol(self, name: str, height: Size, width: Size) -> Matrix:
        return formulas.symbol(name, height, width, self.ring)

    def identity(self, size: Size) -> Matrix:
        return formulas.identity(size, self.ring)

    def zeros(self, height: Size, width: Size) -> Matrix:
        return formulas.zeros(height, width, self.ring)

    def negative(self, matrix: Matrix) -> Matrix:
        return formulas.scaled(self.ring.minus_one, matrix)

    def direct_sum(self, A: Matrix, B: Matrix) -> Matrix:
        upper, lower = self.zeros(A.shape[0], B.shape[1]), self.zeros(B.shape[0], A.shape[1])
        return formulas.vstack(formulas.hstack(A, upper), formulas.hstack(lower, B))

    # Laws and steps.

    @once
    def law(self, name: str) -> Rule:
        """A law of the bialgebra, or of how it meets its mirror image, at the size ``n``."""
        if name in matrices.LAWS:
            return self.settled(name, *matrices.bialgebra_law(self.box, name, n))
        wire, minus = self.wire(n), self.scale(self.ring.minus_one, n)
        copy, add, anything, iszero = self.copy(n), self.add(n), self.any(n), self.iszero(n)
        sides: dict[str, Sides] = {
            "test zero": (self.zero(n) >> iszero, self.theory.id()),
            "discard any": (anything >> self.discard(n), self.loop(n)),
            "add any": (wire @ anything >> add, self.discard(n) >> anything),
            "test a copy": (copy >> wire @ iszero, iszero >> self.zero(n)),
            "cocopy": (copy.dagger(), minus @ copy >> (add >> iszero) @ wire),
            "coadd": (add.dagger(), (anything >> copy >> wire @ minus) @ wire >> wire @ add),
        }
        return self.settled(name, *sides[name])

    def settled(self, name: str, lhs: Diagram, rhs: Diagram, *when: Condition) -> Rule:
        """An equation, proved from the PROP's rules or else assumed."""
        with suppress(NoProof):
            start, end = (Proof.of(Derivation(side), side) for side in (lhs, rhs))
            with suppress(BadInput):  # The sides may be one graph already.
                return (start >> end).lemma(name)
            return (start >> self._derivations.prove_law(lhs, rhs) >> end).lemma(name)
        return Rule(f"{self.box.name} {name}", lhs, rhs, when, "assumed")

    def use(
        self,
        derivation: Derivation,
        rule: Law | str,
        among: Iterable[int] = (),
        backward: bool = False,
        **arguments: object,
    ) -> list[int]:
        """Apply a lemma, or the matrices' rule of this name. Matrices give their own sides."""
        if isinstance(rule, str):
            rule = rule_named(self.theory, self.box.rule_name(rule))
        for name, symbol in getattr(rule.family, "symbols", {}).items():
            if symbol.is_Matrix:
                sides = zip(symbol.shape, arguments[name].shape, strict=True)  # type: ignore[attr-defined]
                arguments |= {x.name: y for x, y in sides if isinstance(x, sympy.Symbol)}
        given = {name: arguments[name] for name in rule.variables}
        instance, graph = rule.at(given), derivation.graph
        side, hosts = instance.rhs if backward else instance.lhs, list(among) or list(graph.boxes)
        if (nodes := next(_placements(side, graph, hosts, {}), None)) is None:
            raise NoProof(f"The rule {rule.name} does not apply here.")
        return derivation.use(rule, nodes, (), backward, **given)

    def relabel(self, derivation: Derivation, node: int, matrix: Matrix) -> int:
        """Give a node a matrix that the assumptions make equal to its own."""
        if (old := derivation.graph.boxes[node].data) == matrix:
            return node
        return self.use(derivation, "relabel", [node], A=old, B=matrix)[0]

    def factored(self, derivation: Derivation, node: int, A: Matrix, B: Matrix) -> list[int]:
        """Write the matrix at a node as ``A`` and then ``B``."""
        return self.use(derivation, "m", [self.relabel(derivation, node, B @ A)], True, A=A, B=B)


def _placements(
    side: Graph, graph: Graph, hosts: list[int], found: dict[int, int]
) -> Iterator[list[int]]:
    """Nodes for the boxes of a side. Legs keep their order, even where a PROP lets them bend."""
    own = next((node for node in side.boxes if node not in found), None)
    if own is None:
        yield list(found.values())
        return
    for host in hosts:
        if host not in found.values() and graph.boxes[host] == side.boxes[own]:
            more = found | {own: host}
            ends = ((i, *side.links[own, i]) for _, i in side.ports(own))
            if all(graph.links[host, i] == (more[x], j) for i, x, j in ends if x in more):
                yield from _placements(side, graph, hosts, more)


def sole_box(diagram: Diagram) -> Box | None:
    """The box that a diagram is, but for a number, if it is one."""
    boxes = list(Graph.of(diagram).boxes.values())
    return boxes[0] if len(boxes) == 1 else None
