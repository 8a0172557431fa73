"""A trade in the units of the papers, and the vanilla that it becomes once it is triggered.

Time is in windows. Position is y = ln(S/L)/(σ√D), so the barrier is at 0. Money is in spots. The
payoff is an asset leg less a cash leg, and each leg is a probability under its own drift.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, owens_t

from pricing.contracts.trades import Trade, Trades
from pricing.kernels.brownian.piecewise import HORIZON
from pricing.kernels.estimates import from_knock_in
from pricing.methods.base import Estimate
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.quadrature import integrate_past_kinks

TARGET = 2e-11
"""The error allowed on one interval of an integral, as a share of the spot."""
SPREAD = np.array([-8.0, -3.0, 0.0, 3.0, 8.0])
"""A peak is marked for the integrator at these numbers of standard deviations."""
_ROUNDING = 1e-13
_TINY = 1e-100  # This stands for a zero that a formula divides by, and at which it is continuous.


@dataclass(frozen=True)
class ScaledTrade:
    """A trade in the units that the module's docstring gives.

    `drifts` and `amounts` are columns with the asset leg first. `amounts` are present values.
    """

    trade: Trade
    start: float
    strike: float
    drifts: Floats
    amounts: Floats
    left: float  # This is the time left on the running clock.
    horizon: float  # This is the latest time at which a triggering excursion can begin.

    @classmethod
    def of(cls, trade: Trade) -> "ScaledTrade":
        t, root = trade, np.sqrt(trade.window)
        start = -t.distance(t.barrier) / root
        asset, cash = np.exp(-t.dividend * t.maturity), np.exp(-t.rate * t.maturity)
        return cls(
            trade=t,
            start=start,
            strike=start + t.distance(t.strike) / root,
            drifts=np.array([[t.drift + t.vol], [t.drift]]) * root,
            amounts=t.right * np.array([[asset], [-cash * t.strike / t.spot]]),
            left=t.remaining / t.window,
            horizon=(t.maturity - t.window) / t.window,
        )

    def limit(self, side: float) -> float:
        """The time within which the barrier must be reached if only `side` has a clock."""
        return self.left if side * self.start > 0 else np.inf

    def log_weights(self, times: Floats) -> Floats:
        """The log of Girsanov's weight, by leg, of a path that is on the barrier at `times`."""
        return -self.drifts * (self.start + self.drifts * times / 2)

    def after_trigger(self, side: float, times: Floats) -> Floats:
        """Each leg's value for an excursion on `side` that completes with `times` still to run.

        The excursion ends at a Rayleigh distance x from the barrier, so with drift a, s to run and
        the strike at k a call's leg is ∫₀^∞ x e^(-(x - a)²/2) N((x + as - k)/√s) dx. By parts, that
        is two products of normal distributions and a bivariate one, here by Owen's T.
        """
        right, k = side * self.trade.right, side * self.strike
        a, s = _nonzero(side * self.drifts), np.maximum(times, _TINY)
        root, whole = np.sqrt(s), np.sqrt(1 + s)
        first, second = right * (a * s - k) / root, _nonzero(right * (a * (1 + s) - k) / whole)
        both = (ndtr(a) + ndtr(second) - (a * second < 0)) / 2
        both -= owens_t(a, first / a) + owens_t(second, k / (second * root * whole))
        probability: Floats = (
            np.sqrt(2 * np.pi) * a * both
            + np.exp(-a * a / 2) * ndtr(first)
            + right * np.exp(-second * second / 2) * ndtr(k / (root * whole)) / whole
        )
        return self.amounts * probability

    def unbroken_excursion(self) -> tuple[float, float]:
        """The value, and its error, of the paths that trigger without visiting the barrier."""
        t, side = self.trade, np.sign(self.start)
        if t.remaining > t.maturity:
            return 0.0, 0.0
        depth, root = abs(self.start), np.sqrt(self.left)
        rest = max((t.maturity - t.remaining) / t.window, _TINY)
        drifts = side * self.drifts
        centres = depth + drifts * self.left
        strikes = side * self.strike - drifts * rest

        def integrand(x: Floats) -> tuple[Floats, Floats]:
            free = np.exp(-(((x - centres) / root) ** 2) / 2) / (root * np.sqrt(2 * np.pi))
            pays = ndtr(side * t.right * (x - strikes) / np.sqrt(rest))
            value = -np.expm1(-2 * depth * x / self.left) * (self.amounts * free * pays).sum(axis=0)
            return value, np.zeros(len(x))

        marks = np.append(centres + root * SPREAD, strikes + np.sqrt(rest) * SPREAD)
        lowest, highest = max(centres.min() - 9 * root, 0.0), max(centres.max(), 0.0) + 9 * root
        return integrate_past_kinks(integrand, np.array([lowest]), marks, highest, TARGET)

    def estimate(self, knock_in: float, error: float) -> Estimate:
        """The trade's price, from its knock-in as a share of the spot."""
        t = self.trade
        error += _ROUNDING * float(np.abs(self.amounts).sum())
        found = from_knock_in(t.batch(), t.spot * np.array([knock_in]), t.spot * np.array([error]))
        return Estimate(float(found.value[0]), float(found.error[0]))


def too_many_windows(trades: Trades) -> tuple[Mask, str]:
    return (
        trades.maturity > HORIZON * trades.window,
        "The maturity is more than a million windows, too many to step through. Use laplace.",
    )


def unequal_windows(trades: Trades) -> tuple[Mask, str]:
    return (
        trades.clocks[0].window != trades.clocks[-1].window,
        "Dassios and Lim's recursion needs equal windows on the two sides. Use laplace.",
    )


def _nonzero(values: Floats) -> Floats:
    return np.where(np.abs(values) < _TINY, _TINY, values)
