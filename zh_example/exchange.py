"""What ZH offers to the readers and the command of `szx`. pyproject.toml has the entry points."""

from szx.exchange import extensions  # The package first, or two importing threads can deadlock.
from zh_example.calculus import ZH
from zh_example.generators import HBox
from zh_example.translations import from_zx

H_BOXES = extensions.HBoxes(ZH, from_zx, HBox)
