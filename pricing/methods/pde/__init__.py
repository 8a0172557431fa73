"""Finite differences for the Black-Scholes equation with a clock."""

from pricing.methods.pde.method import Pde

__all__ = ["Pde"]
