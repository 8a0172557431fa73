"""A payment with fixings under Black-Scholes, integrated back one period at a time.

There is a row of values for each state of the trigger's automaton. Each is smooth between the
levels, so Gauss-Legendre panels that meet there converge geometrically. What is paid at a fixing is
integrated in closed form, so the strike needs no panel's edge. The coordinate is x = ln(S/spot)/σ.
A payoff that grows with the price is counted in shares, so that every value is bounded.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from pricing.contracts.payments import Payment
from pricing.kernels.automaton import START, levels_of
from pricing.kernels.fixing_sweep import States, states_stepped, watched_fixings
from pricing.kernels.numeraire import Numeraire
from pricing.kernels.panels import Panels, Step
from pricing.numerics.arrays import Floats, log_ratio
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
        self.points, self.amounts = points, payment.amounts
        self.period, self.skipped = t.period, int(t.fixings_skipped)
        self.fixings = watched_fixings(t)
        self.width = _PANEL * math.sqrt(self.period)
        self.starts = log_ratio(payment.trades.spot, t.spot) / t.vol
        n = Numeraire.of(t)
        self.side, self.threshold = n.side, t.distance(n.threshold)
        self.drift, self.rate = t.drift + t.vol * n.in_shares, n.rate
        self.unit = n.unit(payment.trades.spot)
        # In the numeraire, the payoff is level + tilt·e^(slope·x).
        self.level, self.tilt, self.slope = n.level, n.tilt, n.power * t.vol
        self.levels = np.array([t.distance(level) for level in levels_of(t)])

    @property
    def seconds(self) -> float:
        """Roughly the CPU that `values` needs."""
        t = self.trade
        states = states_stepped(t)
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
        states = States(self.trade, self.amounts, every_maturity)
        moves, early, last = states.moves, states.early, states.last
        paid_today = self._paid(self.starts, (self.skipped + 1) * self.period)
        if every_maturity or self.fixings == 1:
            yield last[START] @ paid_today
        reach = np.array([self._reach(self.trade.maturity * s) for s in np.linspace(0, 1, 65) ** 2])
        margin = self.width / 2
        panels = Panels(
            reach.min() - margin, reach.max() + margin, self.levels, self.width, self.points
        )
        step = Step(panels, partial(self._density, time=self.period), self.drift * self.period)
        zones = np.searchsorted(panels.nodes, [-np.inf, *self.levels, np.inf])
        paid = self._paid(panels.nodes, self.period)

        def nodes(fixing: int) -> slice:
            if every_maturity:
                return panels.covering(-np.inf, np.inf)
            return panels.covering(*self._reach((self.skipped + fixing) * self.period))

        (rows, places), here = states.after(self.fixings - 1), nodes(self.fixings - 1)
        table = last[rows] @ paid[:, here]
        for fixing in range(self.fixings - 1, 0, -1):
            checkpoint()
            rows, earlier = states.after(fixing - 1)
            sources, places = places[moves[rows]], earlier
            before = np.empty((len(rows), table.shape[1]))
            bounds = np.clip(zones, here.start, here.stop) - here.start
            for zone, (low, high) in enumerate(pairwise(bounds)):
                before[:, low:high] = table[sources[:, zone], low:high]
            if every_maturity or fixing == 1:
                weighted = before[places[START]] * panels.weights[here]
                yield self._today(panels.nodes[here], weighted) + early[START] @ paid_today
            if fixing > 1:
                later, here = here, nodes(fixing - 1)
                table = step(before, later, here)
                paying = np.flatnonzero(early[rows].any(axis=1))
                table[paying] += early[rows[paying]] @ paid[:, here]

    def _density(self, move: Floats, time: float) -> Floats:
        """The discounted density of a move in x over `time`."""
        exponent = -((move - self.drift * time) ** 2) / (2 * time)
        scale = math.exp(-self.rate * time) / math.sqrt(2 * math.pi * time)
        return np.where(exponent > -80, np.exp(exponent), 0.0) * scale

    def _today(self, nodes: Floats, weighted: Floats) -> Floats:
        time = (self.skipped + 1) * self.period
        pieces = np.array_split(self.starts, 1 + len(self.starts) // _SPOTS_AT_ONCE)
        return np.concatenate(
            [self._density(nodes - piece[:, None], time) @ weighted for piece in pieces]
        )

    def _paid(self, points: Floats, time: float) -> Floats:
        """The value at each point of the payoff after `time`, by the zone in which it ends."""
        root, mean = math.sqrt(time), points + self.drift * time
        pays = (self.threshold, np.inf) if self.side > 0 else (-np.inf, self.threshold)
        ends = (np.clip([-np.inf, *self.levels, np.inf], *pays)[:, None] - mean) / root
        value = self.level * normal_mass(ends[:-1], ends[1:])
        if self.tilt:
            ends = ends - self.slope * root
            log_forward = self.slope * (mean + self.slope * time / 2)
            value += self.tilt * normal_mass(ends[:-1], ends[1:], log_forward)
        return np.asarray(math.exp(-self.rate * time) * value)

    def _reach(self, time: float) -> tuple[float, float]:
        """Where the paths can be after `time`."""
        mean, spread = self.drift * time, _DEVIATIONS * math.sqrt(time)
        return self.starts.min() + mean - spread, self.starts.max() + mean + spread
