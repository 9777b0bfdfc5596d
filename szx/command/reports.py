"""What the command prints: each kind of result, as lines for people and fields for JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from scalable_props import Diagram, Proof
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.promises import promise_of
from szx.command.advice import reworded
from szx.equality.verdicts import Comparison
from szx.exchange.stim_detectors import Parities
from szx.exchange.zxlive import ZXLiveCheck
from szx.wording import several

YES, NO, BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 70, 130

_ASKED = {
    "channels": "Compared the channels: the bits and the state that is left, on every input.",
    "unitaries": "Compared the unitaries before the final measurements, up to a global phase.",
    "outcomes": "Compared the outcomes: the distribution of the bits, with every input zero.",
}
_LISTED = 20
"""The most detectors that a line names."""


class Report(NamedTuple):
    """The outcome of a command: ``lines`` for people, and the rest for ``--json``."""

    status: int
    verdict: str
    lines: Sequence[str]
    details: Mapping[str, Any] = {}


def error(status: int, message: str) -> Report:
    """A failure."""
    return Report(status, "error", [], {"error": reworded(message)})


def undecided(cause: Exception, lines: Sequence[str], details: Mapping[str, Any]) -> Report:
    """No verdict, with the reason."""
    reason = reworded(str(cause)) or "Out of memory."
    shown = ["undecided", *reason.splitlines(), *lines]
    return Report(UNDECIDED, "undecided", shown, {"reason": reason, **details})


def asked(question: str) -> list[str]:
    """The line that names the question. That about two matrices needs none."""
    return [_ASKED[question]] if question in _ASKED else []


def of_comparison(found: Comparison, lines: Sequence[str], details: Mapping[str, Any]) -> Report:
    """The verdict on two diagrams."""
    verdict = "equal" if found else "different"
    try:
        first = found.describe("--tolerance ")
    except ValueError:  # As in `text`.
        first = verdict
    return Report(YES if found else NO, verdict, [first, *lines], {**_details(found), **details})


def of_parities(found: Parities) -> Report:
    """The verdict on the detectors and observables of a circuit."""
    verdict = "deterministic" if found else "random"
    lines, details = [verdict], {"detectors": found.detectors, "observables": found.observables}
    for letter, (kind, values) in zip("DL", details.items(), strict=True):
        line = f"{kind}: {len(values) - values.count(None)} of {len(values)} deterministic"
        for value, label in (None, "random"), (1, "always 1"):
            if names := [f"{letter}{i}" for i, x in enumerate(values) if x == value]:
                more = f" and {len(names) - _LISTED} more" * (len(names) > _LISTED)
                line += f"; {label}: {' '.join(names[:_LISTED])}{more}"
        lines.append(line if values else f"{kind}: none declared")
    return Report(YES if found else NO, verdict, lines, details)


def of_zxlive(found: ZXLiveCheck) -> Report:
    """The verdict on each step of a proof or a rule of ZXLive."""
    details = found.to_dict()
    for step in details["steps"]:
        step["reason"] = reworded(step["reason"])
    status = YES if found else UNDECIDED if found.verdict == "undecided" else NO
    return Report(status, details.pop("verdict"), reworded(str(found)).split("\n"), details)


def of_proof(proof: Proof) -> Report:
    """A proof that has been checked."""
    # Any other rule among the assumptions of a loaded proof is the calculus's own, or was proved.
    laws = [_law(x) for x in proof.assumptions if isinstance(x, Law) and x.status == "assumed"]
    facts = [text(fact) for fact in proof.assumptions if not isinstance(fact, Law)] + laws
    axioms = sorted(proof.axioms)
    prop, steps = proof.start.theory.prop.name, len(proof.steps)
    lhs, rhs = _sketch(proof.start), _sketch(proof.result)
    lines = [
        "valid, ASSUMING" if facts else "valid, with no assumptions",
        *(f"    {fact}" for fact in facts),
        *["but only up to ROUNDING: a step rounded a float"] * (not proof.exact),
        *[f"It rests on {', '.join(axioms)}."] * bool(axioms),
        f"In {prop}, by {several(steps, 'step')}:",
        f"    {lhs}",
        f"  = {rhs}",
    ]
    details = {"assumptions": facts, "prop": prop, "steps": steps, "lhs": lhs, "rhs": rhs}
    return Report(YES, "valid", lines, details | {"exact": proof.exact, "axioms": axioms})


def _law(law: Law) -> str:
    """A file may give a promise any name, so it is shown by its sides."""
    kept = promise_of(law)
    return f"{_sketch(kept.lhs)} = {_sketch(kept.rhs)}" if kept else law.name


def _details(found: Comparison) -> dict[str, Any]:
    witness: dict[str, Any] | None = None
    if found.witness:
        rows = zip(found.witness.states, found.witness.left, found.witness.right, strict=True)
        witness = {
            "entries": [
                {"inputs": x, "outputs": y, "a": text(a), "b": text(b)} for (x, y), a, b in rows
            ],
            "text": text(found.witness),
            "values": {str(x): text(value) for x, value in found.witness.values.items()},
        }
        # That of a channel has its own terms: the bits, and an entry of the density matrix.
        cases = getattr(found.witness, "cases", ())
        for entry, (given, left) in zip(witness["entries"], cases, strict=False):
            entry |= {"input": given._asdict(), "output": left._asdict()}
    ratio = None if found.ratio is None else text(found.ratio)
    return {
        "method": found.method,
        "tolerance": found.tolerance,
        "distance": found.distance,
        "suggestion": found.suggestion,
        "ratio": ratio,
        "witness": witness,
    }


def text(value: object, otherwise: str = "(too long to print)") -> str:
    """``str``, for a value that may hold a vast number."""
    try:
        return str(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return otherwise


def _is_large(matrix: Any) -> bool:
    return hasattr(matrix, "rows") and matrix.shape[0] * matrix.shape[1] > 64


def _sketch(diagram: Diagram) -> str:
    """The term if it is short, and otherwise its size and type."""
    if diagram.n_boxes <= 20 and not any(_is_large(x.box.data) for x in diagram.net.nodes):
        if 0 < len(term := text(diagram, "")) <= 200:
            return term
    dom, cod = (
        text(x) if len(x) <= 6 else f"{len(x)} registers" for x in (diagram.dom, diagram.cod)
    )
    return f"a diagram of {diagram.n_boxes} box{'es' * (diagram.n_boxes != 1)}, {dom} -> {cod}"
