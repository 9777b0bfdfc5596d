"""Stim's circuits, and tsim's dialect of them."""
