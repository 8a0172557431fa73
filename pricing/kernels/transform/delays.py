"""The feedback between stays, expanded in powers of the delay that each stay costs.

The value on a level is divided by 1 + r₁ + r₂ + (1 - E²) r₁r₂, where each clock's r carries the
delay e^(-λD) of its window, and E = e^(-θ·gap). In time, the power r₁^i r₂^j starts with a kink at
iD₁ + jD₂. Taken singly, with its delay removed, a power is smooth and inverts in a dozen points.
Only windows comparable with the time left need this: for shorter ones the poles of the closed form
lie too far left to matter.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import comb

from pricing.numerics.arrays import Complexes, Floats, Integers

CLOSED = -1
"""The power of a clock that is not expanded."""
MOST_POWERS = 8
"""The slowest pole off the real axis decays as e^(-3.6 t/D), so beyond this it is below 1e-12."""
_CHOOSE = comb(*np.ogrid[: MOST_POWERS + 1, : MOST_POWERS + 1])


class Powers(NamedTuple):
    """One row for each power: whose it is, its time after its delay, and the two exponents."""

    owner: Integers
    time: Floats
    own: Integers
    other: Integers


def expand(time: Floats, window: Floats, other_window: Floats | None) -> Powers:
    """The powers that have started by `time`."""
    live = np.flatnonzero(time > 0)
    if other_window is None:
        rows, time, own = _expand_one(time[live], window[live])
        return Powers(live[rows], time, own, np.zeros_like(own))
    longer, shorter = np.maximum(window, other_window), np.minimum(window, other_window)
    rows, time, first = _expand_one(time[live], longer[live])
    again, time, second = _expand_one(time, shorter[live[rows]])
    owner, first = live[rows[again]], first[again]
    own_first = (window >= other_window)[owner]
    own, other = np.where(own_first, first, second), np.where(own_first, second, first)
    return Powers(owner, time, own, other)


def _expand_one(time: Floats, window: Floats) -> tuple[Integers, Floats, Integers]:
    closed = time >= MOST_POWERS * window
    if closed.all():
        return np.arange(len(time)), time, np.full(len(time), CLOSED)
    left = time[:, None] - window[:, None] * np.arange(MOST_POWERS)
    left[closed, 1:] = 0.0
    rows, power = np.nonzero(left > 0)
    return rows, left[rows, power], np.where(closed[rows], CLOSED, power)


def with_delay(ratio: Complexes, power: Integers, window: Floats, p: Any, decay: Any) -> Complexes:
    """A clock's r. Where it is expanded, the part e^(-pD) of its delay is in the row's time."""
    return ratio * np.exp(-window * (decay + np.where(power == CLOSED, p, 0.0)))


def one_clock(r: Complexes, power: Integers) -> Complexes:
    """The given power's share of 1/(1 + r)."""
    closed = power == CLOSED
    return 1 / (1 + r) if closed.all() else np.where(closed, 1 / (1 + r), (-r) ** power)


def two_clocks(r1: Complexes, i: Integers, r2: Complexes, j: Integers, echo: Any) -> Complexes:
    """The given powers' share of 1/((1 + r₁)(1 + r₂) - echo·r₁r₂), where echo = E².

    That is Σₙ echoⁿ g(r₁, n) g(r₂, n) with g(r, n) = rⁿ/(1 + r)^(n+1), whose part of degree i is
    (-1)^n C(i, n) (-r)^i.
    """
    closed1, closed2 = i == CLOSED, j == CLOSED
    whole = 1 / (1 + r1 + r2 + (1 - echo) * r1 * r2)
    if (closed1 & closed2).all():
        return whole
    step = echo * np.where(closed1, r1 / (1 + r1), -1) * np.where(closed2, r2 / (1 + r2), -1)
    last = np.where(closed1, j, np.where(closed2, i, np.minimum(i, j)))
    series: Any = 0.0
    for n in range(last.max(), -1, -1):
        count = np.where(closed1, 1, _CHOOSE[i, n]) * np.where(closed2, 1, _CHOOSE[j, n])
        series = series * step + count
    return np.where(closed1 & closed2, whole, series * one_clock(r1, i) * one_clock(r2, j))
