"""The decimals that floating-point numbers stand for."""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from pricing.numerics.arrays import Floats

_PRINTED_DECIMALS = range(4, 15)
_SINGLE_RANGE = 1e-12, 1e15


def as_quoted(prices: Any) -> Floats:
    """The prices, without the noise of having been held in single precision.

    Some vendors write 16.90 as 16.899999618530273, and 31.72 as 31.719999. A price is changed only
    if it is such a number to every digit that it has, so 12.9999999 stays below 13.
    """
    prices = np.asarray(prices, dtype=float)
    in_range = (prices > _SINGLE_RANGE[0]) & (prices < _SINGLE_RANGE[1])
    single = np.where(in_range, prices, 1.0).astype(np.float32)
    held = single.astype(float)
    is_single = np.abs(prices - held) <= 1e-14 * held
    for decimals in _PRINTED_DECIMALS:
        is_single |= prices == held.round(decimals)
    quoted, noisy = prices.copy(), is_single & in_range
    # NumPy writes the shortest decimal that gives the same single-precision number.
    distinct, places = np.unique(single[noisy], return_inverse=True)
    quoted[noisy] = distinct.astype(str).astype(float)[places]
    return quoted


def half_unit(number: float) -> float:
    """Half a unit in the last decimal place of the shortest text for a finite number."""
    return 0.5 * 10.0 ** int(Decimal(repr(float(number))).normalize().as_tuple().exponent)


def percent_of(percent: float, base: float) -> float:
    """Take a percentage in decimals, so that 120% of 16.10 is 19.32, not 19.320000000000004."""
    return float(Decimal(repr(float(percent))) * Decimal(repr(float(base))) / 100)


def supported(value: float, error: float) -> float:
    """The value, rounded to the place of its error's first digit."""
    return round(value, -math.floor(math.log10(error))) if 0 < error < abs(value) else value
