"""Proving by hand: a `Draft` holds the logic, and ``S.edit`` shows one in a notebook."""

from scalable_props.editor.draft import Draft
from scalable_props.editor.offers import Offer

__all__ = ["Offer", "Draft"]
