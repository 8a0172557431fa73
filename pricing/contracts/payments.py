"""Any European contract as one or two payments: its payoff, and any rebate."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.trades import Trades
from pricing.numerics.arrays import Floats

Amounts = tuple[float, float, float]
"""Multiples of a payoff paid at the trigger, at maturity after one, and at maturity without one."""


class Payment(NamedTuple):
    """The payoff of `trades`, with the three `Amounts` of it that each trade pays."""

    trades: Trades
    at_trigger: Floats
    if_triggered: Floats
    if_not: Floats

    @property
    def amounts(self) -> Amounts:
        """The amounts of the first trade."""
        return float(self.at_trigger[0]), float(self.if_triggered[0]), float(self.if_not[0])


def payments(t: Trades) -> list[Payment]:
    """Split the trades into their payoff and, if any of them has a rebate, a cash payment."""
    knock_in, knock_out, zero = (1 + t.knock) / 2, (1 - t.knock) / 2, np.zeros(len(t))
    early = t.paid_at == "trigger"
    found = [Payment(t, zero + early, knock_in * (not early), knock_out)]
    if t.rebate.any():
        cash = t.changed(payoff="cash")
        found.append(Payment(cash, t.rebate * knock_out, zero, t.rebate * knock_in))
    return found


Valuer = Callable[[Trades], tuple[Any, Any]]
"""A function that returns the values of a batch of trades and their errors."""


def total(
    trades: Trades, european: Valuer, knock_in: Valuer, at_trigger: Valuer
) -> tuple[Floats, Floats]:
    """Add up the trades' values and errors from the values of their payments.

    `european` values a payoff that is paid at maturity whatever happens, `knock_in` one that is
    paid at maturity after a trigger, and `at_trigger` one that is paid at the trigger.
    """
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
