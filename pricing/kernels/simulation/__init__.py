"""Simulated paths, and when they trigger. The two simulation methods are built on these parts.

A path is x = ln(S/S₀)/σ: a Brownian motion with drift, from zero. Its end is drawn first. The rest
is then a Brownian bridge, which has no drift.
"""
