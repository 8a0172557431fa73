"""Closed forms: the European vanilla and the continuously watched plain barrier option."""

from typing import Any

import numpy as np
from scipy.special import log_ndtr, ndtr

from pricing.arrays import Floats, Numbers
from pricing.trades import Trades, log_ratio

_SHORTEST = 1e-200  # stands for a time of zero, at which the formulas reach the payoff


def black_scholes(
    right: Numbers,
    spot: Numbers,
    strike: Numbers,
    maturity: Numbers,
    rate: Numbers,
    dividend: Numbers,
    vol: Numbers,
) -> Floats:
    """The European call (`right` +1) or put (-1). Arguments broadcast, and maturity may be 0."""
    spread = vol * np.sqrt(np.maximum(maturity, _SHORTEST))
    d1 = (log_ratio(spot, strike) + (rate - dividend) * maturity) / spread + spread / 2
    asset = spot * np.exp(-dividend * maturity) * ndtr(right * d1)
    cash = strike * np.exp(-rate * maturity) * ndtr(right * (d1 - spread))
    value: Floats = np.abs(asset - cash)
    return value


def vanilla(trades: Trades) -> Floats:
    """Each trade's European option with no trigger."""
    t = trades
    return black_scholes(t.right, t.spot, t.strike, t.maturity, t.rate, t.dividend, t.vol)


def delivered(trades: Trades) -> Floats:
    """Today's value of what exercise at maturity delivers: the asset, or for a put the strike."""
    t = trades
    return t.received * np.exp(-np.where(t.right > 0, t.dividend, t.rate) * t.maturity)


def barrier_knock_in(trades: Trades, level: Floats) -> Floats:
    """The European option that comes alive when `level` is touched in each trade's `direction`.

    By reflection, with the level at b > 0 for a Brownian motion of drift m: every path that ends
    above b has touched it, and those that end below it have the density of a start at 2b, times
    e^(2mb).
    """
    t = trades
    b = t.direction * t.distance(level)
    k = t.direction * t.distance(t.strike)
    pays_above = t.right * t.direction > 0
    low, high = np.where(pays_above, k, -np.inf), np.where(pays_above, np.inf, k)
    root = np.sqrt(np.maximum(t.maturity, _SHORTEST))

    def chance(drift: Floats) -> Floats:
        m = t.direction * drift
        mean, image = m * t.maturity, m * t.maturity + 2 * b
        past = normal_mass((np.maximum(low, b) - mean) / root, (np.maximum(high, b) - mean) / root)
        back = normal_mass(
            (np.minimum(low, b) - image) / root, (np.minimum(high, b) - image) / root, 2 * m * b
        )
        return past + back

    with np.errstate(over="ignore", invalid="ignore"):
        asset = t.spot * np.exp(-t.dividend * t.maturity) * chance(t.drift + t.vol)
        cash = t.strike * np.exp(-t.rate * t.maturity) * chance(t.drift)
        return np.where(b <= 0, vanilla(t), np.abs(asset - cash))


def normal_mass(low: Floats, high: Floats, log_scale: Any = 0.0) -> Floats:
    """e^log_scale · P(low < N < high), from the nearer tail so that a large scale is harmless."""
    flip = low > 0
    low, high = np.where(flip, -high, low), np.where(flip, -low, high)
    mass = np.exp(log_scale + log_ndtr(high)) - np.exp(log_scale + log_ndtr(low))
    return np.where(high > low, mass, 0.0)
