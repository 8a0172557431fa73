"""Fixings by numerical integration: from each to the one before, against the normal density.

The value is smooth on each side of the barrier, so Gauss-Legendre panels that meet there converge
geometrically. The last period, which holds the payoff's kink, is in closed form. Only the first
period depends on the spot, so trades that differ in nothing else share the rest.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.trades import Style, Trades
from pricing.kernels.grids.counting import Count
from pricing.kernels.grids.put import Put, position
from pricing.methods.sweeps import Sweep, SweepMethod
from pricing.numerics.arrays import Floats
from pricing.numerics.gaussian import normal_mass
from pricing.numerics.interruption import checkpoint
from pricing.numerics.quadrature import gauss

_PANEL = 7.5  # in deviations of one period, and also how far one period reaches
_DEVIATIONS = 6.8
_CUT_OFF = 3e-11  # the chance of passing that many
_SPOTS_AT_ONCE = 512


@dataclass(frozen=True, kw_only=True)
class Quadrature(SweepMethod):
    """`points` is the number of nodes in a panel, which spans 7.5 deviations of one period."""

    name = "quadrature"
    family = "integration"
    summary = "Integrates from each fixing to the one before, with panels that meet at the barrier."
    tolerance = 1e-8
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "fixings": frozenset({"consecutive", "cumulative"})
    }

    remedy = "Use monte_carlo."
    most_seconds = 5.0

    points: int = 20

    def __post_init__(self) -> None:
        checked_count("points", self.points, 8, 64)

    def sweep(self, trades: Trades) -> Sweep:
        panels, scale = _Panels(trades, self.points), trades.received()
        return Sweep(panels.seconds, lambda: (scale * panels.values(), scale * panels.error()))


class _Panels:
    """One contract from several spots, on panels numbered from the barrier."""

    def __init__(self, trades: Trades, points: int) -> None:
        trade = trades[0]
        self.put, self.count = Put.of(trade, trades.spot), Count.of(trade)
        starts = self.starts = self.put.starts
        self.points, self.knock_in = points, trade.knock > 0
        self.period = trade.maturity / self.count.fixings
        self.width = _PANEL * math.sqrt(self.period)
        far = float(np.abs(starts).max()) + self.put.reach(trade.maturity, 2 * _DEVIATIONS)
        self.barrier = min(max(position(trade, trade.barrier), -far), far)
        self._span = float(starts.min()) - self.barrier, float(starts.max()) - self.barrier

    @property
    def seconds(self) -> float:
        size = len(self._panels(self.count.fixings // 2)) * self.points * self.count.rows
        first = len(self._panels(1)) * self.points * len(self.starts)
        return 1e-3 + 2e-8 * first + self.count.fixings * (4e-5 + size * self.points * 4e-10)

    def values(self) -> Floats:
        """In the put's unit."""
        count = self.count
        if count.fixings == 1:
            return count.today(self._last_period(self.starts))
        rule, weights = self._rule()
        shift = self.put.drift * self.period / self.width
        blocks = {
            ahead: self._density(rule[:, None] + ahead * self.width - rule) * weights[:, None]
            for ahead in range(math.floor(shift) - 1, math.ceil(shift) + 2)
            if abs(ahead - shift) < 1.9
        }
        panels = self._panels(count.fixings - 1)
        table = self._last_period(self._nodes(panels, rule))
        for fixing in range(count.fixings - 1, 0, -1):
            checkpoint()
            beyond = np.repeat(np.array(panels) < 0, self.points).astype(float)
            table = count.fix(table, beyond, fixing)
            if fixing > 1:
                earlier = self._panels(fixing - 1)
                table, panels = self._back(table, blocks, panels, earlier), earlier
        nodes, row = self._nodes(panels, rule), count.today(table) * np.tile(weights, len(panels))
        pieces = np.array_split(self.starts, 1 + len(self.starts) // _SPOTS_AT_ONCE)
        return np.concatenate([self._density(nodes - piece[:, None]) @ row for piece in pieces])

    def error(self) -> float:
        """What the rule misses of a product of two periods' densities, once for each fixing."""
        rule, weights = self._rule()
        nodes = (rule + self.width * np.arange(-1, 2)[:, None]).ravel()
        offsets = nodes - np.linspace(0, self.width, 16)[:, None]
        masses = np.exp(-(offsets**2) / self.period) @ np.tile(weights, 3)
        defect = np.abs(masses / math.sqrt(math.pi * self.period) - 1).max()
        growth = math.exp(-self.put.rate * self.put.maturity)
        return float(growth * (_CUT_OFF + math.sqrt(self.count.fixings) * defect / 10))

    def _rule(self) -> tuple[Floats, Floats]:
        nodes, weights = gauss(self.points)
        return self.width * nodes, self.width * weights

    def _panels(self, fixing: int) -> range:
        """Those that the paths can be in at that fixing."""
        time = fixing * self.period
        mean, spread = self.put.drift * time, _DEVIATIONS * math.sqrt(time)
        low, high = self._span[0] + mean - spread, self._span[1] + mean + spread
        return range(math.floor(low / self.width), math.ceil(high / self.width))

    def _nodes(self, panels: range, rule: Floats) -> Floats:
        return np.ravel(self.barrier + self.width * np.array(panels)[:, None] + rule)

    def _density(self, move: Floats) -> Floats:
        """Discounted, for one period."""
        time = self.period
        exponent = -((move - self.put.drift * time) ** 2) / (2 * time) - self.put.rate * time
        return np.where(exponent > -80, np.exp(exponent), 0.0) / math.sqrt(2 * math.pi * time)

    def _back(self, table: Floats, blocks: dict[int, Floats], later: range, now: range) -> Floats:
        """Each panel draws on a few near it, by the same `blocks` wherever it is."""
        result = np.zeros((len(table), len(now), self.points))
        for ahead, block in blocks.items():
            drawn = (table.reshape(-1, self.points) @ block).reshape(len(table), -1, self.points)
            low, high = max(now.start, later.start - ahead), min(now.stop, later.stop - ahead)
            if low < high:
                source = slice(low + ahead - later.start, high + ahead - later.start)
                result[:, low - now.start : high - now.start] += drawn[:, source]
        return result.reshape(len(table), -1)

    def _last_period(self, y: Floats) -> Floats:
        """The table one period before maturity, from the payoff on each side of the barrier."""
        put, count, root = self.put, self.count, math.sqrt(self.period)
        paid = count.last_table(np.full(2, 1.0 * self.knock_in), np.full(2, 1.0 - self.knock_in))
        pays = (-np.inf, put.strike) if put.slope > 0 else (put.strike, np.inf)
        mean = y + put.drift * self.period
        ends = (np.clip([-np.inf, self.barrier, np.inf], *pays)[:, None] - mean) / root
        tilted = ends - put.slope * root
        log_forward = put.slope * (mean - put.strike + put.slope * self.period / 2)
        sides = normal_mass(ends[:2], ends[1:]) - normal_mass(tilted[:2], tilted[1:], log_forward)
        before = count.fix(paid, np.array([1.0, 0.0]), count.fixings)
        return np.asarray(math.exp(-put.rate * self.period) * before @ sides)
