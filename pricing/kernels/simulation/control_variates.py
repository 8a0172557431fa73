"""A price from plain paths under any model, with control variates from the same paths."""

import math
from dataclasses import replace

import numpy as np

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade
from pricing.kernels.estimates import Estimate
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import Z_95, rarity_notes, typical_payment
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.monitoring import Monitoring, cash_flows, present_values, prices_at
from pricing.models import MODELS, european
from pricing.numerics.arrays import Floats

# The steps' bias is this many standard deviations of the payments, per unit of `coarseness`.
_BIAS = 0.015
# A control that misses its mean by more standard errors than this adds to the error.
_SURPRISE = 3.5


def controlled_estimate(trade: Trade, grid: TimeGrid, paths: int, seed: int) -> Estimate:
    """The payments are regressed on the European payoff and the final price, whose means are known.

    If the paths miss those means by more than chance allows, as rare large moves can make them,
    the error grows by the excess.
    """
    t, clocks, discount = trade, clocks_of(trade), math.exp(-trade.rate * trade.maturity)
    unit, forward = t.received() + t.rebate, t.spot * math.exp((t.rate - t.dividend) * t.maturity)
    whole, moments, triggered = float(european(t.batch())[0]), np.zeros((4, 4)), 0
    pays_shares = PAYOFFS[t.payoff].legs(t).shares > 0 and not (t.rebate or t.paid_from)
    grid = replace(grid, in_shares=bool(pays_shares and MODELS[t.model].has_heavy_upside(t)))
    for _, block in grid.blocks(t, paths, seed):
        watched, ends = Monitoring(t, clocks, block), prices_at(t, block.points[:, -1])
        paid, payoffs, gains = (
            present_values(watched),
            discount * t.payoff_at(ends),
            ends / forward - 1,
        )
        if grid.in_shares:
            paid, payoffs, gains = _in_shares(watched), payoffs * forward / ends, 0 * gains
        rows = np.array([np.ones(len(block)), paid / unit, (payoffs - whole) / unit, gains])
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


def _in_shares(watched: Monitoring) -> Floats:
    """Each path's payments, counted in the shares that they would buy, at today's price."""
    t, (early, due, late) = watched.trade, cash_flows(watched)
    then, last = (
        prices_at(t, each) for each in (watched.trigger_points(), watched.paths.points[:, -1])
    )
    shares = np.where(early > 0, early / then * np.exp(-t.dividend * due), 0.0)
    return t.spot * (shares + late / last * math.exp(-t.dividend * t.maturity))
