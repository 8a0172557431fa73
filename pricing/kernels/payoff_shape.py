"""A payoff in the form that the formulas take it."""

from typing import NamedTuple

import numpy as np

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.numerics.arrays import Floats


class PayoffShape(NamedTuple):
    """It pays so many of price/strike and of 1: everywhere, or only in the money.

    If it has both legs, their signs are those of a call, and a put has the opposite.
    """

    shares: float
    cash: float
    everywhere: bool

    @property
    def is_vanilla(self) -> bool:
        return bool(self.shares and self.cash)


def shape_of(trades: Trades) -> tuple[PayoffShape, Trades, Floats]:
    """The payoff's shape, the trades with a strike and a right for it, and its unit."""
    t, payoff = trades, PAYOFFS[trades.payoff]
    if not payoff.has_strike:
        t = t.changed(strike=t.spot, right=np.ones(len(t)))
    shares, cash = (bool(np.any(leg)) for leg in payoff.legs(t)[:2])
    shape = PayoffShape(
        1.0 * shares, -1.0 if shares and cash else 1.0 * cash, not payoff.has_strike
    )
    return shape, t, t.strike if shares else np.ones(len(t))
