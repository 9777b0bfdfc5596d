"""Complex numbers: exact, certified, or from floats with a bound on their error."""
