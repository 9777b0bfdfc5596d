"""How mixed boxes print: as calls to the constructors of this package."""

from __future__ import annotations

from scalable_props import Diagram
from scalable_props.algebra.sizes import Size
from scalable_props.syntax.boxes import Big, Junction, Macro
from scalable_props.syntax.terms import IDENTITY
from szx.calculus import MATRICES, SZX
from szx.mixed.thin import Plain

_CALLS = {
    "Measure": "Measure({})",
    "Encode": "Prepare({})",
    "Discard": "Discard({})",
    "MixedState": "Discard({}).dagger()",
}


def notation(term: Diagram) -> str | None:
    """The call that makes a box or an identity."""
    if isinstance(term, Big):
        if term.kind in _CALLS:
            return _CALLS[term.kind].format(term.size)
        if term.kind == "BitZ" and term.data == ((0, term.size),) and term.n_in == 1:
            if name := {0: "Forget", 2: "Copy"}.get(term.n_out):
                return f"{name}({term.size})"
        return f"{'pure' if term.kind in ('Z', 'X', 'H') else 'classical'}({in_szx(term)!r})"
    if isinstance(term, Macro):
        carry = {"Matrix": "pure", "BitMatrix": "classical"}.get(term.kind)
        return carry and f"{carry}({MATRICES(term.data)!r})" + ".dagger()" * term.is_dagger
    types = [repr(x) for x in (term.parts if isinstance(term, Junction) else term.sources)]
    name = "Id" if term.op == IDENTITY else f"MIXED.{term.kind.lower()}"
    return f"{name}({', '.join(types)})"


def wire(colour: int, size: Size) -> str:
    """The call that makes a register of one colour."""
    return f"{('qubits', 'bits')[colour]}({size})"


def in_szx(box: Big) -> Big:
    """The SZX box that a spider, a Hadamard or a weight stands for."""
    plain: list[Plain] = [generator.box for generator, _ in box.runs]
    runs = zip(plain, box.runs, strict=True)
    return Big(SZX, [(SZX.prop.generator(x.in_zx()), count) for x, (_, count) in runs])
