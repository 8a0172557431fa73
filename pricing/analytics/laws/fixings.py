"""The law of a trigger that is counted in fixings: an atom at each of them."""

from typing import NamedTuple

import numpy as np

from pricing.analytics.samples import Grid
from pricing.contracts.payments import Payment
from pricing.contracts.trades import Trade, Trades
from pricing.engine import edge_cases
from pricing.kernels.fixing_integrals import FixingIntegrals
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import Z_95
from pricing.kernels.simulation.monitoring import Monitoring, run_seconds
from pricing.kernels.simulation.paths import blocks
from pricing.kernels.simulation.random_numbers import RandomStreams
from pricing.methods.conditional_simulation import ConditionalSimulation
from pricing.methods.quadrature import Quadrature
from pricing.numerics.arrays import Floats

_PLAIN_PATHS = 32_768
_WHOLE_RANGE = 2.0  # a sweep that keeps every node and state, against one that narrows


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
    """By the first of `quadrature`, `conditional_simulation` and plain paths that can do it."""
    found = Chances(*np.zeros((2, int(trade.observations) + 1)))
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    if part.case is not edge_cases.Case.OPEN:
        found.by_fixing[:] = part.case is edge_cases.Case.TRIGGERED
        return found
    t, method = part.trades, _method(part.trades)[0]
    watched = slice(1 + int(t[0].fixings_skipped), None)
    if isinstance(method, Quadrature):
        integrals = FixingIntegrals(Payment(t, np.ones(1), np.zeros(1), np.zeros(1)), method.points)
        found.by_fixing[watched], found.error[watched] = (
            integrals.values_by_maturity()[:, 0],
            integrals.error(),
        )
    elif method:
        found.by_fixing[watched], found.error[watched] = method.chances(t[0])
    else:
        found = _by_plain_paths(t[0])
    return Chances(np.maximum.accumulate(np.clip(found.by_fixing, 0.0, 1.0)), found.error)


def chances_seconds(trade: Trade) -> float:
    (part,) = edge_cases.split(as_unit_claim(trade.batch()))
    return _method(part.trades)[1] if part.case is edge_cases.Case.OPEN else 0.0


def _method(trades: Trades) -> tuple[Quadrature | ConditionalSimulation | None, float]:
    for method, share in ((Quadrature(), _WHOLE_RANGE), (ConditionalSimulation(), 1.4)):
        refused = method.gap(trades) or any(rows.any() for rows, _ in method.refusals(trades))
        if not refused and (seconds := method.cost(trades)):
            return method, share * seconds
    return None, run_seconds(trades[0], _PLAIN_PATHS, int(trades.observations[0]))


def _by_plain_paths(trade: Trade) -> Chances:
    grid, clocks = Grid.of(trade, None, 1), clocks_of(trade)
    counts = np.zeros(len(grid.times) + 1)
    for block in blocks(_PLAIN_PATHS, grid.steps):
        paths = grid.paths(trade, RandomStreams.for_paths(0, block.start, block.stop - block.start))
        times = Monitoring(trade, clocks, paths).trigger_times
        counts += np.bincount(np.searchsorted(grid.times, times), minlength=len(counts))
    share = np.cumsum(counts[:-1]) / _PLAIN_PATHS
    return Chances(
        share, Z_95 * np.sqrt(share * (1 - share) / _PLAIN_PATHS) + Z_95**2 / _PLAIN_PATHS
    )
