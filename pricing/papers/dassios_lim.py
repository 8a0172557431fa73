"""Table 1 and Figures 1 and 2 of Dassios and Lim's paper on the two-sided Parisian time."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pricing.analytics.laws.studies import brownian_trade
from pricing.analytics.laws.trigger_time import trigger_law
from pricing.kernels.brownian.standard import StandardLaw, standard_law, standard_tail
from pricing.kernels.brownian.volterra import strength
from pricing.numerics.arrays import Floats
from pricing.papers.reference import reference_rows

PAPER_STEP = 0.001


@dataclass(frozen=True)
class SurvivalColumn:
    """A column of Table 1. `inverted` is the same survival by Laplace inversion."""

    two_sided: bool
    times: Floats
    published: Floats
    computed: Floats
    inverted: Floats

    @property
    def gaps(self) -> Floats:
        return self.published - self.computed

    @property
    def disagreement(self) -> float:
        """The most by which the two independent calculations differ."""
        return float(np.abs(self.inverted - self.computed).max())


@cache
def table_1(two_sided: bool) -> SurvivalColumn:
    rows = reference_rows("survival")
    column = "two_sided_published" if two_sided else "one_sided_published"
    times, published = (np.array([float(row[name]) for row in rows]) for name in ("t", column))
    computed = standard_law(times, two_sided=two_sided).survival
    inverted = trigger_law(*brownian_trade(two_sided, 0.0, 1.0), times).survival
    return SurvivalColumn(two_sided, times, published, computed, inverted)


@cache
def table_1_by_midpoints() -> Floats:
    """The two-sided column as the midpoint rule gives it, with the paper's step.

    This reproduces the printed digits. The rule misses part of the spike of 1/(π√t) at zero.
    """
    times, c = table_1(True).times, strength(two_sided=True)
    window = round(1 / PAPER_STEP)
    ends = np.rint((times - 1) * window).astype(int)
    middles = (np.arange(ends[-1]) + 0.5) * PAPER_STEP
    kernel = c * np.sqrt(np.maximum(middles - 1, 0.0)) / middles * PAPER_STEP
    term = density = c / np.sqrt(middles)
    size = 2 * len(middles)
    for _ in range(ends[-1] // window):
        term = -np.fft.irfft(np.fft.rfft(term, size) * np.fft.rfft(kernel, size))[: len(middles)]
        density = density + term
    survival: Floats = 1 - PAPER_STEP * np.cumsum(density)[ends - 1]
    return survival


def figure_1() -> tuple[StandardLaw, StandardLaw]:
    """The one-sided and the two-sided law up to 50 windows."""
    times = 1 + 49 * np.linspace(0, 1, 400)[1:] ** 2
    return standard_law(times, two_sided=False), standard_law(times, two_sided=True)


def figure_2() -> tuple[StandardLaw, StandardLaw]:
    """The two-sided law up to 20 windows, and its exponential tail."""
    times = np.append(0.0, 1 + 19 * np.linspace(0, 1, 200) ** 2)
    return standard_law(times, two_sided=True), standard_tail(times, two_sided=True)
