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
from pricing.kernels.simulation.thresholds import (
    Thresholds,
    bridges,
    replicate_groups,
    trigger_ranges,
)
from pricing.methods.base import SIMULATION, Method, Planned, Solved, Sweep
from pricing.methods.sweeps import SweepMethod
from pricing.numerics.arrays import Floats, Integers, Mask
from pricing.numerics.work import seconds_for

_PATHS, _FEWEST_PATHS, _MOST_POINTS = 32_768, 2_048, 5e7
_GREEK_PATHS = {False: 40_960, True: 10_240}  # The key says whether a path is slow to value.
_SPOTS_AT_FULL_SIZE, _SPOTS_BESIDE_A_PRICE = 6, 2.5
_WIDEST_SPREAD = 2.5  # Beyond this σ√T, the tails that are cut off would matter.
# Beyond this σ·window/√T, a window's mean bends too much with the path's end.
_WIDEST_AVERAGE = 0.6
# The cut tails and the bridges' single precision err by this fraction of the payoff's bound.
_UNSEEN = 1e-7


@dataclass(frozen=True, kw_only=True)
class ConditionalSimulation(SweepMethod):
    """Simulates a path's shape on Sobol points, and integrates over where it ends.

    `paths` is by default 32,768, and fewer for a long curve of spots or very many fixings. They
    come in at least `replicates` independent scramblings, whose spread gives the error. The same
    `seed` always gives the same price. A value out of range raises `InvalidInputError`.
    """

    name = "conditional_simulation"
    family = "simulation"
    traits = SIMULATION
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
        if t.paid_from.any() and PAYOFFS[t.payoff].has_strike:
            yield (
                np.array([trade.maturity > 0 and trade.payment_date[1] > 0 for trade in t]),
                "conditional_simulation pays a strike only at a fixing. Put paid_from on one, or "
                "use monte_carlo.",
            )

    def split(self, seeds: list[int], trades: Trades) -> list[Method]:
        """Give one run for each seed, for Greeks.

        Together they take as long as about three prices.
        """
        usual = _GREEK_PATHS[_seconds_a_point(trades[0])[1] > seconds_for(final_threshold=1)]
        paths = self.paths or usual * min(252 / trades.observations[0], 1)
        share = 1 << max(int(math.log2(paths / len(seeds))), 6 if self.paths is None else 1)
        return [replace(self, paths=share, seed=seed, replicates=2) for seed in seeds]

    def for_bumps(self, trades: Trades) -> Method:
        """Use an eighth of the paths, since the Greeks other than the spot's are far less noisy."""
        return replace(self, paths=max(self.paths // 8, 2)) if self.paths else self

    def sweep(self, trades: Trades) -> Sweep:
        whole = self.sweep_with_chances(trades, None)
        return Sweep(whole.seconds, lambda: whole.run()[0])

    def chances(self, trades: Trades) -> Sweep:
        whole = self.sweep_with_chances(trades, 0)
        return Sweep(whole.seconds, lambda: whole.run()[1])

    def sweep_with_chances(self, trades: Trades, row: int | None) -> Planned[tuple[Solved, Solved]]:
        """Plan `sweep`, and from the same paths the `chances` of the trade in that row, if any.

        That trade gets all the paths that it would get alone. The others get the first of them.
        """
        t = trades[0]
        size, replicates = self._shape(t, len(trades) if row is None else 1)
        sizes = np.full(len(trades), size)
        if row is not None:
            sizes[np.arange(len(trades)) != row] = max(size // _thinning(len(trades)), 1)
        shared, own = _seconds_a_point(t, every_fixing=row is not None)
        groups = len(replicate_groups(int(t.observations), size, replicates))
        each = seconds_for(call=0.5, conditional_value=sizes.sum())
        each += t.observations * (size * shared + sizes.sum() * own)
        seconds = replicates * each + groups * seconds_for(call=1 + len(sizes) / 5)
        return Planned(float(seconds), partial(self._run, trades, sizes, replicates, row))

    def _shape(self, trade: Trade, spots: int) -> tuple[int, int]:
        """The number of paths in each independent scrambling, and the number of scramblings."""
        usual = min(_PATHS, _MOST_POINTS / trade.observations) * min(_SPOTS_AT_FULL_SIZE / spots, 1)
        paths = self.paths or max(usual, _FEWEST_PATHS)
        size = 1 << int(math.log2(paths / min(self.replicates, paths)))
        return size, math.ceil(paths / size)

    def _run(
        self, trades: Trades, sizes: Integers, replicates: int, law_row: int | None
    ) -> tuple[Solved, Solved]:
        """Return the prices and the law of the trade in `law_row`, each with its errors.

        `sizes` is the number of paths that each trade takes from each scrambling.
        """
        trade, fixings = trades[0], int(trades[0].observations)
        clause, totals = Thresholds(trade), np.zeros((replicates, len(trades)))
        owed = [(payment.trades[0], *payment.amounts) for payment in payments(trades)]
        every_fixing = law_row is not None or any(early for _, early, _, _ in owed)
        thresholds_of = clause.at_each_fixing if every_fixing else clause.at_maturity
        arriving = np.zeros((replicates, fixings + 1))
        size = int(sizes.max())
        for group in replicate_groups(fixings, size, replicates):
            for rows, block in _shared_out(bridges(fixings, size, self.seed, group), sizes):
                centres, spots = clause.centres(block.reshape(-1, fixings)), trades.spot[rows]
                for row, thresholds in zip(rows, thresholds_of(centres, spots), strict=True):
                    found = _values(clause, centres, thresholds, float(trades.spot[row]), owed)
                    totals[group, row] += found.reshape(len(group), -1).sum(axis=1)
                    if row == law_row:
                        paths, at, low, high = trigger_ranges(thresholds)
                        places = group.start + paths // block.shape[1], at + clause.skipped + 1
                        np.add.at(arriving, places, ndtr(-low) - ndtr(-high))
        values = _mean_and_half_width(totals / sizes, trades.received() + trades.rebate)
        return values, _mean_and_half_width(np.cumsum(arriving, axis=1) / size, 1.0)


def _thinning(spots: int) -> int:
    """The power of two by which the paths of a curve are fewer than those of one price."""
    return 1 << max(round(math.log2(spots / _SPOTS_BESIDE_A_PRICE)), 0)


def _shared_out(
    blocks: Iterator[np.ndarray], sizes: Integers
) -> Iterator[tuple[Integers, np.ndarray]]:
    """Yield the trades that still need paths, and a block of paths for them.

    A block is cut in two where the trades with the fewest paths have enough.
    """
    done, fewest = 0, int(sizes.min())
    for block in blocks:
        cuts = [fewest - done] if 0 < fewest - done < block.shape[1] else []
        for part in np.split(block, cuts, axis=1):
            yield np.flatnonzero(sizes > done), part
            done += part.shape[1]


def _seconds_a_point(t: Trade, every_fixing: bool = False) -> tuple[float, float]:
    """The seconds per path and fixing: the part that all spots share, and what each spot adds.

    A payment at the trigger needs every fixing's threshold.
    """
    early = every_fixing or t.paid_at == "trigger" or (t.rebate > 0 and t.knock < 0)
    bridge = seconds_for(bridge_point=1)
    if t.counts != "average":
        return bridge, seconds_for(running_threshold=early, final_threshold=not early)
    polynomials = seconds_for(average_polynomial=1)
    roots = seconds_for(average_root=1, running_root=early)
    return (bridge, polynomials + 2 * roots) if t.recent else (bridge + polynomials, roots)


def _mean_and_half_width(replicates: Floats, unit: Any) -> tuple[Floats, Floats]:
    count = len(replicates)
    spread = stdtrit(count - 1, 0.975) * replicates.std(axis=0, ddof=1) / math.sqrt(count)
    return replicates.mean(axis=0), spread + _UNSEEN * unit


def _values(
    clause: Thresholds, centres: np.ndarray, thresholds: np.ndarray, spot: float, owed: list[Any]
) -> Floats:
    """The payments' value on each of these bridges, from its last or from every threshold."""
    last = thresholds if thresholds.ndim == 1 else thresholds.min(axis=1).astype(float)
    total = np.zeros(len(centres))
    for trade, early, if_triggered, if_not in owed:
        paid = partial(_paid, trade.changed(spot=spot), clause)
        if if_triggered:
            total += if_triggered * paid(-1, centres[:, -1], last, np.inf)
        if if_not:
            total += if_not * paid(-1, centres[:, -1], -np.inf, last)
        if early:
            rows, fixings, low, high = trigger_ranges(thresholds)
            first, delay = trade.payment_date
            first -= clause.skipped + 1
            # A payoff with no strike that is paid a little later loses only its yield.
            kept = trade.received(delay) / trade.received()
            settled, weights = np.maximum(fixings, first), np.where(fixings <= first, kept, 1.0)
            each = weights * paid(settled, centres[rows, settled], low, high)
            total += early * np.bincount(rows, each, len(total))
    return total


def _paid(
    t: Trade, clause: Thresholds, fixings: Any, centres: np.ndarray, low: Any, high: Any
) -> Floats:
    """The present value on each path of the payoff at `fixings`, for Z from `low` to `high`."""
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
    return np.asarray(np.exp(-t.rate * times) * value)
