"""A payoff in the numeraire that keeps it bounded: the share, if one is received."""

from typing import NamedTuple

import numpy as np

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade
from pricing.numerics.arrays import Floats


class Numeraire(NamedTuple):
    """One trade's `Legs`, divided by the numeraire. The grids take the payoff in this form.

    The payoff is `level` + `tilt` × (price/spot)^`power` on one `side` of a `threshold`. It is
    discounted at `rate`, which is the dividend yield if the numeraire is the share (`in_shares`).
    """

    in_shares: bool
    rate: float
    level: float
    tilt: float
    power: float
    side: float
    threshold: float

    @classmethod
    def of(cls, t: Trade) -> "Numeraire":
        shares, cash, side, threshold = PAYOFFS[t.payoff].legs(t)
        if shares > 0:
            return cls(True, t.dividend, shares, cash / t.spot, -1.0, side, threshold)
        return cls(False, t.rate, cash, shares * t.spot, 1.0, side, threshold)

    def paying_range(self, strike: float) -> tuple[float, float]:
        """The range of points in which the payoff is paid, given the threshold's point."""
        return (strike, np.inf) if self.side > 0 else (-np.inf, strike)

    def payoff(self, t: Trade, logs: Floats) -> Floats:
        """The payoff where ln(price/spot) has these values."""
        pays = self.side * (logs - t.vol * t.distance(self.threshold)) > 0
        return pays * (self.level + self.tilt * np.exp(self.power * logs * pays * bool(self.tilt)))

    def unit(self, spots: Floats) -> Floats:
        """For each spot, the money that a value of 1 stands for."""
        return spots if self.in_shares else np.ones(len(spots))
