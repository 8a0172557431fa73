"""A clock that counts closes, and its readings along any closes, straight from the definition.

Simulations, drawn paths and price histories all count with it. The sweep counts backwards with an
automaton that is built from the same description, so the two check each other.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pricing.contracts.triggers import Counting
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.decimals import as_quoted
from pricing.numerics.windows import window_sums

# A close or a mean within this relative distance of the level is on the level. So 16.9 is on 13 ×
# 1.3, which is 16.900000000000002 in floating point.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Counter:
    """One of a trigger's clocks, with its `window` and its `lookback` in closes.

    `side` is +1 above the level and -1 below. A close that is beyond the level is called a hit.
    The clock starts from the closes in `past`, oldest first, or from `elapsed` hits in a row.
    A close exactly on the level is a hit, unless the clock counts `strictly`.

    The methods take one path, or many with the closes along the last axis.
    """

    counts: Counting
    level: float
    side: float
    window: int
    lookback: float = math.inf
    past: tuple[float, ...] = ()
    elapsed: int = 0
    strictly: bool = False

    def __post_init__(self) -> None:
        if self.past:
            level, *past = as_quoted([self.level, *self.past]).tolist()
            object.__setattr__(self, "level", level)
            object.__setattr__(self, "past", tuple(past))

    @property
    def resets(self) -> bool:
        """Whether a miss sets the count back to zero."""
        return self.counts in ("consecutive", "touch")

    @property
    def memory(self) -> float:
        """How many of the latest closes decide the reading."""
        return {"rolling": self.lookback, "cumulative": math.inf}.get(self.counts, self.window)

    @property
    def known(self) -> int:
        """The number of closes, up to and including today's, that `past` or `elapsed` gives."""
        return len(self.past) + self.elapsed

    @property
    def count(self) -> int:
        """Today's reading. For an average it is the number of closes known, up to one window."""
        if self.counts == "average":
            return min(len(self.past), self.window)
        if self.resets and self.past:
            return int(np.append(self.beyond(np.array(self.past[::-1])), False).argmin())
        return int(self.known_hits(self.lookback))

    @property
    def has_filled(self) -> bool:
        """Whether the clock was full after any of the closes in `past`."""
        return bool(replace(self, past=()).read(np.array(self.past))[1].any())

    def beyond(self, closes: Any) -> Mask:
        """Which of the closes are hits."""
        depth, tie = self.side * (closes - self.level), ROUNDING * abs(self.level)
        return depth > tie if self.strictly else depth >= -tie

    def known_hits(self, latest: Any) -> Any:
        """Count the hits among the last `latest` closes up to today's. `latest` may be an array."""
        if not self.past:
            return np.clip(latest, 0, float(self.elapsed))
        totals = np.append(0, np.cumsum(self.beyond(np.array(self.past[::-1]))))
        return totals[np.clip(latest, 0, len(self.past)).astype(np.intp)]

    def read(self, closes: Floats) -> tuple[Floats, Mask]:
        """The reading after each of these further closes, and whether the clock is then full."""
        if self.counts != "average":
            readings = self.readings(self.beyond(closes))
            return readings, readings >= self.window
        gathered = len(self.past) + np.arange(1.0, closes.shape[-1] + 1)
        return np.minimum(gathered, float(self.window)), self.beyond(self.averages(closes))

    def readings(self, hits: Mask) -> Floats:
        """The count after each of some further closes, given which of them are hits."""
        numbers = np.arange(1, hits.shape[-1] + 1)
        if self.resets:
            last_miss = np.maximum.accumulate(numbers * ~hits, axis=-1)
            return numbers - last_miss + float(self.count) * (last_miss == 0)
        counts = np.cumsum(hits, axis=-1, dtype=np.int32)
        if self.lookback < len(numbers):
            counts[..., int(self.lookback) :] -= counts[..., : -int(self.lookback)].copy()
        return np.add(counts, self.known_hits(float(self.lookback) - numbers), dtype=float)

    def is_full(self, hits: Mask) -> Mask:
        """Return `readings(hits) >= window`, but several times faster for a count in a row."""
        if not self.resets:
            return self.readings(hits) >= self.window
        size, length = hits.shape[-1], 1
        # A miss before each path keeps a run from reaching into the next path when flattened.
        padded = np.zeros((*hits.shape[:-1], size + 1), dtype=bool)
        padded[..., 1:] = hits
        flat, wanted = padded.ravel(), min(self.window, size + 1)
        while length < wanted:  # Each pass doubles the length of the run that is tested.
            more = min(length, wanted - length)
            flat[more:] &= flat[:-more].copy()
            length += more
        full = padded[..., 1:]
        if self.count:
            unbroken = np.logical_and.accumulate(hits[..., : min(self.window, size)], axis=-1)
            first = min(max(self.window - self.count - 1, 0), size)
            full[..., first : unbroken.shape[-1]] |= unbroken[..., first:]
        return full

    def averages(self, closes: Floats) -> Floats:
        """The mean of the last window after each further close, or NaN until there are enough."""
        past = np.array(self.past[max(len(self.past) - self.window + 1, 0) :])
        every = np.concatenate([np.broadcast_to(past, (*closes.shape[:-1], len(past))), closes], -1)
        means = np.full(closes.shape, np.nan)
        if (count := every.shape[-1] - self.window + 1) > 0:
            means[..., -count:] = window_sums(every, self.window) / self.window
        return means
