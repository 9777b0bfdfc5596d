"""The ``szx`` command: equal, draw, check and code. Its exit status is the verdict."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from typing import TextIO

from scalable_props import BadInput, Diagram, InvalidProof, Proof, ScalableError, TypeMismatch
from scalable_props.errors import Undecided
from scalable_props.files import is_saved, load
from scalable_props.files.envelope import Snapshot
from scalable_props.limits import memory_limit
from szx.calculus import SZX
from szx.command import reports
from szx.command.advice import reworded
from szx.command.calculi import in_one_calculus
from szx.command.options import parser
from szx.command.reports import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, NO, UNDECIDED, YES, Report
from szx.comparing import compare
from szx.equality.channels.questions import are_read_apart, compare_circuits, fitted, is_mixed
from szx.equality.conventions import conventions_of, marked
from szx.exchange.check_files import read_code
from szx.exchange.diagram_files import ZXLIVE, read_file, snapshot, suffix
from szx.exchange.extensions import h_boxes
from szx.exchange.pyzx.zxlive import check_zxlive
from szx.exchange.stim.detectors import check_detectors

__all__ = ["BAD_INPUT", "INTERNAL_ERROR", "INTERRUPTED", "NO", "UNDECIDED", "YES", "Report", "main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its exit status.

    >>> main(["--version"])  # doctest: +ELLIPSIS
    szx ...
    0
    """
    arguments = list(sys.argv[1:] if argv is None else argv)
    try:
        report = _run(arguments)
        if report.verdict == "error":
            _write(sys.stderr, f"szx: {report.details['error']}".splitlines())
        if "--json" in arguments and report.verdict:
            fields = {"verdict": report.verdict, "status": report.status, **report.details}
            _write(sys.stdout, [json.dumps(fields)])
        else:
            _write(sys.stdout, report.lines)
        return report.status
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        with suppress(OSError, ValueError):
            _write(sys.stderr, [f"szx: Cannot write the result: {error}."])
        return INTERNAL_ERROR


def _run(arguments: list[str]) -> Report:
    try:
        try:
            options = parser().parse_args(arguments)
        except SystemExit:  # After --help or --version.
            return Report(YES, "", [])
        run = {"equal": _equal, "draw": _draw, "check": _check, "code": _code}[options.command]
        with memory_limit(options.memory * 2**30) if options.memory else nullcontext():
            return run(options)
    except ScalableError as error:
        return reports.error(BAD_INPUT, str(error))
    except (Exception, SystemExit) as error:  # Python would exit with 1, which here is a verdict.
        if os.environ.get("SZX_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        cause = f"{type(error).__name__}: {reports.text(error)}"
        return reports.error(
            INTERNAL_ERROR, f"Internal error ({cause}). SZX_TRACEBACK=1 shows where."
        )


def _write(stream: TextIO | None, lines: Sequence[str]) -> None:
    """Print and flush. Names come from files, so control characters are spelt out."""
    if stream is None:
        return
    shown = ("".join(x if x.isprintable() else ascii(x)[1:-1] for x in line) for line in lines)
    text, encoding = "".join(line + "\n" for line in shown), stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError as error:
        # Python flushes once more as it exits, and would complain then.
        with open(os.devnull, "w") as nowhere, suppress(OSError):
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):
            raise


def _equal(options: argparse.Namespace) -> Report:
    names = options.a, options.b
    first, second = (_diagram(name, options) for name in names)
    a, b, notes = in_one_calculus(first, second, names)
    a, b = (x if x is y else marked(x, conventions_of(y)) for x, y in [(a, first), (b, second)])
    if (question := _question(options, a, b)) == "matrices":
        as_read, b = b, fitted(a, b, names)[1]
        if b is not as_read:
            notes.append(f"{names[1]} cuts the same wires into other registers, so it was rewired.")
    elif question != "outcomes" and are_read_apart(a, b):
        notes.append("The files read their bits from different qubits. --outcomes allows for that.")
    lines, details = [*reports.asked(question), *notes], {"question": question, "notes": notes}
    scalar, tolerance, seconds = options.up_to_scalar, options.tolerance, options.seconds
    given = {x: y for x, y in [("tolerance", tolerance), ("seconds", seconds)] if y is not None}
    try:
        if question != "matrices":
            found = compare_circuits(a, b, question, up_to_scalar=scalar, names=names, **given)
        elif a.theory == SZX:
            found = compare(a, b, scalar, **given)
        else:
            found = h_boxes().theory.compare(a, b, scalar, tolerance=tolerance, seconds=seconds)
    except (ScalableError, MemoryError) as error:
        if isinstance(error, BadInput | TypeMismatch):
            raise
        return reports.undecided(error, lines, details)
    found = replace(found, notes=tuple(map(reworded, found.notes)))
    notes += found.notes
    return reports.of_comparison(found, lines, {"up_to_scalar": scalar, **details})


def _diagram(path: str, options: argparse.Namespace) -> Diagram:
    found = read_file(path, options.dialect, options.noiseless, options.phases)
    if isinstance(found, Proof):
        raise BadInput(f"{path} holds a proof, not a diagram. Use szx check.")
    return found


def _question(options: argparse.Namespace, a: Diagram, b: Diagram) -> str:
    if options.outcomes:
        return "outcomes"
    if options.ignore_final_measurements:
        return "unitaries"
    return "channels" if is_mixed(a) or is_mixed(b) else "matrices"


def _draw(options: argparse.Namespace) -> Report:
    from szx.exchange.gate_pictures import draw_gates  # Only this command needs the pictures.

    found = read_file(options.file, options.dialect, options.noiseless)
    if isinstance(found, Proof) or not draw_gates(found, options.output, options.max_boxes):
        given = {"max_boxes": options.max_boxes} if options.max_boxes else {}
        found.draw(options.output, statement=not options.no_statement, **given)
    return Report(YES, "drawn", [])


def _check(options: argparse.Namespace) -> Report:
    kind = suffix(options.file)
    file = snapshot(options.file) if kind in (".stim", *ZXLIVE) else options.file
    if isinstance(file, Snapshot) and not is_saved(file):
        if kind != ".stim":
            return reports.of_zxlive(check_zxlive(file))
        try:
            found = check_detectors(file, dialect=options.dialect, noiseless=options.noiseless)
        except Undecided as error:
            return reports.undecided(error, [], {})
        return reports.of_parities(found)
    try:
        proof = load(file)
    except InvalidProof as error:
        return Report(NO, "invalid", [f"invalid: {error}"], {"reason": str(error)})
    if not isinstance(proof, Proof):
        raise BadInput(f"{options.file} holds a diagram, not a proof.")
    return reports.of_proof(proof)


def _code(options: argparse.Namespace) -> Report:
    code, notes = read_code(options.hx, options.hz, options.rows_first)
    details, numbers = {"n": code.n, "k": code.k, "notes": notes}, f"n = {code.n}, k = {code.k}"
    try:
        checks = code.verify().checks
    except (ScalableError, MemoryError) as error:
        return reports.undecided(error, [numbers, *notes], details)
    status, verdict = (YES, "verified") if all(checks.values()) else (NO, "failed")
    lines = [
        numbers,
        f"encoder: {verdict}",
        *(f"  {x}: {reports.text(y)}" for x, y in checks.items()),
    ]
    outcomes = {x: y.equal for x, y in checks.items()}
    return Report(status, verdict, [*lines, *notes], {**details, "checks": outcomes})
