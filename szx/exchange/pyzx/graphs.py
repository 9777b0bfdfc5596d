"""PyZX's graphs and circuits."""

from __future__ import annotations

import copy
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, TypeAlias

import sympy

from scalable_props import BadInput, Diagram
from scalable_props.algebra.substitution import NumberLike
from szx.angles import Turns
from szx.exchange.pyzx.export import NOTES, export
from szx.exchange.pyzx.open_graphs import KINDS, OpenGraph, Vertex, to_diagram
from szx.exchange.pyzx.phases import Polynomial, Variables, fraction, polynomial, with_booleans
from szx.exchange.pyzx.scalars import Parts, number
from szx.exchange.sources import brief, require

if TYPE_CHECKING:
    import pyzx
    from pyzx.graph.base import BaseGraph
    from pyzx.symbolic import Poly

_Phase: TypeAlias = "Poly | Fraction | float"
"""A phase as PyZX holds it, in half turns."""

_NOT_UNITARY = ("Measurement", "Reset", "ConditionalGate", "DiscardBit")


def from_pyzx(source: BaseGraph | pyzx.Circuit) -> Diagram:
    """The diagram of a PyZX graph or circuit, on thin wires, with the matrix that PyZX gives it.

    It is an SZX diagram, unless the graph has an H-box other than a Hadamard: then it is a
    diagram of the ZH-calculus.

    >>> import pyzx
    >>> circuit = pyzx.Circuit(2)
    >>> circuit.add_gate("CZ", 0, 1)
    >>> from_pyzx(circuit).to_matrix(exact=True).diagonal()
    Matrix([[1, 1, 1, -1]])
    """
    pyzx = require("pyzx")
    if isinstance(source, pyzx.Circuit):
        source = _graph_of_circuit(source)
    if not isinstance(source, pyzx.graph.base.BaseGraph):
        raise BadInput(f"Expected a PyZX graph or circuit, not {brief(source)}.")
    noted = (source.vdata(v, NOTES, None) for v in source.vertices())
    notes: dict[str, Any] = next(filter(None, noted), {})
    variables = Variables({}, notes.get("symbols", {}))

    def turns(phase: _Phase) -> Turns:
        if not isinstance(phase, pyzx.symbolic.Poly):
            return constant(phase)
        variables.booleans.update((x.name, x.is_bool) for x in phase.free_vars())
        terms: Polynomial = {}
        for value, term in phase.terms:
            monomial = tuple(sorted((x.name, power) for x, power in term.vars))
            terms[monomial] = terms.get(monomial, 0) + fraction(value)
        return variables.turns(terms)

    constant = cache(lambda phase: variables.turns({(): fraction(phase)}))
    graph = OpenGraph(is_zh=bool(notes.get("is_zh")))
    for v in source.vertices():
        kind = "ground" if source.is_ground(v) else KINDS.get(source.type(v), str(source.type(v)))
        label = source.vdata(v, "label", None) if kind == "H_BOX" else None
        place = source.row(v), source.qubit(v)
        graph.vertices[v] = Vertex(kind, *place, turns(source.phase(v)), _label(label))
    for edge in source.edges():
        start, end = source.edge_st(edge)
        graph.edges.append((start, end, int(source.edge_type(edge))))
    graph.inputs, graph.outputs = list(source.inputs()), list(source.outputs())
    scalar = source.scalar
    parts = Parts(
        phase=turns(scalar.phase),
        floatfactor=scalar.floatfactor,
        phasenodes=[turns(phase) for phase in scalar.phasenodes],
        sum_of_phases=[(turns(phase), k) for phase, k in scalar.sum_of_phases.items()],
        is_zero=scalar.is_zero,
        is_unknown=scalar.is_unknown,
    )
    graph.power, graph.factors = int(scalar.power2), parts.factors()
    return with_booleans(to_diagram(graph), notes.get("symbols", {}))


def _label(value: NumberLike | None) -> sympy.Expr | None:
    return None if value is None else number(value)


def _graph_of_circuit(circuit: pyzx.Circuit) -> BaseGraph:
    for gate in circuit.gates:
        if gate.name in _NOT_UNITARY:
            raise BadInput(f"Cannot import the circuit's {gate.name}: it is not a linear map.")
    # PyZX would draw each classical bit as one more wire, though no gate left can touch it.
    circuit = copy.copy(circuit)
    circuit.bits, circuit.gates = 0, list(map(copy.copy, circuit.gates))
    for gate in circuit.gates:
        if gate.name == "CRY" and isinstance(gate.phase, int):
            gate.phase = Fraction(gate.phase)  # PyZX halves an int by rounding it down.
    try:
        return circuit.to_graph()
    except (KeyError, NotImplementedError, TypeError, ValueError) as error:
        raise BadInput(f"PyZX cannot make a graph of this circuit: {error!r}.") from error


def to_pyzx(diagram: Diagram, backend: str | None = None) -> BaseGraph:
    """The PyZX graph of an SZX or ZH diagram, with a boundary for each single wire.

    The backend is ``"multigraph"`` if there are parallel edges or self-loops, and otherwise
    ``"simple"``. Asking for ``"simple"`` puts identity spiders on those edges.

    >>> from szx import X, Z
    >>> graph = to_pyzx(Z(1, 2) >> X(2, 1))
    >>> graph.backend, graph.num_edges()
    ('multigraph', 4)
    """
    pyzx = require("pyzx")
    if backend not in (None, "simple", "multigraph"):
        raise BadInput(f"The backend is 'simple' or 'multigraph', not {brief(backend)}.")
    graph, scalar, booleans, notes = export(diagram)
    result = pyzx.Graph(backend or ("simple" if graph.is_simple() else "multigraph"))
    if result.backend == "simple":
        graph.make_simple()
    else:
        result.set_auto_simplify(False)
    symbolic, types = pyzx.symbolic, {kind: pyzx.VertexType(i) for i, kind in KINDS.items()}
    variables = {x: symbolic.Var(x, flag, result.var_registry) for x, flag in booleans.items()}

    @cache
    def phase(turns: Turns) -> _Phase:
        terms = polynomial(turns)
        if set(terms) <= {()}:
            return terms.get((), Fraction(0))
        return symbolic.Poly(
            [(k, symbolic.Term([(variables[x], n) for x, n in m])) for m, k in terms.items()]
        )

    for vertex in graph.vertices.values():
        v = result.add_vertex(types[vertex.kind], vertex.qubit, vertex.row)
        result.set_phase(v, phase(vertex.turns))
        if vertex.label is not None:
            result.set_vdata(v, "label", vertex.label)
    for a, b, kind in graph.edges:
        result.add_edge((a, b), pyzx.EdgeType(kind))
    result.set_inputs(tuple(graph.inputs))
    result.set_outputs(tuple(graph.outputs))
    if notes and graph.vertices:
        result.set_vdata(0, NOTES, notes)
    result.scalar.power2, result.scalar.phase = scalar.power2, phase(scalar.phase)
    result.scalar.floatfactor, result.scalar.is_zero = scalar.floatfactor, scalar.is_zero
    result.scalar.phasenodes = [phase(turns) for turns in scalar.phasenodes]
    result.scalar.sum_of_phases = {phase(turns): k for turns, k in scalar.sum_of_phases}
    return result
