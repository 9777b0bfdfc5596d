"""Proving by hand: a `Session` holds the logic, and ``S.edit`` shows one in a notebook."""

from scalable_props.editor.offers import Offer
from scalable_props.editor.session import Session

__all__ = ["Offer", "Session"]
