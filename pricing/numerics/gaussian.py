"""Integrals of an exponential against a normal density, in a form that never overflows."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import log_ndtr

from pricing.numerics.arrays import Floats
from pricing.numerics.special import erfcx_right, exp_complex

_ROOT_PI = float(np.sqrt(np.pi))


class Piece(NamedTuple):
    """weight · e^(scale + rate·(z - anchor)) for low ≤ z < high. A `high` of None is infinity.

    Fields are arrays that broadcast. `weight` and `rate` may be complex. A large factor belongs in
    `scale`, where it meets the small one that offsets it before either is exponentiated.
    """

    weight: Any
    scale: Any
    rate: Any
    anchor: Any
    low: Any
    high: Any


def against_normal(piece: Piece, mean: Any, variance: Any, lift: Any) -> tuple[Any, Any, Any]:
    """Return e^lift ∫ piece(z) φ(z - mean) dz, and the integrand at the low and the high end.

    φ is the normal density with that `variance`. The piece's `weight` is left out of all three.

    Each end contributes the tail that leads away from the integrand's peak, which `erfcx` gives as
    a bounded multiple of the integrand there. A peak between the ends adds the whole line.
    """
    _, scale, rate, anchor, low, high = piece
    scale = scale + lift
    width = np.sqrt(2 * variance)
    pull = rate * (width / 2)

    def end(z: Any) -> tuple[Any, Any, Any]:
        offset = (z - mean) / width
        exponent = scale - offset * offset
        height = exp_complex(exponent if z is anchor else exponent + rate * (z - anchor))
        w = offset - pull
        before_peak, half = w.real < 0, 0.5
        if before_peak.any():
            half = 0.5 - before_peak
            w *= 2 * half
        return erfcx_right(w) * (height * half), height * (1 / (_ROOT_PI * width)), before_peak

    mass, at_low, holds_peak = end(low)
    at_high = 0.0
    if high is not None:
        tail, at_high, before_peak = end(high)
        mass = mass - tail
        holds_peak = holds_peak & ~before_peak
    if holds_peak.any():
        exponent = scale + rate * (mean - anchor) + pull * pull
        mass = mass + np.exp(exponent, out=np.zeros_like(mass), where=holds_peak)
    return mass, at_low, at_high


def normal_mass(low: Floats, high: Floats, log_scale: Any = 0.0) -> Floats:
    """e^log_scale · P(low < N < high), from the nearer tail so that a large scale is harmless."""
    flip = low > 0
    low, high = np.where(flip, -high, low), np.where(flip, -low, high)
    mass = np.exp(log_scale + log_ndtr(high)) - np.exp(log_scale + log_ndtr(low))
    return np.where(high > low, mass, 0.0)
