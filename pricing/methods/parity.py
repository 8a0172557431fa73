"""In + out = vanilla, for European options."""

import numpy as np

from pricing.arrays import Floats
from pricing.black_scholes import delivered, vanilla
from pricing.methods.base import Estimates
from pricing.trades import Trades

_ROUNDING = 4e-15


def from_knock_in(trades: Trades, knock_in: Floats, error: Floats) -> Estimates:
    """Each trade's price, given its knock-in's."""
    t = trades
    value = np.where(t.knock > 0, knock_in, vanilla(t) - knock_in)
    return Estimates(value, error + _ROUNDING * delivered(t))
