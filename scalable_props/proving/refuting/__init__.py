"""Instances of a statement, and what the meaning of a calculus says of them."""
