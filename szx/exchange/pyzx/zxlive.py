"""Checking the proofs (.zxp) and the rules (.zxr) that ZXLive saves, step by step."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy

from scalable_props import BadInput, TooLarge
from scalable_props.deciding.verdicts import Witness
from scalable_props.errors import Undecided
from szx.comparing import compare, equal
from szx.exchange.pyzx.json_fields import Json, checked, field, parse_json
from szx.exchange.pyzx.json_files import open_graph, variable_types
from szx.exchange.pyzx.open_graphs import OpenGraph, boundaries, to_diagram
from szx.exchange.pyzx.phases import is_boolean, with_booleans
from szx.exchange.pyzx.spelling import with_spiders
from szx.exchange.sources import Source, brief, text_of

VERDICTS = "equal", "proportional", "undecided", "different"
"""From the best to the worst."""

MAX_DEPTH = 100
"""How deep groups may nest."""

Ends = tuple[list[Hashable], list[Hashable]]


@dataclass(frozen=True)
class StepCheck:
    """One step: ``verdict`` is one of `VERDICTS`, and ``before = ratio * after``.

    The steps inside the group ``"2"`` have the numbers ``"2.1"``, ``"2.2"`` and so on.
    ``tolerance`` is ``None`` for a verdict that owes nothing to floating point.
    """

    number: str
    name: str
    verdict: str
    ratio: sympy.Expr | None = None
    witness: Witness | None = None
    tolerance: float | None = None
    reason: str = ""

    def __str__(self) -> str:
        name = "".join(x if x.isprintable() else " " for x in self.name)
        parts = [f"{'  ' * self.number.count('.')}{self.number}. {name}: {self.verdict}"]
        if self.verdict == "proportional" and self.ratio is not None:
            parts.append(f"before = ({self.ratio}) * after")
        if self.tolerance:
            parts.append(f"in floating point, with tolerance {self.tolerance:g}")
        return "; ".join(str(x) for x in [*parts, self.witness, self.reason] if x)

    def to_dict(self) -> Json:
        """The fields, as JSON can hold them."""
        witness = self.witness and {
            "states": [list(state) for state in self.witness.states],
            "left": list(map(str, self.witness.left)),
            "right": list(map(str, self.witness.right)),
            "values": {str(x): str(value) for x, value in self.witness.values.items()},
        }
        return vars(self) | {"ratio": _text(self.ratio), "witness": witness}


@dataclass(frozen=True)
class ZXLiveCheck:
    """What `check_zxlive` found. It is true if every step keeps the matrix, up to a scalar.

    ``kind`` is ``"proof"`` or ``"rule"``. A rule has one step, from its left side to its right.
    """

    kind: str
    steps: tuple[StepCheck, ...]
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """The worst verdict of any step."""
        return max((x.verdict for x in self.steps), key=VERDICTS.index, default="equal")

    @property
    def ratio(self) -> sympy.Expr | None:
        """The number with ``first = ratio * last``, if that of every step is known."""
        ratios = [x.ratio for x in self.steps if "." not in x.number]
        return sympy.Mul(*ratios) if self and None not in ratios else None

    def __bool__(self) -> bool:
        return self.verdict in ("equal", "proportional")

    def __str__(self) -> str:
        worst = ", ".join(x.number for x in self.steps if x.verdict == self.verdict)
        summary = {
            "equal": "keeps the matrix, scalar included",
            "proportional": "keeps the matrix up to a scalar",
            "undecided": f"is undecided at step {worst}",
            "different": f"changes the matrix at step {worst}",
        }[self.verdict]
        if self.verdict == "proportional" and self.ratio is not None:
            summary += f": first = ({self.ratio}) * last"
        return "\n".join([f"The {self.kind} {summary}.", *map(str, self.steps), *self.notes])

    def to_dict(self) -> Json:
        """The verdict, the ratio and the fields, as JSON can hold them."""
        return {
            "verdict": self.verdict,
            "kind": self.kind,
            "ratio": _text(self.ratio),
            "steps": [step.to_dict() for step in self.steps],
            "notes": list(self.notes),
        }


def _text(number: sympy.Expr | None) -> str | None:
    return None if number is None else str(number)


def check_zxlive(source: Source) -> ZXLiveCheck:
    """Whether each step of a ZXLive proof or rule keeps the matrix. It takes a path or the text.

    >>> import json
    >>> from szx import H, Id, Scalar
    >>> from szx.exchange import to_pyzx_json
    >>> left, right = to_pyzx_json(Scalar(2) @ H() >> H()), to_pyzx_json(Id(1))
    >>> rule = json.dumps({"lhs_graph": left, "rhs_graph": right, "name": "cancel"})
    >>> print(check_zxlive(rule).steps[0])
    1. cancel: proportional; before = (2) * after
    """
    with text_of(source) as text:
        kind, graphs, steps = _contents(checked(parse_json(text), dict, "The file"))
        declared = {x for _, data in graphs for x in variable_types(data).items()}
        booleans = dict(sorted(declared))
        sides = [_side(where, data, booleans) for where, data in graphs]
        checks = [_check(x, sides[x.before], sides[x.after], kind == "rule") for x in steps]
    notes = [
        f"The variable {brief(name)} is boolean in some graphs only, and was taken to be so in all."
        for name, flag in booleans.items()
        if flag and (name, False) in declared
    ]
    return ZXLiveCheck(kind, tuple(checks), tuple(notes))


class _Step(NamedTuple):
    """``before`` and ``after`` are places in the list of graphs."""

    number: str
    name: str
    before: int
    after: int


class _Side(NamedTuple):
    """A graph, with its boundary in the order of the file, and as declared or drawn if it is."""

    graph: OpenGraph
    boundary: list[Hashable]
    declared: Ends | None
    drawn: Ends | None
    has_scalar: bool


@contextmanager
def _at(where: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"In {where}: {error}") from None


def _object(value: object, what: str) -> Json:
    """Older files hold each part as a string of JSON."""
    if isinstance(value, str) and "tikzpicture" in value[:100]:
        raise BadInput(
            "It is TikZ, as only the first ZXLive wrote. Save the file from a later one."
        )
    found: Json = checked(parse_json(value) if isinstance(value, str) else value, dict, what)
    return found


def _contents(data: Json) -> tuple[str, list[tuple[str, Json]], list[_Step]]:
    graphs: list[tuple[str, Json]] = []

    def graph(entry: Json, key: str, where: str) -> int:
        with _at(where):
            graphs.append((where, _object(field(entry, key, (dict, str)), "The graph")))
        return len(graphs) - 1

    def steps(entries: list[object], before: int, prefix: str) -> Iterator[_Step]:
        if prefix.count(".") > MAX_DEPTH:
            raise BadInput(f"Groups of steps nest past the limit of {MAX_DEPTH}.")
        for i, entry in enumerate(entries, 1):
            with _at(where := f"step {prefix}{i}"):
                step = _object(entry, "A step")
                if "diff" in step and "graph" not in step:
                    raise BadInput("It lists changes, as only the first ZXLive did, and no graph.")
                name = field(step, "display_name" if step.get("display_name") else "rule", str)
                group = checked(step.get("grouped_rewrites") or [], list, "A group")
            yield _Step(f"{prefix}{i}", name, before, after := graph(step, "graph", where))
            yield from steps(group, before, f"{prefix}{i}.")
            before = after

    if "initial_graph" in data:
        first = graph(data, "initial_graph", "the initial graph")
        return "proof", graphs, list(steps(field(data, "proof_steps", list), first, ""))
    if "lhs_graph" not in data:
        raise BadInput("This is no ZXLive proof or rule: it has no initial_graph or lhs_graph.")
    sides = graph(data, "lhs_graph", "the left side"), graph(data, "rhs_graph", "the right side")
    return "rule", graphs, [_Step("1", field(data, "name", str, "") or "rule", *sides)]


def _side(where: str, data: Json, booleans: dict[str, bool]) -> _Side:
    with _at(where):
        scalar = _object(data.get("scalar", {}), "The scalar")
        has_scalar = not scalar.get("is_unknown")
        graph = with_spiders(open_graph(data if has_scalar else data | {"scalar": {}}, booleans))
        boundary = [v for v, vertex in graph.vertices.items() if vertex.kind == "boundary"]
        boundaries(replace(graph, inputs=[], outputs=boundary))  # This raises if it is damaged.
    declared = drawn = None
    with suppress(BadInput):  # Editing a graph leaves its lists as they were.
        declared = boundaries(graph) if graph.inputs or graph.outputs else None
    with suppress(BadInput):
        drawn = boundaries(replace(graph, inputs=[], outputs=[]))
    return _Side(graph, boundary, declared, drawn, has_scalar)


def _pairings(before: _Side, after: _Side, is_rule: bool) -> list[tuple[Ends, Ends]]:
    """The ways in which the file may mean the two boundaries to correspond.

    A rewrite renumbers the vertices but keeps their order, and the user may have moved them.
    """
    ours, theirs = before.declared or before.drawn, after.declared or after.drawn
    if is_rule or before.declared and after.declared:
        if not ours or not theirs:
            raise Undecided("The inputs and outputs are not listed, nor clear from the picture.")
        return [(ours, theirs)]
    ours = ours or ([], before.boundary)
    is_same = set(before.boundary) == set(after.boundary)
    in_order = dict(zip(before.boundary, (before if is_same else after).boundary, strict=True))
    found = [(ours, ([in_order[v] for v in ours[0]], [in_order[v] for v in ours[1]]))]
    if is_same and not after.declared:
        return found
    here, there = ({v: x.graph.vertices[v][1:3] for v in x.boundary} for x in (before, after))
    at = {place: v for v, place in there.items()}
    if after.declared and len(after.declared[0]) == len(ours[0]) and before.drawn:
        theirs = after.declared
    elif len(at) == len(there) and at.keys() == set(here.values()):
        theirs = [at[here[v]] for v in ours[0]], [at[here[v]] for v in ours[1]]
    else:
        return found
    return found if theirs == found[0][1] else [*found, (ours, theirs)]


def _check(step: _Step, before: _Side, after: _Side, is_rule: bool) -> StepCheck:
    blank = StepCheck(step.number, step.name, "different")
    if (m := len(before.boundary)) != (n := len(after.boundary)):
        return replace(blank, reason=f"The boundary has {m} wires before, and {n} after.")
    try:
        pairings = _pairings(before, after, is_rule)
        if "extract" in step.name.lower():  # It makes a new graph, whose order says nothing.
            pairings = pairings[-1:]
        first, *others = (_compared(blank, (before, after), ends) for ends in pairings)
    except (Undecided, TooLarge) as error:
        return replace(blank, verdict="undecided", reason=" ".join(str(error).split()))
    if any(other.verdict != first.verdict for other in others):
        reason = (
            f"It is {first.verdict} if the boundaries correspond by their order in the file, and "
            f"{others[0].verdict} if by their places. List the inputs and outputs."
        )
        return replace(blank, verdict="undecided", reason=reason)
    if first.verdict != "different" and not (before.has_scalar and after.has_scalar):
        return replace(first, verdict="proportional", ratio=None, reason="A scalar is unknown.")
    return first


def _compared(blank: StepCheck, sides: tuple[_Side, _Side], ends: tuple[Ends, Ends]) -> StepCheck:
    if (m := len(ends[0][0])) != (n := len(ends[1][0])):
        return replace(blank, reason=f"There are {m} inputs before, and {n} after.")
    a, b = (
        with_booleans(to_diagram(replace(side.graph, inputs=inputs, outputs=outputs)))
        for side, (inputs, outputs) in zip(sides, ends, strict=True)
    )
    found = compare(a, b, up_to_scalar=True)
    blank = replace(blank, witness=found.witness, tolerance=found.tolerance)
    if not found:
        return blank
    varies = found.ratio is None or any(map(is_boolean, found.ratio.free_symbols))
    if found.ratio == 1 or varies and equal(a, b):
        return replace(blank, verdict="equal", ratio=sympy.S.One)
    reason = "The scalar depends on the boolean variables." * varies
    return replace(blank, verdict="proportional", ratio=found.ratio, reason=reason)
