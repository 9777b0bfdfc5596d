"""Names that pickles of earlier releases refer to, at the places where they were then."""

import sys
from types import ModuleType

from scalable_props.algebra import elements, semirings
from scalable_props.proving import proof, rule
from scalable_props.rewriting import kernel, steps
from scalable_props.syntax import definitions, recursion


def install() -> None:
    """Make each old path resolve."""
    vars(semirings).update(_bit=elements.as_bit)
    vars(kernel).update(Place=steps.Place)
    vars(definitions).update(Recursion=recursion.Recursion)
    for name, contents in {
        "scalable_props.rewriting.proof": {"_restored": proof._restored, "Match": proof.Match},
        "scalable_props.rewriting.rule": {"_registered": rule.registered, "Rule": rule.Rule},
    }.items():
        sys.modules[name] = ModuleType(name)
        vars(sys.modules[name]).update(contents)
