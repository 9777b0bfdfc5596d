"""PyZX's H-boxes, Z boxes and W nodes, spelled with Z and X spiders.

A green spider is a bit that is summed over, and a red one is a constraint on a parity.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import combinations

import sympy

from scalable_props import BadInput
from scalable_props.limits import reserve_boxes
from szx import angles
from szx.angles import HALF
from szx.exchange.pyzx.open_graphs import HADAMARD, PLAIN, OpenGraph, Vertex
from szx.exchange.sources import brief

_W, _W_IO = ("W_INPUT", "W_OUTPUT"), 3


def with_spiders(graph: OpenGraph) -> OpenGraph:
    """A graph with the same matrix and boundary, in which only spiders are left."""
    result = replace(graph, vertices={}, edges=[], factors=graph.factors.copy(), is_zh=False)
    legs: dict[Hashable, list[Hashable]] = {}
    for v, vertex in graph.vertices.items():
        if vertex.kind in ("H_BOX", "Z_BOX", *_W):
            legs[v] = []
        else:
            result.vertices[v] = vertex

    def end(v: Hashable) -> Hashable:
        if v not in legs:
            return v
        legs[v].append(leg := _Spelling(result, graph.vertices[v]).bit())
        return leg

    for a, b, kind in graph.edges:
        is_inside_w = kind == _W_IO and all(v in legs for v in (a, b))
        result.edges.append((end(a), end(b), PLAIN if is_inside_w else kind))
    reserve_boxes(100 * sum(map(len, legs.values())), "Spelling these nodes with spiders")
    for v, bits in legs.items():
        vertex = graph.vertices[v]
        spell = _Spelling(result, vertex)
        if vertex.kind != "H_BOX" and vertex.turns:
            raise BadInput(f"The {vertex.kind} vertex {brief(v)} has a phase.")
        if vertex.kind in _W:
            spell.fix(spell.total(bits), 1)
        elif vertex.kind == "Z_BOX":
            spell.weigh(spell.bit(*bits), sympy.S.One if vertex.label is None else vertex.label)
        elif vertex.label is None or vertex.label == -1:
            spell.turn(bits, vertex.turns if vertex.label is None else HALF)
        else:
            spell.weigh(spell.product(bits), vertex.label)
    return result


class _Spelling:
    """Adds spiders to a graph, at the place of the vertex that they stand for."""

    def __init__(self, graph: OpenGraph, place: Vertex) -> None:
        self.graph, self.place = graph, place

    def _spider(self, kind: str, turns: sympy.Expr, others: Sequence[Hashable]) -> Hashable:
        v = ("spelled", len(self.graph.vertices))
        self.graph.vertices[v] = Vertex(kind, *self.place[1:3], angles.canonical(turns))
        self.graph.edges += [(other, v, PLAIN) for other in others]
        return v

    def bit(self, *same: Hashable, turns: sympy.Expr = sympy.S.Zero) -> Hashable:
        """A new bit, equal to some others, with a phase where it is 1."""
        return self._spider("Z", turns, same)

    def _require(self, bits: Sequence[Hashable], parity: int) -> None:
        self._spider("X", HALF * parity, bits)
        self.graph.power += len(bits) - 2

    def fix(self, bit: Hashable, value: int) -> None:
        """Keep only one value of a bit."""
        self._require([bit], value)

    def parity(self, bits: Sequence[Hashable], offset: int = 0) -> Hashable:
        """A new bit, the sum of some others."""
        self._require([*bits, result := self.bit()], offset)
        return result

    def product(self, bits: Sequence[Hashable]) -> Hashable:
        """A new bit that is 1 where all of these are."""
        result, *others = bits or [self.parity([], 1)]
        for other in others:
            self.turn([result, other, dual := self.bit()], HALF)
            self.turn([dual, result := self.bit()], HALF)
            self.graph.power -= 2
        return result

    def total(self, bits: Sequence[Hashable]) -> Hashable:
        """A new bit, the sum of these, of which one at most may be 1."""
        result, *others = bits or [self.parity([])]
        for other in others:
            self.turn([result, other, self.bit()], HALF)
            self.graph.power -= 2
            result = self.parity([result, other])
        return result

    def turn(self, bits: Sequence[Hashable], turns: sympy.Expr) -> None:
        """A phase where all the bits are 1."""
        if len(bits) == 2 and turns == HALF:
            self.graph.edges.append((bits[0], bits[1], HADAMARD))
            self.graph.power += 1
            return
        bits = bits if 1 <= len(bits) <= 3 else [self.product(bits)]
        for count in range(1, len(bits) + 1):
            for chosen in combinations(bits, count):
                share = turns * (-1) ** (count + 1) / 2 ** (len(bits) - 1)
                self.bit(self.parity(chosen) if count > 1 else chosen[0], turns=share)

    def weigh(self, bit: Hashable, number: sympy.Expr) -> None:
        """A factor where a bit is 1. It is exact if both parts of the number are rational."""
        real, imaginary = number.as_real_imag()
        if not (real.is_Rational and imaginary.is_Rational):
            size, angle = cmath.polar(complex(number))
            tilt = math.atan(size)  # A red state with twice this angle has the ratio -i * size.
            self._spider("X", sympy.Float(tilt / math.pi), [bit])
            self.bit(bit, turns=sympy.Float(angle / math.tau + 1 / 4))
            self.graph.factors[sympy.sympify((1 - 1j * size) / 2)] += 1
            self.graph.power += 1
        elif real and imaginary:
            self._weigh_sum(bit, real, sympy.I * imaginary)
        elif not number:
            self.fix(bit, 0)
        else:
            self.bit(bit, turns=sympy.arg(number) / (2 * sympy.pi))
            top, bottom = abs(number).as_numer_denom()
            self._weigh_whole(bit, int(top))
            if bottom != 1:
                self._weigh_whole(self.parity([bit], 1), int(bottom))
                self.graph.factors[1 / bottom] += 1

    def _split(self, bit: Hashable) -> tuple[Hashable, Hashable]:
        self.bit(bit, self.total(parts := (self.bit(), self.bit())))
        return parts

    def _weigh_sum(self, bit: Hashable, *terms: sympy.Expr) -> None:
        for part, term in zip(self._split(bit), terms, strict=True):
            self.weigh(part, term)

    def _weigh_whole(self, bit: Hashable, number: int) -> None:
        reserve_boxes(200 * number.bit_length(), "Spelling this label with spiders")
        while number > 1:
            part, _ = self._split(bit)
            bit, number = (part, number - 1) if number % 2 else (bit, number // 2)
