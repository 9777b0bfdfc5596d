"""Writing the program that replays a draft."""

from __future__ import annotations

import ast
import builtins
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from types import FunctionType
from typing import NamedTuple

import numpy as np
import sympy
from discopy import cat

from scalable_props.algebra import entailment
from scalable_props.algebra.literals import literal
from scalable_props.algebra.matrices.conditions import Equal, MatrixCondition
from scalable_props.algebra.matrices.formulas import Formula
from scalable_props.algebra.substitution import Substitution
from scalable_props.editor.origins import Origin, exported_near, home_of, maker_of, origin_of
from scalable_props.editor.presentation import presentation
from scalable_props.editor.shorthand import abbreviated, fresh
from scalable_props.editor.vocabulary import symbols_in
from scalable_props.errors import ScalableError
from scalable_props.proving.rule import Rule
from scalable_props.rewriting.mirror import Mirrored
from scalable_props.rewriting.rulebook import is_trusted
from scalable_props.syntax import base, printing
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.recursion import Recursion
from scalable_props.syntax.theory import Theory, theory_of

_OWN = {"start", "goal", "assume", "lemmas", "work", "proof", "equations", "Draft"}
_TAKEN = {*_OWN, "I", "E", "pi", "cat", "monoidal", "symmetric", "Symbol", "MatrixSymbol"}
_LIBRARY = {"Big", "Injective", "Invertible", "Prop", "Rule", "Scalable", "Surjective", "Topology"}
_LEMMA_SECONDS = 3
"""The time in which ``prove`` must find a lemma again, for the program to rely on that."""


class Call(NamedTuple):
    """A method of a draft, its first argument if it has one, and its keywords."""

    method: str
    first: object = None
    keywords: Mapping[str, object] = {}


def write(
    start: Diagram,
    goal: Diagram | None,
    assume: Sequence[object],
    lemmas: Sequence[Rule],
    calls: Iterable[Call],
) -> str:
    """The program, with its imports and its symbols. What it cannot define, it names at the top."""
    theory, calls = theory_of(start), list(calls)
    inputs = {"start": start, "goal": goal, "assume": list(assume), "lemmas": list(lemmas)}
    inputs = {name: x for name, x in inputs.items() if x is not None and x != []}

    given = ", ".join(x if x in ("start", "goal") else f"{x}={x}" for x in inputs)

    def body(writer: _Writer) -> list[str]:
        lines = [*writer.theory(), *(f"{name} = {writer(x)}" for name, x in inputs.items())]
        lines += ["", f"work = Draft({given})", *map(writer.call, calls), "proof = work.proof"]
        return lines

    lines = body(first := _Writer(theory, {}))
    names = _variables(first.symbols, "\n".join(lines), theory)
    lines = body(writer := _Writer(theory, names))
    if not theory.notation:
        prop = theory.prop
        boxes = [x for x in prop.generators if not isinstance(x, type)]
        parts = [*zip(prop.colour_names, prop.colours, strict=True), *((x.name, x) for x in boxes)]
        taken = [*_TAKEN, *names.values()]
        lines = abbreviated(lines, [(str(name), writer(x)) for name, x in parts], taken)
    code = "\n".join([*(_declared(symbol, names) for symbol in names), *lines])
    return "\n".join([*_imports(code, theory), "", code, ""])


def _variables(symbols: set[sympy.Basic], code: str, theory: Theory) -> dict[sympy.Basic, str]:
    """A variable for each symbol, sizes first: its own name, unless Python would misread that."""
    taken = {*_TAKEN, theory.name, *re.findall(r"(\w+)\(", code)}
    ordered = sorted(symbols, key=lambda x: (bool(x.is_Matrix), x.name, sympy.srepr(x)))
    return {symbol: fresh(symbol.name, taken) for symbol in ordered}


def _renamed(symbol: sympy.Basic, names: Mapping[sympy.Basic, str]) -> sympy.Basic:
    if not symbol.is_Matrix:
        return sympy.Symbol(names[symbol], **symbol.assumptions0)
    sizes = {x: _renamed(x, names) for side in symbol.shape for x in side.free_symbols}
    return sympy.MatrixSymbol(names[symbol], *(side.xreplace(sizes) for side in symbol.shape))


def _declared(symbol: sympy.Basic, names: Mapping[sympy.Basic, str]) -> str:
    if symbol.is_Matrix:
        height, width = _renamed(symbol, names).shape
        return f"{names[symbol]} = MatrixSymbol({symbol.name!r}, {height}, {width})"
    facts = dict(symbol.assumptions0)
    for fact in sorted(facts, key=lambda x: (facts[x], x in ("integer", "positive", "real"), x)):
        fewer = {x: holds for x, holds in facts.items() if x != fact}
        facts = fewer if sympy.Symbol("x", **fewer).assumptions0 == symbol.assumptions0 else facts
    keywords = "".join(f", {fact}={holds}" for fact, holds in sorted(facts.items()))
    return f"{names[symbol]} = Symbol({symbol.name!r}{keywords})"


class _Writer:
    """Writes values as Python, with these names for their symbols, and notes the symbols."""

    def __init__(self, theory: Theory, names: Mapping[sympy.Basic, str]) -> None:
        self._theory, self.symbols = theory, set[sympy.Basic]()
        self._new = {symbol: _renamed(symbol, names) for symbol in names}
        self._values = Substitution(self._new)

    def __call__(self, value: object) -> str:
        if isinstance(value, list | tuple):
            items = ", ".join(map(self, value))
            return (
                f"[{items}]" if isinstance(value, list) else f"({items}{',' * (len(value) == 1)})"
            )
        if isinstance(value, dict):
            return "{" + ", ".join(f"{key!r}: {self(x)}" for key, x in value.items()) + "}"
        if isinstance(value, Rule):
            return self._rule(value)
        if isinstance(value, np.ndarray | np.generic):
            return self(value.tolist())
        self.symbols |= (symbols := symbols_in(value))
        is_renamed = any(self._new.get(x, x) != x for x in symbols)
        if isinstance(value, Diagram):
            return repr(value.substitute_all(self._values) if is_renamed else value)
        if isinstance(value, MatrixCondition):
            return _condition(entailment.given(value, self._values) if is_renamed else value)
        if isinstance(value, sympy.Basic | sympy.MatrixBase):
            return _formula(value.xreplace(self._new))
        if isinstance(value, cat.Box):
            renamed = base.with_data(value, self._values(value.data)) if is_renamed else value
            return printing.box_text(renamed, 1)
        return repr(self._values(value) if is_renamed else value)

    def call(self, call: Call) -> str:
        first = [] if call.first is None else [self(call.first)]
        keywords = [f"{name}={self(value)}" for name, value in call.keywords.items() if value]
        return f"work.{call.method}({', '.join(first + keywords)})"

    def theory(self) -> list[str]:
        """What defines the PROP, if it cannot be imported."""
        theory = self._theory
        if home_of(theory):
            return []
        if maker := maker_of(theory):
            return [f"{theory.name} = {maker[0].name}({', '.join(map(self, maker[1]))})"]
        return presentation(theory, self, self._stated)

    def _rule(self, rule: Rule) -> str:
        name = self._theory.name
        if rule.unturned is not rule:
            return f"{self._rule(rule.unturned)}.reverse()"
        if isinstance(rule.family, Mirrored):
            return f"{self._rule(rule.dagger())}.dagger()"
        if is_trusted(rule, self._theory):
            return f"{name}.rules[{rule.name!r}]"
        return self._stated(rule)

    def _stated(self, rule: Rule) -> str:
        sides = f"{self(rule.lhs)}, {self(rule.rhs)}"
        if rule.proof is not None and _is_found_again(rule):
            facts = f", {self(list(rule.proof.assumptions))}" * bool(rule.proof.assumptions)
            return f"{self._theory.name}.prove({sides}{facts}).lemma({rule.name!r})"
        if type(rule) is not Rule or rule.status == "proved":
            return re.sub(r"\W", "_", f"rule_{rule.name}")  # Only its author can make it again.
        return f"Rule({rule.name!r}, {sides}{f', {self(list(rule.when))}' * bool(rule.when)})"


@lru_cache(maxsize=256)
def _is_found_again(rule: Rule) -> bool:
    assert rule.proof is not None
    try:
        rule.theory.prove(rule.lhs, rule.rhs, rule.proof.assumptions, seconds=_LEMMA_SECONDS)
    except ScalableError:
        return False
    return True


def _condition(condition: object) -> str:
    if not isinstance(condition, Equal):
        return repr(condition)
    sides = (
        repr(x) if isinstance(x, Formula) else f"ImmutableMatrix({x!r})" for x in condition.matrices
    )
    return f"Eq({', '.join(sides)}, evaluate=False)"


def _formula(value: sympy.Basic) -> str:
    """sympy prints these matrices without their shapes."""
    special = value.atoms(sympy.Identity, sympy.ZeroMatrix, sympy.OneMatrix)
    texts = {x: f"{type(x).__name__}({', '.join(map(str, x.args))})" for x in special}
    return literal(value.xreplace({x: sympy.MatrixSymbol(y, *x.shape) for x, y in texts.items()}))


def _imports(code: str, theory: Theory) -> list[str]:
    try:
        nodes = [x for x in ast.walk(ast.parse(code)) if isinstance(x, ast.Name)]
    except SyntaxError:
        return ["# Some box here has a repr that is not Python. Write it out before running this."]
    assigned = {x.id for x in nodes if isinstance(x.ctx, ast.Store)}
    found, lacking = defaultdict[str, list[str]](list), []
    for name in sorted({x.id for x in nodes} - assigned - set(vars(builtins))):
        if origin := _origin(name, theory):
            found[origin.module].append(origin.imported_as(name))
        else:
            lacking.append(name)
    lines = [f"from {module} import {', '.join(found[module])}" for module in sorted(found)]
    if theory.name in lacking:  # The notebook may know it by another name.
        own = vars(sys.modules["__main__"])
        alias = next((x for x, y in own.items() if y is theory and x[0] != "_"), theory.name)
        if own.get(theory.name) is not theory and alias != theory.name:
            lacking[lacking.index(theory.name)] = alias
            lines.append(f"{theory.name} = {alias}")
    return [f"# First run the code that defines {', '.join(lacking)}."] * bool(lacking) + lines


def _function_near(home: Origin | None, name: str) -> Origin | None:
    """A function of the instance's package, which makes the members of a recursive family."""
    package = home and home.module.partition(".")[0]
    return origin_of(
        lambda x: (
            type(x) is FunctionType
            and (x.__name__, str(x.__module__).partition(".")[0]) == (name, package)
        )
    )


def _origin(name: str, theory: Theory) -> Origin | None:
    """What a name in the ``repr`` of a diagram means. The instance's notation comes first."""
    home, maker = home_of(theory), maker_of(theory)
    at_home = home and exported_near(home, name)
    if name in (theory.name, "Draft"):
        return home if name == theory.name else Origin("scalable_props.editor", name)
    if maker and name == maker[0].name:
        return maker[0]
    if at_home and theory.notation:
        return at_home
    families = [x if isinstance(x, type) else type(x) for x in theory.prop.generators]
    if family := next((x for x in families if x.__name__ == name), None):
        return origin_of(lambda value: value is family)
    if name in _LIBRARY:
        return Origin("scalable_props", name)
    if f"discopy.{name}" in sys.modules:
        return Origin("discopy", name)
    if name == "array":
        return Origin("numpy", name)
    recursion = origin_of(lambda value: type(value) is Recursion and value.name == name)
    in_sympy = Origin("sympy", name) if name in sympy.__all__ else None
    return recursion or at_home or in_sympy or _function_near(home, name)
