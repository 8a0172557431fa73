"""Black and Scholes (1973): a lognormal price with constant rates and volatility."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade, Trades
from pricing.models.base import Model, value_of_legs
from pricing.numerics.arrays import Floats, Integers, log_ratio
from pricing.numerics.gaussian import normal_mass
from pricing.numerics.quadrature import integrate

OfSpot = Callable[[Integers, Floats], tuple[Floats, Floats]]
"""Takes row numbers and a price for each, and returns values and their errors."""

_SHORTEST = 1e-200  # This stands for a time of zero, at which the formulas give the payoff.
_DEVIATIONS = 7.5
_AROUND_A_KINK = np.array([-7.0, 0.0, 7.0])


@dataclass(frozen=True, kw_only=True, eq=False)
class BlackScholes(Model):
    """The lognormal model, which is the default. It has no parameters beyond the market's own."""

    name = "black_scholes"
    is_lognormal = True
    title = "Black-Scholes"
    summary = "The price never jumps, and its volatility never changes."
    accuracy = 1e-14

    @classmethod
    def european(cls, trades: Trades) -> Floats:
        t = trades
        _, _, side, threshold = PAYOFFS[t.payoff].legs(t)
        spread = t.vol * np.sqrt(np.maximum(t.maturity, _SHORTEST))
        d1 = (log_ratio(t.spot, threshold) + (t.rate - t.dividend) * t.maturity) / spread
        d1 = d1 + spread / 2
        return value_of_legs(t, ndtr(side * d1), ndtr(side * (d1 - spread)))

    @classmethod
    def reach(cls, trade: Trade, in_shares: bool, chance: float) -> tuple[float, float]:
        trend = (trade.drift + trade.vol * in_shares) * trade.maturity
        spread = -float(ndtri(chance)) * math.sqrt(trade.maturity)
        return min(trend, 0.0) - spread, max(trend, 0.0) + spread

    @classmethod
    def plain_knock_in(cls, trades: Trades) -> Floats:
        """The European option that comes alive on a touch of `barrier`, watched continuously.

        With the level at b > 0 and a drift m, every path that ends above b has touched it. Those
        that have touched it and end below have the density of a start at 2b, times e^(2mb).
        """
        t = trades
        _, _, side, threshold = PAYOFFS[t.payoff].legs(t)
        b, k = t.direction * t.distance(t.barrier), t.direction * t.distance(threshold)
        pays_above = side * t.direction > 0
        low, high = np.where(pays_above, k, -np.inf), np.where(pays_above, np.inf, k)
        root = np.sqrt(np.maximum(t.maturity, _SHORTEST))

        def probability(drift: Floats) -> Floats:
            m = t.direction * drift
            above = (np.maximum([low, high], b) - m * t.maturity) / root
            below = (np.minimum([low, high], b) - (m * t.maturity + 2 * b)) / root
            return normal_mass(above[0], above[1]) + normal_mass(below[0], below[1], 2 * m * b)

        with np.errstate(over="ignore", invalid="ignore"):
            touched = value_of_legs(t, probability(t.drift + t.vol), probability(t.drift))
        return np.where(b <= 0, cls.european(t), touched)

    @classmethod
    def paid_at_touch(cls, trades: Trades) -> Floats:
        """Value the payoff, paid when `barrier` is first touched from a spot that is not beyond it.

        A negative rate can make μ = √(m² + 2r) imaginary.
        """
        t, root = trades, np.sqrt(trades.maturity)
        b, m = t.direction * t.distance(t.barrier), t.direction * t.drift
        mu = np.sqrt(m * m + 2 * t.rate + 0j)
        discount = sum(np.exp(b * (m - s) + log_ndtr(s * root - b / root)) for s in (mu, -mu))
        return t.payoff_at(t.barrier) * np.real(discount)

    @classmethod
    def expectation(
        cls, trades: Trades, time: Floats, function: OfSpot, kinks: Floats, shortest: Floats
    ) -> tuple[Floats, Floats]:
        """The mean of `function` of the price after `time`, and its error.

        `function` is smooth except at the prices `kinks`. Near those it may change over the
        distance that the price moves in the time `shortest`.
        """
        t, root = trades, np.sqrt(time)
        forward, spread = t.spot * np.exp(t.drift * t.vol * time), t.vol * root
        scores, layer = log_ratio(kinks, forward) / spread, np.sqrt(shortest / time)
        marks = scores[:, None] + _AROUND_A_KINK[:, None] * np.minimum(layer, 1.0)
        low = np.full(len(t), -_DEVIATIONS)
        high = _DEVIATIONS + spread  # a payoff in shares gives more weight to high prices
        cuts = np.sort(np.clip([low, high, *marks.reshape(-1, len(t))], low, high), axis=0)
        rows = np.tile(np.arange(len(t)), len(cuts) - 1)
        unit = t.received() + t.rebate

        def integrand(pieces: Integers, z: Floats) -> tuple[Floats, Floats]:
            own = np.repeat(rows[pieces], z.shape[1])
            values, errors = function(own, forward[own] * np.exp(spread[own] * z.ravel()))
            weights = np.exp(-(z.ravel() ** 2) / 2) / (np.sqrt(2 * np.pi) * unit[own])
            return (weights * values).reshape(z.shape), (weights * errors).reshape(z.shape)

        parts = integrate(
            integrand, cuts[:-1].ravel(), cuts[1:].ravel(), np.full(len(rows), 4.0), 1e-11
        )
        value, error = (unit * np.bincount(rows, part, len(t)) for part in parts)
        return value, error

    @classmethod
    def theta_weights(cls, trades: Trades) -> tuple[Floats, Floats, Floats]:
        """The weights that give theta from the price and its first two derivatives in ln(spot)."""
        return trades.rate, -trades.drift * trades.vol, -(trades.vol**2) / 2
