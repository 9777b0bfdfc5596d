"""The laws of DisCoPy's structure as the few equations of a textbook, for completion to work on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

from discopy import markov, monoidal

from scalable_props.proving.derivation import rule_named
from scalable_props.rewriting.coherence import COMONOID, SNAKE, is_structure
from scalable_props.rewriting.laws import Instance
from scalable_props.syntax.boxes import Big, Box
from scalable_props.syntax.theory import theory_of

Sides = tuple[monoidal.Diagram, monoidal.Diagram]


def presentation(law: str, boxes: Iterable[Box]) -> list[Instance]:
    """Instances of the law that present it, at the colours and sizes of its boxes among these."""
    wanted = (x for x in dict.fromkeys(boxes) if isinstance(x, Big) and is_structure(law, x))
    return list(dict.fromkeys(instance for box in wanted for instance in _instances(law, box)))


@lru_cache(maxsize=256)
def _instances(law: str, box: Big) -> list[Instance]:
    theory, thin = theory_of(box), box.generator.box
    if not (x := (thin.dom @ thin.cod)[:1]):
        return []
    category = markov.Diagram if law == COMONOID else theory.prop.category
    if law == SNAKE:
        equations = [*_snakes(category, x), *_snakes(category, x.r)]
    else:
        equations = list(_spiders(category, x, thin, law == COMONOID))
    lifted = ([theory.lift(side, box.size) for side in sides] for sides in equations)
    rule = rule_named(theory, law)
    return [rule.at({"before": before, "after": after, "order": ()}) for before, after in lifted]


def _snakes(category: type[monoidal.Diagram], x: monoidal.Ty) -> Iterator[Sides]:
    cup, cap = category.cups(x, x.r), category.caps(x.r, x)
    yield x @ cap >> cup @ x, category.id(x)
    yield category.swap(x.r, x) >> cup, category.cups(x.r, x)
    yield cap >> category.swap(x.r, x), category.caps(x, x.r)


def _spiders(
    category: type[monoidal.Diagram], x: monoidal.Ty, box: monoidal.Box, only_copies: bool
) -> Iterator[Sides]:
    """A commutative comonoid, perhaps a special Frobenius algebra, and the box in their terms."""

    def spider(n_in: int, n_out: int) -> monoidal.Diagram:
        return markov.Copy(x, n_out) if only_copies else category.spider_factory(n_in, n_out, x)

    def fan(legs: int) -> monoidal.Diagram:
        if legs == 0:
            return spider(1, 0)
        return wire.then(*(copy @ x**i for i in range(legs - 1)))

    wire, copy = category.id(x), spider(1, 2)
    comonoid = [
        (copy >> copy @ x, copy >> x @ copy),
        (copy >> category.swap(x, x), copy),
        (copy >> spider(1, 0) @ x, wire),
    ]
    yield from comonoid
    if only_copies:
        yield box, fan(len(box.cod))
        return
    merge = spider(2, 1)
    yield from ((lhs.dagger(), rhs.dagger()) for lhs, rhs in comonoid)
    yield copy @ x >> x @ merge, merge >> copy
    yield copy >> merge, wire
    yield box, fan(len(box.dom)).dagger() >> fan(len(box.cod))
