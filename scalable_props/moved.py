"""The module paths and names of earlier releases, which their pickles and programs refer to."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

from scalable_props.algebra.matrices import elements, semirings
from scalable_props.deciding.small_matrices import AtEntry, counterexample
from scalable_props.proving import proof, rule
from scalable_props.rewriting import kernel, steps
from scalable_props.syntax import definitions, recursion

_NOW: dict[str, str] = {}
"""The path of each module that has moved, by its old one."""


class _Forwarder(MetaPathFinder, Loader):
    """Imports a module by its old path. It is asked only about paths that nothing else finds."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in _NOW else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_NOW[module.__name__])


def moved(old: str, new: str, names: str) -> None:
    """Record that some modules went from one package to another. ``a:b`` was also renamed."""
    for before, _, after in (name.partition(":") for name in names.split()):
        _NOW[f"{old}.{before}"] = f"{new}.{after or before}"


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
    moved(
        "scalable_props.algebra",
        "scalable_props.algebra.numbers",
        "balls estimates exact facts simplest values",
    )
    moved(
        "scalable_props.algebra",
        "scalable_props.algebra.matrices",
        "binary bitmatrix columns conditions entries entrywise formulas inverses products "
        "quadratic semirings strips",
    )
    moved(
        "scalable_props.drawing",
        "scalable_props.drawing.placing",
        "alone:single columns crossings facing:orientation fitting lanes placement routes "
        "rows spacing steady",
    )
    moved(
        "scalable_props.drawing", "scalable_props.drawing.formats", "svg tikz latex plot page tex"
    )
    moved(
        "scalable_props.proving",
        "scalable_props.proving.locating",
        "matching modulo places unification spiders",
    )
    moved(
        "scalable_props.proving",
        "scalable_props.proving.lemmas",
        "bialgebra_steps bialgebras chains forms matrices:matrix_rules monoids schemas structural",
    )
    moved("scalable_props.proving", "scalable_props.proving.refuting", "samples")
    moved(
        "scalable_props.proving",
        "scalable_props.proving.planning",
        "fallbacks tactics goals simplifying cutting relabelling",
    )
    moved("scalable_props.proving", "scalable_props.proving.searching", "glance:readable")
    sys.meta_path.append(_Forwarder())


def alias(path: str, **contents: object) -> None:
    """Make a module that is gone resolve, with these names in it."""
    sys.modules[path] = ModuleType(path)
    vars(sys.modules[path]).update(contents)
