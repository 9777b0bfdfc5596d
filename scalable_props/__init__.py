"""The scalable construction: any coloured PROP, with wires that carry whole registers."""

from scalable_props import moved
from scalable_props.algebra import bits, expressions
from scalable_props.algebra.matrices import fields as fields
from scalable_props.algebra.matrices.conditions import Injective, Invertible, Surjective
from scalable_props.algebra.matrices.semirings import BOOLEANS, GF2, Semiring
from scalable_props.algebra.matrices.semirings import MatrixLike as MatrixLike
from scalable_props.algebra.sizes import Size as Size
from scalable_props.algebra.sizes import as_size
from scalable_props.algebra.substitution import NumberLike as NumberLike
from scalable_props.algebra.substitution import Numbers as Numbers
from scalable_props.algebra.substitution import as_number
from scalable_props.caching import remembered
from scalable_props.deciding.scheduling import Method
from scalable_props.deciding.small_matrices import counterexample
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.drawing.labels import parameter as parameter_label
from scalable_props.drawing.looks import Look
from scalable_props.drawing.text import Label as Label
from scalable_props.errors import (
    BadInput,
    InvalidProof,
    NoProof,
    OutOfTime,
    ScalableError,
    TooLarge,
    TypeMismatch,
    Undecided,
    Undetermined,
)
from scalable_props.files import load, save
from scalable_props.limits import memory_limit, reserve, set_memory_limit, tick
from scalable_props.normaliser.form import NormalForm
from scalable_props.proving.derivation import Derivation
from scalable_props.proving.induction import through_matrix
from scalable_props.proving.lemmas import chains
from scalable_props.proving.lemmas.forms import FormLemma
from scalable_props.proving.lemmas.schemas import Schema
from scalable_props.proving.locating.spiders import Spiders
from scalable_props.proving.planning.cutting import align
from scalable_props.proving.planning.fallbacks import by_assumed_rules, last_resort
from scalable_props.proving.planning.goals import Goal
from scalable_props.proving.planning.relabelling import relabel
from scalable_props.proving.planning.strategies import Strategy
from scalable_props.proving.planning.tacticals import Tactic, each_side, first_of, repeat, then
from scalable_props.proving.planning.tactics import rewrite
from scalable_props.proving.promises import promise
from scalable_props.proving.proof import Proof
from scalable_props.proving.refuting.judging import Counterexample
from scalable_props.proving.refuting.samples import samples
from scalable_props.proving.rule import Rule, size_symbols
from scalable_props.rewriting.graph import Graph
from scalable_props.rewriting.kernel import Assumption as Assumption
from scalable_props.rewriting.steps import Place, Spot
from scalable_props.scalable import Scalable, normalise
from scalable_props.semantics import solutions as solutions
from scalable_props.semantics.tensors import Factored, Interpretation
from scalable_props.syntax import nodes
from scalable_props.syntax.bialgebra import Bialgebra
from scalable_props.syntax.boxes import Big, Macro
from scalable_props.syntax.diagram import Diagram, check_parallel
from scalable_props.syntax.prop import Prop, Topology
from scalable_props.syntax.registers import Ty as Ty  # Not in __all__: it would hide DisCoPy's.

moved.install()

__all__ = [
    # To scale a PROP and work in it.
    "Comparison",
    "Counterexample",
    "Diagram",
    "NormalForm",
    "Proof",
    "Prop",
    "Rule",
    "Scalable",
    "load",
    "memory_limit",
    "normalise",
    "promise",
    "save",
    "set_memory_limit",
    "size_symbols",
    # Errors.
    "BadInput",
    "InvalidProof",
    "NoProof",
    "OutOfTime",
    "ScalableError",
    "TooLarge",
    "TypeMismatch",
    "Undecided",
    "Undetermined",
    # To give a calculus its semantics, looks, matrices and rules with any number of legs.
    "BOOLEANS",
    "GF2",
    "Bialgebra",
    "Big",
    "Factored",
    "Graph",
    "Injective",
    "Interpretation",
    "Invertible",
    "Surjective",
    "Look",
    "Macro",
    "Place",
    "Schema",
    "Semiring",
    "Spot",
    "Topology",
    "as_number",
    "as_size",
    "bits",
    "chains",
    "check_parallel",
    "expressions",
    "nodes",
    "parameter_label",
    "remembered",
    "reserve",
    # To give it a strategy of its own.
    "Derivation",
    "FormLemma",
    "Goal",
    "Spiders",
    "Strategy",
    "Tactic",
    "align",
    "by_assumed_rules",
    "Method",
    "Witness",
    "counterexample",
    "each_side",
    "first_of",
    "last_resort",
    "relabel",
    "repeat",
    "rewrite",
    "samples",
    "then",
    "through_matrix",
    "tick",
]
