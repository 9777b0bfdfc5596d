"""The ZW-calculus of Hadzihasanovic over the complex numbers, on registers.

>>> (W(0, 3) >> Z(1, 1, 2) @ Id(1, 1)).to_matrix(exact=True).T
Matrix([[0, 1, 1, 0, 2, 0, 0, 0]])
"""

from scalable_props.calculi.zw.assembly import ZW
from scalable_props.calculi.zw.calculus import Crossing, Id, Merge, Split, W, Z
from scalable_props.calculi.zw.states import Cap, Cup, Scalar, w_state

__all__ = ["ZW", "Cap", "Crossing", "Cup", "Id", "Merge", "Scalar", "Split", "W", "Z", "w_state"]
