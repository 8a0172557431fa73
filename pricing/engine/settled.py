"""The closed-form prices of trades that need no method, and the upper bound on any price."""

import numpy as np

from pricing.contracts.payments import payments, total
from pricing.contracts.trades import Trades
from pricing.engine.edge_cases import Case, Part
from pricing.methods.base import Estimates
from pricing.models import MODELS, european
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats


def settled(part: Part) -> Estimates:
    """The European value of trades that need no method."""
    model, case = MODELS[part.trades.model], part.case

    def rounded(t: Trades, value: Floats) -> tuple[Floats, Floats]:
        return value, model.accuracy * np.where(value > 0, value + t.received(), 0.0)

    def knock_in(t: Trades) -> tuple[Floats, Floats]:
        if case is Case.PLAIN_BARRIER:
            return rounded(t, BlackScholes.plain_knock_in(t))
        return rounded(t, european(t) * (case is Case.TRIGGERED))

    def at_trigger(t: Trades) -> tuple[Floats, Floats]:
        if case is Case.PLAIN_BARRIER:
            return rounded(t, BlackScholes.paid_at_touch(t))
        due = t.payoff_at(t.spot)
        if t.paid_from.any():
            due = np.where(t.paid_from > 0, european(t.changed(maturity=t.paid_from)), due)
        return rounded(t, due * (case is Case.TRIGGERED))

    return Estimates(*total(part.trades, lambda t: rounded(t, european(t)), knock_in, at_trigger))


def ceiling(trades: Trades) -> Floats:
    """Return the most that each trade can be worth.

    A payoff that may be paid early is bounded by the value of the legs that the holder receives,
    and any other by its European value.
    """
    most = np.zeros(len(trades))
    for t, early, if_triggered, if_not in payments(trades):
        amount = np.maximum(np.maximum(early, if_triggered), if_not)
        if t.american or early.any():
            most += amount * np.maximum(
                t.received(np.maximum(t.maturity, t.paid_from)), t.received()
            )
        else:
            most += amount * european(t)
    return most
