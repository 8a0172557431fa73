"""Any European contract as one or two payments: its payoff, and any rebate."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.trades import Trades
from pricing.numerics.arrays import Floats

Amounts = tuple[float, float, float]
"""Of one trade's payoff: at the trigger, at maturity after one, and at maturity without one."""


class Payment(NamedTuple):
    """The `trades`' payoff, with each trade's `Amounts` of it."""

    trades: Trades
    at_trigger: Floats
    if_triggered: Floats
    if_not: Floats

    @property
    def amounts(self) -> Amounts:
        """Those of the first trade."""
        return float(self.at_trigger[0]), float(self.if_triggered[0]), float(self.if_not[0])


def payments(t: Trades) -> list[Payment]:
    """The payoff, and then any rebate."""
    knock_in, knock_out, zero = (1 + t.knock) / 2, (1 - t.knock) / 2, np.zeros(len(t))
    early = t.paid_at == "trigger"
    found = [Payment(t, zero + early, knock_in * (not early), knock_out)]
    if t.rebate.any():
        cash = t.changed(payoff="cash")
        found.append(Payment(cash, t.rebate * knock_out, zero, t.rebate * knock_in))
    return found


Valuer = Callable[[Trades], tuple[Any, Any]]
"""Gives values and their errors."""


def total(
    trades: Trades, european: Valuer, knock_in: Valuer, at_trigger: Valuer
) -> tuple[Floats, Floats]:
    """The contracts' values and errors, from those of a payoff that is paid at maturity whatever
    happens, at maturity after a trigger, and at the trigger."""
    value, error = np.zeros((2, len(trades)))
    for t, early, if_triggered, if_not in payments(trades):
        for amount, valuer in (
            (if_not, european),
            (if_triggered - if_not, knock_in),
            (early, at_trigger),
        ):
            if amount.any():
                part, part_error = valuer(t)
                value += amount * part
                error += np.abs(amount) * part_error
    return value, error
