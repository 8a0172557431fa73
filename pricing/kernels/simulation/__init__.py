"""Simulated paths, and when they trigger. The simulation methods are built on these parts.

A path is in its model's points. Under Black-Scholes they are x = ln(S/S₀)/σ, a Brownian motion with
drift. Its end is drawn first, and the rest is then a Brownian bridge, which has no drift.
"""
