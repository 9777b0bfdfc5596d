"""Comparing diagrams that are seen to be unitaries."""
