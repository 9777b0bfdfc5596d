"""What the kernel takes from the declarations of a PROP, with no rule to name it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from types import ModuleType

import sympy
from discopy import compact, frobenius, markov, monoidal

from scalable_props.errors import Undetermined
from scalable_props.rewriting import coherence
from scalable_props.rewriting.graph import bent, is_flexible, turned
from scalable_props.semantics.checking.claims import Claim, Trial, about, guessing
from scalable_props.semantics.checking.members import ARITIES, Members, is_whole
from scalable_props.syntax.bialgebra import all_matrices
from scalable_props.syntax.boxes import Big
from scalable_props.syntax.diagram import Diagram
from scalable_props.syntax.generators import Generator
from scalable_props.syntax.prop import Topology
from scalable_props.syntax.registers import Register
from scalable_props.syntax.theory import Theory, theory_of

_HALF, _ROOT2 = sympy.S.Half, sympy.sqrt(2)
_FACTORS = (2, 3), (-1, -1), (0, 5), (2, _HALF), (_ROOT2, _ROOT2), (sympy.I, 1 + sympy.I)


def declared(members: Members) -> Iterator[Claim]:
    """A claim for each thing that the PROP declares, and for each family that it bears on."""
    theory, prop = members.theory, members.theory.prop
    if prop.topology is not None:
        yield Claim("cups and caps are bent wires", _bends(theory, prop.topology))
        for name, family in theory.macros.items():
            if family.transpose is not None:
                yield Claim(f"the transpose of {name}", _transposes(members, name))
    law = coherence.law_of(prop)
    if law and (coherence.is_listed(law, prop) or members.has_structure):
        yield Claim(law, _structure(theory, law), is_optional=True)
    if prop.scalar is not None:
        yield Claim("scalars multiply", _products(theory, prop.scalar))
    for kind in members.kinds:
        is_number = prop.scalar is not None and kind == prop.scalar.__name__
        if prop.topology is not None and not is_number:
            yield Claim(f"the legs of {kind} bend and commute", _legs(members, kind))
        if law in (coherence.SNAKE, coherence.SPIDER):
            yield Claim(f"the half turn of {kind}", _turns(members, law, kind), is_optional=True)
        if prop.dagger:
            yield Claim(f"the dagger of {kind} is an involution", _involution(members, kind))
        if prop.canonical is not None:
            name = f"canonical keeps the meaning of {kind}"
            yield Claim(name, _canonical(members, kind), is_optional=True)
        if prop.characteristic and not is_number and not _is_extension_field(theory):
            yield Claim(f"the label of {kind} is modulo {prop.characteristic}", _mod(members, kind))


def _bends(theory: Theory, topology: Topology) -> Iterator[Trial]:
    """Cups and caps commute, are each other's daggers, and straighten out in both ways."""
    cups, caps = (list(map(theory.embed, x)) for x in (topology.cups, topology.caps))
    for cup in cups:
        yield about(cup, theory.swap(cup.dom[:1], cup.dom[1:]) >> cup, cup)
    for cap in caps:
        yield about(cap, cap >> theory.swap(cap.cod[:1], cap.cod[1:]), cap)
    for cup, cap in product(cups, caps):
        if cup.dom == cap.cod:
            x = cup.dom[:1]
            yield about(cup, x @ cap >> cup @ x, theory.id(x))
            yield about(cup, cap @ x >> x @ cup, theory.id(x))
            if theory.prop.dagger:
                yield from (about(cup, cup.dagger(), cap), about(cap, cap.dagger(), cup))


def _cap(register: Register) -> Diagram:
    theory = theory_of(register)
    assert theory.prop.topology is not None
    for box in theory.prop.topology.caps:
        if (cap := theory.lift(box, register.size)).targets[:1] == (register,):
            return cap
    raise Undetermined(f"The topology has no cap for {register}, so such a leg cannot be bent.")


def _state(box: Diagram, order: Sequence[int]) -> Diagram:
    """The box with its inputs bent into outputs, and all its legs in this order."""
    build = theory_of(box).builder()
    caps = [build.add(_cap(register)) for register in box.sources]
    legs = [*(outer for outer, _ in caps), *build.add(box, *(inner for _, inner in caps))]
    return build.finish(*(legs[i] for i in order))


def _legs(members: Members, kind: str) -> Iterator[Trial]:
    """What `fits` allows: any two legs of one colour change places, or one changes sides."""
    theory = members.theory
    ordered = theory.prop.topology.ordered if theory.prop.topology else ()
    if any(isinstance(x, type) and x.__name__ == kind for x in ordered):
        return
    for thin in members.boxes(kind):
        box = Big(theory, [(generator := theory.prop.generator(thin), 1)])
        if not is_flexible(theory, box):
            continue
        colours = generator.dom + generator.cod
        straight = list(range(len(colours)))
        state = _state(box, straight)
        for colour in dict.fromkeys(colours):
            legs = [i for i in straight if colours[i] == colour]
            # A swap and a cycle generate all the permutations.
            for moved in [legs[:2], legs][: len(legs) - 1]:
                after = dict(pairwise([*moved, moved[0]]))
                yield about(thin, state, _state(box, [after.get(i, i) for i in straight]))
        for n_in in (*range(box.n_in), *range(box.n_in + 1, len(colours) + 1)):
            other = bent(box, colours[:n_in], colours[n_in:])
            if other and bent(other, generator.dom, generator.cod) == box:
                yield about(thin, state, _state(other, straight))
                break


def _transposes(members: Members, name: str) -> Iterator[Trial]:
    for plain in members.macros(name):
        for box in plain, plain.dagger():
            if (other := box.transposed()) is not None:
                straight = range(box.n_in + box.n_out)
                yield about(box, _state(box, straight), _state(other, turned(box)))


def _structure(theory: Theory, law: str) -> Iterator[Trial]:
    """The axioms from which the coherence theorem for copies, cups or spiders follows."""
    for colour in theory.prop.colours:
        if law != coherence.SNAKE:
            yield from _copies(theory, colour)
        with guessing():  # DisCoPy makes no cup or spider of some colours, such as its qubit.
            if law != coherence.COMONOID:
                yield from _snakes(
                    theory, colour, frobenius if law == coherence.SPIDER else compact
                )
            if law == coherence.SPIDER:
                yield from _spiders(theory, colour)


def _copies(theory: Theory, colour: monoidal.Ty) -> Iterator[Trial]:
    x, copy = theory.wire(1, colour), [theory.embed(markov.Copy(colour, k)) for k in range(5)]
    yield about(copy[1], copy[1], theory.id(x))
    yield about(copy[2], copy[2] >> theory.swap(x, x), copy[2])
    for k in 0, 2, 3:
        yield about(copy[k + 1], copy[2] >> copy[k] @ x, copy[k + 1])
        yield about(copy[k + 1], copy[2] >> x @ copy[k], copy[k + 1])


def _snakes(theory: Theory, colour: monoidal.Ty, module: ModuleType) -> Iterator[Trial]:
    x, dual = theory.wire(1, colour), theory.embed(module.Cap(colour.r, colour))
    cup, cap = (theory.embed(make(colour, colour.r)) for make in (module.Cup, module.Cap))
    yield about(cup, x @ dual >> cup @ x, theory.id(x))
    yield about(cap, cap >> theory.swap(cap.cod[:1], cap.cod[1:]), dual)


def _spiders(theory: Theory, colour: frobenius.Ty) -> Iterator[Trial]:
    def spider(n_in: int, n_out: int) -> Diagram:
        return theory.embed(frobenius.Spider(n_in, n_out, colour))

    x = theory.wire(1, colour)
    for m, n in ARITIES:
        yield about(spider(m, n), spider(m, 1) >> spider(1, n), spider(m, n))
    for k in range(4):
        yield about(spider(1, k), spider(1, k), theory.embed(markov.Copy(colour, k)))
        yield about(spider(k, 1), spider(k, 1), theory.embed(markov.Merge(colour, k)))
    for left, right in (
        (theory.embed(frobenius.Cup(colour, colour.r)), spider(2, 0)),
        (theory.embed(frobenius.Cap(colour, colour.r)), spider(0, 2)),
        (spider(1, 2) >> spider(2, 1), theory.id(x)),
        (spider(1, 2) @ x >> x @ spider(2, 1), spider(2, 2)),
        (x @ spider(1, 2) >> spider(2, 1) @ x, spider(2, 2)),
        (spider(2, 1) @ x >> spider(2, 1), spider(3, 1)),
        (spider(3, 1) @ x >> spider(2, 1), spider(4, 1)),
    ):
        yield about(right, left, right)


def _turns(members: Members, law: str, kind: str) -> Iterator[Trial]:
    theory = members.theory
    for thin in members.boxes(kind):
        for is_dagger in False, True:
            with guessing():
                box = thin.dagger() if is_dagger else thin
                turn = theory.embed(box.r)
                if coherence.upright(law, turn) is not turn:
                    yield about(box, turn, theory.embed(box.transpose()))


def _products(theory: Theory, number: type) -> Iterator[Trial]:
    one = theory.embed(number(sympy.S.One))
    yield about(one, one, theory.id())
    for a, b in map(sympy.sympify, _FACTORS):
        with guessing():
            x, y, product = (theory.embed(number(each)) for each in (a, b, sympy.expand(a * b)))
            yield Trial(x @ y, product, {"a": (a,), "b": (b,)})


def _involution(members: Members, kind: str) -> Iterator[Trial]:
    theory = members.theory
    for thin in members.boxes(kind):
        with guessing():
            box, twice = theory.embed(thin), theory.embed(thin.dagger().dagger())
            if twice != box:
                yield about(thin, twice, box)


def _canonical(members: Members, kind: str) -> Iterator[Trial]:
    """No constructor makes a box that is not canonical, so the left side is put together here."""
    theory = members.theory
    for thin in members.boxes(kind):
        is_fraction = isinstance(thin.data, sympy.Rational) and not is_whole(thin.data)
        if is_fraction and not members.takes_fractions(kind):
            continue  # A table for integers may round it, and so say something that it never meant.
        boxes: list[monoidal.Box] = [thin]
        with guessing():
            boxes += [mirror] if (mirror := thin.dagger()).is_dagger else []
        for box in boxes:
            kept = theory.prop.generator(box)
            if (raw := Generator(box, kept.kind, kept.dom, kept.cod)) != kept:
                yield about(box, Big(theory, [(raw, 1)]), Big(theory, [(kept, 1)]))


def _is_extension_field(theory: Theory) -> bool:
    """Whether labels stand for the elements of a larger field than the integers modulo a prime."""
    prime, rings = theory.prop.characteristic, (x.bialgebra.semiring for x in all_matrices(theory))
    return any(
        ring.count(prime) == 0 and not ring.polynomials and len(ring.elements or ()) != prime
        for ring in rings
    )


def _mod(members: Members, kind: str) -> Iterator[Trial]:
    theory = members.theory
    for thin in members.boxes(kind):
        if is_whole(thin.data):
            with guessing():
                label = thin.data + theory.prop.characteristic
                other = members.remade(thin, thin.dom, thin.cod, label)
                yield about(thin, theory.embed(thin), theory.embed(other))
