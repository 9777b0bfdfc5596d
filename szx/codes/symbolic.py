"""Every CSS code at once."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from scalable_props import BadInput, Diagram, InvalidProof, Proof, Rule, Surjective, size_symbols
from scalable_props.algebra.entailment import Condition
from scalable_props.algebra.matrices.binary import as_binary
from scalable_props.algebra.sizes import symbols_of
from scalable_props.algebra.substitution import Substitution
from scalable_props.caching import cached_property
from scalable_props.proving.derivation import Derivation
from szx.codes.code import equations_of
from szx.codes.css import CSSCode
from szx.equations import Equation
from szx.generators import Gather, Id, Matrix, plus


class SymbolicCSSCode:
    """Any CSS code with ``k`` logical qubits in ``n``, ``r`` X checks and ``s`` Z checks.

    Those sizes are symbols, and so are the checks ``hx`` and ``hz`` and the logical operators
    ``logical_x`` and ``logical_z``, one to a row. Each name ends in ``suffix``.

    >>> code = SymbolicCSSCode()
    >>> [equation.name for equation in code.equations() if equation.check()]
    ['isometry', 'X checks', 'Z checks', 'logical X', 'logical Z']
    """

    def __init__(self, suffix: str = "") -> None:
        if not isinstance(suffix, str) or not f"n{suffix}".isidentifier():
            raise BadInput(f"A suffix is made of letters and digits, unlike {suffix!r}.")
        self.n, self.k, self.r, self.s = size_symbols(" ".join(x + suffix for x in "nkrs"))
        self.hx, self.hz, self.logical_x, self.logical_z = (
            sympy.MatrixSymbol(name + suffix, height, self.n)
            for name, height in (("Hx", self.r), ("Hz", self.s), ("Lx", self.k), ("Lz", self.k))
        )

    @cached_property
    def hypotheses(self) -> tuple[Condition, ...]:
        """All commute but logical X ``j`` and logical Z ``j``, and the X checks are independent."""
        hx, hz, lx, lz = self.hx, self.hz, self.logical_x, self.logical_z
        products = (z * x.T for z, x in ((hz, hx), (hz, lx), (lz, hx)))
        commute = (sympy.Eq(product, sympy.ZeroMatrix(*product.shape)) for product in products)
        return *commute, sympy.Eq(lz * lx.T, sympy.Identity(self.k)), Surjective(hx)

    @cached_property
    def encoder(self) -> Diagram:
        """``|x>`` goes to the equal superposition of the logical word ``x`` plus all X checks."""
        spanning = Matrix(sympy.BlockMatrix([[self.logical_x.T, self.hx.T]]))
        return Id(self.k) @ plus(self.r) >> Gather(self.k, self.r) >> spanning

    @cached_property
    def decoder(self) -> Diagram:
        """The dagger of the encoder."""
        return self.encoder.dagger()

    def equations(self) -> list[Equation]:
        """Those of `CSSCode.equations`, each assuming the `hypotheses`."""
        operators = list(map(as_binary, (self.hx, self.hz, self.logical_x, self.logical_z)))
        return equations_of(self.encoder, operators, self.hypotheses)

    def syndrome_circuit(self) -> Diagram:
        """As `CSSCode.syndrome_circuit`: from ``n`` qubits to those, ``r`` bits and ``s`` bits."""
        from szx.codes.syndromes import circuit_of  # The mixed calculus loads when first used.

        return circuit_of(as_binary(self.hx), as_binary(self.hz))

    def values(self, code: CSSCode) -> dict[sympy.Basic, object]:
        """What its symbols are for one code. ``hx`` gets independent X checks."""
        if not isinstance(code, CSSCode):
            raise BadInput(f"Expected a CSSCode, not {str(code)[:60]}.")
        hx, hz, lx, lz = code.independent_operators
        if not (hx.rows and hz.rows and code.k):
            raise BadInput(f"{code} lacks an X check, a Z check or a logical qubit.")
        sizes = {self.n: code.n, self.k: code.k, self.r: len(hx.rows), self.s: len(hz.rows)}
        return {**sizes, self.hx: hx, self.hz: hz, self.logical_x: lx, self.logical_z: lz}

    def apply(
        self, theorem: Proof | Rule, code: CSSCode, others: Mapping[sympy.Basic, object] = {}
    ) -> Proof:
        """A theorem about every code, for this one: one step, which checks the hypotheses.

        ``others`` gives values to further symbols of the theorem. The rest stay symbols.
        """
        rule = theorem.lemma("theorem") if isinstance(theorem, Proof) else theorem
        values = {**self.values(code), **others}
        named, sizes = {x.name: y for x, y in values.items()}, Substitution(values)
        for x in symbols_of(rule.lhs, rule.rhs, rule.when):
            kept = sympy.MatrixSymbol(x.name, *map(sizes.size, x.shape)) if x.is_Matrix else x
            named.setdefault(x.name, sizes.scalars.get(x, kept))
        arguments = {name: named[name] for name in rule.variables}
        lhs, rhs = rule.instance(**arguments)
        unknown = (x for x in rule.at(arguments).conditions if symbols_of(x))
        derivation = Derivation(lhs, unknown)
        try:
            derivation.replace_all(rule, arguments)
        except InvalidProof as error:
            raise BadInput(f"The theorem does not apply to {code}: {error}.") from None
        return Proof.of(derivation, rhs)
