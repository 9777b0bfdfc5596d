"""Normal forms."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from discopy import monoidal

from scalable_props.algebra.sizes import concrete
from scalable_props.caching import cached_property
from scalable_props.limits import collector_paused, reserve_boxes
from scalable_props.normaliser.cuts import BOUNDARY, End, Link, distribute, eliminate
from scalable_props.normaliser.positions import Position, ordered, size_at
from scalable_props.normaliser.sheets import Sheet, one_by_one, sheets_of, signature
from scalable_props.syntax import base, gates, terms, words
from scalable_props.syntax.boxes import Big, Swap, shifted
from scalable_props.syntax.diagram import Diagram, as_diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import Frozen, Register, Ty
from scalable_props.syntax.terms import Net, Node
from scalable_props.syntax.theory import theory_of

if TYPE_CHECKING:
    from scalable_props.proving.proof import Proof


class ThinNode(NamedTuple):
    """One copy of a generator, with the numbers of the single wires that it takes and gives."""

    generator: Generator
    inputs: tuple[int, ...]
    outputs: tuple[int, ...]


class Prover(Protocol):
    """What a normal form asks of its theory, beyond what a diagram does. `Scalable` answers."""

    def derive_normal_form(self, form: NormalForm) -> Proof:
        """See `NormalForm.proof`."""


class NormalForm(Frozen):
    """A diagram as ``dividers >> core >> gatherers``, with the core on thin wires.

    Normal forms are ``==`` exactly when their diagrams are equal by the wire, distribution and
    symmetric monoidal laws. That is decided on whole registers: the three factors, which
    list single wires, are built only when they are asked for.
    """

    source: Diagram
    _sheets: list[Sheet]
    _key: tuple[Hashable, ...]

    @collector_paused()
    def __init__(self, diagram: Diagram) -> None:
        unfolded = as_diagram(diagram).unfold()
        sheets = sheets_of(unfolded, distribute(eliminate(unfolded.net), at_parameters=True))
        theory = diagram.theory if sheets else None  # The empty diagram is in every PROP.
        key = theory, diagram.sources, diagram.targets, signature(diagram, sheets)
        self.__dict__.update(source=diagram, _sheets=sheets, _key=key)

    @property
    def dom(self) -> Ty:
        """The input type."""
        return self.source.dom

    @property
    def cod(self) -> Ty:
        """The output type."""
        return self.source.cod

    @cached_property
    def dividers(self) -> Diagram:
        """The diagram of dividers that takes the inputs to single wires."""
        return self._junctions(self.source.sources, "divide")

    @cached_property
    def gatherers(self) -> Diagram:
        """The diagram of gatherers that takes single wires to the outputs."""
        return self._junctions(self.source.targets, "gather")

    def _junctions(self, registers: Sequence[Register], junction: str) -> Diagram:
        _reserve_wires(registers)
        junctions = (getattr(x.theory, junction)(*single_wires([x])) for x in registers)
        return Diagram.id(None, self.source.theory).tensor(*junctions)

    @cached_property
    def core(self) -> Diagram:
        """The part on thin wires. Equal normal forms have equal cores."""
        theory = self.source.theory
        inputs = single_wires(self.source.sources)
        nodes, outputs = self.thin()
        boxes = {x: Big(theory, [(x, 1)]) for x in {node.generator for node in nodes}}
        types = inputs + [register for node in nodes for register in boxes[node.generator].targets]
        thin = [Node(boxes[generator], *wires) for generator, *wires in nodes]
        return Diagram.of_net(theory, Net(thin, types, len(inputs), outputs))

    @cached_property
    def diagram(self) -> Diagram:
        """The composite ``dividers >> core >> gatherers``."""
        return self.dividers >> self.core >> self.gatherers

    @cached_property
    def compact(self) -> Diagram:
        """The same factorisation with registers cut only where a divider forces it.

        It is as small as the cuts are few, and takes symbolic sizes.
        """
        source = self.source.unfold()
        if not self._sheets:
            return Diagram.id(None, source.theory)
        boxes, links = distribute(eliminate(source.net), at_parameters=False)
        theory = theory_of(source)
        build = theory.builder(source.dom)
        at_port: dict[End, dict[Position, Link]] = {}
        for link in links:
            at_port.setdefault(link.source, {})[link.source_offset] = link
            at_port.setdefault(link.target, {})[link.target_offset] = link

        def through(node: int, port: int) -> list[Link]:
            return [at_port[node, port][at] for at in ordered(at_port[node, port])]

        wire: dict[Link, int] = {}
        for port, register in enumerate(source.sources):
            parts = through(BOUNDARY, port)
            cut = words.split(register.word, [size_at(link.size) for link in parts])
            divider = theory.divide(*map(theory.register, cut))
            wire.update(zip(parts, build.add(divider, port), strict=True))
        for node, box in enumerate(boxes):
            legs = [at_port[node, port][0] for port in range(box.n_in + box.n_out)]
            made = build.add(box, *(wire[link] for link in legs[: box.n_in]))
            wire.update(zip(legs[box.n_in :], made, strict=True))
        outputs: list[int] = []
        for port in range(source.n_in, source.n_in + source.n_out):
            wires = [wire[link] for link in through(BOUNDARY, port)]
            outputs += build.add(theory.gather(*map(build.register, wires)), *wires)
        return build.finish(*outputs)

    @cached_property
    def proof(self) -> Proof:
        """The `Proof` that leads to `diagram`, by expansion, distribution and elimination."""
        return cast(Prover, self.source.theory).derive_normal_form(self)

    def thin(self) -> tuple[list[ThinNode], tuple[int, ...]]:
        """The nodes of the core, and its output wires."""
        n_inputs = _reserve_wires(self.source.sources)
        outputs = [0] * _reserve_wires(self.source.targets)
        what = "The core of this normal form"
        reserve_boxes(
            sum(concrete(size_at(x.width), what) * len(x.generators) for x in self._sheets), what
        )

        def place(sheet: Sheet) -> tuple[object, ...]:
            if sheet.anchor is not None:
                return 0, sheet.anchor
            return 1, [x.serial for x in sheet.generators], sheet.neighbours

        nodes: list[ThinNode] = []
        n_wires = n_inputs
        sheets = (part for x in self._sheets for part in one_by_one(self.source.theory, x))
        for sheet in sorted(sheets, key=place):
            plan = list(_schedule(sheet))
            for copy in range(size_at(sheet.width)):
                origin, first_output = size_at(sheet.anchor or 0) + copy, {}
                if not plan:
                    outputs[origin + size_at(sheet.neighbours[1]) - n_inputs] = origin
                for node, generator, ends in plan:
                    n_in, made = len(generator.dom), range(n_wires, n_wires + len(generator.cod))
                    first_output[node], n_wires = made.start - n_in, made.stop
                    inputs = [first_output.get(other, origin) + port for other, port in ends[:n_in]]
                    for wire, (other, port) in zip(made, ends[n_in:], strict=True):
                        if other == BOUNDARY:
                            outputs[origin + port - n_inputs] = wire
                    generator = shifted(self.source.theory, generator, copy)
                    nodes.append(ThinNode(generator, tuple(inputs), tuple(made)))
        return nodes, tuple(outputs)

    def to_base(self) -> monoidal.Diagram:
        """The core as a DisCoPy diagram of the PROP. DisCoPy's layers make this slow when wide."""
        prop, core = self.source.theory.prop, self.core
        boxes = {node.box.generator.box.factory: node.box.generator.box for node in core.net.nodes}
        category = base.category_of(prop.colours[0], [prop.category, *boxes.values()])

        def ty(registers: Sequence[Register]) -> monoidal.Ty:
            return prop.ty(register.word[0][0][0] for register in registers)

        plain = lru_cache(None)(lambda box: gates.numeric(box.generator.box))
        steps = [
            (category.swap(*ty(box.sources)) if isinstance(box, Swap) else plain(box), at)
            for box, at in terms.steps(core)
        ]
        dom = ty(core.sources)
        return category(base.layers(category, dom, steps), dom, ty(core.targets), _scan=False)

    def draw(self, path: str | os.PathLike[str] | None = None, **options: object) -> None:
        """Draw the factorisation; see `Diagram.draw`."""
        self.source.theory.draw(self, path, **options)

    def to_tikz(self, **options: object) -> str:
        """The picture as TikZ code."""
        return self.source.theory.to_tikz(self, **options)

    def _repr_svg_(self) -> str | None:
        return self.source.theory.inline(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, NormalForm) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"normalise({self.source!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return NormalForm, (self.source,)


def _reserve_wires(registers: Sequence[Register]) -> int:
    count: int = sum(concrete(register.size, "Listing single wires") for register in registers)
    reserve_boxes(count // 2, "Listing the single wires of this diagram")
    return count


def single_wires(registers: Sequence[Register]) -> list[Register]:
    """A thin register for each single wire."""
    _reserve_wires(registers)
    return [x.theory.register([((c,), 1)]) for x in registers for c in words.letters(x.word)]


def _schedule(sheet: Sheet) -> Iterator[tuple[int, Generator, list[tuple[int, int]]]]:
    """The nodes of a sheet with their neighbours, each after those that feed it."""
    neighbours = cast(tuple[int, ...], sheet.neighbours)  # Only concrete sheets are scheduled.
    pairs = zip(neighbours[::2], neighbours[1::2], strict=True)
    ends = [[next(pairs) for _ in x.dom + x.cod] for x in sheet.generators]
    done, stack = {BOUNDARY}, [(node, False) for node in reversed(range(len(ends)))]
    while stack:
        node, ready = stack.pop()
        if node in done:
            continue
        generator = sheet.generators[node]
        if ready:
            done.add(node)
            yield node, generator, ends[node]
        else:
            feeders = ends[node][: len(generator.dom)]
            stack += [(node, True), *((other, False) for other, _ in reversed(feeders))]
