"""Every trade as a put on a Brownian motion, whose clock runs below the barrier.

With the asset as numeraire a call is a put, early exercise included. So every payoff is bounded,
and a grid may stop wherever the paths do. The coordinate is y = ±ln(price/spot)/σ.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from pricing.contracts.trades import Trade
from pricing.kernels.numeraire import Numeraire
from pricing.numerics.arrays import Floats, Numbers, log_ratio

Reader = Callable[[Floats], Floats]

DEVIATIONS = 5.5
# Smoothing with this variance, in squared spacings, hides where the strike falls between two nodes.
_BLUR = 0.25


@dataclass(frozen=True)
class NormalisedPut:
    """A put that pays (1 - e^(slope · (y - strike)))⁺, where y has `drift` and begins at `starts`.

    Its unit is what the holder receives: the spot for a call, and the strike for a put. `knock_in`
    is set for American options only: a European one follows from its knock-out.

    It takes its measure from `Numeraire`, and adds what the trees and the PDE need: the motion, the
    mirroring and early exercise.
    """

    drift: float
    slope: float
    strike: float
    rate: float
    maturity: float
    american: bool
    knock_in: bool
    starts: Floats

    @classmethod
    def of(cls, trade: Trade, spots: Floats) -> NormalisedPut:
        """Normalise a call or put for each of `spots`. The trade's own spot is at y = 0."""
        t, numeraire = trade, Numeraire.of(trade)
        return cls(
            drift=-t.direction * (t.drift + t.vol * numeraire.in_shares),
            slope=-t.direction * numeraire.power * t.vol,
            strike=position(t, numeraire.threshold),
            rate=numeraire.rate,
            maturity=t.maturity,
            american=t.american,
            knock_in=t.american and t.knock > 0,
            starts=-t.direction * log_ratio(spots, t.spot) / t.vol,
        )

    @property
    def exercisable(self) -> bool:
        """Whether the option may be exercised before the trigger."""
        return self.american and not self.knock_in

    @property
    def upper_bound(self) -> float:
        """The most that the option can be worth, in its unit."""
        discount = math.exp(-self.rate * self.maturity)
        return max(discount, 1.0) if self.american else discount

    def mirrored(self) -> NormalisedPut:
        """The same option in the coordinate -y."""
        return replace(
            self, drift=-self.drift, slope=-self.slope, strike=-self.strike, starts=-self.starts
        )

    def truncation_range(self, time: float, deviations: float = DEVIATIONS) -> float:
        """The distance that all but a negligible share of the paths stay within for `time`."""
        return deviations * math.sqrt(time) + abs(self.drift) * time

    def within_reach(self, barrier: float, time_below: float, time_above: float) -> float:
        """Clip `barrier` to the range that paths can cover in their time on each side."""
        lowest = self.starts.min() - self.truncation_range(time_above)
        highest = self.starts.max() + self.truncation_range(time_below)
        return float(min(max(barrier, lowest), highest))

    def depth(self, level: float) -> float:
        """How far below `level` the lowest start is, or 0."""
        return max(level - float(self.starts.min()), 0.0)

    def height(self, level: float) -> float:
        """How far above `level` the highest start is, or 0."""
        return max(float(self.starts.max()) - level, 0.0)

    def read(self, level: float, below: Reader, above: Reader) -> Floats:
        """The values at the starts. There is a kink at `level`, so each side has a reader."""
        values, beyond = np.empty(len(self.starts)), self.starts < level
        for chosen, reader in ((beyond, below), (~beyond, above)):
            if chosen.any():
                values[chosen] = reader(self.starts[chosen])
        return values

    def intrinsic(self, y: Floats) -> Floats:
        return -np.expm1(np.minimum(self.slope * (y - self.strike), 0.0))

    def european(self, y: Floats, life: Numbers, spacing: Numbers = 0.0) -> Floats:
        """The vanilla, smoothed for nodes that are `spacing` apart."""
        spread = abs(self.slope) * np.sqrt(life + _BLUR * spacing**2)
        log_forward = self.slope * (y - self.strike + (self.drift + self.slope / 2) * life)
        d = spread / 2 - log_forward / spread
        value = ndtr(d) - np.exp(log_forward + log_ndtr(d - spread))
        return np.asarray(np.exp(-self.rate * life) * value)

    def at_maturity(self, y: Floats, spacing: Numbers) -> Floats:
        """The value at maturity if there has been no trigger."""
        return np.zeros(len(y)) if self.knock_in else self.european(y, 0.0, spacing)

    def at_trigger(self, y: Floats, spacing: Numbers) -> Floats:
        """The value on a trigger at maturity, and for a knock-out at any time.

        The holder of an American knock-out exercises just before it.
        """
        return self.european(y, 0.0, spacing) if self.american else np.zeros(len(y))


def position(trade: Trade, level: float) -> float:
    """Where a price level lies in the coordinate of the trade's `NormalisedPut`."""
    return -trade.direction * trade.distance(level)


def is_vanilla(trade: Trade, put: NormalisedPut) -> bool:
    """Whether the trade is an American knock-out whose trigger is impossible or out of reach."""
    far = -position(trade, trade.barrier) + put.starts.min() > put.truncation_range(trade.maturity)
    return put.exercisable and (trade.is_never_triggered or bool(far))


def is_cumulative(trade: Trade) -> bool:
    """Whether the clock is cumulative, and not the same as a consecutive one."""
    return trade.counts == "cumulative" and 0 < trade.window < trade.maturity
