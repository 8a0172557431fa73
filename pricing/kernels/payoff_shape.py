"""A payoff in the form that the Laplace and occupation-time formulas take."""

from typing import NamedTuple

import numpy as np

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.numerics.arrays import Floats


class PayoffShape(NamedTuple):
    """A payoff of `shares` × price/strike + `cash`, paid `everywhere` or only in the money.

    With both legs, the signs are those of a call, and a put has the opposite.

    `shape_of` derives it from `Legs`, whose entries vary from trade to trade. A shape has the
    strike and the right divided out, so one shape picks the formula's branch for a whole batch.
    """

    shares: float
    cash: float
    everywhere: bool

    @property
    def is_vanilla(self) -> bool:
        return bool(self.shares and self.cash)


def shape_of(trades: Trades) -> tuple[PayoffShape, Trades, Floats]:
    """Return the payoff's shape, the trades, and the money that a value of 1 stands for.

    If the payoff has no strike, the returned trades are given those of a call at the money.
    """
    t, payoff = trades, PAYOFFS[trades.payoff]
    if not payoff.has_strike:
        t = t.changed(strike=t.spot, right=np.ones(len(t)))
    shares, cash = (bool(np.any(leg)) for leg in payoff.legs(t)[:2])
    shape = PayoffShape(
        1.0 * shares, -1.0 if shares and cash else 1.0 * cash, not payoff.has_strike
    )
    return shape, t, t.strike if shares else np.ones(len(t))
