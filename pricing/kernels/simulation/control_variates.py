"""A price from plain paths under any model, corrected by what is known of the same paths."""

import math

import numpy as np

from pricing.contracts.trades import Trade
from pricing.kernels.estimates import Estimate
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import Z_95, rarity_notes, typical_payment
from pricing.kernels.simulation.grid import Grid
from pricing.kernels.simulation.monitoring import Monitoring, present_values, prices_at
from pricing.models import european

_BIAS = 0.015  # deviations of the payments, for each unit of a grid's coarseness
_SURPRISE = 3.5  # standard errors


def controlled_estimate(trade: Trade, grid: Grid, paths: int, seed: int) -> Estimate:
    """The payments are regressed on the European payoff and the final price, whose means are known.

    If the paths miss those means by more than chance allows, as rare large moves can make them,
    the error grows by the excess.
    """
    t, clocks, discount = trade, clocks_of(trade), math.exp(-trade.rate * trade.maturity)
    unit, forward = t.received() + t.rebate, t.spot * math.exp((t.rate - t.dividend) * t.maturity)
    whole, moments, triggered = float(european(t.batch())[0]), np.zeros((4, 4)), 0
    for _, block in grid.blocks(t, paths, seed):
        watched, ends = Monitoring(t, clocks, block), prices_at(t, block.points[:, -1])
        paid = present_values(watched) / unit
        payoffs = (discount * t.payoff_at(ends) - whole) / unit
        rows = np.array([np.ones(len(block)), paid, payoffs, ends / forward - 1])
        moments += rows @ rows.T / paths
        triggered += int(np.isfinite(watched.trigger_times).sum())
    means = moments[0, 1:]
    spread = moments[1:, 1:] - np.outer(means, means)
    slopes = np.linalg.lstsq(spread[1:, 1:], spread[1:, 0], rcond=1e-9)[0]
    variance = max(spread[0, 0] - slopes @ spread[1:, 0], 0.0) * paths / max(paths - 3, 1)
    missed = max(abs(means[1]) - _SURPRISE * math.sqrt(abs(spread[1, 1]) / paths), 0.0)
    bias = _BIAS * grid.coarseness(t) * math.sqrt(variance)
    # A few more paths' worth of a typical payment stands for what the run has not seen. Where few
    # paths pay, that is far above the mean payment.
    paying = np.array([means[0], means[1] + whole / unit])
    sizes = (spread.diagonal()[:2] + paying**2) / np.where(paying > 1e-14, paying, np.inf)
    unseen = Z_95 * max(typical_payment(t) / unit, sizes.max())
    noise = Z_95 * math.sqrt(variance * paths + unseen**2) / paths
    value, error = unit * (means[0] - slopes @ means[1:]), unit * (noise + missed + bias)
    return Estimate(value, error, rarity_notes(paths, triggered, "triggered"))
