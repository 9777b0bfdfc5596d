"""From diagrams of a PROP to copies of them on registers."""

from __future__ import annotations

from collections.abc import Sequence

from discopy import monoidal

from scalable_props.algebra.matrices.columns import entry_of, is_column
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.errors import BadInput, TypeMismatch
from scalable_props.syntax.boxes import Big, Swap
from scalable_props.syntax.diagram import Diagram, Owner
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.registers import Ty


def parts(
    theory: Owner,
    d: monoidal.Diagram | Sequence[monoidal.Diagram],
    n: Size | Sequence[Size] | None,
) -> list[Diagram]:
    """The lift as one diagram, or as one for each of ``d`` if their boxes do not line up."""
    if not isinstance(d, list | tuple):
        if n is None:
            raise BadInput("lift takes a diagram and a size, or a list of diagrams.")
        d, n = [d], [n]
    if not d:
        raise BadInput("Cannot lift an empty list of diagrams.")
    counts = [1] * len(d) if n is None or n == len(d) else n
    if not isinstance(counts, list | tuple) or len(counts) != len(d):
        raise BadInput(f"Cannot lift a list of {len(d)} diagrams to the size {n}.")
    counts = [as_size(count) for count in counts]
    read = {id(each): each for each in d}
    if any(isinstance(each, Diagram) for each in read.values()):
        raise BadInput("lift and embed take plain DisCoPy diagrams; this is already scalable.")
    steps = {key: theory.prop.steps(each) for key, each in read.items()}
    dom, cod = theory.prop.word(d[0].dom), theory.prop.word(d[0].cod)
    for each in read.values():
        if (theory.prop.word(each.dom), theory.prop.word(each.cod)) != (dom, cod):
            raise TypeMismatch(
                f"The copies of a lift share one type, but {d[0].dom} -> "
                f"{d[0].cod} differs from {each.dom} -> {each.cod}."
            )
    if len({tuple((x and x.shape, at) for x, at in each) for each in steps.values()}) > 1:
        return [_alike(theory, dom, [steps[id(x)]], [k]) for x, k in zip(d, counts, strict=True)]
    return [_alike(theory, dom, [steps[id(each)] for each in d], counts)]


def _alike(
    theory: Owner,
    dom: tuple[int, ...],
    copies: list[list[tuple[Generator | None, int]]],
    counts: list[Size],
) -> Diagram:
    scan = [theory.register([((colour,), sum(counts))]) for colour in dom]
    start, steps = Ty.of(scan), []
    for i, (generator, offset) in enumerate(copies[0]):
        column = zip((each[i][0] for each in copies), counts, strict=True)
        runs = (_run(theory, x, n) for x, n in column if x)
        box = Big(theory, runs) if generator else Swap(*scan[offset : offset + 2])
        scan[offset : offset + box.n_in] = box.targets
        steps.append((box, offset))
    return theory.layers(start, steps)


def _run(theory: Owner, generator: Generator, count: Size) -> tuple[Generator, Size]:
    """A parameter that is a column with a row for each copy is dealt out to them."""
    if not is_column(generator.data, count):
        return generator, count
    if (entry := entry_of(generator.data)) is None:
        raise BadInput(
            f"Cannot give each copy its row of {generator.data}. A column of parameters "
            "is a sum of multiples of matrix symbols and their slices."
        )
    return theory.prop.with_data(generator, entry), count
