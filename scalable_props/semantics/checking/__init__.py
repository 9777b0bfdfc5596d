"""What `check_model` tests: each thing that a proof may take from a calculus, as a `Claim`."""
