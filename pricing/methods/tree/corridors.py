"""Every consecutive clock as a corridor: a range of prices with a wall at one or both ends."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from pricing.grids.put import Put, position
from pricing.trades import Trade


@dataclass(frozen=True)
class Wall:
    """A stay beyond `level` triggers when it lasts `window`, or goes `touch` deep."""

    level: float
    window: float
    touch: float = math.inf

    def mirrored(self) -> Wall:
        return replace(self, level=-self.level)


@dataclass(frozen=True)
class Corridor:
    """The spot is never above `upper`. Below `lower`, its clock has `remaining` to run."""

    put: Put
    lower: Wall
    upper: Wall | None
    remaining: float

    @property
    def walls(self) -> list[Wall]:
        return [self.lower, self.upper] if self.upper else [self.lower]

    @property
    def gap(self) -> float:
        """The distance between two levels that must both be on layers, or 0."""
        if self.upper:
            return self.upper.level - self.lower.level
        return self.lower.touch if math.isfinite(self.lower.touch) else 0.0


def corridors(trade: Trade) -> list[tuple[float, Corridor]]:
    """Knock-outs whose signed sum is the trade's: "both" is first + second - "either"."""
    put, barrier = Put.of(trade), position(trade, trade.barrier)
    first = Wall(barrier, trade.window)
    if trade.kind in ("consecutive", "cumulative"):
        return [(1.0, _corridor(trade, put, first))]
    if trade.kind.startswith("hit"):
        touch = Wall(position(trade, trade.barrier2), 0.0)
        either = _corridor(trade, put, replace(first, touch=barrier - touch.level))
        second = _corridor(trade, put, touch)
    else:
        upper = Wall(position(trade, trade.upper_barrier), trade.window2)
        second = _corridor(trade, put.mirrored(), upper.mirrored())
        if upper.level < 0:
            either = _corridor(trade, put.mirrored(), upper.mirrored(), first.mirrored())
        else:
            either = _corridor(trade, put, first, upper)
    if trade.kind.endswith("max"):
        return [(1.0, _corridor(trade, put, first)), (1.0, second), (-1.0, either)]
    return [(1.0, either)]


def _corridor(trade: Trade, put: Put, lower: Wall, upper: Wall | None = None) -> Corridor:
    """With the levels that are out of reach drawn in, so that the tree stays small."""
    remaining, reach = min(trade.remaining, put.maturity), put.reach(put.maturity)
    level = put.within_reach(lower.level, remaining, put.maturity)
    touch = lower.touch - max(lower.level - level, 0.0)
    if touch > max(level, 0.0) + put.reach(min(lower.window, put.maturity)):
        touch = math.inf
    if upper:
        far = upper.level > max(lower.level, 0.0) + reach
        upper = None if far or level < lower.level else upper
    return Corridor(put, Wall(level, lower.window, touch), upper, trade.remaining)
