"""The ``szx`` command: equal, draw, check and code. Its exit status is the verdict."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import TextIO

from scalable_props import BadInput, Diagram, InvalidProof, Proof, ScalableError
from scalable_props.errors import Undecided
from scalable_props.files import is_saved, load
from scalable_props.files.envelope import Snapshot
from scalable_props.limits import memory_limit
from szx.calculus import SZX
from szx.command import reports
from szx.command.options import parser
from szx.command.reports import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, NO, UNDECIDED, YES, Report
from szx.comparing import compare
from szx.exchange.check_files import read_code
from szx.exchange.diagram_files import read_file, snapshot, suffix
from szx.exchange.extensions import TRANSLATIONS
from szx.exchange.questions import compare_circuits, fitted
from szx.exchange.stim_detectors import check_detectors
from szx.exchange.zxlive import check_zxlive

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
    names, notes = (options.a, options.b), list[str]()
    a, b = (_comparable(path, options, notes) for path in names)
    if options.outcomes:
        question = "outcomes"
    elif a.theory != SZX or b.theory != SZX:
        question = "unitaries" if options.ignore_final_measurements else "channels"
    else:
        question, as_read = "matrices", b
        if (b := fitted(a, b, names)[1]) is not as_read:
            notes.append(f"{names[1]} cuts the same wires into other registers, so it was rewired.")
    lines, details = [*reports.asked(question), *notes], {"question": question, "notes": notes}
    given = {x: y for x in ("tolerance", "seconds") if (y := getattr(options, x)) is not None}
    try:
        if question == "matrices":
            found = compare(a, b, options.up_to_scalar, **given)
        else:
            found = compare_circuits(
                a, b, question, up_to_scalar=options.up_to_scalar, names=names, **given
            )
    except (ScalableError, MemoryError) as error:
        if isinstance(error, BadInput):
            raise
        return reports.undecided(error, lines, details)
    return reports.of_comparison(found, lines, {"up_to_scalar": options.up_to_scalar, **details})


def _draw(options: argparse.Namespace) -> Report:
    limit = {"max_boxes": options.max_boxes} if options.max_boxes else {}
    read_file(options.file, options.dialect, options.noiseless).draw(options.output, **limit)
    return Report(YES, "drawn", [])


def _check(options: argparse.Namespace) -> Report:
    kind = suffix(options.file)
    file = snapshot(options.file) if kind in (".stim", ".zxp", ".zxr") else options.file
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


def _comparable(path: str, options: argparse.Namespace, notes: list[str]) -> Diagram:
    """The diagram in a file, as an SZX diagram or a mixed one."""
    if isinstance(diagram := read_file(path, options.dialect, options.noiseless), Proof):
        raise BadInput(f"{path} holds a proof, not a diagram. Use szx check.")
    if diagram.theory == SZX or diagram.theory.prop.name == "Mixed":
        return diagram
    if (translate := TRANSLATIONS.get(name := diagram.theory.prop.name)) is None:
        raise BadInput(
            f"{path} holds a diagram of {name}, and only ZX can be compared, or a calculus with "
            f"an entry point in [{TRANSLATIONS.name}]."
        )
    try:
        image = translate(diagram)
        if not isinstance(image, Diagram) or image.theory not in (None, SZX):
            raise BadInput(f"Its entry point in [{TRANSLATIONS.name}] gives no SZX diagram.")
    except ScalableError as error:
        raise BadInput(f"{path}: Cannot translate this {name} diagram to ZX. {error}") from None
    notes.append(f"{path} is a {name} diagram, so it was translated to ZX.")
    return image
