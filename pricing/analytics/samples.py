"""Plain risk-neutral samples of trigger times and final prices."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.option import Option
from pricing.engine.inputs import single
from pricing.kernels.simulation.clocks import clocks_of
from pricing.kernels.simulation.estimator import Z_95
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.monitoring import Monitoring, present_values, prices_at
from pricing.kernels.simulation.random_numbers import checked_seed
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

DRAWN_STEPS = 512
MOST_PATHS = 2_000_000


@dataclass(frozen=True)
class Sample:
    """The result of `simulate`: arrays with one entry for each path.

    Times are in years, and are infinite if the event has not come by the horizon. `present_values`
    are the discounted payoffs. `stay_times` and `touch_times` are the two parts of a hit contract's
    trigger.
    """

    trigger_times: Floats
    final_prices: Floats
    """The price at the horizon."""
    present_values: Floats
    """All that the European option which matures at the horizon pays, discounted."""
    stay_times: Floats | None = None
    """For a hit kind, when a stay first lasts the window, touch or no touch."""
    touch_times: Floats | None = None
    """For a hit kind, when `barrier2` is first touched, stay or no stay."""

    def running_average(self) -> tuple[Floats, Floats]:
        """The mean of the first 1, 2, 3, ... present values, and its 95% half-width.

        The half-width is NaN until two values differ.
        """
        counts = np.arange(1, len(self.present_values) + 1)
        scale = self.present_values.max() or 1.0
        shifted = (self.present_values - self.present_values[0]) / scale
        mean = np.cumsum(shifted) / counts
        spread = np.cumsum(shifted**2) / counts - mean**2
        variance = np.where(spread > 0, spread, np.nan) / np.maximum(counts - 1, 1)
        return self.present_values[0] + scale * mean, scale * Z_95 * np.sqrt(variance)


def simulate(
    option: Option,
    market: Market,
    *,
    paths: int = 10_000,
    seed: int = 0,
    horizon: float | None = None,
    steps: int = DRAWN_STEPS,
) -> Sample:
    """Simulate one trade of any kind under the risk-neutral drift.

    Args:
        option: The contract.
        market: The spot, the rates, the volatility and the model.
        paths: How many paths to draw.
        seed: The same seed gives the same paths. At the default `steps` and horizon, path i is the
            one that `sample_path` gives for that seed and index.
        horizon: The years to simulate, by default the maturity. Fixings carry on past maturity at
            the same spacing, and the horizon is then the last of them that it reaches.
        steps: The least number of time steps for a continuous clock. Results at the steps' ends are
            unbiased, so fewer steps are merely faster. Between the ends, a cumulative trigger or
            the touch of a second level may be misplaced within its step.

    Returns:
        Each path's trigger time, final price and discounted payoff.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: The paths would need too many steps.
    """
    trade = single(option, market)
    paths, seed = checked_count("paths", paths, 1, MOST_PATHS), checked_seed(seed)
    grid, clocks = TimeGrid.of(trade, horizon, steps), clocks_of(trade)
    filled, (times, ends, values) = np.empty((len(clocks), paths)), np.empty((3, paths))
    for block, drawn in grid.blocks(trade, paths, seed):
        watched = Monitoring(trade, clocks, drawn)
        times[block], values[block] = watched.trigger_times, present_values(watched)
        filled[:, block], ends[block] = watched.filled, watched.paths.points[:, -1]
    return Sample(times, prices_at(trade, ends), values, *(filled if trade.has_touch else ()))


def estimate_simulate_seconds(
    option: Option,
    market: Market,
    *,
    paths: int = 10_000,
    horizon: float | None = None,
    steps: int = DRAWN_STEPS,
) -> float:
    """Return roughly the seconds of CPU that `simulate` needs, without doing that work.

    The arguments are those of `simulate`. A contract or a grid that it would refuse raises the same
    exception here.
    """
    trade = single(option, market)
    return TimeGrid.of(trade, horizon, steps).seconds(trade, paths)
