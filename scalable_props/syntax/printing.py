"""``repr``: a term that evaluates back to the diagram."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby

from discopy import monoidal
from discopy.quantum.gates import GATES, QuantumGate

from scalable_props.algebra.literals import Parameter, Verbatim, literal, verbatim
from scalable_props.algebra.matrices.column_text import column_text
from scalable_props.algebra.matrices.columns import is_column
from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.algebra.sizes import Size
from scalable_props.algebra.substitution import NumberLike
from scalable_props.limits import reserve_boxes
from scalable_props.syntax import base, gates, terms
from scalable_props.syntax.boxes import Big, Junction, Macro
from scalable_props.syntax.diagram import Diagram, Owner
from scalable_props.syntax.registers import Registers, Ty
from scalable_props.syntax.terms import DAGGER, IDENTITY, NET, TENSOR, THEN

_LONGEST_CHAIN, _DEEPEST = 40, 16
"""Past these, Python could not parse the operators and the brackets."""

_NAMED = {name: box for name, box in GATES.items() if isinstance(box, QuantumGate)}


class _TooDeep(Exception):
    pass


def show(theory: Owner, diagram: Diagram) -> str:
    """The term as built, or its layers if it is nested too deeply to parse."""
    reserve_boxes(diagram.n_boxes // 2, "Printing this diagram")
    try:
        return _term(theory, diagram, 0)
    except _TooDeep:
        steps = ", ".join(f"({_leaf(theory, box)}, {at})" for box, at in terms.steps(diagram))
        return f"{theory.name}.layers({_type(theory, diagram.sources)}, [{steps}])"


def _term(theory: Owner, term: Diagram, depth: int) -> str:
    if depth > _DEEPEST:
        raise _TooDeep
    term = _in_layers(theory, term)
    if term.op == DAGGER:
        return f"({_term(theory, term.parts[0], depth + 1)}).dagger()"
    if term.op not in (THEN, TENSOR):
        return _leaf(theory, term)
    texts, stack = [], [term]
    while stack:
        part = _in_layers(theory, stack.pop())
        if part.op == term.op:
            stack += part.parts[::-1]
        else:
            text = _term(theory, part, depth + 1)
            texts.append(f"({text})" if part.op == THEN else text)
    if len(texts) > _LONGEST_CHAIN:
        return f"({texts[0]}).{'then' if term.op == THEN else 'tensor'}({', '.join(texts[1:])})"
    return (" >> " if term.op == THEN else " @ ").join(texts)


def _in_layers(theory: Owner, term: Diagram) -> Diagram:
    """A small port graph reads better with operators, unless that takes many swaps."""
    if term.op != NET or len(term.parts.types) > _LONGEST_CHAIN:
        return term
    steps = list(terms.steps(term))
    return theory.layers(term.dom, steps) if len(steps) <= 2 * term.n_boxes + 1 else term


def _leaf(theory: Owner, term: Diagram) -> str:
    name = theory.name
    if term.op == NET:
        nodes = ", ".join(f"({_leaf(theory, x.box)}, {list(x.inputs)})" for x in term.parts.nodes)
        return (
            f"{name}.wiring({_type(theory, term.sources)}, [{nodes}], {list(term.parts.outputs)})"
        )
    if theory.notation and (text := theory.notation(term)):
        return text
    if term.op == IDENTITY:
        return f"{name}.id({', '.join(map(repr, term.sources))})"
    if isinstance(term, Macro):
        return term.text() + ".dagger()" * term.is_dagger
    if isinstance(term, Big):
        runs = [(box_text(generator.box, count), count) for generator, count in term.runs]
        if any(is_column(data, count) for data, count in term.data):  # Lifting would deal it out.
            pairs = ", ".join(f"({name}.prop.generator({box}), {count})" for box, count in runs)
            return f"Big({name}, [{pairs}])"
        if len(runs) == 1:
            return f"{name}.lift({runs[0][0]}, {runs[0][1]})"
        boxes, counts = ", ".join(box for box, _ in runs), [count for _, count in runs]
        return f"{name}.lift([{boxes}]{f', {counts}' * (set(counts) != {1})})"
    registers = term.parts if isinstance(term, Junction) else term.sources
    return f"{name}.{term.kind.lower()}({', '.join(map(repr, registers))})"


def box_text(box: monoidal.Box, count: Size) -> str:
    """A box of the PROP, with its parameter in full: a column, if each copy has its own."""
    data = Verbatim(column_text(box.data, count)) if entries_of(box.data) else box.data
    if steps := gates.recipe(box):
        return _gate_text(steps, data, box.dom @ box.cod)
    if box.data is not None:
        with suppress(TypeError, ValueError, AttributeError, IndexError):  # It may read its data.
            return repr(base.with_data(box, verbatim(data)))
    return repr(box)


def _type(theory: Owner, registers: Registers) -> str:
    runs = [(register, len(list(run))) for register, run in groupby(registers)]
    if not 0 < len(runs) <= _LONGEST_CHAIN:
        return repr(Ty.of(registers)) if runs else f"{theory.name}.id().dom"
    return " @ ".join(repr(register) + f" ** {n}" * (n > 1) for register, n in runs)


def _gate_text(steps: gates.Recipe, data: Parameter, legs: monoidal.Ty | None) -> str:
    """The call that makes a gate, where ``quantum`` is ``discopy.quantum``."""
    for name, box in _NAMED.items():
        if steps == gates.recipe(box) and data == box.data:
            return f"quantum.gates.{name}"
    arguments, keywords = gates.arguments_of(steps, data, legs)
    texts = [
        *(repr(verbatim(x)) for x in arguments),
        *(f"{key}={value}" for key, value in keywords.items()),
    ]
    if steps[0] == "Controlled":
        texts[0] = _gate_text(arguments[0], data, None)
    return f"quantum.gates.{steps[0]}({', '.join(texts)})"


def labels(box: Big) -> str | None:
    """The label and size arguments that `nodes.big` takes for this box, if it can make it.

    >>> from zh_example import HBox
    >>> labels(HBox(1, 1, [2] * 9 + [3]))
    '[*[2] * 9, 3]'
    """
    if any(entries_of(label) for label, _ in box.data):
        return None
    if len(box.runs) == 1:
        label = [] if box.generator.data is None else [literal(box.generator.data)]
        return ", ".join(label + [f"size={box.size}"] * (box.size != 1))
    if not all(isinstance(count, int) and count < 2**20 for _, count in box.runs):
        return None
    return vector(box.data)


def vector(runs: Iterable[tuple[NumberLike, int]]) -> str:
    """A list of numbers as Python reads it back, from its runs.

    >>> vector([(0, 5), (1, 2)])
    '[*[0] * 5, 1, 1]'
    """
    texts = [(literal(number), n) for number, n in runs]
    return f"[{', '.join(f'*[{x}] * {n}' if n > 3 else ', '.join([x] * n) for x, n in texts)}]"


def notation(term: Diagram) -> str | None:
    """The ``repr`` of a big node or scalar, as a call to the constructor named after its family.

    >>> from zh_example import HBox
    >>> notation(HBox(1, 2, size=4))
    'HBox(1, 2, -1, size=4)'
    """
    if not isinstance(term, Big) or not isinstance(term.generator.box, base.Labelled):
        return None
    if (rest := labels(term)) is None:
        return None
    arguments = [*map(str, term.generator.box.arguments), rest]
    return f"{term.kind}({', '.join(filter(None, arguments))})"
