"""The scalable ZX-calculus: diagrams on registers, their matrices, equality and proofs."""

from typing import TYPE_CHECKING

from scalable_props import NoProof, load, normalise, promise, save, size_symbols
from scalable_props.algebra.matrices.conditions import Injective, Invertible, Surjective
from scalable_props.algebra.matrices.quadratic import LowerOnes
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.errors import Undecided
from szx import algorithms, codes, graph_states, moved
from szx.assembly import SZX
from szx.comparing import amplitude, compare, equal
from szx.equality.clifford.reduced import compress
from szx.equations import Equation
from szx.functions import Function
from szx.generators import (
    Cap,
    Cup,
    Divide,
    Edge,
    Gather,
    H,
    Id,
    Matrix,
    Scalar,
    Swap,
    X,
    Z,
    plus,
    zero,
)
from szx.graph_states import graph_state
from szx.oracles import cnot, oracle
from szx.proofs import prove
from szx.proving.simplification import simplify
from szx.rules.edges import sign
from szx.universality import from_matrix

if TYPE_CHECKING:
    from szx.exchange import (
        from_pyzx,
        from_pyzx_json,
        from_qasm,
        from_qc,
        from_qiskit,
        from_stim,
        read_diagram,
        read_matrix,
        to_pyzx,
        to_pyzx_json,
    )
else:

    def __getattr__(name: str) -> object:
        """The readers, the writers and `mixed` load when first used, to keep importing quick."""
        if name == "mixed":
            import szx.mixed

            return szx.mixed
        if name != "exchange" and name not in __all__:
            raise AttributeError(f"module 'szx' has no attribute {name!r}")
        import szx.exchange

        return szx.exchange if name == "exchange" else getattr(szx.exchange, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


edit = SZX.edit
"""The notebook editor, in which to rewrite a diagram by hand. See `Scalable.edit`."""

moved.install()

__all__ = [
    "SZX",
    "Cap",
    "Comparison",
    "Cup",
    "Divide",
    "Edge",
    "Equation",
    "Function",
    "Gather",
    "H",
    "Id",
    "Injective",
    "Invertible",
    "LowerOnes",
    "Matrix",
    "NoProof",
    "Scalar",
    "Surjective",
    "Swap",
    "Undecided",
    "Witness",
    "X",
    "Z",
    "algorithms",
    "amplitude",
    "cnot",
    "codes",
    "compare",
    "compress",
    "edit",
    "equal",
    "from_matrix",
    "from_pyzx",
    "from_pyzx_json",
    "from_qasm",
    "from_qc",
    "from_qiskit",
    "from_stim",
    "graph_state",
    "graph_states",
    "load",
    "normalise",
    "oracle",
    "plus",
    "promise",
    "prove",
    "read_diagram",
    "read_matrix",
    "save",
    "sign",
    "simplify",
    "size_symbols",
    "to_pyzx",
    "to_pyzx_json",
    "zero",
]
