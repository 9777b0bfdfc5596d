"""What is written on a box or a wire, unless its look says otherwise."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from scalable_props.algebra.matrices.entries import entries_of
from scalable_props.drawing.expressions import expression, is_matrix, matrix, scalar
from scalable_props.drawing.text import Label, Text, name, plain
from scalable_props.proving.statements.aliases import is_power
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.definitions import Recursive, Unknown
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import Register

MOST_ENTRIES = 4
"""Longer vectors are shown by their runs, or by their ends and their length."""

_COMMA = plain(", ")


def vector(box: Big, write: Callable[[Generator], Text]) -> Text:
    """What ``write`` gives for the copies of a big generator: one value, or a vector of them.

    >>> from szx import Z
    >>> print(vector(Z(1, 1, [0] * 9 + [1]), lambda copy: plain("b" if copy.data else "a")))
    (a^×9, b)
    """
    runs = box.runs
    if len(runs) == 1:
        return write(box.generator)
    if isinstance(box.size, int) and box.size <= MOST_ENTRIES:
        return "(" + _COMMA.join(write(x) for x, count in runs for _ in range(count)) + ")"
    if len(runs) < MOST_ENTRIES:
        # A run of symbolic entries is already a vector.
        items = (
            write(x) if n == 1 or entries_of(x.data) else _repeated(write(x), n) for x, n in runs
        )
        return "(" + _COMMA.join(items) + ")"
    ends = write(runs[0][0]), plain("…"), write(runs[-1][0])
    return ("(" + _COMMA.join(ends) + ")").sub(expression(box.size))


def _repeated(item: Text, count: Any) -> Text:
    item = "(" + item + ")" if " " in str(item) or "/" in str(item) else item
    return item.sup("×" + factor(expression(count)))


def parameter(box: Box) -> Label:
    """The parameter alone, and nothing for a box that has none."""
    data = box.generator.data if isinstance(box, Big) else box.data
    if data is None:
        return Text()
    if isinstance(box, Big) and len(box.runs) > 1:
        return vector(box, lambda copy: expression(copy.data))
    return matrix(data) if is_matrix(data) else expression(data)


def title(box: Box) -> Text:
    """The name, then the parameter in brackets, then a dagger if the box is one."""
    if isinstance(box, Unknown):
        return _call(str(box.label), None, box.is_dagger)
    if isinstance(box, Recursive):
        return _member(box)
    if not isinstance(box, Big):
        return _call(box.kind, box.data, box.is_dagger)

    def write(copy: Generator) -> Text:
        written = str(copy.box.name)
        if written.startswith(f"{copy.kind}("):  # The family spells its arguments out in the name.
            written = copy.kind
        return _call(written, None if "(" in written else copy.data, copy.box.is_dagger)

    return vector(box, write)


def _member(box: Recursive) -> Text:
    """A family with its size; for a power, its few boxes in the order of the wires."""
    if not is_power(box):
        return _call(box.definition.name, box.size, box.is_dagger)
    parts = _repeated_boxes(box)
    inner = plain(" ; ").join(map(_brief, parts)) if parts else plain("…")
    text = inner if parts and len(str(inner)) == 1 else "(" + inner + ")"
    text = text.sup(expression(box.size))
    return ("(" + text + ")").sup("†") if box.is_dagger else text


def _repeated_boxes(power: Recursive) -> list[Box]:
    """The boxes of its base, if that is a few of them one after another, and no swap."""
    base = power.definition.base
    parts = [node.box for node in base.net.nodes] if base.n_boxes <= MOST_ENTRIES else []
    is_chain = parts and all((x.dom, x.cod) == (base.dom, base.cod) for x in parts)
    return parts if is_chain and parts[0].then(*parts[1:]).net == base.net else []


def is_spelt_out(power: Recursive) -> bool:
    """Whether the label of a power says all of what it repeats."""
    parts = _repeated_boxes(power)
    is_simple = all(isinstance(x, Big | Unknown | Recursive) for x in parts)
    return bool(parts) and is_simple and "…" not in str(_member(power))


def _brief(box: Box) -> Text:
    """The title, with the parameter written as the box's look writes it."""
    look = box.theory.looks.get(box.kind)  # type: ignore[attr-defined]
    if look is None or look.label is None:
        return title(box)
    label = look.label(box)
    label = plain(label) if isinstance(label, str) else label
    is_written = isinstance(label, Text) and str(label) not in ("", box.kind)
    return name(box.kind) + ("(" + label + ")" if is_written else Text())


def _call(written: str, data: Any, is_dagger: bool) -> Text:
    text = name(written).sup("†" * bool(is_dagger))
    if data is None:
        return text
    argument = expression(data)
    return text + (argument if isinstance(data, list | tuple) else "(" + argument + ")")


def number(box: Box, repeats: int = 1) -> Label:
    """The value of a scalar box: the product of its copies, this many times over."""
    if not isinstance(box, Big) or box.generator.data is None:
        return title(box)
    factors = [scalar(x.data, count * repeats) for x, count in box.runs[:MOST_ENTRIES]]
    if len(box.runs) > 1:
        factors = [factor(x) for x in factors]
    return plain("·").join(factors + [plain("…")] * (len(box.runs) > MOST_ENTRIES))


def factor(label: Any) -> Any:
    """The label, in brackets if it would be misread in a product."""
    if not isinstance(label, Text):
        return label
    level = "".join(span.string for span in label.spans if not span.level)
    return "(" + label + ")" if " " in re.sub(r"\(.*\)", "", level) or level[:1] == "−" else label


def size(register: Register) -> Text:
    """The size of a register or, where there are several colours, its word."""
    colours = register.theory.prop.colour_names
    if len(colours) == 1:
        return Text() if register.size == 1 else expression(register.size)
    space, runs = plain(" "), []
    for period, count in register.word[:MOST_ENTRIES]:
        letters = [name(colours[x]) for x in period[:MOST_ENTRIES]]
        text = space.join(letters + [plain("…")] * (len(period) > MOST_ENTRIES))
        if count != 1:
            text = ("(" + text + ")" if len(period) > 1 else text).sup(expression(count))
        runs.append(text)
    return space.join(runs + [plain("…")] * (len(register.word) > MOST_ENTRIES))
