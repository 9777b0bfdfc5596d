"""Comparing circuits that measure."""
