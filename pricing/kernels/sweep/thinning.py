"""A long rolling clause as a similar one on fewer closes, which is quicker to sweep.

Each of the fewer closes stands for about three true ones, and lies in their middle. A count of m
closes fills when the price has spent about m - 1/2 periods beyond the barrier, and the z = n - m
misses that it allows take about z + 1/2 periods. The thinned clause keeps both of those times, so
20 of 30 becomes 7 of 10.
"""

import numpy as np

from pricing.contracts.trades import Trades

_STRIDE = 3  # Each thinned close stands for about this many true ones.
_FEWEST_WATCHED = 200  # A sweep over fewer closes is quick enough as it is.
_FEWEST_HITS, _FEWEST_MISSES = 4, 2  # A shorter count depends too much on single closes.


def thinned(trades: Trades) -> Trades | None:
    """The open trades of one sweep on fewer closes, or None if thinning would not suit them.

    A count that is already running is never thinned, since it turns on the order of its closes.
    """
    t = trades[0]
    hits, lookback = t.fixings_in(t.window), t.fixings_in(t.lookback)
    fewer_hits = max(round((hits - 0.5) / _STRIDE + 0.5), _FEWEST_HITS)
    stride = (hits - 0.5) / (fewer_hits - 0.5)
    fewer_misses = round((lookback - hits + 0.5) / stride - 0.5)
    watched = t.observations - max(t.fixings_skipped, t.fixings_barred)
    is_running = t.recent or t.elapsed or t.passed
    if is_running or stride < 1.5 or fewer_misses < _FEWEST_MISSES or watched < _FEWEST_WATCHED:
        return None
    passed = (1 - 1 / stride) / 2  # This puts the first close in the middle of the first stride.
    observations = round(t.observations / stride + passed)
    in_closes = {
        "window": fewer_hits,
        "lookback": fewer_hits + fewer_misses,
        "watch_from": round(t.fixings_skipped / stride),
        "trigger_from": max(round((t.fixings_barred + 1) / stride) - 1, 0),
    }
    terms = {name: count * t.maturity / observations for name, count in in_closes.items()}
    terms |= {"observations": observations, "passed": passed}
    return trades.changed(**{name: np.full(len(trades), 1.0 * terms[name]) for name in terms})
