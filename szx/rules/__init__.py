"""The rules of the SZX-calculus. Importing this package adds them to ``SZX.rules``."""

from szx.calculus import SZX
from szx.rules import copying, edges, euler, functions, gadgets, matrices, spiders

SZX.rules.add(
    *spiders.RULES, *euler.RULES, *matrices.RULES, *edges.RULES, *gadgets.RULES, refine=True
)
SZX.rules.add(*functions.RULES, *copying.RULES)
