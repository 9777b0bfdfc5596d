"""What ZW is made of: the rules and lemmas that `calculus` and `lemmas` define."""

from scalable_props.calculi.zw.calculus import RULES, ZW
from scalable_props.calculi.zw.lemmas import LEMMAS

__all__ = ["ZW"]

ZW.rules.add(*RULES, refine=True)
ZW.rules.add(*LEMMAS)
for _name in "adj_L", "adj_R", "com", "com_co", "sym_w", "sym_z":
    ZW.rules[_name].is_searched = False  # By the topology, their two sides are one graph.
