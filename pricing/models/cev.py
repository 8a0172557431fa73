"""Cox (1975): a local volatility of vol × (price/spot)^(β - 1), with zero absorbing.

Below, ε = 1 - β and z = (price/spot)^ε, which is 1 + ε·vol·point. Without the rates' drift, z is a
multiple of a Bessel process.
"""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import boxcox, exprel, inv_boxcox, log1p, ndtr, ndtri

from pricing.contracts.trades import Trade, Trades
from pricing.models.base import Normals, OneFactor, Stepped, parameter
from pricing.numerics.arrays import Floats, Numbers

parameter("elasticity", "Elasticity", "At 1 the volatility ignores the price.", 0, 1, "β")

_NEARLY_NORMAL = 1e4  # Above this noncentrality, a Fourier sum replaces SciPy's function.
_DEVIATIONS = 10.0
# `reach` and `walk` divide the rounding of z by ε, so they keep ε above this.
_LEAST_EPSILON = 1e-7


@dataclass(frozen=True, kw_only=True, eq=False)
class Cev(OneFactor, Stepped):
    """Constant elasticity of variance. The market's `vol` is the local volatility at the spot.

    Args:
        elasticity: From 0 to 1. At 1 the volatility ignores the price, and below it rises as the
            price falls.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """

    name = "cev"
    has_local_vol = True
    title = "CEV"
    summary = "The lower the price, the higher its volatility."
    usual: ClassVar = {"elasticity": (0, 1)}

    elasticity: Numbers

    @classmethod
    def typical(cls, vol: float) -> Self:
        return cls(elasticity=0.3)

    @classmethod
    def chances_above(cls, trades: Trades, moneyness: Floats) -> Floats:
        """Use the noncentral chi-squared formulas of Schroder (1989)."""
        t, epsilon = trades, np.maximum(1 - trades.elasticity, 1e-13)
        forward = 1 / (epsilon**2 * t.vol**2 * _time_change(t, t.maturity))
        gap = forward * np.expm1(np.minimum(2 * epsilon * moneyness, 200))
        in_shares = 1 - _noncentral_chi2(gap, 1 / epsilon + 2, forward)
        return np.array([in_shares, _noncentral_chi2(-gap, 1 / epsilon, forward + gap, forward)])

    @classmethod
    def points(cls, trade: Trade, prices: Any) -> Any:
        return boxcox(prices / trade.spot, 1 - trade.elasticity) / trade.vol

    @classmethod
    def prices(cls, trade: Trade, points: Floats) -> Floats:
        ratio = inv_boxcox(points * trade.vol, 1 - trade.elasticity)
        return trade.spot * np.fmax(ratio, 1e-300)  # so that a put still pays at zero

    @classmethod
    def vol_at(cls, trades: Any, spots: Any) -> Any:
        return trades.vol * (spots / trades.spot) ** (trades.elasticity - 1)

    @classmethod
    def floor(cls, trade: Trade) -> float:
        return -1 / (max(1 - trade.elasticity, 1e-300) * trade.vol)

    @classmethod
    def drift(cls, trade: Trade, points: Any, in_shares: bool) -> Any:
        t, z = trade, 1 - points / cls.floor(trade)
        bessel = (in_shares - t.elasticity / 2) * t.vol / np.where(z > 1e-12, z, np.inf)
        return (t.rate - t.dividend) * z / t.vol + bessel

    @classmethod
    def reach(cls, trade: Trade, in_shares: bool, chance: float) -> tuple[float, float]:
        t, epsilon = trade, max(1 - trade.elasticity, _LEAST_EPSILON)
        variance = t.vol**2 * _time_change(t, t.maturity)
        spread = -ndtri(chance / 2) * epsilon * math.sqrt(variance)
        low = math.sqrt(max(max(1 - spread, 0.0) ** 2 - epsilon * variance, 0.0))
        high = math.sqrt((1 + spread) ** 2 + 2 * epsilon * variance * in_shares)
        growth = math.exp(epsilon * (t.rate - t.dividend) * t.maturity)
        unit = epsilon * t.vol
        return (low * min(growth, 1.0) - 1) / unit, (high * max(growth, 1.0) - 1) / unit

    @classmethod
    def pace(cls, trade: Trade) -> float:
        return (1 - trade.elasticity) * (8 * trade.vol**2 + abs(trade.rate - trade.dividend))

    @classmethod
    def walk(cls, trade: Trade, times: Floats, normals: Normals, in_shares: bool = False) -> Floats:
        """Split each step into half the Bessel drift, the diffusion and the other half.

        Each of the three parts is exact by itself.
        """
        t, epsilon = trade, max(1 - trade.elasticity, _LEAST_EPSILON)
        variances = (epsilon * t.vol) ** 2 * np.diff(_time_change(t, times))
        moves, uniforms = normals(0), ndtr(normals(1))
        path, z = np.empty(moves.shape), np.ones(moves.shape[1])
        for step, variance in enumerate(variances):
            fall = variance * t.elasticity / (2 * epsilon)
            start = np.sqrt(np.maximum(z * z - fall, 0.0))
            end = start + math.sqrt(variance) * moves[step].astype(float)
            survives = 2 * start * end > -variance * np.log(uniforms[step], dtype=float)
            path[step] = z = np.sqrt(np.maximum(end * end - fall, 0.0)) * survives
        growth = np.exp(epsilon * (t.rate - t.dividend) * times[1:, None])
        return (path * growth - 1) / (epsilon * t.vol)


def _time_change(t: Any, time: Any) -> Any:
    """The time in which the price, less the rates' drift, has a constant local volatility."""
    return time * exprel(-2 * (1 - t.elasticity) * (t.rate - t.dividend) * time)


def _noncentral_chi2(gap: Floats, degrees: Floats, centre: Floats, at: Any = None) -> Floats:
    """The noncentral chi-squared distribution function at `centre` + `gap`.

    `centre` is the noncentrality. `at` is the same sum, if the caller knows it to more digits.
    Where `centre` is large the law is nearly normal, and a short Fourier sum keeps the digits.
    """
    from scipy.stats import ncx2  # slow to import, and seldom needed

    spread = np.sqrt(2 * degrees + 4 * centre)
    score = np.clip((gap - degrees) / spread, -_DEVIATIONS, _DEVIATIONS)
    u = (np.arange(40)[:, None] + 0.5) / 4
    s = 2j * u / spread
    exponent = centre * s * s / (2 * (1 - s)) - degrees * (log1p(-s) + s) / 2 - 1j * u * score
    found = 0.5 - (np.exp(exponent).imag / u).sum(axis=0) / (4 * np.pi)
    small = centre < _NEARLY_NORMAL
    at = np.minimum(centre + gap if at is None else at, 1e300)
    found[small] = ncx2.cdf(at[small], degrees[small], centre[small])
    return found
