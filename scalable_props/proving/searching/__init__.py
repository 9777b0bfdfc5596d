"""The general search for a proof, in any PROP.

`search` gives turns to `exploring`, `completion` and `stepping`. The first two work on
`hypergraphs`, which are quick to rewrite, and `replay` turns the winning path into steps.
"""
