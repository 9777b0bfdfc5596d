"""Each method of `compare` by itself, on pairs of circuits, against their dense matrices."""

from contextlib import suppress

from scalable_props.deciding.scheduling import decide
from szx import Undecided, compare
from szx.equality.methods import METHODS
from szx.equality.problems import QubitProblem
from tests import circuits

QUICK = 25

_WAYS = "split flip detour keep", "split flip keep keep keep nest", "euler flip keep keep"


def attack(rng):
    n, angles = rng.randint(1, 5), rng.choice(list(circuits.ANGLES))
    first = circuits.random_circuit(rng, n, rng.randint(1, 25 if n > 3 else 14), angles)
    second = circuits.rewritten(rng, n, first, rng.choice(_WAYS))
    if rng.random() < 0.4:
        del second[rng.randrange(len(second))]
    a, b = (
        circuits.imported(n, x) if rng.random() < 0.5 else circuits.drawn(n, x, rng)
        for x in (first, second)
    )
    A, B, up_to_scalar = circuits.matrix(n, first), circuits.matrix(n, second), rng.random() < 0.6
    circuits.assert_right(compare(a, b, up_to_scalar), a, b, A, B, up_to_scalar)
    for method in rng.sample([x for x in METHODS if not x.is_open], 3):
        problem = QubitProblem(a, b, up_to_scalar)
        problem.circuits = problem.a.program, problem.b.program
        assert None not in problem.circuits
        first_steps = {"leftover": "cancellation"}.get(method.name, "reduction")
        needs = method.name in (
            "leftover",
            "phase polynomial",
            "contraction",
            "overlaps",
            "sampling",
        )
        table = [x for x in METHODS if x is method or needs and x.name == first_steps]
        with suppress(Undecided):
            circuits.assert_right(decide(problem, table, 0.3), a, b, A, B, up_to_scalar)
