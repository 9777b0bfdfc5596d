"""Boolean formulas as diagrams: functions, oracles and model counting."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache

import sympy
from sympy.logic import boolalg

from scalable_props import BadInput, Diagram
from zh_example.calculus import ZH
from zh_example.generators import And, HBox, Id, Not, X, Z

_CONNECTIVES = (
    boolalg.BooleanTrue,
    boolalg.BooleanFalse,
    boolalg.And,
    boolalg.Or,
    boolalg.Not,
    boolalg.Xor,
    boolalg.Implies,
    boolalg.Equivalent,
    boolalg.ITE,
)


def boolean_function(
    formula: boolalg.Boolean, variables: Iterable[sympy.Symbol] | None = None
) -> Diagram:
    """``|x> -> |f(x)>``, from one register with a wire for each variable to one thin wire.

    The variables are those of the sympy formula, sorted by name, unless they are given.
    A subformula that occurs twice is computed once.

    >>> p, q = sympy.symbols("p q")
    >>> boolean_function(p | q).to_matrix(exact=True).tolist()
    [[1, 0, 0, 0], [0, 1, 1, 1]]
    """
    formula, names = _read(formula, variables)
    return _circuit([formula], names)


def _circuit(formulas: Sequence[boolalg.Boolean], names: Sequence[sympy.Symbol]) -> Diagram:
    """From the register of the variables to a thin wire for each formula."""
    order = _subformulas(formulas)
    uses = Counter([*formulas, *(part for each in order for part in each.args)])
    build = ZH.builder(Id(len(names)).dom if names else Id().dom)
    bits = build.add(ZH.divide(Id(*[1] * len(names)).dom), *build.inputs) if names else ()
    copies: dict[boolalg.Boolean, list[int]] = {}
    gate: Callable[[type, int], Diagram] = cache(_gate)

    def share(value: boolalg.Boolean, wire: int) -> None:
        copies[value] = [wire] if uses[value] == 1 else [*build.add(Z(1, uses[value]), wire)]

    for name, wire in zip(names, bits, strict=True):
        share(name, wire)
    for each in order:
        inputs = [copies[part].pop() for part in each.args]
        share(each, *build.add(gate(type(each), len(inputs)), *inputs))
    return build.finish(*(copies[formula].pop() for formula in formulas))


def oracle(formula: boolalg.Boolean, variables: Iterable[sympy.Symbol] | None = None) -> Diagram:
    """``|x, y> -> |x, y + f(x)>``, on the register of `boolean_function` and one thin wire.

    >>> oracle(~sympy.Symbol("p")).to_matrix(exact=True)[:2, :2].tolist()
    [[0, 1], [1, 0]]
    """
    function = boolean_function(formula, variables)
    copy = Z(1, 2, function.dom.size) if function.n_in else Id()
    return copy @ Id(1) >> function.dom @ (function @ Id(1) >> X(2, 1))


def count_models(formula: boolalg.Boolean, variables: Iterable[sympy.Symbol] | None = None) -> int:
    """The number of assignments that satisfy a formula, exactly, as the value of a diagram.

    The cost is exponential in the treewidth of the formula, and not in its variables.

    >>> x = sympy.symbols("x:70")
    >>> count_models(sympy.Or(*x)) == 2**70 - 1
    True
    """
    formula, names = _read(formula, variables)
    # A clause fails when all its parts do, which is what an H-box with the label 0 forbids.
    clauses = [boolalg.Or.make_args(clause) for clause in boolalg.And.make_args(formula)]
    parts = [part for clause in clauses for part in clause]
    # Each clause negates its own copies. One shared negation would be a second variable to sum.
    values = _circuit([x.args[0] if isinstance(x, boolalg.Not) else x for x in parts], names)
    failures = values >> Id().tensor(
        *(Id(1) if isinstance(x, boolalg.Not) else Not() for x in parts)
    )
    tests = Id().tensor(*(HBox(len(clause), 0, 0) for clause in clauses))
    everything = Z(0, 1, len(names)) if names else Id()
    return int((everything >> failures >> tests).to_matrix(exact=True)[0, 0])


def _read(
    formula: boolalg.Boolean, variables: Iterable[sympy.Symbol] | None
) -> tuple[boolalg.Boolean, Sequence[sympy.Symbol]]:
    formula = sympy.sympify(formula) if isinstance(formula, bool) else formula
    if not isinstance(formula, boolalg.Boolean):
        raise BadInput(f"Expected a sympy Boolean formula, not {formula!r}.")
    names = sorted(formula.free_symbols, key=str) if variables is None else list(variables)
    if not all(isinstance(x, sympy.Symbol) for x in names) or len(set(names)) < len(names):
        raise BadInput(f"The variables must be distinct sympy symbols, not {names}.")
    if missing := formula.free_symbols.difference(names):
        raise BadInput(f"The formula mentions {min(map(str, missing))}, which is not a variable.")
    return formula, names


def _subformulas(formulas: Sequence[boolalg.Boolean]) -> list[boolalg.Boolean]:
    """Each distinct subformula that is not a variable, after its parts."""
    done: dict[boolalg.Boolean, None] = {}
    stack = [(formula, False) for formula in formulas]
    while stack:
        each, is_ready = stack.pop()
        if is_ready:
            done[each] = None
        elif each not in done and not isinstance(each, sympy.Symbol):
            if type(each) not in _CONNECTIVES:
                raise BadInput(
                    f"Cannot read {each} as a Boolean formula, which is made of symbols, true and "
                    "false by And, Or, Not, Xor, Implies, Equivalent and ITE."
                )
            stack += [(each, True), *((part, False) for part in each.args)]
    return list(done)


def _gate(connective: type, n: int) -> Diagram:
    """The diagram of a connective with ``n`` arguments."""
    match connective:
        case boolalg.And | boolalg.BooleanTrue:
            return And(n)
        case boolalg.Xor | boolalg.BooleanFalse:
            return X(n, 1)
        case boolalg.Not:
            return Not()
        case boolalg.Or:
            return Id().tensor(*[Not()] * n) >> And(n) >> Not()
        case boolalg.Implies:
            return Id(1) @ Not() >> And(2) >> Not()
        case boolalg.Equivalent:  # No later argument differs from the first.
            build = ZH.builder(Id(*[1] * n).dom)
            pairs = zip(build.add(Z(1, n - 1), 0), build.inputs[1:], strict=True)
            alike = [build.add(X(2, 1) >> Not(), *pair)[0] for pair in pairs]
            return build.finish(*build.add(And(n - 1), *alike))
    differ = Id(1, 1) @ Z(1, 2) >> Id(1) @ X(2, 1) @ Id(1)  # If c then x else y is y + c(x + y).
    return differ >> And(2) @ Id(1) >> X(2, 1)
