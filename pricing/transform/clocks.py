"""Every excursion trigger as a signed sum of problems in which one clock pays."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from pricing.arrays import Floats
from pricing.trades import Trades, log_ratio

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
    if t.kind == "consecutive":
        return [(1, stay_clocks(t))]
    if t.kind == "hit_min":
        return [(1, race_clocks(t))]
    if t.kind == "hit_max":
        touch = _clocks(t, t.direction, t.barrier2, 0.0)
        return [(1, stay_clocks(t)), (1, touch), (-1, race_clocks(t))]
    gap = log_ratio(t.upper_barrier, t.barrier) / (t.vol * np.sqrt(t.maturity))
    below, above = (-1.0, t.barrier, t.window), (1.0, t.upper_barrier, t.window2)
    either = [_clocks(t, *below, t.window2, gap), _clocks(t, *above, t.window, gap)]
    if t.kind == "two_sided_max":
        return [(1, _clocks(t, *below)), (1, _clocks(t, *above)), (-1, either[0]), (-1, either[1])]
    return [(1, either[0]), (1, either[1])]


def stay_clocks(trades: Trades) -> Clocks:
    """The one clock of each trade, with no touch level."""
    return _clocks(trades, trades.direction, trades.barrier, trades.window)


def race_clocks(trades: Trades) -> Clocks:
    """The one clock of each trade, with `barrier2` as its touch level."""
    t = trades
    touch = t.direction * log_ratio(t.barrier2, t.barrier) / (t.vol * np.sqrt(t.maturity))
    return stay_clocks(t)._replace(touch=touch)


def _clocks(
    t: Trades, side: Any, level: Floats, window: Any, other_window: Any = None, gap: Any = None
) -> Clocks:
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
