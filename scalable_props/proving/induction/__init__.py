"""Proofs by induction on a size.

`finder` has the order of work. It has `preparing` unfold and cut a case, and `conjectures` remove
the members of recursive families, by lemmas that `guesses` proposes and `trials` tests.
"""

from scalable_props.proving.cases import Cases, Subgoal, split, through_matrix
from scalable_props.proving.induction.finder import by_induction

__all__ = ["Cases", "Subgoal", "by_induction", "split", "through_matrix"]
