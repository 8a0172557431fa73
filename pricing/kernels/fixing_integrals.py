"""A payment under fixings, integrated from each to the one before against the normal density.

There is a row of values for each state of the trigger's automaton. Each is smooth between the
levels, so Gauss-Legendre panels that meet there converge geometrically. What is paid at a fixing is
integrated in closed form, so the strike needs no panel's edge. The coordinate is x = ln(S/spot)/σ.
A payoff that grows with the price is counted in shares, so that every value is bounded.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pricing.contracts.payments import Payment
from pricing.contracts.payoffs import PAYOFFS
from pricing.kernels.automaton import NEVER, START, TRIGGERED, automaton_of, count_states, levels_of
from pricing.numerics.arrays import Floats, Integers, log_ratio
from pricing.numerics.gaussian import normal_mass
from pricing.numerics.interruption import checkpoint
from pricing.numerics.quadrature import gauss

_PANEL = 7.5  # in deviations of one period, and also how far one period reaches
_DEVIATIONS = 6.8
_CUT_OFF = 3e-11  # the chance of passing that many
_SPOTS_AT_ONCE = 512


class FixingIntegrals:
    """For a payment on trades that differ only in the spot. `points` is the nodes in a panel."""

    def __init__(self, payment: Payment, points: int) -> None:
        self.trade = t = payment.trades[0]
        self.points, self.amounts = points, [float(amount[0]) for amount in payment[1:]]
        self.period, self.skipped = t.maturity / t.observations, int(t.fixings_skipped)
        self.fixings = int(t.observations) - self.skipped
        self.width = _PANEL * math.sqrt(self.period)
        self.starts = log_ratio(payment.trades.spot, t.spot) / t.vol
        shares, cash, self.side, threshold = PAYOFFS[t.payoff].legs(t)
        self.threshold = t.distance(threshold)
        # In the numeraire, the payoff is level + tilt·e^(slope·x).
        if shares > 0:
            self.drift, self.rate, self.unit = t.drift + t.vol, t.dividend, payment.trades.spot
            self.level, self.tilt, self.slope = shares, cash / t.spot, -t.vol
        else:
            self.drift, self.rate, self.unit = t.drift, t.rate, np.ones(len(self.starts))
            self.level, self.tilt, self.slope = cash, shares * t.spot, t.vol
        self.levels = np.array([t.distance(level) for level in levels_of(t)])

    @property
    def seconds(self) -> float:
        """Roughly the CPU that `values` needs."""
        t = self.trade
        states = count_states(t, self.fixings)
        if t.counts == "cumulative":  # only the counts that can be reached, and can still fill
            states = 2 + states * max(1 - states / (self.fixings + 1), 0.0)
        nodes = self.points * (np.ptp(self.starts) + 10 * math.sqrt(t.maturity)) / self.width
        every = nodes + self.points * abs(self.drift) * t.maturity / self.width
        each = 6e-5 + states * nodes * (4e-9 + self.points * 2e-10 * len(self.levels))
        return 1e-3 + 3e-8 * every * (len(self.starts) + 3 * self.points) + self.fixings * each

    def values(self) -> Floats:
        """Today's value at each spot."""
        *_, today = self._sweep(every_maturity=False)
        return self.unit * today

    def values_by_maturity(self) -> Floats:
        """The same, with a row for a maturity at each watched fixing in turn."""
        return self.unit * np.array(list(self._sweep(every_maturity=True)))

    def error(self) -> Floats:
        """What the rule misses of a product of two periods' densities, once for each fixing."""
        rule, weights = (self.width * each for each in gauss(self.points))
        nodes = (rule + self.width * np.arange(-1, 2)[:, None]).ravel()
        offsets = nodes - np.linspace(0, self.width, 16)[:, None]
        masses = np.exp(-(offsets**2) / self.period) @ np.tile(weights, 3)
        defect = np.abs(masses / math.sqrt(math.pi * self.period) - 1).max()
        growth = max(math.exp(-self.rate * self.trade.maturity), 1.0 * (self.amounts[0] > 0))
        size = growth * abs(self.level) * max(self.amounts) * self.unit
        return np.asarray(size * (_CUT_OFF + math.sqrt(self.fixings) * defect / 10))

    def _sweep(self, every_maturity: bool) -> Iterator[Floats]:
        """Today's values with all the fixings, and first, if asked, with each smaller number."""
        moves, first, needs = automaton_of(self.trade, self.fixings)
        at_trigger, if_triggered, if_not = self.amounts
        live = np.arange(len(moves))[:, None] > NEVER
        early = at_trigger * (live & (moves == TRIGGERED))
        last = early + np.where(moves == TRIGGERED, if_triggered, if_not)
        paid_today = self._paid(self.starts, (self.skipped + 1) * self.period)
        if every_maturity or self.fixings == 1:
            yield last[START] @ paid_today
        edges = self._edges()
        rule, weights = gauss(self.points)
        nodes = (edges[:-1, None] + np.diff(edges)[:, None] * rule).ravel()
        weights = (np.diff(edges)[:, None] * weights).ravel()
        zones, paid = (
            np.searchsorted(nodes, [-np.inf, *self.levels, np.inf]),
            self._paid(nodes, self.period),
        )
        step = _Step(edges, nodes, weights, self)

        def states(fixing: int) -> Integers:
            """Those that matter just after that watched fixing. Any other is as good as NEVER."""
            wanted = (first <= fixing) & (needs <= self.fixings - fixing)
            return np.flatnonzero(every_maturity | wanted | ~live[:, 0])

        def panels(fixing: int) -> range:
            time = (self.skipped + fixing) * self.period
            low, high = np.searchsorted(edges, self._reach(time))
            return (
                range(len(edges) - 1)
                if every_maturity
                else range(max(low - 1, 0), min(high, len(edges) - 1))
            )

        rows, span = states(self.fixings - 1), panels(self.fixings - 1)
        table = last[rows] @ paid[:, span.start * self.points : span.stop * self.points]
        for fixing in range(self.fixings - 1, 0, -1):
            checkpoint()
            place = np.full(len(moves), NEVER)
            place[rows] = np.arange(len(rows))
            rows = states(fixing - 1) if fixing > 1 else np.arange(START + 1)
            here = slice(span.start * self.points, span.stop * self.points)
            before = np.empty((len(rows), table.shape[1]))
            for zone, (low, high) in enumerate(
                pairwise(np.clip(zones, here.start, here.stop) - here.start)
            ):
                before[:, low:high] = table[place[moves[rows, zone]], low:high]
            if every_maturity or fixing == 1:
                yield (
                    self._today(nodes[here], before[START] * weights[here])
                    + early[START] @ paid_today
                )
            if fixing > 1:
                later, span = span, panels(fixing - 1)
                table = step(before, later, span)
                if (paying := np.flatnonzero(early[rows].any(axis=1))).size:
                    table[paying] += (
                        early[rows[paying]]
                        @ paid[:, span.start * self.points : span.stop * self.points]
                    )

    def density(self, move: Floats, time: float) -> Floats:
        """Discounted."""
        exponent = -((move - self.drift * time) ** 2) / (2 * time)
        scale = math.exp(-self.rate * time) / math.sqrt(2 * math.pi * time)
        return np.where(exponent > -80, np.exp(exponent), 0.0) * scale

    def _today(self, nodes: Floats, weighted: Floats) -> Floats:
        time = (self.skipped + 1) * self.period
        pieces = np.array_split(self.starts, 1 + len(self.starts) // _SPOTS_AT_ONCE)
        return np.concatenate(
            [self.density(nodes - piece[:, None], time) @ weighted for piece in pieces]
        )

    def _paid(self, points: Floats, time: float) -> Floats:
        """The value at each point of the payoff after `time`, by the zone in which it ends."""
        root, mean = math.sqrt(time), points + self.drift * time
        pays = (self.threshold, np.inf) if self.side > 0 else (-np.inf, self.threshold)
        ends = (np.clip([-np.inf, *self.levels, np.inf], *pays)[:, None] - mean) / root
        value = self.level * normal_mass(ends[:-1], ends[1:])
        if self.tilt:
            ends, log_forward = (
                ends - self.slope * root,
                self.slope * (mean + self.slope * time / 2),
            )
            value += self.tilt * normal_mass(ends[:-1], ends[1:], log_forward)
        return np.asarray(math.exp(-self.rate * time) * value)

    def _reach(self, time: float) -> tuple[float, float]:
        """Where the paths can be after `time`."""
        mean, spread = self.drift * time, _DEVIATIONS * math.sqrt(time)
        return self.starts.min() + mean - spread, self.starts.max() + mean + spread

    def _edges(self) -> Floats:
        """Equal panels, but for those between two levels, which are shortened to fit."""
        life = self.trade.maturity
        reach = np.array([self._reach(life * share) for share in np.linspace(0, 1, 65) ** 2])
        low, high = reach.min() - self.width / 2, reach.max() + self.width / 2
        first, *others = [level for level in self.levels if low < level < high] or [low]
        last = others[0] if others else first
        below = first - self.width * np.arange(math.ceil((first - low) / self.width), 0, -1)
        between = np.linspace(first, last, math.ceil((last - first) / self.width), endpoint=False)
        above = last + self.width * np.arange(math.ceil((high - last) / self.width) + 1)
        return np.concatenate([below, between, above])


class _Step:
    """One period back. Each panel draws on a few neighbours, through a block of its own."""

    def __init__(
        self, edges: Floats, nodes: Floats, weights: Floats, owner: FixingIntegrals
    ) -> None:
        count, self.points = len(edges) - 1, owner.points
        shift, reach = owner.drift * owner.period, 0.9 * owner.width
        panel = np.arange(count)
        # Beyond the ends, the panels are counted as if they went on.
        more = owner.width * np.arange(1, 3 + abs(shift) // owner.width + 1)
        extended = np.concatenate([edges[0] - more[::-1], edges, edges[-1] + more])
        lows, highs = np.searchsorted(
            extended, [edges[:-1] + shift - reach, edges[1:] + shift + reach]
        ) - len(more)
        self.low, high = int((lows - 1 - panel).min()), int((highs - panel).max())
        self.neighbours = high - self.low
        drawn = (panel[:, None] + self.low) * self.points + np.arange(self.neighbours * self.points)
        drawn = np.clip(
            drawn, 0, len(nodes) - 1
        )  # values past the ends are 0, whatever their weight
        moves = nodes[drawn][:, :, None] - nodes.reshape(count, 1, self.points)
        self.blocks = owner.density(moves, owner.period) * weights[drawn][:, :, None]

    def __call__(self, table: Floats, later: range, now: range) -> Floats:
        """From rows of values on the panels `later` to those on the panels `now`."""
        size, start = self.points, now.start + self.low
        padded = np.zeros((len(table), (len(now) + self.neighbours - 1) * size))
        low, high = max(start, later.start), min(start + padded.shape[1] // size, later.stop)
        if low < high:
            padded[:, (low - start) * size : (high - start) * size] = table[
                :, (low - later.start) * size : (high - later.start) * size
            ]
        windows = sliding_window_view(padded, self.neighbours * size, axis=1)[:, ::size]
        result = np.empty((len(table), len(now), size))
        np.matmul(
            windows.swapaxes(0, 1), self.blocks[now.start : now.stop], out=result.swapaxes(0, 1)
        )
        return result.reshape(len(table), -1)
