"""Phrases that messages share."""


def several(count: int, noun: str) -> str:
    """A count with its noun, as in ``1 qubit`` and ``2 qubits``."""
    return f"{count} {noun}{'s' * (count != 1)}"
