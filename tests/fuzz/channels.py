"""Mixed diagrams against Qiskit's density matrices and DisCoPy's channels."""

import pickle
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import sympy

import szx
from szx import mixed
from tests import channels, naive

QUICK = 6


def attack(rng):
    pytest.importorskip("qiskit")
    phases, dom = rng.choice(["clifford", "clifford", "t", "float"]), channels.random_type(rng)
    dom = dom[:1] if "".join(dom).count("q") > 3 else dom
    steps = channels.random_steps(rng, dom, rng.randint(1, 7), phases)
    at, cod = rng.randint(0, len(steps)), steps[-1].cod
    extra = channels.neutral(rng, steps[at - 1].cod if at else dom, phases)
    both = steps, [*steps[:at], extra, *steps[at:]]
    a, b = (channels.composed(dom, x) for x in both)
    entries = [channels.by_qiskit(dom, x) for x in both]
    A, B = (channels.superoperator(x, dom, cod) for x in entries)
    assert naive.close(a.to_matrix(), A) and naive.close(a.dagger().to_matrix(), A.conj().T)
    assert naive.close(channels.by_discopy(b, dom, cod), B)
    verdict = szx.compare(a, b)
    assert verdict.equal == np.allclose(A, B, 0, 1e-9 * max(abs(A).max(), abs(B).max(), 1e-3))
    if witness := verdict.witness:
        assert witness.check(a, b) and not witness.check(a, a)
        for (given, found), *values in zip(witness.cases, witness.left, witness.right, strict=True):
            place = (*_place(found, cod), *_place(given, dom))
            assert np.allclose([x[place] for x in entries], list(map(complex, values)))
    rng.choice([_proved, _simplified, _copied, _copied])(a, b, verdict.equal)


def _place(basis, words):
    for qubits in basis.ket, basis.bra:
        values = {"b": iter(basis.bits), "q": iter(qubits)}
        yield naive.index(next(values[x]) for x in "".join(words))


def _proved(a, b, is_equal):
    try:
        assert szx.prove(a, b, seconds=0.3).check() and is_equal
    except szx.NoProof as error:
        assert error.counterexample is None or not is_equal and error.counterexample.check(a, b)


def _simplified(a, b, is_equal):
    proof = mixed.MIXED.simplify(b, limit=20)
    assert proof.check() and naive.close(proof.result.to_matrix(), b.to_matrix())
    with suppress(szx.NoProof):
        assert mixed.MIXED.prove(a, b, limit=5).check() and is_equal


def _copied(a, b, is_equal):
    with tempfile.TemporaryDirectory() as folder:
        szx.save(a, path := Path(folder, "mixed.json"))
        assert szx.load(path) == a == pickle.loads(pickle.dumps(a))
    assert pasted(repr(a)) == a


def pasted(text, **symbols):
    """Inside ``pure`` and ``classical`` there is always one box, so only one `Id` is needed."""
    names = {x: getattr(module, x) for module in (szx, mixed) for x in module.__all__}
    return eval(text, vars(sympy) | names | symbols)
