"""What the calculus of qubits and bits means: the double of a diagram, in SZX."""

from szx.calculus import SZX
from szx.mixed.calculus import MIXED
from szx.mixed.deciders import ChannelDecider
from szx.mixed.doubling import double

__all__ = ["MIXED"]

# Its own tables stay, since its matrices keep the ket and the bra of each qubit together.
MIXED.judge = ChannelDecider(MIXED, double, SZX)
