"""The rules of the SZX-calculus. `szx.assembly` adds them to ``SZX.rules``."""
