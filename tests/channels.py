"""Random mixed diagrams, each with its Kraus operators. Qiskit takes a bit for a measured qubit."""

from itertools import product
from typing import NamedTuple

import numpy as np
import sympy

import szx
from szx import mixed
from szx.mixed import MIXED, Copy, Discard, Forget, Measure, Prepare, classical, controlled, pure
from tests import naive

MOST_WIRES = 4
PAULIS = {"X": np.array([[0, 1], [1, 0]]), "Z": np.diag([1, -1])}


class Step(NamedTuple):
    """A diagram, and the same as Kraus operators. A type is a list of words in ``q`` and ``b``."""

    diagram: object
    kraus: list
    cod: list


def register(word):
    parts = [mixed.qubits(1) if x == "q" else mixed.bits(1) for x in word]
    return MIXED.gather(*parts).cod


def identity(words):
    return mixed.Id(*map(register, words))


def random_type(rng):
    return [rng.choice("qqb") * rng.randint(1, 2) for _ in range(rng.randint(0, 2))]


def random_steps(rng, words, count, phases):
    steps = []
    while len(steps) < count:
        at = rng.randint(0, len(words))
        n_taken, box, kraus, made = rng.choice(_options(rng, words[at:], phases))()
        left, right = words[:at], words[at + n_taken :]
        if len("".join(left + made + right)) <= MOST_WIRES:
            before, after = (np.identity(2 ** len("".join(x))) for x in (left, right))
            whole = [naive.kron([before, x, after]) for x in kraus]
            words = left + made + right
            steps.append(Step(identity(left) @ box @ identity(right), whole, words))
    return steps


def _options(rng, words, phases):
    first, second = (*words, "", "")[:2]
    n, m = len(first), rng.randint(1, 2)
    one = np.identity(2**n)
    projectors = [np.diag(row) for row in one]

    def on_qubits(n_taken):
        dom = szx.Id(*map(len, words[:n_taken])).dom
        d = naive.random_diagram(rng, rng.randint(1, 3), phases, dom, szx.Id(m).dom, 4, 0)
        return n_taken, pure(d), [naive.naive_matrix(d)], ["q" * m]

    def rotation():
        d = rng.choice([szx.X, szx.Z])(1, 1, [naive.random_angle(rng, phases) for _ in first])
        return 1, pure(d), [naive.naive_matrix(d)], [first]

    def parities():
        d = szx.Matrix(naive.random_bits(rng, m, n))
        return 1, classical(d), [naive.naive_matrix(d) @ x for x in projectors], ["b" * m]

    def feedback():
        letter, kraus = rng.choice("XZ"), []
        for row, values in zip(one, product((0, 1), repeat=n), strict=True):
            gate = naive.kron([np.linalg.matrix_power(PAULIS[letter], x) for x in values])
            kraus.append(np.kron(row[None], gate))
        return 2, controlled(letter, n), kraus, [second]

    def crossing():
        swap = naive.naive_matrix(szx.Swap(n, len(second)))
        return 2, MIXED.swap(register(first), register(second)), [swap], [second, first]

    def gathering():
        box = MIXED.gather(register(first), register(second))
        return 2, box, [np.identity(2 ** len(first + second))], [first + second]

    def dividing():
        parts = [first[: (cut := rng.randrange(1, n))], first[cut:]]
        return 1, MIXED.divide(*map(register, parts)), [one], parts

    noise = [x[:, None] for x in np.identity(2**m)]
    options = [lambda: on_qubits(0), lambda: (0, Discard(m).dagger(), noise, ["q" * m])]
    if set(first) == {"q"}:
        options += [lambda: on_qubits(1), rotation, rotation] + [
            lambda: (1, Measure(n), projectors, ["b" * n]),
            lambda: (1, Measure(n), projectors, ["b" * n]),
            lambda: (1, Discard(n), list(one[:, None]), []),
        ]
    if set(first) == {"b"}:
        copies = [np.outer(np.kron(x, x), x) for x in one]
        options += [parities] + [
            lambda: (1, Prepare(n), projectors, ["q" * n]),
            lambda: (1, Forget(n), list(one[:, None]), []),
            lambda: (1, Copy(n), copies, [first, first]),
        ]
    options += [feedback] * 6 * (first == "b" * n != "" and second == "q" * n)
    options += [lambda: on_qubits(2)] * 2 * (set(first + second) == {"q"} and bool(second))
    return options + [crossing, gathering] * bool(second) + [dividing] * (n > 1)


def neutral(rng, words, phases):
    """A step that does nothing; or, half the time, very little."""
    is_miss, parts, kraus = rng.random() < 0.5, [], [np.ones((1, 1))]
    for word in words:
        n, box, ours = len(word), identity([word]), [np.identity(2 ** len(word))]
        if set(word) == {"b"}:
            box = Prepare(n) >> pure(szx.Z(1, 1, naive.random_angle(rng, phases), n)) >> Measure(n)
        elif set(word) == {"q"} and is_miss and rng.random() < 0.5:
            box, ours = Measure(n) >> Prepare(n), [np.diag(row) for row in ours[0]]
        elif set(word) == {"q"}:
            flip, sign = szx.X(1, 1, sympy.pi, n), szx.Z(1, 1, sympy.pi, n)
            d = flip >> sign >> flip >> (szx.Id(n) if is_miss else sign)
            box, ours = pure(szx.Scalar(sympy.I) @ d), [naive.naive_matrix(d)]
        parts.append(box)
        kraus = [np.kron(x, y) for x in kraus for y in ours]
    return Step(mixed.Id().tensor(*parts), kraus, words)


def composed(words, steps):
    return identity(words).then(*(x.diagram for x in steps))


def by_qiskit(words, steps):
    """The entries at ``[ket out, bra out, ket in, bra in]``, with the bits that go in measured."""
    from qiskit.quantum_info import DensityMatrix, Kraus

    size, columns = 2 ** len("".join(words)), []
    for ket, bra in product(np.identity(size), repeat=2):
        state = DensityMatrix(np.outer(ket, bra))
        for step in steps:
            height, width = step.kraus[0].shape
            channel = Kraus(step.kraus, input_dims=(width,), output_dims=(height,))
            state = DensityMatrix(state.data, dims=(width,)).evolve(channel)
        columns.append(state.data)
    return np.moveaxis(np.array(columns), 0, -1).reshape(*columns[0].shape, size, size)


def basis(words):
    """For each row or column of `to_matrix` in turn, the numbers of its ket and its bra."""
    values = (
        [(0, 0), (0, 1), (1, 0), (1, 1)] if x == "q" else [(0, 0), (1, 1)] for x in "".join(words)
    )
    return [tuple(naive.index(x[i] for x in row) for i in (0, 1)) for row in product(*values)]


def superoperator(entries, dom, cod):
    return np.array([[entries[(*y, *x)] for x in basis(dom)] for y in basis(cod)])


def by_discopy(diagram, dom, cod):
    """The superoperator. DisCoPy has all the bits, then all the kets, and then all the bras."""
    from discopy.quantum import channel

    array, axes = MIXED.extend(channel.Functor({}, {}))(diagram).array, []
    for word in map("".join, (dom, cod)):
        first, n_bits, n_qubits = len(axes), word.count("b"), word.count("q")
        places = {"b": iter(range(n_bits)), "q": iter(range(n_bits, len(word)))}
        for letter in word:
            place = first + next(places[letter])
            axes += [place] if letter == "b" else [place, place + n_qubits]
    return array.reshape([2] * len(axes)).transpose(axes).reshape(len(basis(dom)), -1).T
