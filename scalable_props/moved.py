"""Names that pickles of earlier releases refer to, at the places where they were then."""

import sys
from types import ModuleType

from scalable_props.algebra import elements, fields, semirings
from scalable_props.deciding.small_matrices import AtEntry, counterexample
from scalable_props.proving import proof, rule
from scalable_props.rewriting import kernel, steps
from scalable_props.syntax import definitions, recursion


def install() -> None:
    """Make each old path resolve."""
    vars(semirings).update(_bit=elements.as_bit)
    vars(kernel).update(Place=steps.Place)
    vars(definitions).update(Recursion=recursion.Recursion)
    alias("scalable_props.rewriting.proof", _restored=proof._restored, Match=proof.Match)
    alias("scalable_props.rewriting.rule", _registered=rule.registered, Rule=rule.Rule)
    alias(
        "scalable_props.proving.counterexamples",
        Counterexample=AtEntry,
        counterexample=counterexample,
    )
    alias("scalable_props.calculi.ih.fields", named=fields.named)


def alias(path: str, **contents: object) -> None:
    """Make a module that is gone resolve, with these names in it."""
    sys.modules[path] = ModuleType(path)
    vars(sys.modules[path]).update(contents)
