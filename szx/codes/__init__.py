"""Error-correcting codes, with encoders that are diagrams of a few big boxes."""

from szx.codes.code import LeavesCodeSpace, pauli
from szx.codes.cpc import CPCCode
from szx.codes.css import CSSCode
from szx.codes.families import bivariate_bicycle, hypergraph_product, reed_muller
from szx.codes.reports import SyndromeCheck
from szx.codes.symbolic import SymbolicCSSCode

__all__ = [
    "CPCCode",
    "CSSCode",
    "LeavesCodeSpace",
    "SymbolicCSSCode",
    "SyndromeCheck",
    "bivariate_bicycle",
    "hypergraph_product",
    "pauli",
    "reed_muller",
]
