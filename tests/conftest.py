"""Keep the outcome of a test apart from the speed of the machine."""

import pytest

from scalable_props import limits
from scalable_props.proving import budget
from scalable_props.proving.refuting import judging
from scalable_props.syntax.theory import ALIVE


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """No default budget of a proof runs out. A search that is to fail needs a limit of its own."""
    monkeypatch.setattr(budget, "SECONDS", 30)
    monkeypatch.setattr(judging, "_SECONDS", 30)


@pytest.fixture(autouse=True)
def no_twins():
    """Forget a test's own copies of ZX. A cache may keep one alive, and make `load` ambiguous."""
    yield
    for token, theory in list(ALIVE.items()):
        if theory.prop.name == "ZX" and theory.name != "SZX":
            del ALIVE[token]


class Ticks:
    """A clock that goes on by a ten-thousandth of a second each time that it is read."""

    count = 0

    def __call__(self):
        self.count += 1
        return self.count / 10_000


@pytest.fixture
def ticks(monkeypatch):
    """Have every budget count looks at the clock, in place of processor time."""
    monkeypatch.setattr(limits, "clock", clock := Ticks())
    return clock


@pytest.fixture
def brief(ticks, monkeypatch):
    """End a search that has no limit of its own after two thousand ticks."""
    monkeypatch.setattr(budget, "SECONDS", 0.2)
