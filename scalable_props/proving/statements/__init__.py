"""A statement in full, with its hypotheses, as data and as text."""
