"""What block elimination asks of IH: the laws between its two halves, and nodes as trees."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from scalable_props import (
    BadInput,
    Big,
    Diagram,
    Invertible,
    Proof,
    Scalable,
    chains,
    fields,
    nodes,
)
from scalable_props.calculi.ih import laws, thin
from scalable_props.calculi.ih.thin import Black, White

Move = tuple[str, bool, Mapping[str, object]]
"""A rule, whether it is used backward, and the arguments that a match does not show."""

_FUSING = "black fusion", "white fusion", "black empty", "white empty"


def prove_law(ih: Scalable, field: fields.Field, lhs: Diagram, rhs: Diagram) -> Proof:
    """Prove a law in which a generator meets a mirror image, or else one of the bialgebra."""
    boxes = [node.box for node in lhs.net.nodes if isinstance(node.box, Big)]
    mirrors = [box for box in boxes if _is_mirror(box)]
    if not mirrors:
        return laws.prove_law(ih, lhs, rhs)
    if mirrors[0].kind == "Scalar":
        box = mirrors[0].dagger()
        facts = [Invertible([[box.generator.data]], over=field.semiring())]
        return ih.derive(lhs, facts if box.free_symbols else ()).rewrite("I2", box=box)
    for moves in _scripts(ih, mirrors[0].size):
        for start, end in (lhs, rhs), (rhs, lhs):
            for proof in _runs(ih.derive(start), moves):
                with suppress(BadInput):  # This run has ended somewhere else.
                    whole = laws.simplified(proof, *_FUSING) >> ih.derive(end)
                    return whole if start is lhs else whole.reverse()
    return laws.prove_law(ih, lhs, rhs)


def _is_mirror(box: Big) -> bool:
    return box.generator.box.is_dagger or 1 != (box.n_in if box.kind == "Black" else box.n_out)


def _scripts(ih: Scalable, size: object) -> list[list[Move]]:
    """Each leaves one side of a law a few fusions from the other."""
    minus = ih.lift(thin.scalar(-1), size)

    def unfuse(first: nodes.Node, second: nodes.Node, source: int = 0, target: int = 0) -> Move:
        return _unfusion(ih.lift(first, size), ih.lift(second, size), source, target)

    def use(name: str, **arguments: object) -> Move:
        return name.lstrip("-"), name.startswith("-"), arguments

    absorb = [
        *(unfuse(White(1, 2), White(2, 0), 0, 1), use("A7op"), unfuse(White(2, 1), White(1, 0))),
        *(use("I6"), use("black fusion"), use("black fusion")),
        *(use("-A16", k=minus.generator.data), use("I2", box=minus)),
    ]
    spread = [
        *(unfuse(Black(0, 2), Black(2, 1), 1, 1), use("A9op"), unfuse(Black(0, 1), Black(1, 2))),
        *(use("-I1", box=minus), use("A14op"), use("-I5")),
    ]
    return [[], [use("I6"), use("I1", box=minus)], [use("-I5")], absorb, spread]


def _unfusion(first: Big, second: Big, source: int = 0, target: int = 0) -> Move:
    arguments = {"first": first, "second": second, "source": source, "target": target}
    return f"{first.kind.lower()} fusion", True, arguments


def _runs(proof: Proof, moves: Sequence[Move]) -> Iterator[Proof]:
    """Each way to make these moves in turn."""
    if not moves:
        yield proof
        return
    name, backward, arguments = moves[0]
    for match in proof.matches(name, backward, **arguments):
        yield from _runs(match.apply(), moves[1:])


def unfold(ih: Scalable, box: Big) -> Proof | None:
    """Prove that a node is a wire, or nothing, or two nodes that are nearer to the generators."""
    if box.kind == "Scalar":
        return None
    n_in, n_out = box.n_in, box.n_out
    if n_in == n_out < 2:
        return ih.derive(box).rewrite(f"{box.kind.lower()} {'id' if n_in else 'empty'}")
    if n_out == 1:
        legs = (n_in - n_in // 2, 1), (n_in // 2 + 1, 1)
    elif n_in == 1:
        legs = (1, n_out // 2 + 1), (1, n_out - n_out // 2)
    else:
        legs = (n_in, 1), (1, n_out)
    name, backward, arguments = _unfusion(*(chains.reshaped(box, *pair) for pair in legs))
    return ih.derive(box).rewrite(name, backward, 0, **arguments)
