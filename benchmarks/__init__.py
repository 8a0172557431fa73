"""Measured speed, memory and statistical coverage, each beside its target."""
