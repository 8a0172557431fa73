"""Prices for a consecutive window too short to step through, from those of longer windows.

Near zero the price is a smooth function of √window. So it is interpolated between the plain barrier
option and two windows that a mesh can afford.
"""

import math

import numpy as np

from pricing.contracts.trades import Trade
from pricing.numerics.arrays import Floats

_SHORTEST = 1 / 1200  # A window below this fraction of the life is too short to step through.
_STAND_IN = 1 / 500  # The middle stand-in's window is this fraction of the life.
_DEEP = 7.0  # A spot this many of a window's standard deviations beyond is sure to trigger.


def applies(trade: Trade) -> bool:
    return trade.counts == "consecutive" and 0 < trade.window < _SHORTEST * trade.maturity


def stand_ins(t: Trade) -> list[Trade]:
    """The trades to price in place of `t`.

    One is enough if the running clock is sure to fill. Otherwise there are three, whose √window are
    in the ratio 0 : 1 : 2.
    """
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
    """Interpolate the stand-ins' prices by a parabola, whose quadratic term counts as error."""
    if len(estimates) == 1:
        return estimates[0]
    root = math.sqrt(trade.window / (_STAND_IN * trade.maturity))
    (plain, near, far), errors = zip(*estimates, strict=True)
    bend = root * (root - 1) / 2 * (far - 2 * near + plain)
    return plain + root * (near - plain) + bend, np.abs(bend) + np.max(errors, axis=0)
