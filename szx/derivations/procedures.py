"""Which procedure derives which of the lemmas about spiders and matrices."""

from scalable_props.proving.planning.goals import Procedure
from szx.derivations import edges, matrices, numbers, ranks, spiders

PROCEDURES: dict[str, Procedure] = {
    "HH": spiders.hadamards,
    "loop": spiders.loop,
    "fusions": spiders.fusions,
    "top": numbers.circle,
    "number": numbers.number,
    "backward": matrices.backward,
    "B": matrices.bipartite,
    "identity": matrices.identity,
    "H": matrices.hadamards,
    "N": matrices.nots,
    "O": matrices.signs,
    "I0": ranks.injective_zero,
    "I1": ranks.injective_wire,
    "I2": ranks.injective_merge,
    "S0": ranks.surjective_unit,
    "S1": ranks.surjective_wire,
    "S2": ranks.surjective_split,
    **edges.PROCEDURES,
}
