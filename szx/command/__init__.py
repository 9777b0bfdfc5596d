"""The ``szx`` command: equal, draw, check and code. Its exit status is the verdict."""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from typing import Any, NamedTuple, NoReturn, TextIO

from scalable_props import BadInput, Diagram, InvalidProof, Proof, ScalableError, TypeMismatch
from scalable_props.files import load
from scalable_props.rewriting.laws import Law
from scalable_props.rewriting.promises import promise_of
from szx.calculus import SZX
from szx.comparing import compare
from szx.equality.verdicts import Comparison
from szx.exchange.check_files import read_code
from szx.exchange.diagram_files import read_file
from szx.exchange.extensions import TRANSLATIONS
from szx.exchange.stim_circuits import DIALECTS

YES, NO, BAD_INPUT, UNDECIDED, INTERNAL_ERROR, INTERRUPTED = 0, 1, 2, 3, 70, 130


class Report(NamedTuple):
    """The outcome of a command: ``lines`` for people, and the rest for ``--json``."""

    status: int
    verdict: str
    lines: Sequence[str]
    details: Mapping[str, Any] = {}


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
            options = _parser().parse_args(arguments)
        except SystemExit:  # After --help or --version.
            return Report(YES, "", [])
        report: Report = options.run(options)
        return report
    except ScalableError as error:
        return _error(BAD_INPUT, str(error))
    except (Exception, SystemExit) as error:  # Python would exit with 1, which here is a verdict.
        if os.environ.get("SZX_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        cause = f"{type(error).__name__}: {_text(error)}"
        return _error(INTERNAL_ERROR, f"Internal error ({cause}). SZX_TRACEBACK=1 shows where.")


def _error(status: int, message: str) -> Report:
    return Report(status, "error", [], {"error": message})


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


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}\n{self.format_usage().strip()}")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="szx", description="Compare, draw and check scalable ZX diagrams.")
    parser.add_argument("--version", action="version", version=f"szx {_version()}")
    commands = parser.add_subparsers(required=True, metavar="{equal,draw,check,code}")

    def command(run: Any, statuses: str, **operands: str) -> argparse.ArgumentParser:
        name, summary = run.__name__.lstrip("_"), run.__doc__
        epilog = f"Exit status: {statuses}."
        each = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
        each.set_defaults(run=run)
        for operand, meaning in operands.items():
            each.add_argument(operand, metavar=operand.upper(), help=meaning)
        if run is not _draw:
            each.add_argument("--json", action="store_true", help="print one JSON object")
        if run in (_equal, _draw):
            meaning = "how to read the tags of a .stim file, such as S[T], which is T in tsim"
            each.add_argument("--dialect", choices=DIALECTS, help=meaning)
        return each

    diagram = "a diagram: saved JSON, .qasm, .stim, or the JSON of PyZX or ZXLive"
    matrix = "checks, one to a row: text, .npy, .npz, Matrix Market or alist"
    command(
        _equal, "0 equal, 1 different, 2 bad input, 3 undecided", a=diagram, b="another"
    ).add_argument("--up-to-scalar", action="store_true", help="allow any factor but zero")
    command(_draw, "0 drawn, 2 bad input", file=f"a saved proof, or {diagram}").add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help="a .svg, .png, .pdf, .tikz, .tex or .html",
    )
    command(_check, "0 valid, 1 invalid, 2 bad input", proof="a proof that save wrote")
    statuses = "0 verified, 1 failed, 2 bad input, 3 undecided"
    command(_code, statuses, hx=f"the X {matrix}", hz="the Z checks, likewise").add_argument(
        "--rows-first", action="store_true", help="alists list rows first, as those of ldpc do"
    )
    return parser


def _version() -> str:
    try:
        return metadata.version("scalable-props")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _equal(options: argparse.Namespace) -> Report:
    """Decide whether two diagrams have the same matrix."""
    notes: list[str] = []
    a, b = (_in_szx(path, options.dialect, notes) for path in (options.a, options.b))
    if (a.dom, a.cod) != (b.dom, b.cod):
        try:
            b = SZX.rewire(a.dom, b.dom) >> b >> SZX.rewire(b.cod, a.cod)
        except TypeMismatch:
            raise BadInput(
                f"The diagrams have different types: {options.a} takes {a.dom.size} qubits to "
                f"{a.cod.size}, and {options.b} takes {b.dom.size} to {b.cod.size}."
            ) from None
        notes.append(f"{options.b} cuts the same wires into other registers, so it was rewired.")
    try:
        found = compare(a, b, options.up_to_scalar)
    except (ScalableError, MemoryError) as error:
        if isinstance(error, BadInput):
            raise
        return _undecided(error, notes, {"notes": notes})
    details = {**_details(found), "up_to_scalar": options.up_to_scalar, "notes": notes}
    verdict = "equal" if found else "different"
    return Report(YES if found else NO, verdict, [_text(found, verdict), *notes], details)


def _draw(options: argparse.Namespace) -> Report:
    """Draw a diagram or a proof."""
    read_file(options.file, options.dialect).draw(options.output)
    return Report(YES, "drawn", [])


def _check(options: argparse.Namespace) -> Report:
    """Replay a saved proof against the rules of its calculus."""
    try:
        proof = load(options.proof)
    except InvalidProof as error:
        return Report(NO, "invalid", [f"invalid: {error}"], {"reason": str(error)})
    if not isinstance(proof, Proof):
        raise BadInput(f"{options.proof} holds a diagram, not a proof.")
    # Any other rule among the assumptions of a loaded proof is the calculus's own, or was proved.
    laws = [_law(x) for x in proof.assumptions if isinstance(x, Law) and x.status == "assumed"]
    facts = [_text(fact) for fact in proof.assumptions if not isinstance(fact, Law)] + laws
    axioms = sorted(proof.axioms)
    prop, steps = proof.start.theory.prop.name, len(proof.steps)
    lhs, rhs = _sketch(proof.start), _sketch(proof.result)
    lines = [
        "valid, ASSUMING" if facts else "valid, with no assumptions",
        *(f"    {fact}" for fact in facts),
        *["but only up to ROUNDING: a step rounded a float"] * (not proof.exact),
        *[f"It rests on {', '.join(axioms)}."] * bool(axioms),
        f"In {prop}, by {steps} step{'s' * (steps != 1)}:",
        f"    {lhs}",
        f"  = {rhs}",
    ]
    details = {"assumptions": facts, "prop": prop, "steps": steps, "lhs": lhs, "rhs": rhs}
    return Report(YES, "valid", lines, details | {"exact": proof.exact, "axioms": axioms})


def _law(law: Law) -> str:
    """A file may give a promise any name, so it is shown by its sides."""
    kept = promise_of(law)
    return f"{_sketch(kept.lhs)} = {_sketch(kept.rhs)}" if kept else law.name


def _code(options: argparse.Namespace) -> Report:
    """Print n and k of a CSS code, and verify its encoder."""
    code, notes = read_code(options.hx, options.hz, options.rows_first)
    details, numbers = {"n": code.n, "k": code.k, "notes": notes}, f"n = {code.n}, k = {code.k}"
    try:
        checks = code.verify().checks
    except (ScalableError, MemoryError) as error:
        return _undecided(error, [numbers, *notes], details)
    status, verdict = (YES, "verified") if all(checks.values()) else (NO, "failed")
    lines = [numbers, f"encoder: {verdict}", *(f"  {x}: {_text(y)}" for x, y in checks.items())]
    outcomes = {x: y.equal for x, y in checks.items()}
    return Report(status, verdict, [*lines, *notes], {**details, "checks": outcomes})


def _in_szx(path: str, dialect: str | None, notes: list[str]) -> Diagram:
    if isinstance(diagram := read_file(path, dialect), Proof):
        raise BadInput(f"{path} holds a proof, not a diagram. Use szx check.")
    if diagram.theory == SZX:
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


def _undecided(error: Exception, lines: list[str], details: Mapping[str, Any]) -> Report:
    reason = str(error) or "Out of memory."
    shown = ["undecided", *reason.splitlines(), *lines]
    return Report(UNDECIDED, "undecided", shown, {"reason": reason, **details})


def _details(found: Comparison) -> dict[str, Any]:
    witness = None
    if found.witness:
        rows = zip(found.witness.states, found.witness.left, found.witness.right, strict=True)
        witness = {
            "entries": [
                {"inputs": x, "outputs": y, "a": _text(a), "b": _text(b)} for (x, y), a, b in rows
            ],
            "values": {str(x): _text(value) for x, value in found.witness.values.items()},
        }
    ratio = None if found.ratio is None else _text(found.ratio)
    return {
        "method": found.method,
        "tolerance": found.tolerance,
        "ratio": ratio,
        "witness": witness,
    }


def _text(value: Any, otherwise: str = "(too long to print)") -> str:
    try:
        return str(value)
    except ValueError:  # Python refuses to print an integer of thousands of digits.
        return otherwise


def _is_large(matrix: Any) -> bool:
    return hasattr(matrix, "rows") and matrix.shape[0] * matrix.shape[1] > 64


def _sketch(diagram: Diagram) -> str:
    """The term if it is short, and otherwise its size and type."""
    if diagram.n_boxes <= 20 and not any(_is_large(x.box.data) for x in diagram.net.nodes):
        if 0 < len(text := _text(diagram, "")) <= 200:
            return text
    dom, cod = (
        _text(x) if len(x) <= 6 else f"{len(x)} registers" for x in (diagram.dom, diagram.cod)
    )
    return f"a diagram of {diagram.n_boxes} box{'es' * (diagram.n_boxes != 1)}, {dom} -> {cod}"
