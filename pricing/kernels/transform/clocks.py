"""Every excursion trigger as a signed sum of problems in which one clock pays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.trades import Clock, Trades
from pricing.numerics.arrays import Floats, log_ratio

# A window of zero is replaced by one whose effect, of the order of its root, is below rounding.
_SHORTEST = 1e-32
_LONGEST = 2.0  # any window past maturity acts like any other


class Clocks(NamedTuple):
    """Brownian motions that pay when a stay above 0 lasts `window`, or at a `touch` further up.

    A stay below -`gap` that lasts `other_window` ends the game unpaid. `touch` and `other_window`
    are infinite where there is none, and no problem has both. Time is measured in maturities, and
    space is ln(price/barrier)/σ in matching units, mirrored if need be so that the paying clock
    is above. `vol` and `right` carry the sign of that mirroring.
    """

    spot: Floats
    drift: Floats
    window: Floats
    remaining: Floats  # on the clock that is running at the spot, if one is
    touch: Floats
    other_window: Floats
    gap: Floats
    rate: Floats
    dividend: Floats
    vol: Floats
    strike: Floats
    right: Floats

    @property
    def has_touch(self) -> bool:
        return bool(self.touch.flat[0] < np.inf)

    @property
    def has_other(self) -> bool:
        return bool(self.other_window.flat[0] < np.inf)

    @property
    def decay(self) -> Floats:
        """r + m²/2: the discount rate once Girsanov's theorem has removed the drift."""
        return self.rate + self.drift * self.drift / 2


def decompose(trades: Trades) -> list[tuple[float, Clocks]]:
    """The signed problems whose values add up to the trigger's.

    "Either" is the sum over the clock that fills first. "Both" is first + second - either.
    """
    t = trades
    if len(t.clocks) == 1:
        return [(1, _clocks(t, t.clocks[0]))]
    first, second = t.clocks
    if t.has_touch:
        either = [race_clocks(t)]
    else:
        gap = _apart(t, first, second)
        either = [_clocks(t, first, second.window, gap), _clocks(t, second, first.window, gap)]
    if not t.needs_all:
        return [(1, each) for each in either]
    return [(1, _clocks(t, first)), (1, _clocks(t, second)), *((-1, each) for each in either)]


def race_clocks(trades: Trades) -> Clocks:
    """The timed clock of each trade, with its touch level."""
    timed, touch = trades.clocks
    return _clocks(trades, timed)._replace(touch=_apart(trades, timed, touch))


def _apart(t: Trades, first: Clock[Floats], second: Clock[Floats]) -> Floats:
    return np.abs(log_ratio(second.level, first.level)) / (t.vol * np.sqrt(t.maturity))


def _clocks(t: Trades, clock: Clock[Floats], other_window: Any = None, gap: Any = None) -> Clocks:
    side, level, window = clock.side, clock.level, clock.window
    root = side * np.sqrt(t.maturity)
    vol = t.vol * root
    none = np.full(len(t), np.inf)

    def share(duration: Any) -> Floats:
        return np.minimum(np.maximum(duration / t.maturity, _SHORTEST), _LONGEST)

    return Clocks(
        spot=log_ratio(t.spot, level) / vol,
        drift=t.drift * root,
        window=share(window),
        remaining=share(t.remaining),
        touch=none,
        other_window=none if other_window is None else share(other_window),
        gap=np.zeros(len(t)) if gap is None else gap,
        rate=t.rate * t.maturity,
        dividend=t.dividend * t.maturity,
        vol=vol,
        strike=log_ratio(t.strike, level) / vol,
        right=t.right * side,
    )
