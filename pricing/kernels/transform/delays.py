"""The feedback between excursions, expanded in powers of the delay that each one costs.

The value on a level is divided by 1 + r₁ + r₂ + (1 - E²) r₁r₂, where each clock's r carries the
delay e^(-pD) of its window, and E = e^(-θ·gap). In time, the power r₁^i r₂^j starts with a kink at
iD₁ + jD₂. Taken singly, with its delay removed, a power is smooth and inverts in few points.
Only windows comparable with the time left need this: for shorter ones the poles of the closed form
lie too far left to matter. With two clocks, the first is the one with the longer window.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.special import comb, gammaln

from pricing.numerics.arrays import Complexes, Floats, Integers, Mask
from pricing.numerics.special import exp_complex

CLOSED = -1
"""The power of a clock that is not expanded."""
_SLOWEST_POLE = 3.6  # The slowest pole off the real axis decays as e^(-3.6 t/D).
_MOST_POWERS = 8  # After this many windows, that pole's term is below 1e-12.
_R_AT_POLE = 100.0  # At a clock's own poles, its r is less than one over this.
_DIED_AWAY, _GROWN, _NEGLIGIBLE = 23.0, 10.0, -30.0  # These three are logarithms of sizes.
_CHOOSE = comb(*np.ogrid[: 2 * _MOST_POWERS, :_MOST_POWERS])
_I, _J = np.ogrid[:_MOST_POWERS, :_MOST_POWERS]
_LOG_SIZES = np.log(comb(_I + _J, _I)) - (_I + _J) * np.log(7) - gammaln(1.5 * (_I + _J) + 2)


class Powers(NamedTuple):
    """A table of powers, with a row for each.

    A row holds the problem that owns the power, the time left after its delay, and the exponents of
    the two clocks.
    """

    owner: Integers
    time: Floats
    first: Integers
    second: Integers

    def take(self, rows: Mask) -> "Powers":
        return Powers._make(column[rows] for column in self)


def expand(time: Floats, windows: list[Floats]) -> Powers:
    """The powers that have started by `time`, in the order of their owners."""
    live = np.flatnonzero(time > 0)
    longer, shorter = _ordered(windows)
    rows, time, first = _expand_one(time[live], longer[live])
    if len(windows) == 1:
        return Powers(live[rows], time, first, 0 * first)
    longer, shorter = longer[live[rows]], shorter[live[rows]]
    # Each power of the first clock shrinks the residues at the second's poles, by its r there.
    spared = np.maximum(first, 0) * np.log(_R_AT_POLE * (longer / shorter) ** 1.5) / _SLOWEST_POLE
    again, time, second = _expand_one(time, shorter, spared)
    i, j = np.maximum(first[again], 0), np.maximum(second, 0)
    # r is below (pD)^-1.5 / 7, so a high power starts very slowly.
    size = 1.5 * (i * np.log(time / longer[again]) + j * np.log(time / shorter[again]))
    seen = size + _LOG_SIZES[i, j] > _NEGLIGIBLE
    return Powers(live[rows[again]], time, first[again], second).take(seen)


def fits(powers: Powers, windows: list[Floats], top: Floats, end: complex) -> Mask:
    """Whether each power can be inverted on the contour for the time `top`.

    `end` is the contour's last node. The power must have died away there: by e^(pt), or by its
    factors r ≈ (pD)^-1.5 / 7. It must not have grown large by `top`, as a high power of the shorter
    window can.
    """
    longer, shorter = (window[powers.owner] / top for window in _ordered(windows))
    i, j = np.maximum(powers.first, 0), np.maximum(powers.second, 0)
    decay = sum(n * np.log1p(7 * (abs(end) * d) ** 1.5) for n, d in ((i, longer), (j, shorter)))
    grown = j * np.log(1 / (4 * np.pi * shorter))
    return (decay - end.real * powers.time / top > _DIED_AWAY) & (grown < _GROWN)


def _ordered(windows: list[Floats]) -> tuple[Floats, Floats]:
    return np.maximum(windows[0], windows[-1]), np.minimum(windows[0], windows[-1])


def _expand_one(
    time: Floats, window: Floats, spared: Any = 0.0
) -> tuple[Integers, Floats, Integers]:
    closed = time >= np.maximum(_MOST_POWERS - spared, 1) * window
    if closed.all():
        return np.arange(len(time)), time, np.full(len(time), CLOSED)
    left = time[:, None] - window[:, None] * np.arange(_MOST_POWERS)
    left[closed, 1:] = 0.0
    rows, power = np.nonzero(left > 0)
    return rows, left[rows, power], np.where(closed[rows], CLOSED, power)


class OneClock:
    """The powers of 1/(1 + r), from `ratio`, which is r without its delay."""

    def __init__(self, ratio: Complexes, window: Floats, p: Complexes) -> None:
        self.ratio, self.window, self.p = ratio, window, p

    @cached_property
    def delayed(self) -> Complexes:
        return self.ratio * exp_complex(-self.window * self.p)

    @cached_property
    def table(self) -> Complexes:
        table = _geometric(1.0, -self.ratio, _MOST_POWERS + 1)
        table[CLOSED] = 1 / (1 + self.delayed)
        return table

    def share(self, rows: Integers, i: Integers, j: Integers) -> Complexes:
        return 1 / (1 + self.delayed[rows]) if i.max() == CLOSED else self.table[i, rows]


class TwoClocks:
    """The powers of 1/((1 + r₁)(1 + r₂) - echo·r₁r₂), where `echo` is E², or None if it is 1.

    The term of degrees i and j is (-r₁)^i (-r₂)^j Σₙ C(i, n) C(j, n) echoⁿ. If the second clock is
    not expanded, the powers of the first form a geometric series.
    """

    def __init__(self, one: OneClock, other: OneClock, echo: Complexes | None) -> None:
        longer = one.window >= other.window
        r1, d1, r2, d2 = (
            np.where(longer, getattr(a, name), getattr(b, name))
            for a, b in ((one, other), (other, one))
            for name in ("ratio", "delayed")
        )
        start = 1 / (1 + d2)
        step = start if echo is None else start * (1 + (1 - echo) * d2)
        self.echoes = None if echo is None else _geometric(1.0, echo, _MOST_POWERS)
        self.second = _geometric(1.0, -r2, _MOST_POWERS)
        # `first` holds the first clock's powers with the second expanded, then its powers with the
        # second closed, and last the value with both closed.
        self.first = np.empty((2 * _MOST_POWERS + 1, *r1.shape), dtype=complex)
        _geometric(1.0, -r1, _MOST_POWERS, self.first)
        _geometric(start, -r1 * step, _MOST_POWERS, self.first[_MOST_POWERS:])
        self.first[CLOSED] = start / (1 + d1 * step)

    def share(self, rows: Integers, i: Integers, j: Integers) -> Complexes:
        place = np.where((j == CLOSED) & (i != CLOSED), i + _MOST_POWERS, i)
        share = self.first[place, rows]
        at = np.flatnonzero(j > 0)
        rows, i, j = rows[at], i[at], j[at]
        if self.echoes is None:
            count = _CHOOSE[i + j, i, None]
        else:
            count = np.ones((len(at), share.shape[1]), dtype=complex)
            for n in range(1, np.minimum(i, j).max(initial=0) + 1):
                more = np.flatnonzero(np.minimum(i, j) >= n)
                ways = _CHOOSE[i[more], n, None] * _CHOOSE[j[more], n, None]
                count[more] += ways * self.echoes[n, rows[more]]
        share[at] *= self.second[j, rows] * count
        return share


def _geometric(start: Any, step: Complexes, count: int, table: Any = None) -> Complexes:
    """Fill the first axis of a new or a given `table` with start·stepⁿ, for n below `count`."""
    table = np.empty((count, *step.shape), dtype=complex) if table is None else table
    table[0] = start
    for n in range(1, count):
        np.multiply(table[n - 1], step, out=table[n])
    return table
