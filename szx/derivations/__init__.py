"""Derivations of the lemmas of SZX from its axioms. Nothing here is trusted."""
