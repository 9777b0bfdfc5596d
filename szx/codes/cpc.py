"""Tripartite coherent parity check codes."""

from __future__ import annotations

from scalable_props import BadInput, Diagram, MatrixLike, Undetermined
from scalable_props.algebra.matrices import formulas
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.algebra.matrices.formulas import Binary
from scalable_props.algebra.sizes import Size, as_size
from scalable_props.caching import cached_property
from szx import angles
from szx.calculus import SZX
from szx.codes.code import Code, Operators, read_pauli
from szx.equations import Equation
from szx.generators import H, Id, Matrix, plus, root2, spider, zero
from szx.oracles import cnot


class CPCCode(Code):
    """The CPC code of ``B`` (``a`` by ``b``), ``P`` (``c`` by ``b``) and ``C`` (``c`` by ``a``).

    It has ``b`` data qubits between ``a`` bit-check and ``c`` phase-check ancillas, and the encoder
    gives those three registers. With ``ancillas="product"`` they start in ``|0...0>`` and
    ``|+...+>``. With ``"parity"`` they start in a GHZ state, and one in the Hadamard basis.
    The matrices may be symbolic, for proofs about the diagrams.

    >>> code = CPCCode([[1, 1]], [[1, 1]], [[0]])
    >>> code.stabilisers, code.syndrome("IXII").tolist(), code.residual("IXII")
    (['IXXX', 'ZZZI'], [0, 1], 'XI')
    """

    def __init__(
        self, B: MatrixLike, P: MatrixLike, C: MatrixLike, ancillas: str = "product"
    ) -> None:
        self._matrices = bit, phase, cross = tuple(map(as_binary, (B, P, C)))
        (a, b), c = bit.shape, phase.shape[0]
        if phase.shape != (c, b) or cross.shape != (c, a):
            raise BadInput(
                "B, P and C must have the shapes (a, b), (c, b) and (c, a), but they have "
                f"{bit.shape}, {phase.shape} and {cross.shape}."
            )
        if ancillas not in ("product", "parity"):
            raise BadInput(f"The ancillas are 'product' or 'parity', not {ancillas!r}.")
        self.sizes, self.ancillas = tuple(map(as_size, (a, b, c))), ancillas
        self.n, self.k = as_size(a + b + c), b

    @cached_property
    def unitary(self) -> Diagram:
        """On registers ``x, y, z``: ``x += C.T z``, then ``x += B y``, then ``y += P.T z``."""
        bit, phase, cross = self._matrices
        build = SZX.builder(Id(*self.sizes).dom)
        x, y, z = build.inputs
        z, x = build.add(cnot(cross.T), z, x)
        y, x = build.add(cnot(bit), y, x)
        z, y = build.add(cnot(phase.T), z, y)
        return build.finish(x, y, z)

    @cached_property
    def encoder(self) -> Diagram:  # type: ignore[override]
        """The ancillas beside the data, and then the `unitary`."""
        a, b, c = self.sizes
        if self.ancillas == "product":
            return zero(a) @ Id(b) @ plus(c) >> self.unitary
        return _ghz(a) @ Id(b) @ (_ghz(c) >> H(c)) >> self.unitary

    @cached_property
    def _retraction(self) -> Diagram:  # type: ignore[override]
        """Undoes the encoder by reading the ancillas' all-zero term, so nothing interferes."""
        a, b, c = self.sizes
        return self.unitary.dagger() >> root2(c) @ zero(a).dagger() @ Id(b) @ zero(c).dagger()

    @cached_property
    def _maps(self) -> tuple[Binary, Binary]:
        """What conjugation by the unitary does to bit flips, and to phase flips."""
        (a, b, c), (bit, phase, cross) = self.sizes, self._matrices
        one, nil = formulas.identity, formulas.zeros

        def blocks(*rows: list[Binary]) -> Binary:
            return formulas.vstack(*(formulas.hstack(*row) for row in rows))

        middle, last = [nil(b, a), one(b), phase.T], [nil(c, a), nil(c, b), one(c)]
        backward = blocks([one(a), bit, cross.T + bit @ phase.T], middle, last)
        return backward, blocks([one(a), bit, cross.T], middle, last).T

    @cached_property
    def _operators(self) -> Operators:  # type: ignore[override]
        (a, b, _), (on_x, on_z) = self.sizes, self._maps
        if not (isinstance(on_x, BitMatrix) and isinstance(on_z, BitMatrix)):
            raise Undetermined("The checks of a code need explicit matrices, not symbolic ones.")
        first, data, last = (
            [1 << q for q in range(*x)] for x in ((a,), (a, a + b), (a + b, self.n))
        )
        x_rows, z_rows = last, first
        if self.ancillas == "parity":
            x_rows = [sum(first), *(3 * row for row in last[:-1])]
            z_rows = [*(3 * row for row in first[:-1]), sum(last)]
        pairs = (x_rows, on_z), (z_rows, on_x), (data, on_z), (data, on_x)
        return Operators(*(BitMatrix(tuple(rows), self.n) @ change for rows, change in pairs))

    def error_equation(self, error: str) -> Equation:
        """A Pauli error between the unitary and its dagger is another, read off the matrices."""
        x, z = read_pauli(error, self.n)
        on_x, on_z = self._maps
        lhs = self.unitary >> self._flips(x, z) >> self.unitary.dagger()
        return Equation(lhs, self._flips(on_x @ x, on_z @ z), "error")

    def _flips(self, x: Binary, z: Binary) -> Diagram:
        signs, flips = (spider(kind, 1, 1, angles.of_bits(v)) for kind, v in (("Z", z), ("X", x)))
        parts = zip(signs.split(self.sizes), flips.split(self.sizes), strict=True)
        return Id().tensor(*(first >> second for first, second in parts))


def _ghz(size: Size) -> Diagram:
    return plus(1) >> Matrix(formulas.all_ones(size))
