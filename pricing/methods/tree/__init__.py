"""Trinomial trees."""

from pricing.methods.tree.method import Tree

__all__ = ["Tree"]
