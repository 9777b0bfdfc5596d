"""The arguments of the command, and its help."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from typing import Any, NoReturn

from scalable_props import BadInput
from szx.exchange.openqasm.programs import PHASE_CONVENTIONS
from szx.exchange.stim.circuits import DIALECTS


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise BadInput(f"{message}\n{self.format_usage().strip()}")


def parser() -> argparse.ArgumentParser:
    """It leaves the name of the subcommand in ``command``."""
    whole = _Parser(prog="szx", description="Compare, draw and check scalable ZX diagrams.")
    whole.add_argument("--version", action="version", version=f"szx {_version()}")
    commands = whole.add_subparsers(required=True, metavar="{equal,draw,check,code}")

    def command(name: str, summary: str, statuses: str) -> argparse.ArgumentParser:
        epilog = f"Exit status: {statuses}."
        each = commands.add_parser(name, help=summary, description=summary, epilog=epilog)
        each.set_defaults(command=name)
        if name != "draw":
            _flag(each, "--json", "print one JSON object")
        if name != "code":
            meaning = "how to read the tags of a .stim file, such as S[T], which is T in tsim"
            each.add_argument("--dialect", choices=DIALECTS, help=meaning)
            _flag(each, "--noiseless", "drop the noise of a .stim file")
        meaning = "the most memory to plan for, in GiB (default: 4)"
        each.add_argument("--memory", type=_positive(float), metavar="GIB", help=meaning)
        return each

    diagram = "a diagram: saved JSON, .qasm, .qc, .stim, or the JSON of PyZX or ZXLive"
    each = command(
        "equal",
        "Decide whether two diagrams have the same matrix, or two circuits the same channel.",
        "0 equal, 1 different, 2 bad input, 3 undecided",
    )
    each.add_argument("a", metavar="A", help=diagram)
    each.add_argument("b", metavar="B", help="another")
    _flag(each, "--up-to-scalar", "allow any factor but zero")
    meaning = "count as equal what is at most this far apart, such as 1e-6 for rounded angles"
    each.add_argument("--tolerance", type=float, metavar="T", help=meaning)
    meaning = "the processor time to spend (default: 60, and no limit for Clifford diagrams)"
    each.add_argument("--seconds", type=_positive(float), metavar="S", help=meaning)
    meaning = "whose global phases U, u2 and u3 have in OpenQASM 3 (default: qiskit)"
    each.add_argument("--phases", choices=list(PHASE_CONVENTIONS), default="qiskit", help=meaning)
    questions = each.add_mutually_exclusive_group()
    meaning = "compare the unitaries before them, up to a global phase"
    _flag(questions, "--ignore-final-measurements", meaning)
    _flag(questions, "--outcomes", "compare only the distributions of the bits, from all zeros")

    each = command("draw", "Draw a circuit, a diagram or a proof.", "0 drawn, 2 bad input")
    each.add_argument("file", metavar="FILE", help=f"a saved proof, or {diagram}")
    meaning = "a .svg, .png, .pdf, .tikz, .tex or .html"
    each.add_argument("-o", "--output", required=True, metavar="OUT", help=meaning)
    meaning = "the most boxes, or gates of a circuit, to draw"
    each.add_argument("--max-boxes", type=_positive(int), metavar="N", help=meaning)
    _flag(
        each, "--no-statement", "leave a proof's hypotheses, ranges and definitions to the caption"
    )

    each = command(
        "check",
        "Replay a proof, or check that the detectors of a Stim circuit are deterministic.",
        "0 valid or deterministic, 1 invalid or random, 2 bad input, 3 undecided",
    )
    meaning = "a proof that save wrote, a .zxp or .zxr of ZXLive, or a .stim circuit"
    each.add_argument("file", metavar="FILE", help=meaning)

    each = command(
        "code",
        "Print n and k of a CSS code, and verify its encoder.",
        "0 verified, 1 failed, 2 bad input, 3 undecided",
    )
    meaning = "the X checks, one to a row: text, .npy, .npz, Matrix Market or alist"
    each.add_argument("hx", metavar="HX", help=meaning)
    each.add_argument("hz", metavar="HZ", help="the Z checks, likewise")
    _flag(each, "--rows-first", "alists list rows first, as those of ldpc do")
    return whole


def _flag(owner: argparse._ActionsContainer, name: str, meaning: str) -> None:
    owner.add_argument(name, action="store_true", help=meaning)


def _positive(kind: Callable[[str], float]) -> Callable[[str], float]:
    def read(text: str) -> float:
        with suppress(ValueError):
            if 0 < (number := kind(text)) < 1e100:
                return number
        wanted = "whole number" if kind is int else "number"
        raise argparse.ArgumentTypeError(f"expected a positive {wanted}, not {text[:50]!r}")

    return read


def _version() -> str:
    try:
        return metadata.version("scalable-props")
    except metadata.PackageNotFoundError:
        return "(not installed)"
