"""Stating, finding and checking theorems for all sizes, each in a new process."""

import json
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

from benchmarks.harness import Row, within

_SCRIPT = """
import json, sys, time
import discopy, sympy
imported = time.process_time()
import szx, zh_example
from scalable_props import FormLemma
from scalable_props.calculi import ih, zw
from {module} import {table}
theorem, start = {table}[sys.argv[1]], time.process_time()
{statement}
axioms = proof.axioms
took = time.process_time() - start
def opened(proof):
    is_form = lambda step: isinstance(step.rule, FormLemma)
    inner = (opened(x.rule.derivation(**x.arguments)) if is_form(x) else 1 for x in proof.steps)
    return sum(inner)
counts = len(proof.steps), opened(proof)
lemmas = [x for x in axioms if proof.start.theory.rules[x].status == "lemma"]
print(json.dumps([took / imported, took, imported, sys.argv[1], counts, lemmas]))
"""


class Family(NamedTuple):
    """A table of theorems, the code that proves one, and how many import times that may take.

    ``long`` is how many steps they take in all with no shortening and no lemma about a normal form.
    """

    title: str
    table: str
    long: int
    statement: str = "proof = szx.prove(*theorem())"
    target: int = 5


_PROMISED = "lhs, rhs, *promises = theorem(); proof = szx.prove(lhs, rhs, promises)"
_INDUCTIVE = "lhs, rhs, size = theorem(); proof = szx.prove(lhs, rhs, induct=size)"
_ANY = "lhs, rhs, *facts = theorem(); proof = lhs.theory.prove(lhs, rhs, facts)"
_LINEAR = "S = ih.from_name('IH over {}'); proof = theorem(S).prove(S)"
_CALCULI = "tests.scalable_props.calculi"

FAMILIES = [
    Family("The paper's applications", "tests.szx.theorems.THEOREMS", 814, target=3),
    Family("Graph states", "tests.szx.graph_theorems.THEOREMS", 2349),
    Family("CSS codes and inverses", "tests.szx.css_theorems.THEOREMS", 722),
    Family("Oracles", "tests.szx.oracle_theorems.THEOREMS", 213, _PROMISED),
    Family("The Fourier transform", "tests.szx.algorithms.recursions.FOURIER", 3, _INDUCTIVE),
    Family("IH over QQ", f"{_CALCULI}.ih_theorems.THEOREMS", 985, _LINEAR.format("QQ")),
    Family("IH over GF(7)", f"{_CALCULI}.ih_theorems.THEOREMS", 985, _LINEAR.format("GF(7)")),
    Family("ZH", "tests.zh_example.theorems.REQUIRED", 469, "proof = zh_example.prove(*theorem())"),
    Family("ZW", f"{_CALCULI}.zw_theorems.THEOREMS", 30, "proof = zw.ZW.prove(*theorem())"),
]
FURTHER = Family("Further theorems", "tests.further_theorems.THEOREMS", 1005, _ANY)


def rows() -> Iterator[Row]:
    counts, opened = [], []
    for title, path, _, statement, target in (*FAMILIES, FURTHER):
        module, table = path.rsplit(".", 1)
        script = _SCRIPT.format(module=module, table=table, statement=statement)
        commands = (
            [sys.executable, "-c", script, x] for x in getattr(import_module(module), table)
        )
        runs = [json.loads(subprocess.check_output(command)) for command in commands]
        _, ours, importing, name, (steps, _), _ = max(runs)
        trusted = "".join(f"; {run[3]} trusts `{lemma}`" for run in runs for lemma in run[-1])
        length = f"{steps} step" + "s" * (steps != 1)
        label = f"{title}, the slowest of {len(runs)}: {name} ({length}){trusted}"
        yield within(label, ours, importing, target)
        counts.append(sum(run[4][0] for run in runs))
        opened.append(sum(run[4][1] for run in runs))
    *counts, further = counts
    for family, count in zip(FAMILIES, counts, strict=True):
        yield _steps(f"Steps: {family.title}", count, family.long)
    long = sum(family.long for family in FAMILIES)
    yield _a_third("Steps of all those", sum(counts), long)
    yield _steps("The same, with the normal-form lemmas written out", sum(opened[:-1]), long)
    yield _a_third(f"Steps: {FURTHER.title}", further, FURTHER.long)


def _a_third(name: str, count: int, long: int) -> Row:
    return replace(_steps(name, count, long), target="≤ 33%", met=3 * count <= long)


def _steps(name: str, count: int, long: int) -> Row:
    return Row(name, f"{count:,}", f"{long:,}", f"{count / long:.0%}")
