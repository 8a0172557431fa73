"""The law of a trigger that is counted in fixings: an atom at each of them."""

import math
from typing import NamedTuple

import numpy as np

from pricing.analytics.laws.simulated import simulated_law, simulated_law_seconds
from pricing.contracts.trades import Trade, Trades
from pricing.engine import edge_cases
from pricing.kernels.simulation.grid import TimeGrid
from pricing.methods import each_covering
from pricing.methods.base import Method, Sweep
from pricing.numerics.arrays import Floats

_TIME_LIMIT_FACTOR = 2.0  # A law may take this many times a method's time limit for one price.


class Chances(NamedTuple):
    """The probability of a trigger by today and by each fixing, and its error."""

    by_fixing: Floats
    error: Floats


def as_unit_claim(trades: Trades) -> Trades:
    """Make the trades pay 1 after a trigger, undiscounted, so that each price is a probability."""
    t, zero = trades, np.zeros(len(trades))
    paying = {"payoff": "cash", "paid_at": "maturity", "exercise": "european", "rebate": zero}
    paying["paid_from"] = zero
    unused = {"right": zero * np.nan, "strike": zero * np.nan}
    return t.changed(knock=zero + 1, rate=zero, dividend=t.dividend - t.rate, **paying, **unused)


def chances(trade: Trade) -> Chances:
    """Return the probability of a trigger by today and by each fixing.

    The first method that can give the whole law from one sweep does so. Failing that, plain paths
    are simulated.
    """
    found = Chances(*np.zeros((2, int(trade.observations) + 1)))
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    if part.case is not edge_cases.Case.OPEN:
        found.by_fixing[:] = part.case is edge_cases.Case.TRIGGERED
        return found
    t, planned = part.trades[0], _planned_law(part.trades)
    found = Chances(
        *(planned.run() if planned else simulated_law(t, TimeGrid.of(t, None, 1).times))
    )
    return Chances(np.maximum.accumulate(np.clip(found.by_fixing, 0.0, 1.0)), found.error)


def chances_seconds(trade: Trade) -> float:
    """Roughly the seconds of CPU that `chances` needs."""
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    if part.case is not edge_cases.Case.OPEN:
        return 0.0
    planned = _planned_law(part.trades)
    return planned.seconds if planned else simulated_law_seconds(part.trades[0])


def _planned_law(trades: Trades) -> Sweep | None:
    """Plan the open trade's law by the first method that can give it, or return None."""
    return next(filter(None, (planned_law(each, trades) for each in each_covering(trades))), None)


def planned_law(method: Method, trades: Trades) -> Sweep | None:
    """Return the method's plan for the law, or None if it refuses or would take far too long."""
    if method.refusal(trades):
        return None
    planned, most = method.chances(trades), getattr(method, "most_seconds", math.inf)
    return planned if planned and planned.seconds <= _TIME_LIMIT_FACTOR * most else None
