"""A bond's value with every pattern of closes as its own state, for short lookbacks and no default.

It shares the grid's nodes, but neither its counts nor its events.
"""

import numpy as np

from pricing import Grid
from pricing.kernels.bonds.layout import parity_of, stepper_for


def exact_value(trade):
    t, clauses = trade, list(trade.live_clauses.values())
    stepper = stepper_for(t, np.array([t.parity]), Grid(resolution=4).sweeps[0])
    parity, at_par = parity_of(t, stepper.points), stepper.reading(np.zeros(1))[:, 0]
    hits = np.array([(parity >= c.parity) == (c.name == "call") for c in clauses]).T
    zones, zone_of = np.unique(hits, axis=0, return_inverse=True)
    empty = tuple((False,) * c.lookback for c in clauses)

    def counted(state, zone, close):
        """The state after a close, and the clauses that trigger at it."""
        windows, triggered = [], set()
        for clause, window, hit, nothing in zip(clauses, state, zone, empty, strict=True):
            window = (*window[1:], bool(hit)) if close > clause.unwatched else window
            if close >= clause.first and sum(window) >= clause.counter.window:
                window = nothing
                triggered.add(clause.name)
            windows.append(_without_useless_hits(window, clause))
        return tuple(windows), triggered

    start = tuple(tuple(c.known_hits.tolist()) for c in clauses)
    reached, moves = [[start]], []
    for close in range(1, t.closes):
        moves.append([[counted(state, zone, close) for state in reached[-1]] for zone in zones])
        reached.append(list({empty, *(state for row in moves[-1] for state, _ in row)}))
    table = np.tile(np.maximum(parity, t.redemption), (len(reached[-1]), 1))
    for close in range(t.closes - 1, 0, -1):
        held, rows = stepper.step(table), {state: at for at, state in enumerate(reached[close])}
        if close >= t.first_conversion:
            held = np.maximum(held, parity)
        table = np.empty((len(reached[close - 1]), len(parity)))
        for zone, row in enumerate(moves[close - 1]):
            own = zone_of.ravel() == zone
            put, call, reset = (
                np.array([name in triggered for _, triggered in row])[:, None]
                for name in ("put", "call", "reset")
            )
            value = held[[rows[state] for state, _ in row]][:, own]
            value = np.maximum(value, put * (t.term("put_price") + t.accrued[close]))
            paid = np.maximum(parity[own], t.call_price + t.accrued[close])
            value -= call * t.term("call_probability") * np.maximum(value - paid, 0)
            value += reset * t.term("reset_probability") * (held[rows[empty]] @ at_par - value)
            table[:, own] = value + t.coupons[close]
    return stepper.today(table, None, 1)[0, 0]


def _without_useless_hits(window, clause):
    """A hit that too many misses have followed is in no full window."""
    misses = np.cumsum(np.logical_not(window[::-1]))[::-1]
    return tuple((np.array(window) & (misses <= len(window) - clause.counter.window)).tolist())
