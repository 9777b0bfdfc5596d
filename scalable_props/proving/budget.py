"""One budget of processor time for a whole call of ``prove``, with all the calls that it makes."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar

from scalable_props.errors import NoProof, OutOfTime
from scalable_props.limits import TimeUp, refusals, time_limit
from scalable_props.progress import working

SECONDS = 3
"""What a search has if it is given no limit, and the most that a counterexample is worth."""

MOMENT = 0.15
"""The seconds that saying why there is no proof may take, once the budget is spent."""

_IS_GIVEN = ContextVar("the user gave a budget", default=False)


@contextmanager
def budget(seconds: float | None, lhs: object = None, share: float = 1) -> Iterator[None]:
    """Raise `NoProof` once a ``share`` of the user's budget is spent on an equation's ``lhs``."""
    token, n_refusals = _IS_GIVEN.set(seconds is not None or _IS_GIVEN.get()), refusals()
    try:
        with _stopping(seconds, lhs, share), working("Proving"):
            yield
    except NoProof as error:
        if refusals() > n_refusals and error.ran_out == "methods" and error.counterexample is None:
            error.ran_out = "memory"
            error.args = (f"{error} Some of the work did not fit in the memory limit.",)
        raise
    finally:
        _IS_GIVEN.reset(token)


def default_budget(lhs: object) -> AbstractContextManager[None]:
    """Like `budget`, with `SECONDS`. It gives way to any budget that the user gave."""
    return _stopping(None if _IS_GIVEN.get() else SECONDS, lhs, 1)


def leftover(seconds: float | None, spent: float) -> AbstractContextManager[None]:
    """The limit on a search for a counterexample, once some of a budget is ``spent``."""
    return time_limit(SECONDS if seconds is None else min(max(seconds - spent, MOMENT), SECONDS))


@contextmanager
def _stopping(seconds: float | None, lhs: object, share: float) -> Iterator[None]:
    try:
        with time_limit(seconds, share):
            yield
    except OutOfTime as error:
        failure = NoProof("Found no proof, and the sides may yet be equal.")
        if isinstance(signal := error.__cause__, TimeUp) and signal.subject is lhs:
            with suppress(OutOfTime), time_limit(MOMENT):
                failure = signal.explain() if signal.explain else failure
        failure.args, failure.ran_out = (f"{failure} {error}",), "time"
        raise failure from None
