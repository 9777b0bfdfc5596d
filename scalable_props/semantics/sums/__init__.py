"""Path sums with non-linear terms, for any PROP whose wires hold one bit each.

A diagram is a sum, over hidden bits, of a product of factors ``label ** polynomial``, at the points
where some other polynomials vanish (Amy, arXiv:1805.06908).
"""
