"""Many simulated paths at once: their lines, their fates and the histogram of what they pay."""

from dataclasses import dataclass

import numpy as np

from pricing.analytics.samples import DRAWN_STEPS, Sample, simulate
from pricing.contracts.option import Option
from pricing.engine.inputs import single
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.monitoring import prices_at
from pricing.kernels.simulation.random_numbers import RandomStreams
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers, Mask

MOST_LINES = 400
_MOST_WORK = 2e6  # The lines are held in memory at once, so their total steps are limited.
_POINTS = 49
_BARS = 18
_TAIL = 0.005  # The last bar also holds up to this share of the payoffs, the largest.


@dataclass(frozen=True)
class Cloud:
    """The whole `sample`, and the `prices` of its latest paths at a few `times`, a row a path.

    Times are in years. If a path's contract ends at the trigger, its row holds the trigger price at
    the next of the `times`, and NaN after that.
    """

    sample: Sample
    times: Floats
    prices: Floats

    def fates(self) -> dict[tuple[bool, bool], Mask]:
        """Map each fate that occurs, as (triggered, paid), to a mask of the paths that have it."""
        triggers, pays = self.sample.trigger_times < np.inf, self.sample.present_values > 0
        groups = {
            (triggered, paid): (triggers == triggered) & (pays == paid)
            for paid in (False, True)
            for triggered in (True, False)
        }
        return {fate: paths for fate, paths in groups.items() if paths.any()}

    def histogram(self) -> tuple[Floats, dict[tuple[bool, bool], Integers]]:
        """Return evenly spaced discounted payoffs from 0, and each fate's count nearest to each."""
        values = self.sample.present_values
        top = np.quantile(values, 1 - _TAIL, method="higher") or values.max() or 1.0
        bars = np.minimum(np.rint(values / top * (_BARS - 1)), _BARS - 1).astype(np.intp)
        counts = {fate: np.bincount(bars[of], minlength=_BARS) for fate, of in self.fates().items()}
        return np.linspace(0, top, _BARS), counts


def simulate_cloud(option: Option, market: Market, *, paths: int, seed: int) -> Cloud:
    """Run `simulate`, and keep the prices along up to `MOST_LINES` of its last paths, to be drawn.

    The arguments and the exceptions are those of `simulate`.
    """
    sample, trade = simulate(option, market, paths=paths, seed=seed), single(option, market)
    grid = TimeGrid.of(trade, None, DRAWN_STEPS)
    first = max(paths - min(MOST_LINES, max(int(_MOST_WORK / grid.work(trade)), 1)), 0)
    kept = np.unique(np.linspace(0, len(grid.times) - 1, _POINTS).round().astype(np.intp))
    some = grid.paths(trade, RandomStreams.for_paths(seed, first, paths - first))
    # With jumps, each path has its own times.
    own_times = np.broadcast_to(some.times, some.points.shape)
    ends_early = option.knock == "out" or option.paid_at == "trigger"
    ends = sample.trigger_times[first:] if ends_early else np.full(paths - first, np.inf)
    times, rows = grid.times[kept], zip(ends, own_times, prices_at(trade, some.points), strict=True)
    prices = np.array([np.interp(np.minimum(times, end), *row) for end, *row in rows])
    prices[:, 1:][times[:-1] >= ends[:, None]] = np.nan
    return Cloud(sample, times, prices)
