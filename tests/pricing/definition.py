"""Clauses with fixings, simulated close by close from their definition, with none of the package.

It is slow and noisy, but shares no code and no trick with any method.
"""

import numpy as np


def trigger_closes(hits, window, lookback, known=(), unwatched=0, barred=0):
    """For each row of hits, the number of the close that triggers m of n, or 0."""
    paths, closes = hits.shape
    seen = np.hstack([np.tile(np.array(known, dtype=bool), (paths, 1)), hits])
    seen[:, len(known) : len(known) + unwatched] = False
    found = np.zeros(paths, dtype=int)
    for close in range(max(unwatched, barred) + 1, closes + 1):
        end = len(known) + close
        full = seen[:, max(end - lookback, 0) : end].sum(axis=1) >= window
        found[full & (found == 0)] = close
    return found


def lognormal_closes(market, maturity, closes, paths, seed=0):
    """A row of closes for each path, with today's price first."""
    step = maturity / closes
    normals = np.random.default_rng(seed).standard_normal((paths, closes))
    trend = (market.rate - market.dividend - market.vol**2 / 2) * step
    logs = np.cumsum(trend + market.vol * np.sqrt(step) * normals, axis=1)
    return market.spot * np.exp(np.pad(logs, ((0, 0), (1, 0))))
