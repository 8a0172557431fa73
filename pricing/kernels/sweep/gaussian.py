"""The stepper for Black-Scholes: a period's normal density, integrated on Gauss-Legendre panels.

Values are smooth between the levels, so panels that meet there converge geometrically. What is paid
at a fixing is integrated in closed form, so the strike needs no panel's edge. The coordinate is
x = ln(S/spot)/σ. A payoff that grows with the price is counted in shares, so that every value is
bounded.
"""

import math
from functools import cache, cached_property, partial

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import ndtr

from pricing.contracts.trades import Trades
from pricing.kernels.numeraire import Numeraire
from pricing.kernels.sweep.automaton import levels_of
from pricing.kernels.sweep.panels import Panels, Step
from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.numerics.arrays import Floats, Integers, log_ratio
from pricing.numerics.gaussian import normal_mass
from pricing.numerics.quadrature import gauss
from pricing.numerics.work import seconds_for

# A panel is this many standard deviations of one period wide. A move is truncated near there.
_PANEL = 7.5
_SPOTS_AT_ONCE = 512


class GaussianStepper(Stepper):
    """A stepper on Gauss-Legendre panels, for trades that differ only in the spot.

    A panel has `order` nodes. The panels extend `deviations` standard deviations from the spots.
    """

    def __init__(self, trades: Trades, order: int, deviations: float) -> None:
        self.trade = t = trades[0]
        self.order, self.deviations, self.period = order, deviations, t.period
        self.width = _PANEL * math.sqrt(self.period)
        self.starts = log_ratio(trades.spot, t.spot) / t.vol
        self.numeraire = Numeraire.of(t)
        self.drift = t.drift + t.vol * self.numeraire.in_shares
        self.unit = self.numeraire.unit(trades.spot)
        self.levels = np.array([t.distance(level) for level in levels_of(t)])

    def seconds(self, fixings: int, rows: float) -> float:
        life, order = self.trade.maturity, self.order
        nodes = (
            order * (np.ptp(self.starts) + 1.47 * self.deviations * math.sqrt(life)) / self.width
        )
        every = nodes + order * abs(self.drift) * life / self.width
        values = fixings * rows * nodes
        return seconds_for(
            call=1,
            quadrature_weight=every * (len(self.starts) + 3 * order),
            sweep_step=fixings,
            sweep_value=values,
            quadrature_product=values * order * len(self.levels),
        )

    def error(self, fixings: int, paid_early: bool) -> Floats:
        """Bound the error for one unit of the payoff, at each spot.

        The bound has two parts: the paths that leave the panels, and the quadrature's error on a
        product of two periods' densities, accumulated over the fixings.
        """
        rule, weights = (self.width * each for each in gauss(self.order))
        nodes = (rule + self.width * np.arange(-1, 2)[:, None]).ravel()
        offsets = nodes - np.linspace(0, self.width, 16)[:, None]
        masses = np.exp(-(offsets**2) / self.period) @ np.tile(weights, 3)
        defect = np.abs(masses / math.sqrt(math.pi * self.period) - 1).max()
        life = max(self.trade.maturity, self.trade.paid_from)
        growth = max(math.exp(-self.numeraire.rate * life), 1.0 * paid_early)
        share = 6 * ndtr(-self.deviations) + math.sqrt(fixings) * defect / 10
        return np.asarray(growth * abs(self.numeraire.level) * self.unit * share)

    @cached_property
    def panels(self) -> Panels:
        lows, highs = self._truncation_range(self.trade.maturity * np.linspace(0, 1, 65) ** 2)
        low, high = lows.min() - self.width / 2, highs.max() + self.width / 2
        return Panels(low, high, self.levels, self.width, self.order)

    @cached_property
    def points(self) -> Floats:
        return self.panels.nodes

    @cached_property
    def weights(self) -> Floats:
        return self.panels.weights

    def nodes(self, fixing: int) -> slice:
        return self._nodes[fixing]

    def step(self, table: Floats) -> Floats:
        every = slice(0, len(self.points))
        return self._back(table, every, every)

    def back(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        now = self._nodes[fixing - 1]
        table = self._back(table, self._nodes[fixing], now)
        if paid:
            table[paid[0]] += paid[1] @ self._paid_a_period_later[:, now]
        return table

    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        pieces = np.array_split(self.starts, 1 + len(self.starts) // _SPOTS_AT_ONCE)
        values = np.hstack([table @ self._masses(piece, fixing).T for piece in pieces])
        if paid:
            values[paid[0]] += paid[1] @ self._paid(self.starts, self.trade.time_of(fixing))
        return values

    def payoff(self) -> Floats:
        """The payoff at each node."""
        return self.numeraire.payoff(self.trade, self.trade.vol * self.points)

    def interpolated(self, table: Floats, nodes: slice, rows: Integers, points: Floats) -> Floats:
        """Interpolate each of the table's `rows` at its own column of `points`.

        The points of a column lie close together, so one panel's polynomial serves them all.
        """
        edges, order = self.panels.edges, self.order
        panel = np.searchsorted(edges, points[0]) - 1
        panel = np.clip(panel, nodes.start // order, nodes.stop // order - 1)
        values = table[rows[:, None], (panel * order - nodes.start)[:, None] + np.arange(order)]
        local = 2 * (points - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        series = values @ _to_series(order)
        return np.asarray(chebyshev.chebval(local, series.T, tensor=False))

    def delayed_payoff(self, years: float) -> Floats:
        return np.asarray(self._paid(self.points, years).sum(axis=0))

    def forward(self, masses: Floats, fixing: int) -> Floats:
        earlier, now = self._nodes[fixing - 1], self._nodes[fixing]
        return self._forward(masses / self.weights[earlier], earlier, now) * self.weights[now]

    def first_masses(self, fixing: int) -> Floats:
        return np.asarray(self._masses(self.starts[:1], fixing)[0])

    @cached_property
    def _nodes(self) -> list[slice]:
        times = self.period * np.arange(self.trade.observations + 1)
        return self.panels.covering(*self._truncation_range(times))

    @cached_property
    def _back(self) -> Step:
        return Step(self.panels, partial(self._density, time=self.period), self.drift * self.period)

    @cached_property
    def _forward(self) -> Step:
        mean = -self.drift * self.period
        return Step(self.panels, lambda move: self._density(-move, self.period), mean)

    @cached_property
    def _paid_a_period_later(self) -> Floats:
        return self._paid(self.points, self.period)

    def _masses(self, starts: Floats, fixing: int) -> Floats:
        """For each start, the discounted probability mass of each node at a fixing."""
        nodes, time = self._nodes[fixing], self.trade.time_of(fixing)
        return self._density(self.points[nodes] - starts[:, None], time) * self.weights[nodes]

    def _density(self, move: Floats, time: float) -> Floats:
        """The discounted density of a move in x over `time`."""
        exponent = -((move - self.drift * time) ** 2) / (2 * time)
        scale = math.exp(-self.numeraire.rate * time) / math.sqrt(2 * math.pi * time)
        return np.where(exponent > -80, np.exp(exponent), 0.0) * scale

    def _paid(self, points: Floats, time: float) -> Floats:
        """The value at each point of the payoff after `time`, by the zone in which it ends."""
        t, n = self.trade, self.numeraire
        root, mean, slope = math.sqrt(time), points + self.drift * time, n.power * t.vol
        pays = n.paying_range(t.distance(n.threshold))
        ends = (np.clip([-np.inf, *self.levels, np.inf], *pays)[:, None] - mean) / root
        value = n.level * normal_mass(ends[:-1], ends[1:])
        if n.tilt:
            ends = ends - slope * root
            value += n.tilt * normal_mass(ends[:-1], ends[1:], slope * (mean + slope * time / 2))
        return np.asarray(math.exp(-n.rate * time) * value)

    def _truncation_range(self, times: Floats) -> tuple[Floats, Floats]:
        """The lowest and the highest points at which the paths can be after each time."""
        mean, spread = self.drift * times, self.deviations * np.sqrt(times)
        return self.starts.min() + mean - spread, self.starts.max() + mean + spread


@cache
def _to_series(order: int) -> Floats:
    """The matrix from a row of values at a panel's nodes to its Chebyshev series."""
    return np.asarray(np.linalg.inv(chebyshev.chebvander(2 * gauss(order)[0] - 1, order - 1)).T)
