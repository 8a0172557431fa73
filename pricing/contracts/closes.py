"""Clocks read from a list of closes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pricing.contracts.triggers import Counting
from pricing.numerics.arrays import Floats, Mask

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
        full = np.zeros(len(closes), dtype=bool)
        if window <= len(closes):
            means = sliding_window_view(closes, int(window)).mean(axis=1)
            full[int(window) - 1 :] = side * (means / level - 1) >= -_ROUNDING
        return np.minimum(numbers, window), full
    beyond = side * (closes - level) >= 0
    if counts in ("consecutive", "touch"):
        readings = numbers - np.maximum.accumulate(numbers * ~beyond)
    else:
        readings = np.cumsum(beyond, dtype=float)
        if counts == "rolling" and lookback < len(closes):
            readings[int(lookback) :] -= readings[: -int(lookback)].copy()
    return readings, readings >= window
