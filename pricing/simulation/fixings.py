"""Clocks that count fixings. The paths' times are today and the fixings."""

import numpy as np
from numpy.typing import NDArray

from pricing.arrays import Floats
from pricing.simulation.clocks import Clock
from pricing.simulation.paths import Paths

_MOST = 2**30  # no path has this many fixings, so a larger count is as good as any other


def readings(paths: Paths, clock: Clock) -> NDArray[np.int32]:
    """The fixings on the clock at each time. Those on it today are the latest ones."""
    beyond = clock.beyond(paths.points)
    beyond[:, 0] = False
    numbers = np.arange(beyond.shape[1], dtype=np.int32)
    banked = int(min(clock.window - clock.left, _MOST))
    if clock.memory is None:
        reset = numbers * ~beyond
        if banked:
            reset[beyond] = reset[:, 0] = -banked
        return numbers - np.maximum.accumulate(reset, axis=1)
    memory = int(min(clock.memory, 2 * _MOST - 1))
    total = np.cumsum(beyond, axis=1, dtype=np.int32)
    counted = total + np.clip(memory - numbers, 0, banked)
    counted[:, memory:] -= total[:, :-memory]
    return counted


def fill_times(paths: Paths, clock: Clock) -> Floats:
    """The fixing at which the clock fills on each path, or infinity."""
    filled = readings(paths, clock) >= min(clock.window, _MOST + len(paths.times))
    first = filled.argmax(axis=1)
    return np.where(filled[np.arange(len(paths)), first], paths.times[first], np.inf)
