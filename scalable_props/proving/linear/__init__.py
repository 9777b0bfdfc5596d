"""Linear algebra with symbolic matrices, for strategies and for side conditions.

`hypotheses` reduces a matrix by the assumed equations, and `elimination` solves a system of blocks.
"""
