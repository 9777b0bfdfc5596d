"""ZW on thin wires, in plain DisCoPy: generators and equations."""

from __future__ import annotations

import sympy
from discopy import symmetric
from discopy.symmetric import Box, Id, Swap, Ty

from scalable_props import Prop, Topology, nodes

qubit = Ty("qubit")


class Z(nodes.Node):
    """The white node: 1 where its legs are all 0, and its label where they are all 1."""

    colour, default = qubit, 1


class W(nodes.Node):
    """The black node: 1 where exactly one of its legs is 1."""

    colour = qubit


class Crossing(Box):
    """The fermionic swap."""

    def __init__(self) -> None:
        super().__init__("Crossing", qubit @ qubit, qubit @ qubit)

    def dagger(self) -> Crossing:
        return self

    def __repr__(self) -> str:
        return "Crossing()"


CROSSING = Crossing()
r, s = sympy.symbols("r s", complex=True)


def _equations() -> dict[str, tuple[symmetric.Diagram, symmetric.Diagram]]:
    x, cross, swap, cup, cap, flip = qubit, CROSSING, Swap(qubit, qubit), Z(2, 0), Z(0, 2), W(1, 1)
    merge, split = W(2, 1) >> flip, flip >> W(1, 2)
    nothing = flip >> W(1, 0) >> W(0, 1) >> flip
    curl = x @ cap >> cross @ x >> x @ cup
    left, right = cross @ x, x @ cross
    apart = split >> Z(1, 2, r) @ Z(1, 2, s)
    return {
        # Wires bend, and the legs of nodes commute. In proofs the topology sees to these.
        "adj_L": (x @ cap >> cup @ x, Id(x)),
        "adj_R": (cap @ x >> x @ cup, Id(x)),
        "com": (cap >> swap, cap),
        "com_co": (swap >> cup, cup),
        "sym_w": (W(1, 3) >> swap @ x, W(1, 3)),
        "sym_z": (Z(1, 3, r) >> swap @ x, Z(1, 3, r)),
        # The crossing.
        "rei_1": (curl, cap @ x >> right >> cup @ x),
        "rei_2": (cross >> cross, Id(x @ x)),
        "rei_3": (left >> right >> left, right >> left >> right),
        "nat_cap": (x @ cap >> left >> right, cap @ x),
        "nat_cup": (left >> right >> cup @ x, x @ cup),
        "nat_w": (x @ merge >> cross, left >> right >> merge @ x),
        "ant_x": (x @ flip >> cross, cross >> flip @ curl),
        "sym_x": (W(1, 3) >> left, W(1, 3)),
        "frm": (curl >> curl, Id(x)),
        # Black nodes. The schemas give cut_w, tr_w and ba_w any number of outer legs.
        "cut_w": (merge >> W(1, 2), W(2, 2)),
        "tr_w": (W(1, 3) >> x @ cup, W(1, 1)),
        "inv": (flip >> flip, Id(x)),
        "ba_w": (merge >> split, split @ split >> x @ cross @ x >> merge @ merge),
        "hopf": (split >> x @ curl >> merge, nothing),
        # White nodes, and likewise for cut_z, tr_z and ba_zw.
        "cut_z": (Z(2, 1, r) >> Z(1, 2, s), Z(2, 2, r * s)),
        "tr_z": (Z(1, 3, r) >> x @ cup, Z(1, 1, r)),
        "ba_zw": (merge >> Z(1, 2, r), Z(1, 2, r) @ Z(1, 2, r) >> x @ swap @ x >> merge @ merge),
        "loop": (Z(1, 2, r) >> merge, nothing),
        "ph": (curl @ x >> Z(2, 1), Z(2, 1) >> curl),
        "nat_not": (flip >> Z(1, 2), Z(1, 2) >> flip @ flip),
        "unx": (apart >> x @ cross @ x, apart >> x @ swap @ x),
        # The ring of labels.
        "rng_1": (Z(1, 1), Id(x)),
        "rng_-1": (Z(1, 1, -1), curl),
        "rng_+": (split >> Z(1, 1, r) @ Z(1, 1, s) >> merge, Z(1, 1, r + s)),
        "nat_r": (Z(1, 1, r) >> split, split >> Z(1, 1, r) @ Z(1, 1, r)),
        # The calculus has no numbers but its diagrams with no legs. These turn them into some.
        "scalar": (Z(0, 0, r), nodes.Scalar(1 + r)),
        "circle": (cap >> cup, nodes.Scalar(2)),
    }


PROP = Prop(
    "ZW",
    colours=[qubit],
    generators=[Z, W, CROSSING, nodes.Scalar],
    equations=_equations(),
    topology=Topology(cups=[Z(2, 0)], caps=[Z(0, 2)], ordered=[CROSSING]),
    scalar=nodes.Scalar,
    canonical=nodes.expanded,
    analytic=True,
    dagger=True,
)
