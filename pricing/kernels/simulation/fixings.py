"""Clocks that count fixings. The paths' times are today and the fixings."""

import numpy as np
from numpy.typing import NDArray

from pricing.kernels.simulation.clocks import PathClock
from pricing.kernels.simulation.paths import Paths
from pricing.numerics.arrays import Floats, Mask


def fill_times(paths: Paths, clock: PathClock) -> Floats:
    """The fixing at which the clock fills on each path, or infinity."""
    beyond = _beyond(paths, clock)
    if clock.resets:
        filled = _run_ends(beyond, clock)
    else:
        filled = _counts(beyond, clock) >= _forgotten(beyond, clock) + clock.left
    first = filled.argmax(axis=1)
    return np.where(filled[np.arange(len(paths)), first], paths.times[first], np.inf)


def readings(paths: Paths, clock: PathClock) -> Floats:
    """The fixings on the clock at each time."""
    beyond, banked = _beyond(paths, clock), clock.window - clock.left
    if not clock.resets:
        return _counts(beyond, clock) + banked - _forgotten(beyond, clock)
    numbers = np.arange(beyond.shape[1])
    reset = np.maximum.accumulate(numbers * ~beyond, axis=1)
    return numbers - reset + banked * (reset == 0)


def _beyond(paths: Paths, clock: PathClock) -> Mask:
    beyond = clock.beyond(paths.points)
    beyond[:, 0] = False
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


def _forgotten(beyond: Mask, clock: PathClock) -> Floats:
    """How many of the fixings on the clock today, which are the latest, have left its memory."""
    banked = clock.window - clock.left
    return np.clip(np.arange(beyond.shape[1]) + banked - clock.memory, 0.0, banked)
