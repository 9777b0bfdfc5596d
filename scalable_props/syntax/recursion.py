"""Families of diagrams that a user defines by a Python function, which gives each from the last.

What the function returns for a symbol becomes the family's `Definition`. It is held to that at
each concrete size that is asked for, so a member is always what the function gives.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.errors import BadInput, ScalableError, Undetermined
from scalable_props.limits import reserve_boxes, tick
from scalable_props.syntax.definitions import (
    RECURSIVE,
    UNKNOWN,
    Definition,
    Recursive,
    following,
    fresh,
)
from scalable_props.syntax.diagram import Diagram, Owner, as_diagram
from scalable_props.syntax.registers import Ty, check_types

Types = Callable[[Size], tuple[Ty, Ty]]
Step = Callable[[Size, Diagram], Diagram]

_AT_ONCE, _WHEN_MADE = 7, 257
"""Up to which size a step is compared with its definition: at once, and when a member is made.

The rest is compared as a member is expanded or unfolded.
"""

_BUILDING: ContextVar[tuple[Recursion, ...]] = ContextVar("building", default=())


class Recursion:
    """A family of diagrams that ``S.recursive`` defines. Call it with a size to get a member.

    A step that works only with a number for its size, or that is found to treat some size its own
    way, has no ``definition``. The family then gives plain diagrams at concrete sizes, and nothing
    at symbolic ones.
    """

    def __init__(self, theory: Owner, name: str, types: Types, base: Diagram, step: Step) -> None:
        self.theory, self.name, self.types, self.step = theory, name, types, step
        self.base = base if as_diagram(base, theory).theory else theory.id()
        self.definition: Definition | None = None
        self._confirmed, self._cause = 1, ""
        self._typed(1, self.base)
        self._after(1, self.base)
        try:
            member = theory.macro(UNKNOWN)((n := fresh(), *types(n)))
            first = theory.macro(RECURSIVE)((name, member, self.base, self._after(n, member), 1))
            assert isinstance(first, Recursive)
            self._first, self.definition = first, first.definition
            self._agrees(range(_AT_ONCE))
        except (TypeError, ValueError, AttributeError, Undetermined) as error:
            self.definition, self._cause = None, f"With a symbol, it raises: {error}"

    def __call__(self, size: Size) -> Diagram:
        size = as_size(size)
        if self in _BUILDING.get():
            raise BadInput(f"The step of {self.name} calls the family. It may only use the member.")
        if self.definition and (
            not isinstance(size, int) or self._agrees(range(min(size, _WHEN_MADE)))
        ):
            return self._first.at(self._first.definition, size, self)
        if not isinstance(size, int):
            raise Undetermined(f"The step of {self.name} needs a concrete size. {self._cause}")
        reserve_boxes(size, f"Unfolding {self.name}")
        result = self.base
        for n in range(1, size):
            tick()
            result = self._after(n, result)
        return result

    def __repr__(self) -> str:
        return f"<Recursion {self.name}>"

    def __setstate__(self, state: dict[str, Parameter]) -> None:
        Recursion.__init__(self, *map(state.get, ("theory", "name", "types", "base", "step")))  # type: ignore[arg-type]

    def confirm(self, steps: range) -> None:
        """Raise if the member after one of these sizes is not the one that the definition gives."""
        if not self._agrees(steps):
            raise Undetermined(
                f"The definition of {self.name} fails at the size {steps.stop}. {self._cause} "
                f"Call {self.name}({steps.stop}) again for the diagram that the step gives."
            )

    def _agrees(self, steps: range) -> bool:
        """Whether step and definition agree at these sizes. If not, the definition is dropped."""
        for n in range(max(steps.start, self._confirmed), steps.stop):
            tick()
            member = self.theory.macro(UNKNOWN)(("member", *self.types(n)))
            if self._after(n, member).net != following(self._first.definition, n, member).net:
                self.definition, self._cause = (
                    None,
                    f"It does not treat all sizes alike: {n} differs.",
                )
                return False
            self._confirmed = n + 1 if n == self._confirmed else self._confirmed
        return True

    def _after(self, size: Size, member: Diagram) -> Diagram:
        token = _BUILDING.set((*_BUILDING.get(), self))
        try:
            return self._typed(size + 1, as_diagram(self.step(size, member), self.theory))
        except (NameError, LookupError) as error:
            if isinstance(error, ScalableError):
                raise
            raise BadInput(
                f"The step of {self.name} uses something that is not defined yet ({error!r}). "
                "A definition is well founded only if its step uses the member that it is given."
            ) from error
        finally:
            _BUILDING.reset(token)

    def _typed(self, size: Size, diagram: Diagram) -> Diagram:
        dom, cod = (self.theory.id(ty).sources for ty in self.types(size))
        context = f"The member at {size} has the type {{}} where its family has {{}}."
        check_types(diagram.sources, dom, context)
        check_types(diagram.targets, cod, context)
        return diagram
