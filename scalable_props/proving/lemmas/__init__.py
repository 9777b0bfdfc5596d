"""The rules and lemmas that any PROP gets from what it declares."""
