"""Six calculi, each with random diagrams and a model that does not use their rules."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from discopy.symmetric import Box, Id, Ty
from sympy import QQ, pi

from scalable_props import Prop, Scalable
from scalable_props.calculi import zw
from scalable_props.calculi.ih import IH
from szx import H, X, Z, mixed
from tests import naive
from tests.scalable_props.calculi import models
from zh_example import ZH


class Calculus(NamedTuple):
    random: Callable
    value: Callable


bit = Ty("bit")
flip, xor, zero = Box("flip", bit, bit), Box("xor", bit @ bit, bit), Box("zero", Ty(), bit)
TABLES = {"flip": lambda x: 1 - x, "xor": lambda x, y: x ^ y, "zero": lambda: 0}
EQUATIONS = {
    "twice": (flip >> flip, Id(bit)),
    "unit": (zero @ bit >> xor, Id(bit)),
    "slide": (flip @ bit >> xor, xor >> flip),
    "regroup": (xor @ bit >> xor, bit @ xor >> xor),
}


def parity():
    """A user's own PROP. No module holds it, just as none would if a notebook had made it."""
    return Scalable(Prop("Parity", [bit], [flip, xor, zero], EQUATIONS))


def truth_table(diagram):
    """The outputs for each input."""

    def run(bits):
        stream = iter(bits)
        wires = [[next(stream) for _ in range(x.size)] for x in diagram.sources]
        for box, inputs, _ in diagram.net.nodes:
            ins = [wires[x] for x in inputs]
            if box.kind in TABLES:
                wires.append([TABLES[box.kind](*(x[i] for x in ins)) for i in range(box.size)])
            else:
                stream = iter(sum(ins, []))
                wires += [[next(stream) for _ in range(x.size)] for x in box.targets]
        return [x for wire in diagram.net.outputs for x in wires[wire]]

    return np.array([run(bits) for bits in np.ndindex(*[2] * diagram.dom.size)])


def _own(rng):
    S = parity()
    return models.random_diagram(rng, S, lambda rng, n: S.lift(rng.choice([flip, xor, zero]), n))


def _mixed(rng):
    n = rng.randint(1, 2)
    gates = H(n), Z(1, 1, pi / 4, n), X(1, 1, pi, n), Z(1, 2, 0, n) >> Z(2, 1, 0, n)
    inner = mixed.pure(rng.choice(gates) >> rng.choice(gates))
    after = rng.choice([mixed.Copy(n) >> mixed.Copy(n) @ mixed.Forget(n), mixed.Prepare(n)])
    return mixed.Prepare(n) >> inner >> mixed.Measure(n) >> after


def _ih(rng):
    ih = IH(QQ)
    return models.random_diagram(rng, ih, models.ih_piece(ih, [0, 1, 2]), 6)


CALCULI = {
    "SZX": Calculus(lambda rng: naive.random_diagram(rng, 6, max_qubits=4), naive.naive_matrix),
    "ZH": Calculus(
        lambda rng: models.random_diagram(rng, ZH, models.zh_piece([-1, -1, 1, 2]), 6, 4),
        models.qubit_matrix,
    ),
    "ZW": Calculus(
        lambda rng: models.random_diagram(rng, zw.ZW, models.zw_piece, 6, 4),
        models.qubit_matrix,
    ),
    "IH": Calculus(_ih, lambda d: np.array(models.relation_basis(d, QQ), float)),
    "mixed": Calculus(_mixed, lambda d: d.to_matrix()),
    "own": Calculus(_own, truth_table),
}
