"""Simulation with no time grid: a path is its end, and the few excursions that could fill a clock.

Given its end, a path is a Brownian bridge. Its first and last visits to the barrier bound the first
and the last excursion. Between them it is a bridge from the barrier to the barrier, whose time
beyond is uniform (Lévy) and whose long excursions are drawn one after another. Nothing is biased, a
short window costs little more than a long one, and the error falls as one over the root of `paths`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import ClassVar

import numpy as np

from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.simulation.bridges import Bridges
from pricing.kernels.simulation.clocks import PathClock, clocks_of
from pricing.kernels.simulation.estimator import checked_paths, estimate
from pricing.kernels.simulation.random_numbers import RandomStreams, Use, checked_seed
from pricing.methods.base import SIMULATION, Estimate, PerTradeMethod
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.interruption import checkpoint
from pricing.numerics.work import seconds_for


@dataclass(frozen=True, kw_only=True)
class ExactSimulation(PerTradeMethod):
    """Draws the trigger's time and the final price directly, with no time steps and so no bias.

    `paths` is the number of draws. The same `seed` always gives the same price. A value out of
    range raises `InvalidInputError`.
    """

    name = "exact_simulation"
    family = "simulation"
    traits = SIMULATION
    summary = "Draws only the stays that could fill the clock, with no time grid and no bias."
    tolerance = None
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": frozenset({"consecutive", "cumulative", "two_sided_min", "two_sided_max"})
    }

    paths: int = 400_000
    seed: int = 0

    def __post_init__(self) -> None:
        checked_paths(self.paths)
        checked_seed(self.seed)

    def evaluate_one(self, trade: Trade) -> Estimate:
        probabilities = partial(_trigger_probabilities, trade, clocks_of(trade))
        return estimate(trade, probabilities, int(self.paths), self.seed)

    def cost(self, trades: Trades) -> float:
        per_path = {"cumulative": 2, "two_sided_max": 8}.get(trades.kind, 5)
        return len(trades) * seconds_for(call=1, exact_path=self.paths * per_path)


def _trigger_probabilities(
    trade: Trade, clocks: Sequence[PathClock], ends: Floats, streams: RandomStreams
) -> Floats:
    """The probability that each path triggers, given its end and its draws.

    Each path is drawn as one that visits the barrier. That outcome is averaged with the outcome of
    no visit, weighted by the probability of a visit.
    """
    barrier, maturity, zero = clocks[0].level, trade.maturity, np.zeros(len(ends))
    life = Bridges(zero, zero + maturity, zero, ends, streams)
    first = life.first_visit(barrier)
    last = life.after(first, barrier).last_visit(barrier)
    starts_beyond = np.array([[clock.side * barrier < 0] for clock in clocks])
    opening = starts_beyond * first
    closing = np.array([clock.beyond(ends) for clock in clocks]) * (maturity - last)
    left = np.array([[clock.left] for clock in clocks])
    combine = np.all if trade.needs_all else np.any
    if trade.counts == "cumulative":
        short = (left - opening - closing)[0]
        visiting = 1 - np.clip(short / np.maximum(last - first, 1e-300), 0.0, 1.0)
    else:
        windows = np.array([[clock.window] for clock in clocks])
        filled = (opening >= left) | (closing >= windows)
        _add_excursions(filled, clocks, trade.needs_all, last - first, streams)
        visiting = combine(filled, axis=0)
    touch = life.touch_chance(barrier)
    return touch * visiting + (1 - touch) * combine(starts_beyond & (left <= maturity))


def _add_excursions(
    filled: Mask, clocks: Sequence[PathClock], both: bool, span: Floats, streams: RandomStreams
) -> None:
    """Mark each clock that an excursion fills, on bridges of length `span` from the barrier to it.

    No excursion before the one under way a window from now can have lasted a window. After that
    one, what is left is again such a bridge.
    """
    windows = np.array([[clock.window] for clock in clocks])
    rows = np.arange(len(span))
    for number in count():
        checkpoint()
        done = filled[:, rows]
        ahead = np.where(done if both else done.any(axis=0), np.inf, windows).min(axis=0)
        going = np.flatnonzero(ahead < span)
        if not len(going):
            return
        rows = rows[going]
        length, span = _excursion(ahead[going], span[going], streams.take(rows).ahead(number))
        for marks, clock in zip(filled, clocks, strict=True):
            marks[rows[clock.side * length >= clock.window]] = True


def _excursion(ahead: Floats, span: Floats, streams: RandomStreams) -> tuple[Floats, Floats]:
    """The length of the excursion under way at `ahead`, negative if below, and the time after it.

    At t the bridge is zero just when a Brownian motion is at s = t/(span - t). The motion's
    excursion at s has the age s sin²(πU/2), the full length age/U′², and a fair coin for its side.
    """
    s = ahead / (span - ahead)
    age = s * np.sin(np.pi / 2 * streams.uniform(Use.EXCURSION)) ** 2
    coin = 2 * streams.uniform(Use.EXCURSION + 1) - 1
    length = age / coin**2
    begin = 1 + s - age
    after = span / (begin + length)
    return np.copysign(after * length / begin, coin), after
