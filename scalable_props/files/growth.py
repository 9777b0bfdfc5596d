"""How large an expression can grow when it is evaluated or expanded, told without doing either."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import sympy

from scalable_props.files import bounds

_VAST = 64
"""Two to this power stands for every exponent past it."""

_TERMS = "terms in an expansion"


class Growth(NamedTuple):
    """Estimates from above, with each symbol taken to be about 1."""

    scale: float = 0
    """The binary logarithm of its absolute value, or 0 if that is negative."""
    bits: float = 1
    """The length of the numbers that evaluating it makes."""
    terms: int = 1
    """The terms of its expansion."""
    order: int = 1
    """The least common multiple of the orders of its roots."""
    depth: int = 0


def of_atom(atom: sympy.Expr) -> Growth:
    """The growth of a number, a constant or a symbol."""
    if atom.is_Rational and atom.p:
        up, down = math.log2(abs(atom.p)), math.log2(atom.q)
        return Growth(max(up - down, 0), max(up, down))
    if atom.is_Float:
        _, mantissa, exponent, _ = atom._mpf_
        top = int(mantissa).bit_length() + exponent
        return Growth(max(top, 0), abs(top) + 1)
    return Growth(2, 2) if atom.is_NumberSymbol else Growth(0, int(atom is not sympy.I))


def of_compound(
    head: str, args: Sequence[sympy.Expr], parts: Sequence[Growth], weight: int
) -> Growth:
    """The growth of ``head(*args)``, which has ``weight`` parts. Raises if it is too much."""
    scales, bits, terms, orders, depths = zip(*parts, strict=True)
    order = math.lcm(*orders)
    bounds.within(weight, bounds.EXPRESSION_PARTS, "parts in an expression")
    bounds.within(max(depths) + 1, bounds.EXPRESSION_DEPTH, "levels in an expression")
    bounds.within(sum(bits), 2 * bounds.NUMBER_BITS, "bits in the operands of an expression")
    if head in ("add", "matrix add"):
        result = Growth(max(scales) + math.log2(len(parts)), max(bits) + 1, sum(terms))
    elif head in ("mul", "matrix mul"):
        roots = sum(x.bits for x, y in zip(parts, args, strict=True) if y.is_Pow and x.order > 1)
        bounds.within(roots, bounds.OPERAND_BITS, "bits under a root")  # Roots merge.
        result = Growth(sum(scales), sum(bits), math.prod(terms))
    elif head == "pow":
        result = _power(*args, *parts)
    else:
        result = _function(head, args[0], max(scales), max(bits), sum(terms))
    result = result._replace(order=math.lcm(order, result.order), depth=max(depths) + 1)
    bounds.within(max(result.bits, result.scale), bounds.NUMBER_BITS, "bits in a number")
    bounds.within(result.order, bounds.ROOT_ORDER, "for the order of a root")
    if result.terms > weight:  # A sum that is written out has no more growing to do.
        bounds.within(result.terms, bounds.EXPANDED_TERMS, _TERMS)
    return result


def _power(base: sympy.Expr, exponent: sympy.Expr, below: Growth, above: Growth) -> Growth:
    if base == -1 and exponent.is_real is not False:
        return Growth(0, above.bits)
    times = abs(exponent.p) if exponent.is_Rational else math.ceil(2 ** min(above.scale, _VAST))
    times = min(times, 2**_VAST)
    if not exponent.is_integer:
        bounds.within(below.bits, bounds.OPERAND_BITS, "bits under a root")
    bits = max(below.bits, 0.5) * times
    bounds.within(bits, bounds.NUMBER_BITS, "bits in a number")
    # The monomials of this degree, counted no further than is sure to pass the limit.
    degree = times // exponent.q if exponent.is_Rational else times
    terms = math.comb(below.terms + degree - 1, min(degree, below.terms - 1, _VAST))
    scale = below.scale * times if exponent.is_Rational and exponent.p > 0 else bits
    constant = exponent.as_coeff_Add()[0]
    return Growth(scale, bits, terms, constant.q if constant.is_Rational else 1)


def _function(head: str, first: sympy.Expr, scale: float, bits: float, terms: int) -> Growth:
    if head not in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh"):
        bounds.within(bits, bounds.OPERAND_BITS, "bits under a function")
        if head in ("re", "im", "arg") and not all(x.is_real for x in first.free_symbols):
            # Each complex factor is split in two, and the product is multiplied out.
            bounds.within(terms * 2 ** min(bits, _VAST), bounds.EXPANDED_TERMS, _TERMS)
        keeps_terms = head in ("conjugate", "re", "im", "transpose")
        return Growth(max(scale, 2), bits + 1, terms if keeps_terms else 1)
    bounds.within(scale, bounds.OPERAND_BITS, "bits under a function")
    angle = first if head in ("sin", "cos", "tan") else first.as_coefficient(sympy.I)
    terms = 1 if head == "exp" else 2
    if angle is not None and not angle.has(sympy.I) and (scale < 4 or angle.is_real is not False):
        return Growth(0, bits + 1, terms)
    growth = 1.5 * 2 ** min(scale, _VAST)
    return Growth(growth, bits + growth, terms)
