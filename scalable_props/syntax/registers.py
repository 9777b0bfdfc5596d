"""The objects of a scalable PROP: registers, and types as lists of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import TypeAlias, TypeVar

import sympy
from discopy import frobenius, monoidal
from discopy.utils import factory

from scalable_props.algebra.sizes import Size, symbols_of
from scalable_props.errors import BadInput, TypeMismatch
from scalable_props.syntax import words
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.words import Word


class Frozen:
    """A value whose attributes are set once, through ``__dict__``."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"A {type(self).__name__} is immutable: cannot set {name!r}.")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"A {type(self).__name__} is immutable: cannot delete {name!r}.")


class Palette:
    """All that a register knows of the theory that it belongs to: its PROP and its name."""

    wire_notation: Callable[[int, Size], str] | None = None
    """A shorter ``repr`` for a register of one colour, from the colour's index and the size."""

    def __init__(self, prop: Prop, name: str) -> None:
        if not isinstance(prop, Prop):
            raise BadInput(f"Expected a Prop, not {prop!r}.")
        self.prop, self.name = prop, name
        self._register = lru_cache(maxsize=16384)(lambda runs: Register(self, words.join(runs)))

    def register(self, runs: Iterable[words.Run]) -> Register:
        """The register of a run-length word of colour indices."""
        return self._register(tuple(runs))

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Palette) and self.prop == other.prop

    def __hash__(self) -> int:
        return hash(self.prop)


_Theory = TypeVar("_Theory", bound=Palette)


class Register(Frozen, frobenius.Ob):
    """One big wire: a non-empty word of colours, and its ``size`` in single wires."""

    z = 0
    theory: Palette
    word: Word
    size: Size
    _hash: int

    def __init__(self, theory: Palette, word: Word) -> None:
        size, census = words.length(word), words.census(word)
        self.__dict__.update(theory=theory, word=word, size=size, _hash=hash(census))

    @property
    def name(self) -> str:
        """The size alone where there is one colour, and otherwise the word."""
        colours = self.theory.prop.colour_names
        if len(colours) == 1:
            return str(self.size)
        runs = []
        for period, count in self.word:
            base = " ".join(colours[colour] for colour in period)
            power = f"^({count})" if getattr(count, "args", ()) else f"^{count}" * (count != 1)
            runs.append((f"({base})" if len(period) > 1 else base) + power)
        return " ".join(runs)

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        return symbols_of(self.size)

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Register)
            and self.theory == other.theory
            and words.same(self.word, other.word)
        )

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        prop, name = self.theory.prop, self.theory.name
        if len(prop.colours) == 1:
            return f"{name}.wire({self.size})"
        runs, short = [], self.theory.wire_notation
        for period, count in self.word:
            colours = [
                f"{name}.prop.colours[{x}]" if short else repr(prop.colours[x]) for x in period
            ]
            full = f"{name}.wire({count}, {' @ '.join(colours)})"
            runs.append(short(period[0], count) if short and len(period) == 1 else full)
        return runs[0] if len(runs) == 1 else f"{name}.gather({', '.join(runs)}).cod"

    def __reduce__(self) -> tuple[object, ...]:
        return self.theory.register, (self.word,)


Registers = tuple[Register, ...]


@factory
class Ty(Frozen, monoidal.Ty):
    """A list of registers. Make one with ``S.wire``, and join them with ``@``."""

    ob_factory = Register
    inside: Registers

    def __init__(self, *inside: Wires) -> None:
        self.__dict__["inside"] = registers_of(*inside)

    @staticmethod
    def of(registers: Iterable[Register]) -> Ty:
        """The type of these registers, taken on trust."""
        self = Ty()
        self.__dict__["inside"] = tuple(registers)
        return self

    def tensor(self, *others: monoidal.Ty) -> Ty:
        if not all(isinstance(other, monoidal.Ty) for other in others):
            return NotImplemented
        parts = [registers for x in (self, *others) if (registers := registers_of(x))]
        for part in parts:
            common_theory(parts[0][0].theory, part[0].theory)
        return Ty.of(sum(parts, ()) if len(parts) < 3 else (x for part in parts for x in part))

    @property
    def name(self) -> str:
        return str(self)

    @property
    def size(self) -> Size:
        """The number of single wires."""
        return words.length(word_of(self.inside))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, monoidal.Ty) and self.inside == other.inside

    def __hash__(self) -> int:
        # DisCoPy's functors look a register up as a plain type, so the hashes must agree.
        # Theirs reads the repr, which equal registers share only if they have one colour.
        is_plain = len(self) == 1 and len(words.census(self.inside[0].word)) == 1
        return hash(monoidal.Ty(*self.inside)) if is_plain else hash(self.inside)

    def __str__(self) -> str:
        return " @ ".join(f"[{register}]" for register in self.inside) or "Ty()"

    def __repr__(self) -> str:
        if len(self) > 100:
            return f"({self.inside[0]!r}).tensor({', '.join(map(repr, self.inside[1:]))})"
        return " @ ".join(map(repr, self.inside)) or "Ty()"

    def __reduce__(self) -> tuple[object, ...]:
        return Ty, self.inside


Wires: TypeAlias = Ty | Register
"""A type, or one register where a type is expected."""


def registers_of(*types: object) -> Registers:
    """The registers of some types, in order."""
    found: list[Register] = []
    for ty in types:
        if isinstance(ty, Register):
            found.append(ty)
        elif isinstance(ty, Ty) or (
            isinstance(ty, monoidal.Ty) and all(isinstance(x, Register) for x in ty.inside)
        ):
            found += ty.inside
        else:
            raise BadInput(f"Expected a type of registers, such as S.wire(n, colour), not {ty!r}.")
    return tuple(found)


def word_of(registers: Sequence[Register]) -> Word:
    """The concatenation of the registers' words."""
    return words.join(run for register in registers for run in register.word)


def common_theory(first: _Theory | None, second: _Theory) -> _Theory:
    """The theory that both belong to. DisCoPy's own empty diagram has ``None``."""
    if first is second or first is None:
        return second
    if second is None or first == second:
        return first
    raise TypeMismatch(
        f"These belong to two different PROPs, {first.prop.name} and {second.prop.name}. "
        "Translate one of them with S.map."
    )


def check_types(left: Registers, right: Registers, context: str) -> None:
    """Raise unless the two types agree. ``context`` has a ``{}`` for each."""
    if left == right:
        return
    if left and right:
        common_theory(left[0].theory, right[0].theory)
    message = context.format(_brief(left), _brief(right))
    if words.same(word_of(left), word_of(right)):
        name = left[0].theory.name
        message += f" They hold the same wires, cut differently: {name}.rewire(a, b) converts."
    elif min(len(left), len(right)) > 12:
        differs = (i for i, (x, y) in enumerate(zip(left, right, strict=False)) if x != y)
        message += f" They first differ at register {next(differs, min(len(left), len(right)))}."
    raise TypeMismatch(message)


def _brief(registers: Registers) -> str:
    more = f" @ ... ({len(registers)} registers)" * (len(registers) > 12)
    return str(Ty.of(registers[:12])) + more
