"""Verdicts on circuits that measure, found without doubling them as they stand."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy

from scalable_props import BadInput, Diagram, OutOfTime, TooLarge
from scalable_props.algebra.numbers.values import TOLERANCE
from scalable_props.deciding.questions import Question
from scalable_props.deciding.scheduling import BUDGET, out_of_time
from scalable_props.deciding.verdicts import Comparison, Witness
from scalable_props.errors import Undecided
from scalable_props.limits import now, time_limit
from szx.calculus import SZX
from szx.circuits.diagrams import Unitary
from szx.comparing import amplitude, equal
from szx.equality.channels import distributions
from szx.equality.channels.final_measurements import Split, split
from szx.equality.channels.layouts import near_state, same_state
from szx.exchange.recording.channels import Channel
from szx.exchange.stim.records import Experiment
from szx.generators import Id, Scalar, zero
from szx.mixed.witnesses import Basis, ChannelWitness, by_doubles

_Way = Callable[[Split, Split, float | None], Comparison | None]

_PATIENCE = 2.0
"""How many seconds a verdict is worth that is exact, or has entries to show."""


class Shortcuts:
    """The options of one question, and the time that is left for it."""

    def __init__(self, options: Question, patience: float | None = None) -> None:
        self.patience = patience or _PATIENCE
        self.options, self.is_tried = options, False
        self.start, self.seconds = now(), options.seconds or BUDGET
        self.held: Comparison | None = None
        self.share = 0.5

    def verdict(
        self,
        shortcut: Callable[[Diagram, Diagram], Comparison | None],
        a: Diagram,
        b: Diagram,
        channels: Callable[[], tuple[Diagram, Diagram]],
    ) -> Comparison:
        """The verdict of a shortcut on two circuits, or else that on their ``channels``."""
        try:
            with time_limit(self.options.seconds):
                if (found := shortcut(a, b)) is not None:
                    self.held = found
                    return found
                return self.finish(*channels())
        except OutOfTime:
            if self.held is None:
                raise out_of_time(self.seconds) from None
            return self.held

    def of_channels(self, a: Diagram, b: Diagram) -> Comparison | None:
        """The verdict on two channels, if their unitaries, with half the wires, show it."""
        if (pair := _splits(a, b)) is None or not pair[0].is_like(pair[1]):
            return self._of_sweeps(a, b)
        if self.options.tolerance:  # The doubles measure it otherwise, so must not win on time.
            self.share = 1
        is_clifford = all(x.program.is_clifford for x in pair)
        found = self._attempt(pair[0].unitary, pair[1].unitary, is_brief=is_clifford)
        if found:
            return _carried(found)
        if is_clifford or pair[0].readout is None:
            return self._of_sweeps(a, b)
        if found is not None and found.witness:
            for witness in self._probabilities(found, pair[0]):
                return _carried(found, witness)
        if found is None:
            return self._of_views(pair, None)
        if equality := self._of_views(pair, found.suggestion):
            return equality
        # Where the unitaries give no entry, their doubles will not.
        return None if found.witness and found.witness.states else self.held

    def _of_views(self, pair: tuple[Split, Split], suggestion: float | None) -> Comparison | None:
        """Compare unitaries that depend on the channels alone. A difference is only held."""
        # Each holds its circuit twice, and so may double a distance.
        doubled = self.options.tolerance and min(2 * self.options.tolerance, 0.99)
        for view in Split.probe, Split.observer:
            views = view(pair[0]), view(pair[1])
            found = self._attempt(*views, is_brief=True, tolerance=doubled)
            if found is not None and not found:
                values = found.witness.values if found.witness else {}
                held = _carried(found, _Observed((), (), (), values, view=view))
                distance = found.distance and found.distance / 2
                self.held = replace(held, distance=distance, suggestion=suggestion)
                if doubled:
                    self.held = replace(self.held, tolerance=self.options.tolerance)
                return None
        if found and doubled:
            found = self._attempt(*views, is_brief=True)
        return _carried(found) if found else None

    def of_outcomes(self, a: Diagram, b: Diagram) -> Comparison | None:
        """The verdict on two circuits' outcomes, if their unitaries or their states show it."""
        if (pair := _splits(a, b)) is None:
            return None
        (u, v), is_alike = (x.unitary for x in pair), pair[0].is_like(pair[1])
        if is_alike and (found := self._attempt(u, v, is_brief=True)):
            return self._relative(pair, _carried(found))
        if all(x.program.is_clifford for x in pair):
            return None
        self.is_tried, tolerance = True, self.options.tolerance
        if found := self._within(self._left() / 2, same_state, pair):
            return self._relative(pair, found)
        self.held = self._within(self._left() / 2, distributions.compare, pair)
        if self.held is None and (found := self._within(self._left() / 2, near_state, pair)):
            self.held = self._relative(pair, found)
        if self.held is not None:
            is_exact = all(not turn.n_floats for x in pair for turn in x.program.turns)
            return None if is_exact and tolerance is None else self.held
        start = Id().tensor(*[zero()] * u.n_in)
        found = self._attempt(start >> u, start >> v, is_brief=True) if is_alike else None
        return self._relative(pair, _carried(found)) if found else None

    def _within(self, seconds: float, way: _Way, pair: tuple[Split, Split]) -> Comparison | None:
        with suppress(Undecided, TooLarge), time_limit(seconds):
            return way(*pair, self.options.tolerance)
        return None

    def _relative(self, pair: tuple[Split, Split], close: Comparison) -> Comparison:
        """The verdict on the outcomes, given that the states are within the tolerance in norm.

        A tolerance is against the largest probability, which may be as small as one over the
        number of outcomes. Only where that cannot be simulated does the norm stand in for it.
        """
        if close.exact or not (tolerance := self.options.tolerance):
            return close
        norm = tolerance if close.distance is None else close.distance
        gap = norm * 2 ** (min(max(len(x.measured) for x in pair), 1000) / 2)
        if gap < 1 and (distance := gap * (2 + gap)) <= tolerance:
            return replace(close, distance=distance)
        try:
            with time_limit(self._left()):
                return distributions.compare(*pair, tolerance)
        except distributions.NoSimulation:
            note = "the tolerance bounds the distance of the states, since they cannot be simulated"
            return replace(close, notes=(*close.notes, note))
        except TooLarge as error:
            raise Undecided(
                f"The states are within {norm:.2g} in norm, but there was no time to see whether "
                "the probabilities are within the tolerance of the largest.",
                ran_out="time" if isinstance(error, OutOfTime) else "memory",
            ) from None

    def finish(self, a: Diagram, b: Diagram) -> Comparison:
        """The verdict on two mixed diagrams, or else the one that is held."""
        if self.held is None:
            if not self.is_tried:
                return self._compare(a, b, self.options.seconds)
            with time_limit(self.seconds, share=self._left() / self.seconds):
                return self._compare(a, b, self.seconds)
        with suppress(Undecided, TooLarge):
            found = self._compare(a, b, min(self._left(), self.patience))
            # It measures a tolerance entry by entry, and so may only add a witness.
            if self.options.tolerance is None or found.equal == self.held.equal:
                return found
        return self.held

    def _left(self) -> float:
        return max(self.start + self.seconds - now(), 1e-3)

    def _compare(self, a: Diagram, b: Diagram, seconds: float | None) -> Comparison:
        return by_doubles(replace(self.options, seconds=seconds), a, b)

    def _attempt(
        self, a: Diagram, b: Diagram, is_brief: bool = False, tolerance: float | None = None
    ) -> Comparison | None:
        """Compare up to a scalar, in a share of the time that is left, unless both are Clifford."""
        is_sure = all(isinstance(x, Unitary) and x.program.is_clifford for x in (a, b))
        self.is_tried |= not is_sure or self.options.seconds is not None
        seconds = self._left() * self.share if self.is_tried else None
        question = Question(True, (), tolerance or self.options.tolerance, seconds, is_brief)
        with suppress(Undecided, TooLarge):
            return SZX.judge.answer(question, a, b)
        return None

    def _probabilities(self, found: Comparison, circuit: Split) -> Iterator[Witness]:
        """An entry of the unitaries, squared, is the probability of an outcome and a state."""
        assert (witness := found.witness)
        for (x, y), *entries in zip(witness.states, witness.left, witness.right, strict=True):
            p, q = map(_squared, entries)
            if found.exact and not self.options.tolerance:
                is_different = not equal(Scalar(p), Scalar(q))
            else:
                is_different = abs(complex(p - q)) > 2 * (self.options.tolerance or 0) + _CLEAR
            if is_different:
                bits, (given, left) = circuit.bits(y), ("".join(2 * c for c in z) for z in (x, y))
                cases = ((Basis("", x, x), Basis(bits, y, y)),)
                yield _Probability(((given, left + bits),), (p,), (q,), witness.values, cases)

    def _of_sweeps(self, a: Diagram, b: Diagram) -> Comparison | None:
        """With a qubit for each sweep bit, one Clifford comparison covers all their values."""
        circuits = [getattr(x, "circuit", None) for x in (a, b)]
        ours, theirs = circuits
        if not (isinstance(ours, Experiment) and isinstance(theirs, Experiment)):
            return None
        if not (symbols := sorted(ours.sweeps | theirs.sweeps, key=str)):
            return None
        wide = (Channel(x.with_controls(symbols)) for x in (ours, theirs))
        found = self.finish(*wide)
        if not isinstance(found.witness, ChannelWitness):
            return found if found else None
        setting = found.witness.cases[-1][0].ket[a.n_in :]
        values = dict(zip(symbols, map(sympy.Integer, setting), strict=True))
        found = self.finish(a.subs(values), b.subs(values))
        if not found.witness:  # A tolerance is against the largest entry, which may now be another.
            return None
        return replace(found, witness=replace(found.witness, values=values))


_CLEAR = 100 * TOLERANCE
"""A difference between two probabilities that rounding cannot make."""


def _splits(a: Diagram, b: Diagram) -> tuple[Split, Split] | None:
    with suppress(BadInput):
        pair = split(a), split(b)
        return pair if all(isinstance(x.unitary, Unitary) for x in pair) else None
    return None


def _carried(found: Comparison, witness: Witness | None = None) -> Comparison:
    """A verdict on unitaries as one on their channels, in which the phase is gone."""
    method, ratio = f"{found.method} on the unitaries", sympy.S.One if found else None
    return replace(found, method=method, ratio=ratio, witness=witness, proof=None)


def _squared(number: sympy.Expr) -> sympy.Expr:
    return sympy.expand(number * sympy.conjugate(number)).as_real_imag()[0]


@dataclass(frozen=True)
class _Probability(ChannelWitness):
    """A probability that can be checked on circuits too large to double."""

    def check(self, a: Diagram, b: Diagram) -> bool:
        if (pair := _splits(a, b)) is None or not pair[0].is_like(pair[1]):
            return super().check(a, b)
        ((given, found),) = self.cases
        sides = (x.unitary.subs(self.values) if self.values else x.unitary for x in pair)
        p, q = (_squared(amplitude(x, given.ket, found.ket)) for x in sides)
        if p.has(sympy.Float) or q.has(sympy.Float):
            return abs(complex(p - q)) > _CLEAR / 2
        return not equal(Scalar(p), Scalar(q))


@dataclass(frozen=True)
class _Observed(ChannelWitness):
    """A difference between channels of which no entry was worked out."""

    view: Callable[[Split], Diagram] = Split.observer

    def check(self, a: Diagram, b: Diagram) -> bool:
        if (pair := _splits(a, b)) is None or not pair[0].is_like(pair[1]):
            return False
        ours, theirs = (x.subs(self.values) if self.values else x for x in map(self.view, pair))
        return not equal(ours, theirs, True)

    def describe(self) -> str:
        return "the unitaries differ by more than a phase for each outcome"
