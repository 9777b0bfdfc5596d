"""Matrices over a semiring, explicit or symbolic, and the columns that label big generators."""
