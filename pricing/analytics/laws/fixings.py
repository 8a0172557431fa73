"""The law of a trigger that is counted in fixings: an atom at each of them."""

from typing import NamedTuple

import numpy as np

from pricing.analytics.laws.simulated import PLAIN_PATHS, STEPS, simulated_law
from pricing.contracts.payments import Payment
from pricing.contracts.trades import Trade, Trades
from pricing.engine import edge_cases
from pricing.kernels.fixing_integrals import FixingIntegrals
from pricing.kernels.simulation.grid import Grid
from pricing.methods import each_covering
from pricing.methods.base import Method
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.quadrature import Quadrature
from pricing.methods.refined import RefinedMethod
from pricing.numerics.arrays import Floats

_COST_WITH_FIXINGS, _COST_IF_CONTINUOUS = 2.0, 10.0  # of a whole law, in prices


class Chances(NamedTuple):
    """The chance of a trigger by today and by each fixing, and its error."""

    by_fixing: Floats
    error: Floats


def as_unit_claim(trades: Trades) -> Trades:
    """The trades that are worth their chance of a trigger: 1 if it comes, with no discounting."""
    t, zero = trades, np.zeros(len(trades))
    paying = {"payoff": "cash", "paid_at": "maturity", "exercise": "european", "rebate": zero}
    unused = {"right": zero * np.nan, "strike": zero * np.nan}
    return t.changed(knock=zero + 1, rate=zero, dividend=t.dividend - t.rate, **paying, **unused)


def chances(trade: Trade) -> Chances:
    """By the first method that can give every maturity in one sweep, or else by plain paths."""
    found = Chances(*np.zeros((2, int(trade.observations) + 1)))
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    if part.case is not edge_cases.Case.OPEN:
        found.by_fixing[:] = part.case is edge_cases.Case.TRIGGERED
        return found
    t, method = part.trades, law_method(part.trades)[0]
    watched = slice(1 + int(t[0].fixings_skipped), None)
    if isinstance(method, Quadrature):
        integrals = FixingIntegrals(Payment(t, np.ones(1), np.zeros(1), np.zeros(1)), method.points)
        found.by_fixing[watched] = integrals.values_by_maturity()[:, 0]
        found.error[watched] = integrals.error()
    elif isinstance(method, RefinedMethod):
        found.by_fixing[watched], found.error[watched] = method.chances(t, np.zeros(0)).run()
    elif isinstance(method, ConditionalSimulation):
        found.by_fixing[watched], found.error[watched] = method.chances(t[0])
    else:
        found = Chances(*simulated_law(t[0], Grid.of(t[0], None, 1).times))
    return Chances(np.maximum.accumulate(np.clip(found.by_fixing, 0.0, 1.0)), found.error)


def chances_seconds(trade: Trade) -> float:
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    return law_method(part.trades)[1] if part.case is edge_cases.Case.OPEN else 0.0


def law_method(trades: Trades) -> tuple[Method | None, float]:
    """The method that gives an open trade's law, if any does, and roughly its seconds of CPU."""
    for method in each_covering(trades):
        sweeps = isinstance(method, Quadrature | RefinedMethod | ConditionalSimulation)
        refused = not sweeps or any(rows.any() for rows, _ in method.refusals(trades))
        if not refused and (seconds := method.cost(trades)):
            return method, seconds * (
                _COST_WITH_FIXINGS if trades.discrete else _COST_IF_CONTINUOUS
            )
    return None, Grid.of(trades[0], None, STEPS).seconds(trades[0], PLAIN_PATHS)
