"""Clocks that count fixings. The paths' times are today and the fixings."""

import numpy as np
from numpy.typing import NDArray

from pricing.contracts.trades import Trade
from pricing.kernels.simulation.clocks import PathClock
from pricing.kernels.simulation.paths import Paths
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.windows import window_sums


def fill_times(trade: Trade, paths: Paths, clock: PathClock) -> Floats:
    """The fixing at which the clock fills on each path, or infinity."""
    if trade.counts == "average":
        filled = clock.side * (averages(trade, paths, clock) - clock.barrier) >= 0
    elif clock.resets:
        filled = _run_ends(beyond_at_fixings(trade, paths, clock), clock)
    else:
        filled = readings(trade, paths, clock) >= clock.window
    filled[:, 0] = False
    first = filled.argmax(axis=1)
    return np.where(filled[np.arange(len(paths)), first], paths.times[first], np.inf)


def readings(trade: Trade, paths: Paths, clock: PathClock) -> Floats:
    """The fixings on the clock at each time."""
    beyond, banked = beyond_at_fixings(trade, paths, clock), clock.window - clock.left
    numbers = np.arange(beyond.shape[1])
    if clock.resets:
        reset = np.maximum.accumulate(numbers * ~beyond, axis=1)
        return numbers - reset + banked * (reset == 0)
    if clock.memory == np.inf:
        return np.add(_counts(beyond, clock), banked, dtype=float)
    # Of the fixings before today, those that are still within the memory.
    remembered = np.append(0, np.cumsum(clock.past[::-1]))
    kept = np.clip(clock.memory - numbers, 0, len(clock.past)).astype(np.intp)
    return _counts(beyond, clock) + remembered[kept]


def averages(trade: Trade, paths: Paths, clock: PathClock) -> Floats:
    """The mean of the last window of closes at each time, or NaN until there are enough."""
    first, past = 1 + int(trade.fixings_skipped), np.array(trade.recent or ())
    window = int(min(clock.window, len(past) + len(paths.times)))
    past = past[-window:]
    closes = np.hstack(
        [np.tile(past, (len(paths), 1)), MODELS[trade.model].prices(trade, paths.points[:, first:])]
    )
    means = np.full(paths.points.shape, np.nan)
    if (count := closes.shape[1] - window + 1) > 0:
        means[:, -count:] = window_sums(closes, window) / window
    return means


def beyond_at_fixings(trade: Trade, paths: Paths, clock: PathClock) -> Mask:
    """Today is no fixing, and those up to `watch_from` do not count."""
    beyond = clock.beyond(paths.points)
    beyond[:, : 1 + int(trade.fixings_skipped)] = False
    return beyond


def _run_ends(beyond: Mask, clock: PathClock) -> Mask:
    """Where an unbroken run fills the clock. Each pass doubles the length that is tested."""
    # Today is no fixing, so no run reaches from the end of one path into the next.
    ends, length = beyond.copy(), 1
    flat = ends.ravel()
    wanted = int(min(clock.window, beyond.shape[1]))
    while length < wanted:
        more = min(length, wanted - length)
        flat[more:] &= flat[:-more].copy()
        length += more
    if clock.left < beyond.shape[1]:
        left = int(clock.left)
        ends[:, left] = beyond[:, 1 : left + 1].all(axis=1)
    return ends


def _counts(beyond: Mask, clock: PathClock) -> NDArray[np.int32]:
    """How many of the fixings since today are beyond and still within the clock's memory."""
    counts = np.cumsum(beyond, axis=1, dtype=np.int32)
    if clock.memory < beyond.shape[1]:
        memory = int(clock.memory)
        counts[:, memory:] -= counts[:, :-memory].copy()
    return counts
