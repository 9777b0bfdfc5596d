"""What ZH offers to the readers and the command of `szx`. pyproject.toml has the entry points."""

from szx.exchange.extensions import H_BOX_CALCULI, TRANSLATIONS, HBoxes
from zh_example.calculus import ZH
from zh_example.generators import HBox
from zh_example.translations import from_zx, with_phases

H_BOXES = HBoxes(ZH, from_zx, HBox)

# For a checkout that was not installed, and so has no entry points.
H_BOX_CALCULI.imported[ZH.prop.name] = H_BOXES
TRANSLATIONS.imported[ZH.prop.name] = with_phases
