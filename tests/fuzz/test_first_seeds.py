"""The first seeds of every attack."""

import pytest

from tests.fuzz import ATTACKS, module, run

CASES = [(name, seed) for name in ATTACKS for seed in range(module(name).QUICK)]


@pytest.mark.parametrize("name, seed", CASES)
def test_the_attack_finds_nothing(name, seed, request):
    if name == "macros":  # Its searches are meant to fail, and have no limit of their own.
        request.getfixturevalue("brief")
    run(name, seed)
