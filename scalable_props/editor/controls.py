"""What each click does. The page sends actions and shows a ``view``; both are plain JSON."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import TypeVar

from scalable_props.drawing.formats import markup
from scalable_props.drawing.legend import Legend
from scalable_props.drawing.options import Options
from scalable_props.editor.draft import Draft
from scalable_props.editor.offers import Offer, is_remote
from scalable_props.editor.pictures import Json, brief, clickable, picture, picture_of_rule
from scalable_props.errors import BadInput, ScalableError
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.rule import Rule
from scalable_props.proving.statements.statement import statement_of
from scalable_props.syntax.diagram import Diagram

T = TypeVar("T")

MOST_PICTURES = 60
"""How many offers have a picture of their own. Any offer can be previewed."""

_MOST_ON_A_CARD = 40
"""A card has room for this many boxes and outer wires. Past that it shows the rule in general."""


class Controls:
    """A draft, with a selection and the offers there. ``options`` are those of pictures.

    Each part of the ``view`` is replaced when it changes. ``stage`` and ``menu`` have a ``serial``,
    which an action repeats, so that a click on what is no longer shown does nothing.
    """

    def __init__(self, draft: Draft, options: Mapping[str, object]) -> None:
        Options.read(options := {"gates": False, **options})  # Rules need the boxes inside gates.
        self.draft, self._options, self._serial = draft, options, 0
        self._goal = lru_cache(1)(partial(picture, options=options))
        self._legend: Legend | None = None
        self.view: dict[str, Json] = {"reply": {}, "script": {}}
        self._boxes, self._wires, self._offers = list[int](), list[int](), list[Offer]()
        self._given: dict[str, object] = {}
        self._show_stage()
        draft.watchers.append(self._show_stage)

    def act(self, action: object) -> None:
        """Do what the page asks. The ``reply`` says what went wrong, if anything."""
        actions: dict[str, Callable[[Json], str | None]] = {
            "select": self._select,
            "preview": self._preview,
            "apply": self._apply,
            "cut": lambda x: self.draft.cut(_field(x, "sizes", str), self._boxes, self._wires),
            "simplify": lambda _: self.draft.simplify(),
            "finish": lambda _: self.draft.finish(),
            "undo": lambda _: self.draft.undo(),
            "redo": lambda _: self.draft.redo(),
            "go": lambda x: self.draft.go_to(_field(x, "position", int)),
            "python": lambda _: self.view.update(script={"text": self.draft.python}),
        }
        action = action if isinstance(action, dict) else {}
        reply: Json = {"to": action.get("id")}
        try:
            if (name := _field(action, "do", str)) not in actions:
                raise BadInput(f"The editor has no action {name[:40]!r}.")
            reply["text"] = actions[name](action) or ""
        except ScalableError as error:
            reply["error"] = str(error)
        except KeyboardInterrupt:
            reply["error"] = "It was interrupted."
        except Exception as error:  # A user's own rule may raise anything. The page must be told.
            reply["error"] = f"{type(error).__name__}: {error}"
        self.view["reply"] = reply

    def _select(self, action: Json) -> None:
        self._check(action, "stage")
        boxes, wires = _field(action, "boxes", list), _field(action, "wires", list)
        self._show_menu(boxes, wires, self.draft.offers(boxes, wires), {})

    def _offer(self, action: Json) -> Offer:
        self._check(action, "menu")
        if not 0 <= (index := _field(action, "offer", int)) < len(self._offers):
            raise BadInput(f"There is no offer number {index}.")
        return self._offers[index]

    def _preview(self, action: Json) -> None:
        if action.get("serial") == self.view["menu"]["serial"]:
            offer = self._offer(action)
            shown = (
                picture(self._shown(self.draft.preview(offer)), self._options)
                if offer.steps
                else picture_of_rule(offer.rule, offer.backward, in_full=True)
            )
            self.view["preview"] = {**shown, "serial": self._serial, "offer": action["offer"]}

    def _apply(self, action: Json) -> str | None:
        offer, given, where = self._offer(action), self._given, (self._boxes, self._wires)
        if offer.needs:
            typed = _field(action, "given", dict)
            given = {**given, **{name: _field(typed, name, str) for name in offer.needs}}
            found = self.draft.offers(*where, offer.rule, offer.backward, given)
            if len(found) > 1:
                self._show_menu(*where, found, given)
                return f"With these arguments, {offer} has {len(found)} outcomes. Choose one."
        self.draft.rewrite(offer.rule, *where, offer.backward, offer.choice, given)
        return None

    def _check(self, action: Json, part: str) -> None:
        if action.get("serial") != self.view[part]["serial"]:
            raise BadInput("The editor has changed since then. Try again.")

    def _show_stage(self) -> None:
        draft, proof = self.draft, self.draft.stage.proof
        self._serial += 1
        goals = [] if draft.goal is None else [draft.goal]
        if (options := Options.read(self._options)).statement:
            self._legend = Legend(statement_of(proof, goals), options)
        self.view["stage"] = {
            **clickable(self._shown(draft.diagram), draft.stage.graph, self._options),
            "serial": self._serial,
            "goal": self._goal(self._shown(goals[0])) if goals else None,
            "reached": draft.is_reached,
            "moves": [stage.title for stage in draft.stages],
            "position": draft.position,
            "steps": len(proof.steps),
            "statement": markup.table(self._legend.sections) if self._legend else "",
        }
        self._show_menu([], [], [] if draft.is_reached else draft.offers(), {})

    def _shown(self, diagram: Diagram) -> Diagram:
        return self._legend.shown(diagram) if self._legend else diagram

    def _show_menu(
        self, boxes: list[int], wires: list[int], offers: list[Offer], given: dict[str, object]
    ) -> None:
        self._boxes, self._wires, self._offers, self._given = boxes, wires, offers, given
        self._serial += 1
        cards = [self._card(offer, i < MOST_PICTURES) for i, offer in enumerate(offers)]
        self.view["menu"] = {
            "serial": self._serial,
            "boxes": boxes,
            "wires": wires,
            "offers": cards,
        }
        self.view["preview"] = {}

    def _card(self, offer: Offer, is_drawn: bool) -> Json:
        rule, others = offer.rule, dict.fromkeys(x.rule.name for x in offer.steps[:-1])
        is_folded = is_remote(offer) or not (self._boxes or self._wires or self._given)
        shown: Json = {}
        if is_drawn and not is_folded:
            shown = (
                picture(self._shown(offer.replacement), self._options)
                if _fits(offer)
                else picture_of_rule(rule, offer.backward)
            )
        return {
            **shown,
            "rule": rule.name,
            "backward": offer.backward,
            "boxes": sorted(offer.boxes),
            "note": offer.obstacle or f"first uses {', '.join(others)}" * bool(others),
            "ready": bool(offer.steps),
            "folded": is_folded,
            "needs": [[name, _hint(rule, name)] for name in offer.needs],
        }


def _fits(offer: Offer) -> bool:
    sides = ((x.instance.lhs if x.backward else x.instance.rhs) for x in offer.steps[-1:])
    return any(len(side.boxes) + len(side.boundary) <= _MOST_ON_A_CARD for side in sides)


def _hint(rule: Rule, name: str) -> str:
    """The value that a variable has in the picture of its rule, unless that is just its name."""
    with suppress(ScalableError):
        if isinstance(rule, Schema) and (text := brief(rule.example[name])) != name:
            return text
    return ""


def _field(action: Json, name: str, kind: type[T]) -> T:
    if not isinstance(value := action.get(name), kind):
        raise BadInput(f"The action needs a {kind.__name__} for {name}.")
    return value
