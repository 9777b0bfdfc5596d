"""Derivations of the lemmas about edges and gadgets.

A few theorems of fixed arity are proved once, for symbolic matrices. A procedure then applies them
to one edge at a time.
"""

from scalable_props.proving.planning.goals import Procedure
from szx.derivations.edges import counting, gadgets, lemmas, zeros

PROCEDURES: dict[str, Procedure] = {
    "edge of H": lemmas.from_hadamard,
    "edge of matrix": lemmas.from_matrix,
    "unit edges": lemmas.unit_edges,
    "edge sum": lemmas.edge_sum,
    "edge loop": lemmas.edge_loop,
    "edge split": lemmas.edge_split,
    "pivot": lemmas.pivot,
    "factor": lemmas.factor,
    "add row": lemmas.add_row,
    "shift": lemmas.shift,
    "parity": lemmas.parity,
    "zero": zeros.zero,
    "gadget": gadgets.gadget,
    "gadget sum": gadgets.gadget_sum,
    "quarter sum": gadgets.quarter_sum,
    "quarter turn": gadgets.quarter_turn,
    "quarter bits": counting.bits,
    "quarter parity": counting.parity,
    "quarter constant": counting.constant,
}
