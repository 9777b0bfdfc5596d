"""Reducing a ZX-diagram to a sum over as few bits as linear algebra allows, and comparing such sums."""
