"""What the command prints: each kind of result, as lines for people and fields for JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from scalable_props import Diagram, Proof
from scalable_props.deciding.verdicts import Comparison
from scalable_props.proving.refuting.judging import Opinion, second_opinion, shown
from scalable_props.proving.statements import wording
from scalable_props.proving.statements.statement import statement_of
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.promises import promise_of
from szx.command.advice import reworded
from szx.exchange.pyzx.zxlive import ZXLiveCheck
from szx.exchange.stim.detectors import Parities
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
    """A proof that has been checked: the verdict, what it rests on, and its statement in full."""
    statement, axioms = statement_of(proof), sorted(proof.axioms)
    prop, steps = proof.start.theory.prop.name, len(proof.steps)
    definitions, principles = statement.definitions + statement.remarks, sorted(proof.principles)
    opinion = second_opinion(proof)
    verdict = "valid" if opinion.values is None else "invalid"
    lines = [
        *(
            wording.section(f"{verdict}, ASSUMING", statement.hypotheses)
            or [f"{verdict}, with no assumptions"]
        ),
        *["but only up to ROUNDING: a step rounded a float"] * (not proof.exact),
        *[f"It rests on {', '.join(axioms)}."] * bool(axioms),
        *[f"It uses {', '.join(principles)}."] * bool(principles),
        _said(opinion),
        *wording.section("For all", statement.ranges),
        *wording.section("Where", definitions),
        f"In {prop}, by {several(steps, 'step')}:",
        *wording.equation(statement),
    ]
    details = {
        "assumptions": _assumptions(proof),
        "prop": prop,
        "steps": steps,
        "lhs": _sketch(proof.start),
        "rhs": _sketch(proof.result),
        "exact": proof.exact,
        "axioms": axioms,
        "principles": principles,
        "second_opinion": {
            "agreed": opinion.agreed,
            "differs_at": opinion.values and {str(x): text(y) for x, y in opinion.values.items()},
        },
        "statement": {
            "lhs": wording.side(statement.lhs),
            "rhs": wording.side(statement.rhs),
            "hypotheses": list(map(wording.clause, statement.hypotheses)),
            "symbols": list(map(wording.clause, statement.ranges)),
            "definitions": list(map(wording.clause, definitions)),
        },
    }
    if opinion.values is None:
        return Report(YES, verdict, lines, details)
    return Report(NO, verdict, lines, {**details, "reason": _said(opinion)})


def _said(opinion: Opinion) -> str:
    """The second opinion, as a line."""
    if opinion.values is not None:
        return (
            f"Second opinion: the steps follow, but the sides DIFFER {shown(opinion.values)}. "
            "A rule or a principle that it rests on is false of what the diagrams mean."
        )
    if opinion.agreed:
        return f"Second opinion: the sides agree at {several(opinion.agreed, 'small instance')}."
    return "No second opinion: no small instance could be evaluated."


def _assumptions(proof: Proof) -> list[str]:
    """The assumptions in brief: conditions, promises by their sides, and other rules by name."""
    facts = [text(fact) for fact in proof.assumptions if not isinstance(fact, Law)]
    # Any other rule among the assumptions of a loaded proof is the calculus's own, or was proved.
    for law in (x for x in proof.assumptions if isinstance(x, Law) and x.status == "assumed"):
        kept = promise_of(law)
        facts.append(f"{_sketch(kept.lhs)} = {_sketch(kept.rhs)}" if kept else law.name)
    return facts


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


def _sketch(diagram: Diagram) -> str:
    """The term if it is short, and otherwise its size and type."""
    return wording.term(diagram, wording.BRIEF) or wording.outline(diagram)
