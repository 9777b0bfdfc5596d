"""The constructors of a scalable PROP."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import cast
from weakref import WeakValueDictionary

import sympy
from discopy import monoidal

from scalable_props.algebra.literals import Parameter
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.errors import BadInput, TypeMismatch
from scalable_props.syntax import definitions, lifting, printing, rebuilding, recursion, words
from scalable_props.syntax.boxes import (
    Big,
    Box,
    Divider,
    Gatherer,
    Macro,
    MacroFamily,
    Swap,
    Template,
)
from scalable_props.syntax.builder import Builder
from scalable_props.syntax.diagram import Diagram, Owner
from scalable_props.syntax.prop import Prop
from scalable_props.syntax.registers import (
    Register,
    Registers,
    Ty,
    Wires,
    check_types,
    common_theory,
    registers_of,
    word_of,
)
from scalable_props.syntax.terms import Net

ALIVE: WeakValueDictionary[str, Theory] = WeakValueDictionary()
"""Every `Scalable` in this process, oldest first, for pickles and files to find."""


class SubProp:
    """The diagrams whose boxes and registers pass a test. Swaps always do. Ask with ``in``."""

    def __init__(self, theory: Theory, test: Callable[[Net], bool]) -> None:
        self._theory, self._test = theory, test

    def __contains__(self, value: object) -> bool:
        ours = isinstance(value, Diagram) and value.theory in (None, self._theory)
        return ours and self._test(value.net)  # type: ignore[attr-defined]


class Theory(Owner):
    """The syntax of the scalable version of a PROP. `Scalable` adds everything else."""

    def __init__(
        self, prop: Prop, name: str, notation: Callable[[Diagram], str | None] | None
    ) -> None:
        super().__init__(prop, name)
        self.notation = notation
        self.macros = {family.name: family for family in definitions.declare(self)}
        self.dividers = self._made_of(Divider)
        self.gatherers = self._made_of(Gatherer)
        self.wires = self._made_of(Divider, Gatherer)
        self.thin = SubProp(self, _is_thin)

    def _made_of(self, *kinds: type) -> SubProp:
        return SubProp(self, lambda net: all(isinstance(node.box, kinds) for node in net.nodes))

    def wire(self, n: Size = 1, word: monoidal.Ty | None = None) -> Ty:
        """The type of one register that holds ``word`` ``n`` times.

        ``word`` may be left out when the PROP has one colour.
        """
        if word is None and len(self.prop.colours) > 1:
            known = ", ".join(self.prop.colour_names)
            raise BadInput(f"Say which colours the register holds: {self.prop.name} has {known}.")
        period = (0,) if word is None else self.prop.word(word)
        if not period:
            raise BadInput("A register holds a non-empty word of colours.")
        return Ty.of([self.register([(period, as_size(n))])])

    def _registers(self, *types: object) -> Registers:
        registers = registers_of(*types)
        for register in registers:
            common_theory(self, register.theory)
        return registers

    def id(self, ty: Wires | None = None, *more: Wires) -> Diagram:
        """The identity on some types; with none, the empty diagram."""
        return Diagram.id(Ty.of(() if ty is None else self._registers(ty, *more)), self)

    def swap(self, a: Wires, b: Wires) -> Diagram:
        """The symmetry ``a @ b -> b @ a``."""
        first, second = self._registers(a), self._registers(b)
        if not (first and second):
            return self.id(a, b)
        if len(first) == len(second) == 1:
            return Swap(*first, *second)
        order = [*range(len(first), len(first + second)), *range(len(first))]
        return Diagram.permutation(order, Ty.of(first + second))

    def divide(self, *types: Wires) -> Diagram:
        """The divider from one register to these."""
        parts = self._registers(*types)
        if not parts:
            raise BadInput("A divider or gatherer needs at least one part.")
        return Divider(self, parts) if len(parts) > 1 else self.id(*parts)

    def gather(self, *types: Wires) -> Diagram:
        """The gatherer from these registers to one."""
        return self.divide(*types).dagger()

    def rewire(self, dom: Wires, cod: Wires) -> Diagram:
        """The swap-free wire diagram of this type, which is unique by the rewiring theorem."""
        sources, targets = self._registers(dom), self._registers(cod)
        if not words.same(word_of(sources), word_of(targets)):
            raise TypeMismatch(
                f"Cannot rewire {Ty.of(sources)} to {Ty.of(targets)}: they hold different wires."
            )
        if sources == targets:
            return self.id(dom)
        if 1 in (len(sources), len(targets)):
            return self.divide(cod) if len(sources) == 1 else self.gather(dom)
        return self.gather(dom) >> self.divide(cod)

    def builder(self, *types: Wires) -> Builder:
        """Start a diagram with these inputs, to be built by naming its wires."""
        return Builder(self, self._registers(*types))

    def wiring(
        self, dom: Wires, nodes: Iterable[tuple[Diagram, Sequence[int]]], outputs: Sequence[int]
    ) -> Diagram:
        """What a `Builder` makes of these calls to ``add``, and these outputs."""
        build = self.builder(dom)
        for diagram, wires in nodes:
            build.add(diagram, *wires)
        return build.finish(*outputs)

    def layers(self, dom: Wires, steps: Iterable[tuple[Diagram, int]]) -> Diagram:
        """The diagram that applies each box in turn, this many registers from the left."""
        scan, layers = self._registers(dom), []
        for box, offset in steps:
            left, right = Ty.of(scan[:offset]), Ty.of(scan[offset + box.n_in :])
            box = left @ box if left else box
            layers.append(box @ right if right else box)
            scan = layers[-1].targets
        whole = layers[0].then(*layers[1:]) if layers else self.id(dom)
        check_types(self._registers(dom), whole.sources, "The layers take {1}, not {0}.")
        return whole

    def rebuild(
        self,
        net: Net,
        on_register: Callable[[Register], Registers],
        on_box: Callable[[Box], Diagram],
    ) -> Diagram:
        """A port graph, with each register and each box replaced by its image."""
        return rebuilding.rebuild(self, net, on_register, on_box)

    def embed(self, d: monoidal.Diagram) -> Diagram:
        """A diagram of the PROP, on thin wires."""
        return self.lift(d, 1)

    def lift(
        self,
        d: monoidal.Diagram | Sequence[monoidal.Diagram],
        n: Size | Sequence[Size] | None = None,
    ) -> Diagram:
        """``n`` copies of a diagram of the PROP, with a register in place of each wire.

        Given a list of diagrams of one type, each makes one copy; or, if ``n`` is a list too,
        that many copies. A box whose parameter is a symbolic column with ``n`` rows gives each
        copy its own row.
        """
        parts = lifting.parts(self, d, n)
        return parts[0] if len(parts) == 1 else self.zip(parts)

    def zip(self, diagrams: Sequence[Diagram]) -> Diagram:
        """Diagrams with as many legs side by side, with their legs gathered in order."""
        inputs = [self.divide(*legs) for legs in zip(*(x.sources for x in diagrams), strict=True)]
        build = self.builder(*(divider.dom for divider in inputs))
        parts = [build.add(*pair) for pair in zip(inputs, build.inputs, strict=True)]
        made = [build.add(x, *(legs[i] for legs in parts)) for i, x in enumerate(diagrams)]
        outputs = [
            build.add(self.gather(*map(build.register, legs)), *legs)[0]
            for legs in zip(*made, strict=True)
        ]
        return build.finish(*outputs)

    def declare(
        self,
        name: str,
        signature: Callable[[Parameter], tuple[Wires, Wires]],
        expansion: Callable[[Parameter], Diagram],
        *,
        parse: Callable[[Parameter], Parameter] | None = None,
        transpose: Callable[[Macro], Macro] | None = None,
        symbol: sympy.Basic | None = None,
    ) -> MacroFamily:
        """Add a register-level generator, defined by its expansion into other boxes.

        For a parameter ``data``, ``signature(data)`` is the pair ``(dom, cod)`` and
        ``expansion(data)`` is the diagram. ``parse`` checks what users pass and returns the
        parameter to keep. ``transpose`` gives the box with its legs bent round, for proofs
        in a PROP where only topology matters.

        A proof that calls ``expansion`` or ``transpose`` lists that among its ``principles``. With
        a ``symbol`` and no ``parse``, the expansion is data: it is called once, with that symbol
        for a size, number or matrix, and each expansion comes from the result by substitution.

        >>> from szx import SZX, Id, Z
        >>> state = lambda n: (Id().dom, SZX.wire(n))
        >>> Plus = SZX.declare("Plus", state, lambda n: Z(0, 1, 0, n))
        >>> Plus(1).to_matrix().real.tolist()
        [[1.0], [1.0]]
        """
        defined = expansion if symbol is None else Template(symbol, expansion)
        return self.add_macro(
            MacroFamily(self, name, signature, defined, parse, transpose, None, True)
        )

    def add_macro(self, family: MacroFamily) -> MacroFamily:
        """Enter a register-level generator under its name."""
        if self.macros.setdefault(family.name, family) is not family:
            raise BadInput(
                f"{self.prop.name} already has a register-level generator {family.name!r}."
            )
        return family

    def box(self, name: str, dom: Ty, cod: Ty) -> Diagram:
        """An unknown box on whole registers. It has no matrix, and is never cut.

        >>> from szx import SZX
        >>> SZX.box("U", SZX.wire(3), SZX.wire(3)).dagger()
        SZX.box('U', SZX.wire(3), SZX.wire(3)).dagger()
        """
        if not isinstance(name, str):
            raise BadInput(f"A box's name is a non-empty string, not {name!r}.")
        return self.macro(definitions.UNKNOWN)((name, dom, cod))

    def recursive(
        self, name: str, types: recursion.Types, base: Diagram, step: recursion.Step
    ) -> recursion.Recursion:
        """A family of diagrams, to be called with a size.

        ``types(n)`` gives ``(dom, cod)``, ``base`` is the member at 1, and ``step(n, member)``
        builds the one at ``n + 1`` from the one at ``n``. What it returns for a symbol is the
        definition. If it treats some size otherwise, the family has no symbolic members.

        >>> from szx import SZX, Gather, Id, Z
        >>> grow = lambda n, member: Z(1, 2) >> Id(1) @ member >> Gather(1, n)
        >>> fan = SZX.recursive("fan", lambda n: (SZX.wire(1), SZX.wire(n)), Id(1), grow)
        >>> fan(3).expand()
        Z(1, 2) >> Id(1) @ fan(2) >> Gather(1, 2)
        """
        return recursion.Recursion(self, name, types, base, step)

    def power(self, d: Diagram, k: Size) -> Diagram:
        """A diagram composed with itself ``k`` times, as one box. ``k`` may be symbolic.

        >>> from szx import SZX, H
        >>> SZX.power(H(), 3).expand()
        SZX.power(H(), 2) >> H()
        """
        return definitions.power(self, d, k)

    def macro(self, name: str) -> MacroFamily:
        """The register-level generator that was declared under this name."""
        if name not in self.macros:
            raise BadInput(
                f"Unknown generator {str(name)[:60]!r}: {self.prop.name} has not declared it."
            )
        return self.macros[name]

    def show(self, diagram: Diagram) -> str:
        """A term that evaluates to the diagram."""
        return printing.show(self, diagram)

    def __repr__(self) -> str:
        return f"Scalable({self.prop!r})"


def theory_of(value: Diagram | Register) -> Theory:
    """``value.theory``, with every constructor. Each owner is a `Theory`, but cannot name it."""
    return cast(Theory, value.theory)


def _is_thin(net: Net) -> bool:
    return all(register.size == 1 for register in net.types) and all(
        isinstance(node.box, Big) and node.box.size == 1 for node in net.nodes
    )
