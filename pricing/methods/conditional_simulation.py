"""Simulation in which the path's last point is integrated out, for one clock with fixings.

Given the Brownian bridge, the trigger's fixing is a step function of the last point, so every
payment is a normal integral. What is left is continuous in the bridge, which suits scrambled Sobol
points, and continuous in the trade's terms, which suits differences.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
from scipy.special import ndtr, stdtrit

from pricing.contracts.coverage import CLAUSES, ONE_CLOCK
from pricing.contracts.limits import checked_count
from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.simulation.estimator import checked_paths
from pricing.kernels.simulation.random_numbers import checked_seed
from pricing.kernels.simulation.thresholds import Thresholds, bridges, trigger_ranges
from pricing.methods.base import Method
from pricing.methods.sweeps import Sweep, SweepMethod
from pricing.numerics.arrays import Floats, Mask

_PATHS, _FEWEST_PATHS, _MOST_POINTS = 32_768, 2_048, 5e7
_GREEK_PATHS = {False: 40_960, True: 10_240}  # by whether a path is slow to value
_BRIDGE_SECONDS = 12e-9
_SPOTS_AT_FULL_SIZE = 6
_WIDEST_SPREAD = 2.5  # σ√T, beyond which the tails that are cut off would matter
_WIDEST_AVERAGE = 0.6  # σ·window/√T, beyond which a window's mean bends too much with the end
_UNSEEN = 1e-7  # of what is received: those tails, and the bridges' single precision


@dataclass(frozen=True, kw_only=True)
class ConditionalSimulation(SweepMethod):
    """`paths` is by default 32,768, and fewer for a long curve of spots or very many fixings.

    They come in at least `replicates` independent scramblings, whose spread gives the error.
    """

    name = "conditional_simulation"
    family = "simulation"
    summary = "Simulates the path's shape on Sobol points, and integrates over where it ends."
    tolerance = None
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "fixings": ONE_CLOCK | {"rolling", "average"}
    }
    terms = CLAUSES
    remedy = "Use fewer paths."
    most_seconds = 600.0

    paths: int | None = None
    seed: int = 0
    replicates: int = 16

    def __post_init__(self) -> None:
        checked_seed(self.seed)
        checked_count("replicates", self.replicates, 2, 1024)
        if self.paths is not None:
            checked_paths(self.paths)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        t = trades
        wide = t.vol * np.sqrt(t.maturity) > _WIDEST_SPREAD
        if t.counts == "average":
            wide |= t.vol * np.minimum(t.window, t.maturity) > _WIDEST_AVERAGE * np.sqrt(t.maturity)
        yield wide, "The price spreads too widely for conditional_simulation. Use monte_carlo."

    def split(self, seeds: list[int], trades: Trades) -> list[Method]:
        """A run for each seed, for Greeks. Together they take about as long as three prices."""
        usual = _GREEK_PATHS[_seconds_a_point(trades[0]) > 2e-8]
        paths = self.paths or usual * min(252 / trades.observations[0], 1)
        share = 1 << max(int(math.log2(paths / len(seeds))), 6 if self.paths is None else 1)
        return [replace(self, paths=share, seed=seed, replicates=2) for seed in seeds]

    def for_bumps(self, trades: Trades) -> Method:
        """The Greeks other than the spot's are far less noisy."""
        return replace(self, paths=max(self.paths // 8, 2)) if self.paths else self

    def sweep(self, trades: Trades) -> Sweep:
        t = trades[0]
        size, replicates = self._shape(t, len(trades))
        each = _BRIDGE_SECONDS + len(trades) * _seconds_a_point(t)
        a_spot = len(trades) * (2e-4 + size * 1.5e-7)  # whatever the number of fixings
        seconds = replicates * (1.5e-3 + a_spot + size * t.observations * each)
        return Sweep(seconds, partial(self._run, trades, size, replicates))

    def chances(self, trade: Trade) -> tuple[Floats, Floats]:
        """For an open trade: the chance of a trigger by each watched fixing, and its half-width."""
        clause, (size, replicates) = Thresholds(trade), self._shape(trade, 1)
        totals = np.zeros((replicates, len(clause.times)))
        for replicate in range(replicates):
            for block in bridges(int(trade.observations), size, self.seed, replicate):
                thresholds = clause.at_each_fixing(clause.centres(block), trade.spot)
                _, fixings, low, high = trigger_ranges(thresholds)
                totals[replicate] += np.bincount(fixings, ndtr(-low) - ndtr(-high), totals.shape[1])
        return _mean_and_half_width(np.cumsum(totals, axis=1) / size, 1.0)

    def _shape(self, trade: Trade, spots: int) -> tuple[int, int]:
        """The paths in each independent scrambling, and the number of those."""
        usual = min(_PATHS, _MOST_POINTS / trade.observations) * min(_SPOTS_AT_FULL_SIZE / spots, 1)
        paths = self.paths or max(usual, _FEWEST_PATHS)
        size = 1 << int(math.log2(paths / min(self.replicates, paths)))
        return size, math.ceil(paths / size)

    def _run(self, trades: Trades, size: int, replicates: int) -> tuple[Floats, Floats]:
        trade = trades[0]
        clause, totals = Thresholds(trade), np.zeros((replicates, len(trades)))
        owed = [(payment.trades[0], *payment.amounts) for payment in payments(trades)]
        for replicate in range(replicates):
            for block in bridges(int(trade.observations), size, self.seed, replicate):
                centres = clause.centres(block)
                for row, spot in enumerate(trades.spot.tolist()):
                    totals[replicate, row] += _value(clause, centres, spot, owed)
        return _mean_and_half_width(totals / size, trades.received() + trades.rebate)


def _seconds_a_point(t: Trade) -> float:
    """For one path, fixing and spot. A payment at the trigger needs every fixing's threshold."""
    early = t.paid_at == "trigger" or (t.rebate > 0 and t.knock < 0)
    return (70e-9 if t.counts == "average" else 35e-9 if early else 8e-9) + 12e-9 * early


def _mean_and_half_width(replicates: Floats, unit: Any) -> tuple[Floats, Floats]:
    count = len(replicates)
    spread = stdtrit(count - 1, 0.975) * replicates.std(axis=0, ddof=1) / math.sqrt(count)
    return replicates.mean(axis=0), spread + _UNSEEN * unit


def _value(clause: Thresholds, centres: np.ndarray, spot: float, owed: list[Any]) -> float:
    """The sum over these bridges of the payments' values."""
    if any(early for _, early, _, _ in owed):
        thresholds = clause.at_each_fixing(centres, spot)
        last = thresholds.min(axis=1)
    else:
        last = clause.at_maturity(centres, spot)
    total = 0.0
    for trade, early, if_triggered, if_not in owed:
        paid = partial(_paid, trade.changed(spot=spot), clause)
        if if_triggered:
            total += if_triggered * paid(-1, centres[:, -1], last, np.inf)
        if if_not:
            total += if_not * paid(-1, centres[:, -1], -np.inf, last)
        if early:
            rows, fixings, low, high = trigger_ranges(thresholds)
            total += early * paid(fixings, centres[rows, fixings], low, high)
    return total


def _paid(
    t: Trade, clause: Thresholds, fixings: Any, centres: np.ndarray, low: Any, high: Any
) -> float:
    """The summed value of the payoff at those fixings, over the Z from `low` to `high`."""
    side, times, slopes = clause.clock.side, clause.times[fixings], clause.slopes[fixings]
    (shares, cash, pays, threshold), centres = PAYOFFS[t.payoff].legs(t), centres.astype(float)
    at_strike = (side * t.distance(threshold) - centres) / slopes
    low, high = (
        (np.maximum if side * pays > 0 else np.minimum)(end, at_strike) for end in (low, high)
    )
    value: Any = cash * (ndtr(-low) - ndtr(-high)) if cash else 0.0
    if shares:
        tilt = side * t.vol * slopes
        forward = t.spot * np.exp(side * t.vol * centres + tilt * tilt / 2)
        value = value + shares * forward * (ndtr(tilt - low) - ndtr(tilt - high))
    return float(np.sum(np.exp(-t.rate * times) * value))
