"""A continuous clock that starts at `watch_from`, under Black-Scholes.

Its value is the mean, over the spot at that time, of the contract that starts afresh then.
"""

import numpy as np

from pricing.contracts.payments import Valuer
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import TIME_SLACK, Trades
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats, Integers


def deferred(trades: Trades, value_then: Valuer) -> tuple[Floats, Floats]:
    """Return the undiscounted mean of the value at `watch_from`, and its error.

    `value_then` prices the trades as they stand at that time.
    """
    t = trades
    life = np.maximum(t.maturity - t.watch_from, 0.0)
    for clock in t.clocks:  # A window that just fits must still fit after the subtraction.
        life = np.where(np.abs(life - clock.window) <= TIME_SLACK * t.maturity, clock.window, life)
    later = t.changed(maturity=life, watch_from=np.zeros(len(t)))
    kinks = [clock.level for clock in t.clocks]
    if PAYOFFS[t.payoff].has_strike:
        kinks.append(t.strike)
    # The value bends near each level, over the shortest time that matters.
    times = np.array([life, *(each for c in t.clocks for each in (c.window, life - c.window))])
    shortest = np.where(times > 0, times, t.watch_from).min(axis=0)

    def at(rows: Integers, spots: Floats) -> tuple[Floats, Floats]:
        return value_then(later.take(rows).changed(spot=spots))

    return BlackScholes.expectation(t, t.watch_from, at, np.array(kinks), shortest)
