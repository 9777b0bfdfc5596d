"""Qubits and bits: a calculus with two colours, for measurement and classical control."""

from szx.mixed.assembly import MIXED
from szx.mixed.carrying import classical, pure
from szx.mixed.doubling import double
from szx.mixed.generators import (
    Copy,
    Discard,
    Forget,
    Id,
    Measure,
    Prepare,
    bits,
    controlled,
    qubits,
)

__all__ = [
    "MIXED",
    "Copy",
    "Discard",
    "Forget",
    "Id",
    "Measure",
    "Prepare",
    "bits",
    "classical",
    "controlled",
    "double",
    "pure",
    "qubits",
]
