"""Goals, the tactics that work on them, and strategies as lists of tactics."""
