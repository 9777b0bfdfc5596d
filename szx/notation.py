"""How SZX boxes print: as calls to the constructors of this package."""

from __future__ import annotations

import sympy

from scalable_props.algebra.literals import literal
from scalable_props.algebra.matrices.column_text import column_text, rows
from scalable_props.algebra.matrices.entries import Entry, entries_of
from scalable_props.algebra.sizes import Size
from scalable_props.syntax import nodes
from scalable_props.syntax.boxes import Big, Junction, Macro
from scalable_props.syntax.diagram import Diagram
from szx import angles


def notation(term: Diagram) -> str | None:
    """The call that makes a box or an identity."""
    if isinstance(term, Big):
        return _generator(term)
    if isinstance(term, Macro):
        is_ours = term.kind in ("Matrix", "Edge")
        return f"{term.kind}({term.data!r})" + ".dagger()" * term.is_dagger if is_ours else None
    registers = term.parts if isinstance(term, Junction) else term.sources
    return f"{getattr(term, 'kind', 'Id')}({', '.join(str(x.size) for x in registers)})"


def _generator(box: Big) -> str | None:
    size, (first, _) = "" if box.size == 1 else str(box.size), box.data[0]
    if box.kind == "H":
        return f"H({size})"
    if box.kind == "Scalar" and len(box.runs) == 1:
        signs = {
            (-1) ** x: sympy.Symbol(f"sign({x.column}).generator.data") for x in entries_of(first)
        }
        return f"Scalar({literal(first.xreplace(signs))}{f', size={size}' * bool(size)})"
    if box.kind == "Scalar":  # DisCoPy's own repr of a scalar does not evaluate.
        boxes = ", ".join(f"SZX.prop.scalar({literal(x)})" for x, _ in box.data)
        return f"SZX.lift([{boxes}], {[count for _, count in box.data]})"
    if box.kind not in ("Z", "X"):
        return None
    is_plain, legs = len(box.runs) == 1 and first == 0, (box.n_in, box.n_out)
    if is_plain and box.kind == "Z" and legs in ((2, 0), (0, 2)):
        return f"{'Cup' if box.n_in else 'Cap'}({size})"
    arguments = [*map(str, legs)] if is_plain else [*map(str, legs), phase(box.data)]
    if size and len(box.runs) == 1 and not entries_of(first):
        arguments.append(f"size={size}")
    return f"{box.kind}({', '.join(arguments)})"


def phase(vector: angles.Angles) -> str:
    """An expression for a vector of angles, in radians."""
    is_symbolic = any(entries_of(x) or not isinstance(n, int) for x, n in vector)
    if len(vector) == 1 and not entries_of(vector[0][0]):
        return literal(angles.radians(vector[0][0]))
    if is_symbolic or angles.length(vector) > 2**20:
        blocks = [_column(*run) for run in vector]
        return blocks[0] if len(blocks) == 1 else f"BlockMatrix([[{'], ['.join(blocks)}]])"
    return nodes.vector((angles.radians(turns), count) for turns, count in vector)


def _column(turns: angles.Turns, count: Size) -> str:
    parts, rest = [], sympy.sympify(angles.radians(turns))
    entries = entries_of(turns)
    for entry in entries:
        factor = rest.coeff(entry)
        # Sympy would merge two multiples of the same rows, though only one of them is of bits.
        is_alone = [rows(x, count) for x in entries].count(rows(entry, count)) == 1
        if is_alone and _is_implied(factor, entry):
            text = literal(factor)
            text = "" if factor == 1 else f"({text})*" if factor.args else f"{text}*"
            parts.append(text + rows(entry, count))
            rest = sympy.Add(*(x for x in sympy.Add.make_args(rest) if x.coeff(entry) == 0))
    return " + ".join(parts + [column_text(rest, count)] * (rest != 0 or not parts))


def _is_implied(factor: sympy.Expr, entry: Entry) -> bool:
    """Whether a plain multiple of the column is read as bits just if the entry is one."""
    if factor == 0 or entries_of(factor) or factor.is_Float and _is_exact(factor):
        return False
    if not entry.is_bit:
        return not factor.has(sympy.pi)
    is_symbol = repr(entry.column).isidentifier()
    return bool(factor == sympy.pi or is_symbol and factor.is_number and factor.has(sympy.pi))


def _is_exact(radians: sympy.Expr) -> bool:
    return not isinstance(angles.read(radians, None)[0][0], float)
