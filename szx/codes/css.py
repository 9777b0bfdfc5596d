"""CSS codes, from their check matrices."""

from __future__ import annotations

from scalable_props import BadInput, Diagram, MatrixLike
from scalable_props.algebra import bits
from scalable_props.algebra.matrices.bitmatrix import BitMatrix
from scalable_props.caching import cached_property
from szx.codes.code import Code, Operators
from szx.generators import Gather, Id, Matrix, plus, root2, zero


class CSSCode(Code):
    """The code with X checks ``hx`` and Z checks ``hz``, one to a row. Rows may be redundant.

    One of the two may be ``None`` or have no rows. The encoder is an isometry from a register of
    ``k`` to a register of ``n``. With ``k = 0`` it has no input: it is the one code word.

    >>> hamming = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
    >>> steane = CSSCode(hamming, hamming)
    >>> steane, bool(steane.verify())
    (<CSSCode [[7, 1]]>, True)
    """

    def __init__(self, hx: MatrixLike | None, hz: MatrixLike | None) -> None:
        given = [None if _is_absent(h) else BitMatrix.read(h) for h in (hx, hz)]
        widths = {h.width for h in given if h is not None}
        if len(widths) != 1 or 0 in widths:
            found = " and ".join("none" if h is None else str(h.width) for h in given)
            raise BadInput(f"hx and hz need one column for each qubit, but they have {found}.")
        self.n = n = widths.pop()
        x, z = (BitMatrix((), n) if h is None else h for h in given)
        for i, j, _ in (x @ z.T).entries():
            raise BadInput(
                f"The checks do not commute: row {i} of hx and row {j} of hz overlap on an odd "
                "number of qubits (rows count from 0)."
            )
        # Pivots for X, then pivots for Z among the other qubits; each qubit left is a logical one.
        x_basis = bits.reduced_echelon(x.rows)
        others = (1 << n) - 1 - sum(1 << pivot for pivot in x_basis)
        z_basis = bits.reduced_echelon(row & others for row in z.rows)
        logical = [q for q in range(n) if q not in x_basis and q not in z_basis]
        self.k = len(logical)
        self._operators = Operators(
            x, z, _kernel(z_basis, logical, n), _kernel(x_basis, logical, n)
        )

    @cached_property
    def independent_operators(self) -> Operators:
        """The checks and logical operators, without the X checks that others generate."""
        hx = self._operators.hx
        kept = tuple(hx.rows[i] for i in sorted(bits.echelon(hx.T.rows)))
        return self._operators._replace(hx=BitMatrix(kept, self.n))

    @cached_property
    def _spanning(self) -> tuple[Diagram, int]:
        """From the logical bits and a choice of independent X checks to a basis state."""
        hx, _, lx, _ = self.independent_operators
        checks = hx.rows
        if not checks and not self.k:
            return zero(self.n), 0
        gather = Gather(*filter(None, [self.k, len(checks)]))
        return gather >> Matrix(BitMatrix((*lx.rows, *checks), self.n).T), len(checks)

    @cached_property
    def encoder(self) -> Diagram:  # type: ignore[override]
        """``|x>`` goes to the equal superposition of the logical word ``x`` plus all X checks."""
        spanning, rank = self._spanning
        return Id(*filter(None, [self.k])) @ plus(rank) >> spanning if rank else spanning

    @cached_property
    def _retraction(self) -> Diagram:  # type: ignore[override]
        """Undoes the encoder by reading one term of each superposition, so nothing interferes."""
        spanning, rank = self._spanning
        first = root2(rank) @ zero(rank).dagger() if rank else Id()
        return spanning.dagger() >> Id(*filter(None, [self.k])) @ first


def _is_absent(matrix: MatrixLike | None) -> bool:
    return matrix is None or isinstance(matrix, list | tuple) and not matrix


def _kernel(basis: dict[int, int], columns: list[int], n: int) -> BitMatrix:
    """For each of these free columns, the vector orthogonal to an echelon basis that has it."""
    by_column = bits.transpose([basis.get(q, 0) for q in range(n)], n)
    return BitMatrix(tuple(by_column[q] | 1 << q for q in columns), n)
