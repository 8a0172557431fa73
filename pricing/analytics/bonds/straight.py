"""A bond with no conversion, call or put: its value, and its yield at a price."""

import math

import numpy as np
from scipy.special import exprel

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.numerics.arrays import Floats


def bond_floor(trade: BondTrade) -> float:
    """The value of the coupons, the redemption and the recovery on default, per 100 of face."""
    t, (times, amounts) = trade, _payments(trade)
    years_at_risk = t.maturity * exprel(-t.discount_rate * t.maturity)
    recovery = FACE * t.term("recovery") * t.intensity * years_at_risk
    return float(amounts @ np.exp(-t.discount_rate * times) + recovery)


def yield_to_maturity(trade: BondTrade, price: float) -> float:
    """The yield at a price with accrued interest, compounded as often as coupons are paid.

    It is NaN if the bond matures today, or if the continuous yield is outside ±1,000% a year.
    """
    from scipy.optimize import brentq  # slow to import, and seldom needed

    (times, amounts), frequency = _payments(trade), trade.term("coupon_frequency")

    def gap(rate: float) -> float:
        return float(amounts @ np.exp(-rate * times) - price)

    low, high = -10.0, 10.0
    if not gap(low) > 0 > gap(high):
        return math.nan
    return frequency * math.expm1(brentq(gap, low, high) / frequency)


def _payments(t: BondTrade) -> tuple[Floats, Floats]:
    """The times and the amounts of the coupons, each at its close, and of the redemption."""
    paying = np.flatnonzero(t.coupons)
    return np.append(paying * t.period, t.maturity), np.append(t.coupons[paying], t.redemption)
