"""The generators on single qubits and bits. They are boxes of DisCoPy's quantum circuits."""

from __future__ import annotations

from functools import reduce
from typing import ClassVar

import numpy as np
import sympy
from discopy.quantum import circuit, zx
from discopy.quantum.circuit import bit, qubit
from numpy.typing import NDArray

from scalable_props.algebra.substitution import as_number
from szx import angles
from szx.circuits.turns import Angle

HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


class Plain(circuit.Box):
    """A generator of ZX, on qubits alone or on bits alone. Its ``array`` is that of ZX."""

    colour: ClassVar[circuit.Ty]

    def __init__(self, n_in: int, n_out: int, data: Angle | None) -> None:
        dom, cod = (circuit.Ty(*self.colour.inside * n) for n in (n_in, n_out))
        super().__init__(type(self).__name__, dom, cod, data, is_mixed=False)
        self.is_classical = self.colour == bit

    def rotate(self, left: bool = False) -> Plain:
        return self

    def in_zx(self) -> zx.Box:
        """The generator of ZX that it stands for."""
        raise NotImplementedError


class Spider(Plain):
    """A spider with an angle in full turns."""

    is_red: ClassVar[bool] = False

    def __init__(self, n_in: int, n_out: int, phase: Angle = 0) -> None:
        super().__init__(n_in, n_out, angles.canonical(phase))

    @property
    def array(self) -> NDArray[np.complex128]:
        basis, n_legs = HADAMARD if self.is_red else np.identity(2), len(self.dom @ self.cod)
        zeros, ones = (reduce(np.multiply.outer, [x] * n_legs, np.ones(())) for x in basis)
        return np.asarray(zeros + np.exp(2j * np.pi * float(self.data)) * ones)

    def in_zx(self) -> zx.Box:
        return (zx.X if self.is_red else zx.Z)(len(self.dom), len(self.cod), self.data)

    def dagger(self) -> Spider:
        return type(self)(len(self.cod), len(self.dom), -self.data)

    def subs(self, *args: object) -> Spider:
        return type(self)(len(self.dom), len(self.cod), sympy.sympify(self.data).subs(*args))

    def __repr__(self) -> str:
        return f"{self.name}({len(self.dom)}, {len(self.cod)}, {self.data})"

    __str__ = __repr__


class Hadamard(Plain):
    """The Hadamard matrix."""

    array = HADAMARD

    def __init__(self) -> None:
        super().__init__(1, 1, None)

    def in_zx(self) -> zx.Box:
        return zx.H

    def dagger(self) -> Hadamard:
        return self

    def __repr__(self) -> str:
        return f"{self.name}()"

    __str__ = __repr__


class Z(Spider):
    """The green spider, as a map of density matrices."""

    colour = qubit


class X(Spider):
    """The red spider, as a map of density matrices."""

    colour, is_red = qubit, True


class H(Hadamard):
    """The Hadamard gate, as a map of density matrices."""

    colour = qubit


class BitZ(Spider):
    """The green spider, as a map of distributions."""

    colour = bit


class BitX(Spider):
    """The red spider, as a map of distributions."""

    colour, is_red = bit, True


class BitH(Hadamard):
    """The Hadamard matrix, as a map of distributions."""

    colour = bit


class Weight(Plain):
    """A number that multiplies every probability."""

    colour = bit

    def __init__(self, value: sympy.Expr | complex) -> None:
        super().__init__(0, 0, as_number(value))

    @property
    def array(self) -> NDArray[np.complex128]:
        return np.array(complex(self.data))

    def in_zx(self) -> zx.Box:
        return zx.Scalar(self.data)

    def dagger(self) -> Weight:
        return Weight(sympy.conjugate(self.data))

    def subs(self, *args: object) -> Weight:
        return Weight(self.data.subs(*args))

    def __repr__(self) -> str:
        return f"Weight({self.data})"

    __str__ = __repr__
