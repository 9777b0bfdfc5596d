"""Checking that a functor satisfies the equations of a PROP, on thin wires and lifted."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy
from discopy import cat, matrix, monoidal, tensor

from scalable_props.algebra.exact import Exact, admits
from scalable_props.algebra.sizes import as_size, concrete, symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.errors import BadInput, TooLarge, Undetermined
from scalable_props.limits import reserve_boxes
from scalable_props.semantics.extension import Extension
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.theory import Theory

TOLERANCE = 1e-9
"""Floats may differ by this much, relative to the largest entry of either side."""

_ROUNDS, _TRIES = 4, 30
"""Each round draws from one pool. A draw that the PROP refuses is tried again so many times."""

Judge = Callable[[Diagram, Diagram], bool]
Model: TypeAlias = "monoidal.Functor | Callable[[Diagram], cat.Arrow]"


class Case(NamedTuple):
    """An equation at one size, with the value of each parameter on each copy."""

    equation: str
    size: int
    values: Mapping[str, tuple[sympy.Expr, ...]]
    reason: str = ""

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {_shown(each)}" for name, each in self.values.items())
        text = f"{self.equation!r} at size {self.size}" + f" with {values}" * bool(values)
        return text + f": {self.reason}" * bool(self.reason)


def _shown(values: tuple[sympy.Expr, ...]) -> str:
    return str(values[0]) if len(values) == 1 else str(list(values))


@dataclass(frozen=True, repr=False)
class ModelReport:
    """What `check_model` found. It is true only if every case was checked, and held."""

    held: tuple[Case, ...]
    failures: tuple[Case, ...]
    unchecked: tuple[Case, ...]

    def __bool__(self) -> bool:
        return not (self.failures or self.unchecked)

    def __repr__(self) -> str:
        if not self:
            lines = [f"Fails: {case}" for case in self.failures]
            return "\n".join(lines + [f"Unchecked: {case}" for case in self.unchecked])
        if not self.held:
            return "The PROP has no equations."
        sizes = ", ".join(map(str, sorted({case.size for case in self.held})))
        return f"Every equation holds ({len({x.equation for x in self.held})}, at sizes {sizes})."


def check_model(
    theory: Theory,
    functor: Model | None = None,
    *,
    sizes: Iterable[int] = (1, 2),
    equal: Callable[[cat.Arrow, cat.Arrow], bool] | None = None,
) -> ModelReport:
    """Test every equation of the PROP under a functor, or under the instance's own semantics.

    ``functor`` is a DisCoPy functor out of the PROP, or a function of scalable diagrams such as
    ``S.map`` makes. Tensors and matrices are compared here: exactly, or if they hold floats then
    within `TOLERANCE`. Any other arrows need ``equal(left, right)``. With no functor, ``equal``
    is given the two diagrams.

    Parameters are sampled, with a fixed seed, so an equation that holds has been tested and
    not proved. They take fractions and small integers that meet their symbols' assumptions, and
    complex numbers if a symbol says ``complex=True``.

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
    chosen = [concrete(as_size(size), "Checking a model") for size in chosen]
    judge = _judge(theory, functor, equal)
    found: dict[bool | None, list[Case]] = {True: [], False: [], None: []}
    for name in theory.prop.equations:
        for size in dict.fromkeys(chosen):
            for case, verdict in _verdicts(theory, name, size, judge):
                found[verdict].append(case)
                if not verdict:
                    break
    return ModelReport(tuple(found[True]), tuple(found[False]), tuple(found[None]))


def _verdicts(
    theory: Theory, name: str, size: int, judge: Judge
) -> Iterator[tuple[Case, bool | None]]:
    case, rng = Case(name, size, {}), random.Random(f"{name} {size}")
    try:
        thin = [theory.embed(side) for side in theory.prop.equations[name]]
        symbols = sorted(symbols_of(*thin), key=str)
        if not symbols:
            yield case, judge(*(theory.lift(x, size) for x in theory.prop.equations[name]))
            return
        reserve_boxes(size * sum(side.n_boxes for side in thin), "Sampling each copy")
        for pool in range(_ROUNDS):
            if copies := _sample(thin, symbols, size, pool, rng):
                case = case._replace(values={str(x): tuple(y[x] for y in copies) for x in symbols})
                yield case, judge(*(_lifted(side, copies) for side in thin))
        if not case.values:
            raise Undetermined("No sampled values of its parameters were accepted.")
    except (TooLarge, Undetermined) as error:
        yield case._replace(reason=str(error)), None


def _sample(
    thin: list[Diagram], symbols: list[sympy.Symbol], size: int, pool: int, rng: random.Random
) -> list[dict[sympy.Symbol, sympy.Expr]] | None:
    """Values for each copy, all different while the pool lasts."""
    copies: list[dict[sympy.Symbol, sympy.Expr]] = []
    for _ in range(_TRIES * size):
        values = {symbol: _draw(symbol, pool, rng) for symbol in symbols}
        if None in values.values() or values in copies:
            continue
        try:
            for side in thin:
                side.subs(values)
        except BadInput:  # Such as a division by zero, or a fraction in a finite field.
            continue
        copies.append(values)
        if len(copies) == size:
            break
    return [copies[i % len(copies)] for i in range(size)] if copies else None


def _draw(symbol: sympy.Basic, pool: int, rng: random.Random) -> sympy.Expr | None:
    """Fractions in the even rounds. Integers, where the special cases are, in the odd ones."""
    if not isinstance(symbol, sympy.Symbol):
        raise Undetermined(f"Only scalar parameters are sampled, and {symbol} is not one.")
    for _ in range(_TRIES):
        parts = [sympy.Integer(rng.randint(-3 * pool, 3 * pool)) for _ in range(2)]
        if pool % 2 == 0:
            parts = [sympy.Rational(rng.randint(-40, 40), rng.choice([11, 13, 17])) for _ in parts]
        is_complex = pool == 2 and symbol.is_complex and not symbol.is_real
        value = parts[0] + sympy.I * parts[1] if is_complex else parts[0]
        if admits(symbol, value):
            return value
    return None


def _lifted(thin: Diagram, copies: list[dict[sympy.Symbol, sympy.Expr]]) -> Diagram:
    theory, substitutions = thin.theory, [Substitution(values) for values in copies]
    return thin.translate(
        theory,
        lambda register: (theory.register([(register.word[0][0], len(copies))]),),
        lambda box: Big(theory, [run for x in substitutions for run in box.given(x).runs]),
    )


def _judge(
    theory: Theory, functor: Model | None, equal: Callable[[cat.Arrow, cat.Arrow], bool] | None
) -> Judge:
    if not (equal is None or callable(equal)):
        raise BadInput(f"equal is a function of two arrows, not {equal!r}.")
    if not (functor is None or callable(functor)):
        raise BadInput(f"Expected a functor out of {theory.prop.name}, not {functor!r}.")
    if functor is None:
        if equal := equal or getattr(theory, "equal", None):
            return lambda left, right: _verdict(equal(left, right))
        if getattr(theory, "interpretation", None) is None:
            raise BadInput(f"{theory.prop.name} has no semantics of its own: give a functor.")
        return _Arrays(theory.eval)
    image = Extension(theory, functor) if isinstance(functor, monoidal.Functor) else functor
    if equal:
        return lambda left, right: _verdict(equal(image(left), image(right)))
    return _Arrays(image)


def _verdict(answer: object) -> bool:
    """``None`` must not pass for "no", nor an array for "yes"."""
    if not isinstance(answer, bool | np.bool_ | sympy.logic.boolalg.BooleanAtom):
        raise BadInput(f"equal must return True or False, not a {type(answer).__name__}.")
    return bool(answer)


class _Arrays:
    """Compares the images of two diagrams, where those are tensors or matrices."""

    def __init__(self, image: Callable[[Diagram], cat.Arrow]) -> None:
        self._image = image
        self._largest = lru_cache(None)(lambda box: _largest(_entries(image(box))))

    def __call__(self, left: Diagram, right: Diagram) -> bool:
        arrows = self._image(left), self._image(right)
        a, b = map(_entries, arrows)
        if not any(x.dtype.kind in "fc" or _has_floats(x) for x in (a, b)):
            return _exactly_equal(a, b)
        precision = max(np.finfo(x.dtype if x.dtype.kind in "fc" else float).eps for x in (a, b))
        a, b = _floats(a), _floats(b)
        if _largest(a - b) <= max(TOLERANCE, 1000 * precision) * max(_largest(a), _largest(b)):
            return True
        # Where both sides should be zero, all that is left is rounding, with no scale of its own.
        is_sum = not isinstance(arrows[0], tensor.Tensor)
        pairs = (a, left), (b, right)
        return all(_largest(x) <= 100 * precision * self._scale(side, is_sum) for x, side in pairs)

    def _scale(self, diagram: Diagram, is_sum: bool) -> float:
        """How large the terms that cancelled may have been."""
        runs = [run for node in diagram.net.nodes for run in node.box.runs]
        sizes = [(self._largest(Big(diagram.theory, [(x, 1)])), n) for x, n in runs]
        if is_sum:
            return max((x for x, _ in sizes), default=0.0)
        scale = math.prod(x for x, n in sizes for _ in range(n))
        if not math.isfinite(scale):
            raise Undetermined("The entries are too large to compare as floats.")
        return float(scale)


def _entries(arrow: object) -> np.ndarray:
    if not isinstance(arrow, matrix.Matrix):
        raise BadInput(
            f"The functor gives arrows of type {type(arrow).__name__}, and only tensors and "
            "matrices are compared here. Say when two are equal with equal=."
        )
    return np.asarray(arrow.array).ravel()


def _has_floats(array: np.ndarray) -> bool:
    return array.dtype == object and any(sympy.sympify(x).has(sympy.Float) for x in array)


def _floats(array: np.ndarray) -> np.ndarray:
    if symbols_of(array):
        raise Undetermined("The images mix floats with symbols, so they cannot be compared.")
    result = array.astype(complex)
    if not np.isfinite(result).all():
        raise Undetermined("An image has an entry that is infinite or NaN.")
    return result


def _largest(array: np.ndarray) -> float:
    return float(np.abs(_floats(array)).max(initial=0))


def _exactly_equal(left: np.ndarray, right: np.ndarray) -> bool:
    if object not in (left.dtype, right.dtype):
        return bool(np.array_equal(left, right))
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    verdicts = {(Exact.of(x) - Exact.of(y)).is_zero() for x, y in pairs if x != y}
    if None in verdicts and False not in verdicts:
        raise Undetermined("Sympy cannot tell whether two entries are equal.")
    return False not in verdicts
