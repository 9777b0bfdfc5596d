"""Running out of time, at any moment, leaves no mark on later proofs."""

from contextlib import suppress
from itertools import count

import pytest

from scalable_props import NoProof, TooLarge, limits
from szx import SZX, H, Id, prove


def test_a_lemma_that_was_cut_short_is_still_derived(monkeypatch):
    for ticks in range(1, 40):
        size = 1000 + ticks  # Each instance is derived once, so take a new one.
        with monkeypatch.context() as patch, suppress(NoProof, TooLarge):
            patch.setattr(limits, "clock", count().__next__)
            with limits.time_limit(ticks):
                SZX.derive(H(size) >> H(size)).rewrite("HH")
        assert "HH" not in SZX.derive(H(size) >> H(size)).rewrite("HH").axioms


def test_a_proof_is_not_called_invalid_for_want_of_time():
    proof = prove(H(2) >> H(2), Id(2))
    with pytest.raises(TooLarge, match="seconds"), limits.time_limit(1e-9):
        proof.check()
    assert proof.check()
