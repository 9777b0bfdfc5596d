"""Reducing a ZX-diagram to a sum over as few bits as can be, and comparing such sums."""
