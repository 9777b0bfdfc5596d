"""A proof that is made by hand, one move at a time. It needs no notebook."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

from scalable_props.algebra.sizes import as_size, tidy
from scalable_props.editor import script
from scalable_props.editor.catalogue import Catalogue
from scalable_props.editor.listing import Listing, frugally, without_advice
from scalable_props.editor.offers import Offer
from scalable_props.editor.parsing import parse
from scalable_props.editor.selection import Selection
from scalable_props.editor.shrinking import shrunk
from scalable_props.editor.unfusing import is_fusion
from scalable_props.editor.vocabulary import Vocabulary
from scalable_props.errors import BadInput, InvalidProof, NoProof, ScalableError, TypeMismatch
from scalable_props.limits import time_limit
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.locating.matching import isomorphism
from scalable_props.proving.planning import cutting
from scalable_props.proving.proof import Proof
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram, as_diagram, check_parallel

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

SECONDS = 10
"""The processor time that simplifying, cutting or finishing may take."""

_REPLAY_SECONDS = 60
"""Finishing has at least this long when it is replayed, since that machine may be slower."""

_GLIMPSE = 50
"""How many diagrams a search with the user's lemmas looks at, before the PROP's own strategy."""

Given = Mapping[str, object]


@dataclass(frozen=True)
class Stage:
    """The proof after a move, with a title for that move and the call that makes it."""

    proof: Proof
    is_reached: bool
    title: str
    call: script.Call | None

    @cached_property
    def graph(self) -> Graph:
        return Graph.of(self.proof.result)


class Draft:
    """Rewriting ``start`` by hand, towards a ``goal`` if there is one.

    ``assume`` is as for ``S.prove``. ``lemmas`` are rules to offer beside the PROP's own.
    Boxes and wires go by their numbers in ``diagram.net``. A move that raises changes nothing.

    >>> from szx import H, Z
    >>> work = Draft(H(3) >> H(3) >> Z(1, 2, size=3), Z(1, 2, size=3))
    >>> str(work.offers([0, 1])[0])
    'HH'
    >>> work.rewrite("HH", [0, 1])
    >>> work.is_reached, work.proof.check()
    (True, True)
    """

    def __init__(
        self,
        start: Diagram,
        goal: Diagram | None = None,
        assume: Iterable[Assumption] = (),
        lemmas: Iterable[Rule] = (),
    ) -> None:
        if (theory := as_diagram(start).theory) is None:
            raise BadInput("This empty diagram belongs to no PROP. Use S.id() in its place.")
        self.theory = cast("Scalable", theory)
        if goal is not None:
            check_parallel(start, goal := self.theory.derive(as_diagram(goal)).start)
        self.start, self.goal = start, goal
        facts = self.theory.derive(start if goal is None else start @ goal, assume).assumptions
        self._book = Catalogue(self.theory, facts, lemmas)
        self.assumptions, self.lemmas = facts, self._book.lemmas
        self.watchers: list[Callable[[], None]] = []
        self.stages, self.position = [self._stage(self.theory.derive(start, facts), "start")], 0

    @property
    def proof(self) -> Proof:
        """What has been done so far. Once the goal is reached, that is its ``result``."""
        return self.stage.proof

    @property
    def diagram(self) -> Diagram:
        """The diagram as it now is."""
        return self.stage.proof.result

    @property
    def is_reached(self) -> bool:
        """Whether the diagram is the goal, scalar included."""
        return self.stage.is_reached

    @property
    def python(self) -> str:
        """A program that makes the same moves, and leaves the same ``proof``."""
        calls = [stage.call for stage in self.stages[: self.position + 1] if stage.call]
        return script.write(self.start, self.goal, self.assumptions, self.lemmas, calls)

    @property
    def stage(self) -> Stage:
        return self.stages[self.position]

    def offers(
        self,
        boxes: Iterable[int] = (),
        wires: Iterable[int] = (),
        rule: Rule | str | None = None,
        backward: bool = False,
        given: Given | None = None,
    ) -> list[Offer]:
        """The uses of rules that hold all these boxes and wires: of all rules, or of one.

        ``given`` has arguments for that rule. Those that are strings are parsed.
        """
        rules = self._book.by_name()
        fusions = list(filter(is_fusion, rules.values()))
        listing = Listing(self.stage.proof, self._select(boxes, wires), fusions)
        if rule is None:
            return listing.everything(list(rules.values()))
        rule = self._book.find(rule)
        rule.check_names(given := given or {})
        arguments = {name: self._value(name, value) for name, value in given.items()}
        with _blaming(rule) if given else nullcontext(), time_limit(SECONDS), frugally():
            return listing.offers(rule, bool(backward), arguments)

    def rewrite(
        self,
        rule: Rule | str,
        boxes: Sequence[int] = (),
        wires: Sequence[int] = (),
        backward: bool = False,
        choice: int = 0,
        given: Given | None = None,
    ) -> None:
        """Take one of the `offers` of a rule."""
        offers = self.offers(boxes, wires, rule, backward, given)
        title = str(Offer(self._book.find(rule), bool(backward)))
        if not offers:
            with_these = " with these arguments" * bool(given)
            raise BadInput(f"The rule {title} does not apply to what is selected{with_these}.")
        offers[0].ready()
        if type(choice) is not int or not 0 <= choice < len(offers):
            raise BadInput(f"The rule {title} has {len(offers)} outcomes, and no number {choice}.")
        rule = next((name for name, known in self._book.by_name().items() if known is rule), rule)
        options = {"backward": bool(backward), "choice": choice, "given": dict(given or {})}
        call = script.Call("rewrite", rule, {"boxes": list(boxes), "wires": list(wires), **options})
        self._push(self.stage.proof >> self._taking(offers[choice]), title, call)

    def preview(self, offer: Offer) -> Diagram:
        """The whole diagram after one of the present offers."""
        return self._taking(offer).result

    def cut(self, sizes: object, boxes: Sequence[int] = (), wires: Sequence[int] = ()) -> None:
        """Cut one generator or one wire into parts, and whatever is joined to it likewise."""
        selection, parts = self._select(boxes, wires), self._value("sizes", sizes)
        if len(selection.boxes) + len(selection.wires) != 1:
            raise BadInput("Select one generator or one wire to cut.")
        if not isinstance(parts, list | tuple) or len(parts) < 2:
            raise BadInput("Give the sizes of two parts or more, with commas between them.")
        more, parts = self._derivation(), tuple(map(as_size, parts))
        with time_limit(SECONDS):
            for node in selection.boxes:
                if not isinstance(box := more.graph.boxes[node], Big):
                    raise BadInput(f"A {box.kind} is not cut as a whole. Select one of its wires.")
                cutting.push(more, cutting.distribute(more, node, parts))
            for port in selection.wires:
                if tidy(sum(parts) - (size := more.graph.register(port).size)) != 0:
                    raise BadInput(
                        f"The parts add up to {sum(parts)}, and the wire has size {size}."
                    )
                cutting.push(more, cutting.cut_wire(more, port, parts))
        call = script.Call("cut", sizes, {"boxes": list(boxes), "wires": list(wires)})
        self._push(self.stage.proof >> Proof.of(more), f"cut {', '.join(map(str, parts))}", call)

    def simplify(self) -> None:
        """Go on as ``S.simplify`` does, but end with no more boxes, or else raise `NoProof`."""
        with time_limit(SECONDS), frugally():
            more = shrunk(self._derivation(), self._book.searched())
        if not more.steps:
            raise NoProof("No rule simplifies this diagram.")
        self._push(self.stage.proof >> Proof.of(more), "simplify", script.Call("simplify"))

    def finish(self, seconds: float = SECONDS) -> None:
        """Ask ``S.prove`` for the rest of the way to the goal, or raise `NoProof`."""
        if self.goal is None or self.is_reached:
            raise BadInput(
                "The goal is reached already." if self.is_reached else "There is no goal."
            )
        so_far, rest = self.stage.proof, None
        prove = partial(self.theory.prove, self.diagram, self.goal, so_far.assumptions)
        rules = self._book.searched() if self.lemmas else None
        if rules and self.theory.strategy is not None:  # It knows no lemmas, so they go first.
            with suppress(NoProof):
                rest = prove(rules, limit=_GLIMPSE, seconds=seconds)
            rules = None
        rest = rest or prove(rules, seconds=seconds)
        call = script.Call("finish", None, {"seconds": max(seconds, _REPLAY_SECONDS)})
        self._push(so_far >> rest, "prove", call)

    def undo(self) -> None:
        """Take back the last move. It can be redone until another is made."""
        if self.position == 0:
            raise BadInput("There is nothing to undo.")
        self.go_to(self.position - 1)

    def redo(self) -> None:
        """Make again the move that was last undone."""
        if self.position + 1 == len(self.stages):
            raise BadInput("There is nothing to redo.")
        self.go_to(self.position + 1)

    def go_to(self, position: int) -> None:
        """Undo or redo until this many moves are made."""
        if type(position) is not int or not 0 <= position < len(self.stages):
            raise BadInput(f"A position is a number from 0 to {len(self.stages) - 1}.")
        self.position = position
        for watcher in self.watchers:
            watcher()

    def _push(self, proof: Proof, title: str, call: script.Call) -> None:
        self.stages[self.position + 1 :] = [self._stage(proof, title, call)]
        self.go_to(self.position + 1)

    def _stage(self, proof: Proof, title: str, call: script.Call | None = None) -> Stage:
        """The goal counts as reached only once the kernel has checked the whole way to it."""
        goal, proof = self.goal, proof.justified()
        if goal is not None and isomorphism(Graph.of(goal), Graph.of(proof.result)) is not None:
            with suppress(InvalidProof):  # They may have met only by rounding.
                whole = (proof >> self.theory.derive(goal)).justified()
                return Stage(whole, whole.check(), title, call)
        return Stage(proof, False, title, call)

    def _derivation(self) -> Derivation:
        return Derivation(self.diagram, self.stage.proof.assumptions)

    def _taking(self, offer: Offer) -> Proof:
        more = self._derivation()
        for step in offer.ready():
            more.take(step)
        return Proof.of(more)

    def _select(self, boxes: Iterable[int], wires: Iterable[int]) -> Selection:
        return Selection.of(self.diagram.net, self.stage.graph, boxes, wires)

    def _value(self, name: str, value: object) -> object:
        if not isinstance(value, str):
            return value
        known = self.start, self.goal, self.diagram, *self.assumptions
        try:
            with frugally():
                return parse(value, Vocabulary(self.theory, known))
        except ScalableError as error:
            raise BadInput(f"In {name}: {without_advice(error)}") from None


@contextmanager
def _blaming(rule: Rule) -> Iterator[None]:
    """A rule that is given a value of the wrong sort may fail in any way."""
    try:
        yield
    except BadInput:
        raise
    except (
        TypeMismatch,
        TypeError,
        ValueError,
        LookupError,
        AttributeError,
        ArithmeticError,
    ) as error:
        raise BadInput(f"These arguments do not suit the rule {rule.name}: {error}") from error
