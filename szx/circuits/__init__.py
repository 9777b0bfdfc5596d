"""Unitary diagrams as lists of gates, and what can be done with such a list."""
