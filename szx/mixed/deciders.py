"""How the calculus of qubits and bits decides: by its doubles in SZX, or by a circuit's unitary."""

from __future__ import annotations

from scalable_props import Diagram
from scalable_props.deciding.images import Interpreted
from scalable_props.deciding.questions import Question
from scalable_props.deciding.verdicts import Comparison
from szx.equality.deciders import as_read

_PATIENCE = 20
"""How many seconds the doubles have to find entries, once the unitaries are known to differ."""


class ChannelDecider(Interpreted):
    """Tells a difference between the doubles in qubits and bits. The methods load when needed."""

    is_vetted = True

    def compare(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        return as_read(super().compare, question, a, b, has_phase=False)

    def answer(self, question: Question, a: Diagram, b: Diagram) -> Comparison:
        from szx.mixed.witnesses import by_doubles

        # A tolerance is measured between the entries of the doubles, which unitaries do not give.
        are_circuits = hasattr(a, "circuit") and hasattr(b, "circuit")
        if question.assume or question.tolerance is not None or not are_circuits:
            return by_doubles(question, a, b)
        from szx.equality.channels.shortcuts import Shortcuts

        ways = Shortcuts(question, 0.1 if question.is_brief else _PATIENCE)
        return ways.verdict(ways.of_channels, a, b, lambda: (a, b))
