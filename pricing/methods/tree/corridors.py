"""Every consecutive clock as a corridor: a range of prices with a boundary at one or both ends."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pricing.contracts.trades import Trade
from pricing.kernels.grids.put import NormalisedPut, position


@dataclass(frozen=True)
class Boundary:
    """One end of a corridor.

    An excursion beyond `level` triggers when it lasts `window`, or goes `touch` deep. Unlike a
    `Clock`, a boundary is in the put's coordinate, can be mirrored, and joins a clock and its touch
    level in one.
    """

    level: float
    window: float
    touch: float = math.inf

    def mirrored(self) -> Boundary:
        return replace(self, level=-self.level)


@dataclass(frozen=True)
class Corridor:
    """The range from `lower` to any `upper`, in which no clock runs.

    The spot is never above `upper`. If it is below `lower`, that clock has `remaining` to run.
    """

    put: NormalisedPut
    lower: Boundary
    upper: Boundary | None
    remaining: float

    @property
    def boundaries(self) -> list[Boundary]:
        return [self.lower, self.upper] if self.upper else [self.lower]

    @property
    def gap(self) -> float:
        """The distance between two levels that must both be on layers, or 0."""
        if self.upper:
            return self.upper.level - self.lower.level
        return self.lower.touch if math.isfinite(self.lower.touch) else 0.0


def corridors(trade: Trade, put: NormalisedPut) -> list[tuple[float, Corridor]]:
    """Knock-outs whose signed sum is the trade's: "both" is first + second - "either"."""
    first, *others = (
        Boundary(position(trade, clock.level), clock.window) for clock in trade.clocks
    )
    if not others:
        return [(1.0, _corridor(trade, put, first))]
    (other,) = others
    if trade.has_touch:
        second = _corridor(trade, put, other)
        either = _corridor(trade, put, replace(first, touch=first.level - other.level))
    else:
        second = _corridor(trade, put.mirrored(), other.mirrored())
        if other.level < 0:
            either = _corridor(trade, put.mirrored(), other.mirrored(), first.mirrored())
        else:
            either = _corridor(trade, put, first, other)
    if trade.needs_all:
        return [(1.0, _corridor(trade, put, first)), (1.0, second), (-1.0, either)]
    return [(1.0, either)]


def _corridor(
    trade: Trade, put: NormalisedPut, lower: Boundary, upper: Boundary | None = None
) -> Corridor:
    """Build a corridor, moving in or dropping levels out of reach so that the tree stays small."""
    remaining, extent = min(trade.remaining, put.maturity), put.truncation_range(put.maturity)
    level = put.within_reach(lower.level, remaining, put.maturity)
    touch = lower.touch - max(lower.level - level, 0.0)
    if touch > put.depth(level) + put.truncation_range(min(lower.window, put.maturity)):
        touch = math.inf
    if upper:
        far = upper.level > max(lower.level, 0.0) + extent
        upper = None if far or level < lower.level else upper
    return Corridor(put, Boundary(level, lower.window, touch), upper, trade.remaining)
