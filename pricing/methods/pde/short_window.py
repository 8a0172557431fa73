"""A consecutive window too short to step through, from longer ones.

Near zero the price is a smooth function of √window. So it is interpolated between the plain barrier
option and two windows that a mesh can afford.
"""

import math

import numpy as np

from pricing.contracts.trades import Trade
from pricing.numerics.arrays import Floats

_SHORTEST = 1 / 1200  # of the life
_STAND_IN = 1 / 500
_DEEP = 7.0  # deviations of a window


def applies(trade: Trade) -> bool:
    return trade.counts == "consecutive" and 0 < trade.window < _SHORTEST * trade.maturity


def stand_ins(t: Trade) -> list[Trade]:
    """The trades to price instead: one if it does as well, or three with √window as 0, 1 and 2."""
    longer, depth = _STAND_IN * t.maturity, -t.direction * t.distance(t.barrier)
    if depth > _DEEP * math.sqrt(t.window) + abs(t.drift) * t.window:
        # The running clock is sure to fill, so no later window matters.
        return [t.changed(window=longer, elapsed=longer - max(t.remaining, 1e-9 * longer))]
    trades = []
    for root in (0, 1, 2):
        stretch = root * math.sqrt(longer / t.window)
        # A spot beyond the barrier keeps its depth as a share of √window.
        spot = t.barrier * (t.spot / t.barrier) ** stretch if depth > 0 else t.spot
        trades.append(t.changed(spot=spot, window=root**2 * longer, elapsed=t.elapsed * stretch**2))
    return trades


def combined(trade: Trade, estimates: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
    """The parabola through three stand-ins' prices. Its bend counts as error."""
    if len(estimates) == 1:
        return estimates[0]
    root = math.sqrt(trade.window / (_STAND_IN * trade.maturity))
    (plain, near, far), errors = zip(*estimates, strict=True)
    bend = root * (root - 1) / 2 * (far - 2 * near + plain)
    return plain + root * (near - plain) + bend, np.abs(bend) + np.max(errors, axis=0)
