"""Checking that a functor satisfies all that a proof may use, on thin wires and lifted."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from discopy import cat, monoidal

from scalable_props.algebra.sizes import as_size, concrete
from scalable_props.errors import BadInput, ScalableError, TooLarge, Undetermined
from scalable_props.limits import fits, memory_limit
from scalable_props.semantics.checking import declarations, equations, images, rules
from scalable_props.semantics.checking.claims import Claim, Trial, about
from scalable_props.semantics.checking.judges import Arrays, Judge, Model, judge_of
from scalable_props.semantics.checking.members import Members
from scalable_props.semantics.extension import Extension
from scalable_props.semantics.translation import Translation
from scalable_props.syntax.theory import Theory

if TYPE_CHECKING:
    from scalable_props.scalable import Scalable

_SMALL = 2**21
"""The bytes that a guess may take, once another trial of its claim has held."""

_SPOT_CHECKS = 150
"""Where daggers are adjoints the mirror images follow, and the rules share this many trials."""


class Case(NamedTuple):
    """An equation or another claim at one size, with the value of each parameter on each copy."""

    equation: str
    size: int
    values: Mapping[str, tuple[object, ...]]
    reason: str = ""

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {_shown(each)}" for name, each in self.values.items())
        text = f"{self.equation!r} at size {self.size}" + f" with {values}" * bool(values)
        return text + f": {self.reason}" * bool(self.reason)


def _shown(values: tuple[object, ...]) -> str:
    return str(values[0]) if len(values) == 1 else str(list(values))


@dataclass(frozen=True, repr=False)
class ModelReport:
    """What `check_model` found. It is true only if every case was checked, and held.

    ``held`` has the cases of the named equations that held, and ``also_held`` those of all else.
    """

    held: tuple[Case, ...]
    failures: tuple[Case, ...]
    unchecked: tuple[Case, ...]
    also_held: tuple[Case, ...] = ()

    def __bool__(self) -> bool:
        return not (self.failures or self.unchecked)

    def __repr__(self) -> str:
        if not self:
            lines = [f"Fails: {case}" for case in self.failures]
            return "\n".join(lines + [f"Unchecked: {case}" for case in self.unchecked])
        sizes = ", ".join(map(str, sorted({case.size for case in self.held})))
        named, others = (len({x.equation for x in cases}) for cases in (self.held, self.also_held))
        text = f"Every equation holds ({named}, at sizes {sizes})."
        text = text if named else "The PROP has no equations."
        return text + f" All else that proofs may use holds ({others})." * bool(others)


def check_model(
    theory: Scalable,
    functor: Model | None = None,
    *,
    sizes: Iterable[int] = (1, 2),
    equal: Callable[[cat.Arrow, cat.Arrow], bool] | None = None,
) -> ModelReport:
    """Test all that a proof may use under a functor, or under the instance's own semantics.

    ``functor`` is a DisCoPy functor out of the PROP, or a function of scalable diagrams such as
    ``S.map`` makes. Tensors and matrices are compared here: exactly, or if they hold floats then
    within a tolerance. Any other arrows need ``equal(left, right)``. With no functor, ``equal``
    is given the two diagrams.

    Parameters, arities and matrices are sampled, with a fixed seed, so what holds has been tested
    and not proved. Symbols take fractions and small integers that meet their assumptions, and
    complex numbers if they say ``complex=True`` or the PROP is ``analytic``.

    >>> from discopy import tensor
    >>> from discopy.symmetric import Box, Id, Ty
    >>> from scalable_props import Prop, Scalable
    >>> bit = Ty("bit")
    >>> flip = Box("flip", bit, bit)
    >>> S = Scalable(Prop("Flips", [bit], [flip], {"twice": (flip >> flip, Id(bit))}))
    >>> check_model(S, tensor.Functor({bit: 2}, {flip: [0, 1, 1, 0]}))
    Every equation holds (1, at sizes 1, 2).
    >>> check_model(S, tensor.Functor({bit: 2}, {flip: [0, 1, 1, 1]}), sizes=[3])
    Fails: 'twice' at size 3
    """
    if not isinstance(theory, Theory):
        raise BadInput(f"Expected a Scalable, not {theory!r}.")
    if not isinstance(sizes, Iterable) or not (chosen := list(sizes)):
        raise BadInput(f"The sizes are a non-empty list of positive integers, not {sizes!r}.")
    chosen = list(dict.fromkeys(concrete(as_size(size), "Checking a model") for size in chosen))
    judge, prop = judge_of(theory, functor, equal), theory.prop
    check, members = _Check(judge), Members(theory)
    named = [equations.equation(theory, name, size) for name in prop.equations for size in chosen]
    others = [equations.continued(theory, name) for name in prop.equations if prop.analytic]
    passed = [claim._replace(trials=check.test(claim, is_named=True)) for claim in named]
    passed += [x._replace(trials=check.test(x)) for x in (*others, *rules.rules(theory, chosen))]
    for claim in passed:
        members.note(claim.trials)
    if prop.dagger:
        daggers = _daggers(judge, members) if isinstance(judge, Arrays) else None
        most = max(1, _SPOT_CHECKS // max(1, len(passed))) if daggers else None
        for claim in passed:
            trials = islice(claim.trials, most)
            check.test(Claim(f"{claim.name}†", map(_mirrored, trials), claim.size))
        if daggers is not None:
            check.add(daggers)
    for claim in declarations.declared(members):
        check.test(claim)
    if not isinstance(functor, monoidal.Functor | Extension | None):
        may_override = functor.may_override if isinstance(functor, Translation) else lambda _: True
        for claim in images.images(members, may_override):
            check.test(claim)
    return check.report()


def _mirrored(trial: Trial) -> Trial:
    return trial._replace(left=trial.left.dagger(), right=trial.right.dagger())


def _daggers(judge: Arrays, members: Members) -> ModelReport:
    """Proofs also mirror what they assume. That is safe if daggers are adjoints, or transposes."""

    def trials(kind: str) -> Iterator[Trial]:
        for thin in members.boxes(kind, new_labels=False):
            box = members.theory.embed(thin)
            yield about(thin, box, box.dagger())

    reports = []
    for conjugates in True, False:
        check = _Check(partial(judge.are_mirrored, conjugates=conjugates))
        for kind in members.kinds:
            check.test(Claim(f"the dagger of {kind}", trials(kind)))
        reports.append(check.report())
        if not check.failures:
            return reports[-1]
    reason = "It is not the adjoint, so the mirror image of a true equation may be false."
    return ModelReport((), (), tuple(case._replace(reason=reason) for case in reports[0].failures))


class _Check:
    """Puts claims to a judge, and keeps what comes of each."""

    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self.held: list[Case] = []
        self.failures: list[Case] = []
        self.unchecked: list[Case] = []
        self.also_held: list[Case] = []

    def report(self) -> ModelReport:
        return ModelReport(*map(tuple, (self.held, self.failures, self.unchecked, self.also_held)))

    def add(self, report: ModelReport) -> None:
        self.unchecked += report.unchecked
        self.also_held += report.also_held

    def test(self, claim: Claim, is_named: bool = False) -> list[Trial]:
        """Try a claim until it fails. Returns the trials that held.

        A model that is unfit for a named equation is bad input. For another claim, it is unchecked.
        """
        held: list[Trial] = []
        case, refusal = Case(claim.name, claim.size, {}), None
        try:
            for trial in claim.trials:
                case = Case(claim.name, trial.size, trial.values)
                is_spare = trial.is_guess and bool(held) and fits(_SMALL)
                try:
                    with memory_limit(_SMALL) if is_spare else nullcontext():
                        holds = self._judge(trial.left, trial.right)
                except Exception as error:  # A model may refuse a guess in any way.
                    if not trial.is_guess:
                        raise
                    if not claim.is_optional or isinstance(error, TooLarge | Undetermined):
                        refusal = refusal or case._replace(reason=_reason(error))
                    continue
                if not holds:
                    self.failures.append(case)
                    return held
                held.append(trial)
                (self.held if is_named else self.also_held).append(case)
        except Exception as error:
            if is_named and not isinstance(error, TooLarge | Undetermined):
                raise
            self.unchecked.append(case._replace(reason=_reason(error)))
            return held
        if refusal and not held:
            self.unchecked.append(refusal)
        return held


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, ScalableError) else f"It raises {error!r}."
