"""What ZH offers to the readers and the command of `szx`. pyproject.toml has the entry points."""

from szx.exchange import extensions  # The package first, or two importing threads can deadlock.
from zh_example.calculus import ZH
from zh_example.generators import HBox
from zh_example.translations import from_zx, with_phases

H_BOXES = extensions.HBoxes(ZH, from_zx, HBox)

# For a checkout that was not installed, and so has no entry points.
extensions.H_BOX_CALCULI.imported[ZH.prop.name] = H_BOXES
extensions.TRANSLATIONS.imported[ZH.prop.name] = with_phases
