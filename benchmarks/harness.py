"""What the benchmarks share: the example, the clocks and the form of a result."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import erfcx

from pricing import (
    Consecutive,
    Cumulative,
    DoubleBarrier,
    HitMax,
    HitMin,
    Market,
    Option,
    TwoSidedMax,
    TwoSidedMin,
)

EXAMPLE = Option(
    right="call",
    strike=100,
    maturity=1.0,
    knock="out",
    trigger=Consecutive(direction="down", barrier=90, window=1 / 12),
)
MARKET = Market(spot=95, rate=0.10, vol=0.25)
_OTHER_TRIGGERS = (
    Cumulative(direction="down", barrier=90, window=1 / 12),
    TwoSidedMin(barrier=90, window=1 / 12),
    TwoSidedMax(barrier=90, window=1 / 12),
    DoubleBarrier(barrier=90, barrier2=110, window=1 / 12),
    HitMin(direction="down", barrier=100, barrier2=85, window=1 / 12),
    HitMax(direction="down", barrier=100, barrier2=85, window=1 / 12),
)
EVERY_KIND = (EXAMPLE, *(replace(EXAMPLE, trigger=trigger) for trigger in _OTHER_TRIGGERS))
"""The example with each continuous trigger: consecutive, then cumulative, then the rest."""


@dataclass(frozen=True)
class Figure:
    """A measurement, and the range that it should lie in."""

    name: str
    value: float
    unit: str
    at_most: float
    at_least: float | None = None

    @property
    def met(self) -> bool:
        return self.value <= self.at_most and (self.at_least is None or self.value >= self.at_least)


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time that `work` takes, after one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def megabytes(work: Callable[[], object]) -> float:
    """The most memory that `work` holds at once, arrays included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def unit_seconds() -> float:
    """The unit that compares machines: the time of `erfcx` for one of 100,000 complex numbers."""
    random = np.random.default_rng(0)
    points = random.uniform(0, 8, 100_000) + 1j * random.uniform(-8, 8, 100_000)
    return seconds(lambda: erfcx(points), repeats=9) / len(points)
