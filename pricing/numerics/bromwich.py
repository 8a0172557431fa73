"""Laplace inversion of an expensive transform at many times, by a tapered Fourier series."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.interruption import checkpoint

_DAMPING = 10.5  # The series' periodic copies of the function then weigh e^-21.
_BAND = 3.0  # Times within this ratio of each other share their samples of the transform.
_TAPER = 6.2  # The taper spans this many standard deviations on each side of its middle.


def inverse(
    transform: Callable[[complex], Complexes], times: Floats, growth: float, extra: int
) -> Floats:
    """Invert `transform` at each of `times` (first axis). A time of 0 gives 0.

    At least one time must be above 0. The function must be smooth after 0 and grow no faster than
    e^(growth·t). The series has `extra` terms at full weight before its taper begins.
    """
    found, pending = None, times > 0
    while pending.any():
        longest = times[pending].max()
        band = pending & (times * _BAND >= longest)
        least = times[band].min() / longest
        deviation = math.sqrt(2 * (19 + _DAMPING * least)) / (np.pi * least)
        numbers = np.arange(math.ceil(2 * _TAPER * deviation) + extra)
        weights = ndtr((len(numbers) - numbers) / deviation - _TAPER) / longest
        weights[0] /= 2
        points = growth + (_DAMPING + 1j * np.pi * numbers) / longest
        values = []
        for point in points:
            checkpoint()
            values.append(transform(point))
        found = np.zeros((len(times), *values[0].shape)) if found is None else found
        found[band] = np.tensordot(weights * np.exp(np.outer(times[band], points)), values, 1).real
        pending &= ~band
    assert found is not None
    return found
