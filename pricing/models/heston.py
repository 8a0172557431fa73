"""Heston (1993): the variance v follows dv = κ(θ - v) dt + ξ√v dW, correlated with the price."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import expm1, exprel, gammainc, gammainccinv, gammaincinv, gammaln, log1p, ndtr

from pricing.contracts.fields import FIELDS, declare
from pricing.contracts.trades import Trade
from pricing.models.base import Normals, Stepped, parameter
from pricing.models.characteristic import Characteristic
from pricing.numerics.arrays import Complexes, Floats, Numbers
from pricing.numerics.interruption import checkpoint
from pricing.numerics.polynomials import orthonormal

parameter("reversion", "Reversion", "How fast the variance returns to its mean.", 0, 20, "κ")
parameter("long_vol", "Long-run volatility", "The root of the variance's mean.", 0.01, 3, "√θ")
parameter("vol_of_vol", "Volatility of variance", "How widely the variance swings.", 0, 3, "ξ")
parameter("correlation", "Correlation", "Between the price and its variance.", -0.99, 0.99, "ρ")
declare(replace(FIELDS["long_vol"], unit="rate", limit=FIELDS["vol"].limit))

_TINY = 1e-7  # This stands for a κ or ξ of zero, where a formula divides by it.
_SHIFT = 0.4  # `transition` adds this fraction of the mean variance before it takes logarithms.
_LEAST_CAP = 0.05  # A lower cap on the gamma law's shape would leave too little mass off zero.
_HEAVY = 0.5  # Beyond this ρξT, the price at maturity has little or no finite variance.
_SWITCH = 1.5  # Andersen's scheme switches here from the quadratic law to the exponential.


@dataclass(frozen=True, kw_only=True, eq=False)
class Heston(Characteristic, Stepped):
    """Stochastic volatility (Heston, 1993). The market's `vol` is today's volatility.

    Args:
        reversion: How fast the variance returns to its mean, per year.
        long_vol: The square root of that mean.
        vol_of_vol: The volatility of the variance.
        correlation: That between the price and its variance, from -0.99 to 0.99.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """

    name = "heston"
    title = "Heston"
    summary = "The volatility wanders, and as a rule rises when the price falls."
    usual: ClassVar = {
        "reversion": (0.2, 8),
        "long_vol": (0.05, 0.8),
        "vol_of_vol": (0, 1.2),
        "correlation": (-0.95, 0.5),
    }
    needs_fixings = has_hidden_state = True

    reversion: Numbers
    long_vol: Numbers
    vol_of_vol: Numbers
    correlation: Numbers

    @classmethod
    def typical(cls, vol: float) -> Self:
        swing = round(min(1.6 * vol, 3), 3)
        return cls(reversion=2, long_vol=round(vol, 3), vol_of_vol=swing, correlation=-0.7)

    @classmethod
    def cumulant(cls, trade: Trade, z: Any, time: float) -> Any:
        """Use the form of Albrecher et al. (2007), arranged so that ξ or κ may be 0."""
        t, xi = trade, max(trade.vol_of_vol, 1e-100)
        growth, pull = z * (z - 1), t.reversion - t.correlation * xi * z
        root = np.sqrt(pull * pull - xi * xi * growth + 0j) + 1e-300
        span = -expm1(-root * time) / root
        # (pull - root)/ξ², by whichever form does not cancel.
        rising = pull.real > 0
        slope = np.where(rising, growth, pull - root) / np.where(rising, pull + root, xi * xi)
        bend = xi * xi * slope * span / 2
        long_run = t.reversion * t.long_vol**2 * (slope * time - 2 * log1p(bend) / (xi * xi))
        return long_run + t.vol**2 * growth * span / (2 * (1 + bend))

    @classmethod
    def transition(
        cls, trade: Trade, z: Complexes, time: float, terms: int, in_shares: bool
    ) -> tuple[Complexes, Floats]:
        """Use Galerkin's method, with polynomials in the log of the variance, shifted off zero.

        The polynomials are orthogonal under a law close to the variance's own, so no boundary
        condition is needed.
        """
        from scipy.linalg import expm  # slow to import, and seldom needed

        t, xi = trade, trade.vol_of_vol
        pull = t.reversion - t.correlation * xi * in_shares
        v, masses = _usual_variances(t, pull)
        v, masses = np.append(v, t.vol**2), np.append(masses, 0.0)
        shifted = v + _SHIFT * (masses @ v)
        values, slopes, bends = orthonormal(np.log(shifted), masses, terms)
        first, second = slopes / shifted, (bends - slopes) / shifted**2
        own = (t.reversion * t.long_vol**2 - pull * v) * first + xi * xi * v / 2 * second
        images = np.array([own, v * first, v * values])
        own, cross, level = (values * masses) @ images.swapaxes(1, 2)
        z = z[:, None, None]
        generators = own + (z - in_shares) * t.correlation * xi * cross + z * (z - 1) / 2 * level
        return expm(time * generators), values[:, -1]

    @classmethod
    def quiet_vol(cls, trade: Trade) -> float:
        calm = math.sqrt(np.clip(_feller_ratio(trade) / 1.5, 0.25, 1))
        return calm * min(trade.vol, max(trade.long_vol, trade.vol / 3))

    @classmethod
    def lingers_near_zero(cls, trade: Trade) -> bool:
        return _feller_ratio(trade) < 0.9

    @classmethod
    def pace(cls, trade: Trade) -> float:
        t = trade
        kept = exprel(-t.reversion * t.maturity)
        return t.reversion + t.vol_of_vol**2 / (kept * t.vol**2 + (1 - kept) * t.long_vol**2)

    @classmethod
    def has_heavy_upside(cls, trade: Trade) -> bool:
        return trade.correlation * trade.vol_of_vol * trade.maturity > _HEAVY

    @classmethod
    def walk(cls, trade: Trade, times: Floats, normals: Normals, in_shares: bool = False) -> Floats:
        """The quadratic-exponential scheme of Andersen (2008), which keeps v from going below 0."""
        t, rho = trade, trade.correlation
        xi, inflow = max(t.vol_of_vol, _TINY), max(t.reversion, _TINY) * t.long_vol**2
        kappa, convexity = t.reversion - rho * xi * in_shares, in_shares - 0.5
        shocks, moves = normals(0), normals(1)
        logs, v = np.empty(moves.shape), np.full(moves.shape[1], t.vol**2)
        for step, h in enumerate(np.diff(times)):
            checkpoint()
            span = h * exprel(-kappa * h)
            mean = v * math.exp(-kappa * h) + inflow * span
            # Half the squared ratio of the next variance's deviation to its mean.
            noise = (mean - inflow * span / 2) * (xi * xi * span / 2) / (mean * mean)
            root = np.sqrt(np.maximum(1 - noise, 0.0))
            after = mean * (np.sqrt(root) + np.sqrt(noise / (1 + root)) * shocks[step]) ** 2
            if (wide := np.flatnonzero(2 * noise > _SWITCH)).size:
                alive = 2 / (2 * noise[wide] + 1)
                tail = ndtr(-shocks[step, wide].astype(float))
                after[wide] = mean[wide] / alive * np.log(np.maximum(alive / tail, 1.0))
            total = (v + after) * (h / 2)
            shared = (after - mean) * (rho * (1 + kappa * h / 2) / xi)
            logs[step] = shared + convexity * total + np.sqrt((1 - rho * rho) * total) * moves[step]
            v = after
        return (np.cumsum(logs, axis=0) + (t.rate - t.dividend) * times[1:, None]) / t.vol


def _feller_ratio(t: Trade) -> float:
    """Feller's ratio 2κθ/ξ², which is below 1 if the variance can reach zero.

    The ratio is raised for a life so short that today's variance has little time to get there.
    """
    inflow = max(t.reversion * t.long_vol**2, t.vol**2 / (4 * t.maturity))
    return 2 * inflow / max(t.vol_of_vol, _TINY) ** 2


def _usual_variances(t: Trade, pull: float) -> tuple[Floats, Floats]:
    """Nodes and masses of a gamma law that approximates the variance's law over the life.

    `pull` is the speed of mean reversion under the numeraire in use.
    """
    times = t.maturity * np.linspace(0, 1, 17)
    xi, inflow = t.vol_of_vol, t.reversion * t.long_vol**2
    kept, span = t.vol**2 * np.exp(-pull * times), times * exprel(-pull * times)
    means, variances = kept + inflow * span, xi * xi * span * (kept + inflow * span / 2)
    mean = means.mean()
    spread = (variances + (means - mean) ** 2 / 2).max() / 2 + (mean / 20) ** 2
    # Near zero the variance's density has the shape 2κθ/ξ². Galerkin's method can be unstable
    # under a smaller shape, or under one that is more than twice as large.
    own = 2 * inflow / max(xi, _TINY) ** 2
    shape = max(mean**2 / spread, min(own, 1.0))
    if Heston.lingers_near_zero(t):
        shape = min(shape, max(2 * own, _LEAST_CAP))
    low = max(gammaincinv(shape, 1e-40), 1e-8 * shape)
    logs, gap = np.linspace(math.log(low), math.log(gammainccinv(shape, 1e-50)), 400, retstep=True)
    masses = gap * np.exp(shape * logs - np.exp(logs) - gammaln(shape))
    masses[0] += gammainc(shape, low)
    return np.exp(logs) * math.sqrt(spread / shape), masses / masses.sum()
