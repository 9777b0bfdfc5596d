"""Deciding whether two diagrams mean the same: the scheduler, and methods for any calculus."""
