"""Clocks read from a list of closes."""

import numpy as np

from pricing.contracts.triggers import Counting
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.windows import window_sums

_ROUNDING = 1e-13  # a mean this close to the level is on it


def read_clock(
    counts: Counting, closes: Floats, level: float, side: float, window: float, lookback: float
) -> tuple[Floats, Mask]:
    """The fixings on the clock after each close, and whether it is then full.

    `window` and `lookback` are in fixings. A close on the level is beyond it. An average's clock
    holds the closes that it has so far, up to a window of them.
    """
    numbers = np.arange(1.0, len(closes) + 1)
    if counts == "average":
        full = side * (moving_average(closes, window) / level - 1) >= -_ROUNDING
        return np.minimum(numbers, window), full
    beyond = side * (closes - level) >= 0
    if counts in ("consecutive", "touch"):
        readings = numbers - np.maximum.accumulate(numbers * ~beyond)
    else:
        readings = np.cumsum(beyond, dtype=float)
        if counts == "rolling" and lookback < len(closes):
            readings[int(lookback) :] -= readings[: -int(lookback)].copy()
    return readings, readings >= window


def moving_average(closes: Floats, window: float) -> Floats:
    """The mean of the last `window` closes after each, or NaN until there are enough."""
    means = np.full(len(closes), np.nan)
    if window <= len(closes):
        means[int(window) - 1 :] = window_sums(np.asarray(closes, float), int(window)) / window
    return means
