"""Calculi as users write them: Boolean circuits with only tables, and the manual's qutrits."""

import re
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from discopy.symmetric import Box, Functor, Ty

from scalable_props import Interpretation, Prop, Scalable

bit = Ty("bit")
FUNCTIONS = {
    "copy": (1, 2, lambda x: (x, x)),
    "drop": (1, 0, lambda x: ()),
    "xor": (2, 1, lambda x, y: (x ^ y,)),
    "and": (2, 1, lambda x, y: (x & y,)),
    "or": (2, 1, lambda x, y: (x | y,)),
    "not": (1, 1, lambda x: (1 - x,)),
    "zero": (0, 1, lambda: (0,)),
}
GATES = {name: Box(name, bit**n, bit**m) for name, (n, m, _) in FUNCTIONS.items()}


def truth_table(box):
    n_in, n_out, function = FUNCTIONS[box.name]
    array = np.zeros([2] * (n_in + n_out))
    for inputs in product((0, 1), repeat=n_in):
        array[inputs + function(*inputs)] = 1
    return array


def boolean(equations=None, has_tables=True):
    prop = Prop("Boolean", [bit], list(GATES.values()), equations)
    return Scalable(prop, interpretation=Interpretation(2, truth_table) if has_tables else None)


def into_zh(S):
    """The map of Boolean circuits into ZH."""
    from zh_example.calculus import AND, NOT, ZH, X, Z, qubit

    zero = X(0, 1)
    images = {"copy": Z(1, 2), "drop": Z(1, 0), "xor": X(2, 1), "and": AND(2), "not": NOT}
    images |= {"zero": zero, "or": NOT @ NOT >> AND(2) >> NOT}
    return S.map(Functor({bit: qubit}, lambda box: images[box.name]), ZH)


def adder(S, n, design, slip=None):
    """The sum of two registers, by one of two formulas for the carry, perhaps with a slip."""
    gates = {name: S.embed(box) for name, box in GATES.items()}
    build, cut = S.builder(S.wire(n), S.wire(n)), S.divide(*[S.wire(1)] * n)

    def gate(name, *wires):
        return build.add(gates[name], *wires)

    def copies(wire, k):
        if k == 1:
            return [wire]
        first, rest = gate("copy", wire)
        return [first, *copies(rest, k - 1)]

    (carry,), sums = gate("zero"), []
    for i, (x, y) in enumerate(zip(build.add(cut, 0), build.add(cut, 1), strict=True)):
        meet = "or" if i == slip else "and"
        if design == "majority":
            xs, ys, cs = (copies(wire, 3) for wire in (x, y, carry))
            sums += gate("xor", *gate("xor", xs[0], ys[0]), cs[0])
            terms = gate(meet, xs[1], ys[1]) + gate("and", xs[2], cs[1]) + gate("and", ys[2], cs[2])
            (carry,) = gate("or", *gate("or", *terms[:2]), terms[2])
        else:
            xs, ys, cs = (copies(wire, 2) for wire in (x, y, carry))
            halves = copies(*gate("xor", xs[0], ys[0]), 2)
            sums += gate("xor", halves[0], cs[0])
            (carry,) = gate("xor", *gate(meet, xs[1], ys[1]), *gate("and", halves[1], cs[1]))
    return build.finish(*build.add(S.gather(*[S.wire(1)] * (n + 1)), *sums, carry))


@cache
def qutrits():
    """The names that the first example of the manual's page on elimination defines."""
    page = (Path(__file__).parents[1] / "docs" / "elimination.md").read_text()
    code = re.search(r"```python\n(.*?)assert S.check_model", page, re.S)[1]
    exec(code, names := {"__name__": __name__})
    return names


def qutrit_cnot(A):
    S, Matrix, copy, add = map(qutrits().get, ("S", "Matrix", "copy", "add"))
    x, y = (box := Matrix(A)).dom, box.cod
    return S.lift(copy, x.size) @ y >> x @ (box @ y >> S.lift(add, y.size))
