"""The scalable ZH-calculus, and the model of how to write a calculus of your own."""

from zh_example.assembly import ZH
from zh_example.comparing import compare, equal
from zh_example.generators import And, HBox, Id, Matrix, Not, Scalar, X, Z
from zh_example.logic import boolean_function, count_models, oracle
from zh_example.proving.strategy import prove
from zh_example.states import hypergraph_state, toffoli
from zh_example.translations import Parity, from_zw, from_zx, to_zx

__all__ = [
    "ZH",
    "And",
    "HBox",
    "Id",
    "Matrix",
    "Not",
    "Parity",
    "Scalar",
    "X",
    "Z",
    "boolean_function",
    "compare",
    "count_models",
    "equal",
    "from_zw",
    "from_zx",
    "hypergraph_state",
    "oracle",
    "prove",
    "to_zx",
    "toffoli",
]
