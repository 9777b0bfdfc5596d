"""Names that pickles of earlier releases refer to, at the places where they were then."""

from scalable_props import Comparison, Witness
from scalable_props.moved import alias


def install() -> None:
    """Make each old path resolve."""
    alias("szx.equality.verdicts", Comparison=Comparison, Witness=Witness)
