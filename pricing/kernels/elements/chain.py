"""A trade's model and payoff on a mesh, where the price is in effect a Markov chain."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev
from scipy.linalg import expm
from scipy.special import ndtr

from pricing.contracts.trades import Trade, Trades
from pricing.kernels.elements.mesh import ElementMesh, element_edges
from pricing.kernels.numeraire import Numeraire
from pricing.kernels.sweep.automaton import levels_of
from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.models import MODELS
from pricing.models.base import OneFactor
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for

# An element at a level is _SIZE standard deviations wide. Elsewhere it is wider by _GROWTH times
# its distance from the level.
_SIZE, _GROWTH = 2.4, 0.9
_BRIEFEST = 1e-8  # Times below this fraction of the life would make the matrix too stiff.
# A continuous law is also read just after the clock can first fill, so its shortest time is divided
# by this.
_SOON_AFTER = 16
_FREQUENCIES_A_DEGREE = 150
_MOST_NODES = 700
_DEGREES = (7, 9, 11, 13, 16, 20, 26)  # These are the elements' degrees, by resolution from 0.


class ElementChain(Stepper):
    """The model's generator and the payoff on a mesh that serves the trade at each of `spots`.

    The mesh leaves out the tails beyond `tail_probability`. With `for_law` it is made fine enough
    for the law of the trigger time.
    """

    def __init__(
        self,
        model: type[OneFactor],
        trade: Trade,
        spots: Floats,
        degree: int,
        tail_probability: float,
        for_law: bool,
    ) -> None:
        t, self.model, self.trade = trade, model, trade
        self.numeraire, self.starts = Numeraire.of(t), model.points(t, spots)
        self.shortest = _shortest_time(t) / (_SOON_AFTER if for_law and not t.discrete else 1)
        life = max(t.maturity, t.paid_from)
        lowest, highest = (
            model.points(t, spot)
            + model.reach(
                t.changed(spot=spot, vol=model.vol_at(t, spot), maturity=life),
                self.numeraire.in_shares,
                tail_probability,
            )[end]
            for end, spot in enumerate((spots.min(), spots.max()))
        )
        margin, floor = math.sqrt(t.maturity), model.floor(t)
        low, high = max(lowest - margin, floor), highest + margin
        self.reaches_zero = low == floor
        # A level that no path reaches is moved to the edge of the truncation range.
        nearest = min(max(lowest, low + 1e-3 * margin), self.starts.min())
        self.levels = np.clip(model.points(t, np.array(levels_of(t))), nearest, highest)
        self.strike = float(model.points(t, self.numeraire.threshold))
        self.mesh = ElementMesh(self._edges(low, high), degree)
        self.unit = self.numeraire.unit(spots)

    @cached_property
    def points(self) -> Floats:
        return self.mesh.nodes

    @cached_property
    def weights(self) -> Floats:
        return self.mesh.weights

    def seconds(self, fixings: int, rows: float) -> float:
        """Roughly the seconds of CPU for a sweep, or infinity if the mesh is too large."""
        nodes = len(self.points)
        if nodes > _MOST_NODES:
            return math.inf
        return seconds_for(
            call=5,
            factorisation=2 * nodes**3,
            sweep_step=fixings,
            matrix_product=fixings * rows * nodes**2,
        )

    @cached_property
    def generator(self) -> Floats:
        """The generator matrix, with discounting.

        Both ends absorb, except a price of zero with the share as numeraire, which is never
        reached.
        """
        t, mesh, in_shares = self.trade, self.mesh, self.numeraire.in_shares
        matrix = mesh.diffusion(self.model.drift(t, mesh.nodes, in_shares))
        if self.model.is_jump_diffusion:
            matrix += self._jumps()
        matrix[[-1] if self.reaches_zero and in_shares else [0, -1]] = 0.0
        return matrix - self.numeraire.rate * np.eye(len(matrix))

    @cached_property
    def above(self) -> Floats:
        shares = [self.mesh.projected(np.ones_like, level, np.inf) for level in self.levels]
        return np.round(shares, 10)

    @cached_property
    def paid(self) -> Floats:
        ends = np.clip([-np.inf, *self.levels, np.inf], *self.numeraire.paying_range(self.strike))
        rows = np.array([self.mesh.projected(self._legs, *zone) for zone in pairwise(ends)])
        # An absorbed path gets exactly this payoff.
        rows[0, 0] = self.payoff_at(self.mesh.nodes[0])
        return rows

    def payoff_at(self, point: float) -> float:
        side, unstruck = self.numeraire.side, self.numeraire.threshold < 1e-300
        pays = unstruck or side * (point - self.strike) > 0
        return float(self._legs(np.array(point))) if pays else 0.0

    def step(self, table: Floats) -> Floats:
        return table @ self._period.T

    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        return self.with_payments(table, paid, fixing) @ self._first(fixing).T

    def delayed_payoff(self, years: float) -> Floats:
        return np.asarray(self.over(years) @ self.paid.sum(axis=0))

    def forward(self, masses: Floats, fixing: int) -> Floats:
        return masses @ self._period

    def first_masses(self, fixing: int) -> Floats:
        return np.asarray(self._first(fixing)[0])

    def over(self, time: float) -> Floats:
        """The matrix that takes values back by `time`."""
        return expm(self.generator * time)

    @cached_property
    def _period(self) -> Floats:
        return self.over(self.trade.period)

    def _first(self, fixing: int) -> Floats:
        """The matrix that takes the values at a fixing to today's values at the spots."""
        time = self.trade.time_of(fixing)
        first = self._period if time == self.trade.period else self.over(time)
        return self.mesh.reader(self.starts) @ first

    def _legs(self, points: Floats) -> Floats:
        t, n = self.trade, self.numeraire
        if not n.tilt:
            return n.level + 0 * points
        return n.level + n.tilt * (self.model.prices(t, points) / t.spot) ** n.power

    def _edges(self, low: float, high: float) -> Floats:
        """Place the elements' edges, to follow each kink at a level or the strike as it drifts."""
        t = self.trade
        soonest = self.shortest if t.paid_at == "trigger" else t.maturity
        times = t.maturity * np.linspace(0, 1, 33) ** 2
        kinks = [(level, self.shortest) for level in self.levels] + [(self.strike, soonest)]
        places, sizes = [], []
        for place, first in kinks:
            if low < place < high:
                drift = self.model.drift(t, max(place, self.starts.min()), self.numeraire.in_shares)
                places.append(place - drift * times)
                sizes.append(_SIZE * np.sqrt(np.maximum(times, first)))
        places.append(np.linspace(self.starts.min(), self.starts.max(), len(times)))
        sizes.append(np.full(len(times), _SIZE * math.sqrt(t.maturity)))
        if self.reaches_zero:  # Near zero the value is a fractional power of the distance.
            places.append(np.array([low]))
            sizes.append(np.array([math.sqrt(t.maturity) / 200]))
        apart = np.diff(self.levels, prepend=-np.inf) > 1e-3 * math.sqrt(self.shortest)
        fixed = [low, *self.levels[apart], high]
        return element_edges(fixed, np.concatenate(places), np.concatenate(sizes), _GROWTH)

    def _jumps(self) -> Floats:
        """The jumps' part of the generator, as a Fourier series of the model's exponent.

        The exponent tends to a constant at high frequencies, and that part goes on the diagonal.
        """
        t, mesh, tilt = self.trade, self.mesh, -1j * self.numeraire.in_shares
        width = mesh.edges[-1] - mesh.edges[0]
        highest = (2 + mesh.degree / 2) / math.sqrt(self.shortest)
        count = min(highest * width / (2 * np.pi) + 8, _FREQUENCIES_A_DEGREE * mesh.degree)
        u = 2 * np.pi * np.arange(int(count)) / width
        exponent = self.model.exponent(t, u / t.vol + tilt) - self.model.exponent(t, tilt)
        limit = exponent[-len(u) // 8 :].real.mean()
        rest = 2 * (exponent - limit) / width * ndtr(22 * (0.75 - u / u[-1]))
        rest[0] /= 2
        kept = np.max(np.flatnonzero(np.abs(rest) * width > 1e-12), initial=0) + 1
        matrix = limit * np.diag(mesh.weights)
        for block in np.array_split(np.arange(kept), 1 + kept // 256):
            transforms = mesh.transforms(u[block])
            weighted = rest[block, None] * transforms
            matrix += weighted.real.T @ transforms.real + weighted.imag.T @ transforms.imag
        return matrix / mesh.weights[:, None]


def _shortest_time(t: Trade) -> float:
    """The shortest time over which a kink at a level is smoothed, which sizes the elements."""
    if t.discrete:
        return min(t.period, t.first_watched)
    life = t.maturity - t.watch_from
    times = t.maturity / 4, t.window, t.remaining, life - t.window, life - t.remaining, t.watch_from
    return min(time for time in times if time > _BRIEFEST * t.maturity)


def chains_for(
    trades: Trades, resolution: int, tail_probability: float, for_law: bool
) -> tuple[list[ElementChain], Floats]:
    """Build chains for trades that differ only in the spot, and each trade's weights on them.

    Under a local volatility each spot has its own dynamics, as `vol` is the volatility there. The
    price is smooth in them, so a long curve is interpolated from a few chains.
    """
    t, model = trades[0], MODELS[trades.model]
    assert issubclass(model, OneFactor)
    vols, weights = _interpolation_nodes(model.vol_at(trades, t.spot), resolution)
    degree = _DEGREES[resolution]
    chains = [
        ElementChain(model, t.changed(vol=v), trades.spot, degree, tail_probability, for_law)
        for v in vols
    ]
    return chains, weights


def varying_terms(trades: Trades) -> tuple[str, ...]:
    """The terms besides the spot in which the trades of `chains_for` may differ."""
    local = np.any(MODELS[trades.model].vol_at(trades, 2 * trades.spot) != trades.vol)
    return ("vol",) if local and np.ptp(trades.spot) else ()


def _interpolation_nodes(vols: Floats, resolution: int) -> tuple[Floats, Floats]:
    """Volatilities to price, and a row of weights on them for each of `vols`."""
    logs = np.round(np.log(vols / vols[0]), 12)
    distinct = np.unique(logs)
    middle, half = (distinct[-1] + distinct[0]) / 2, np.ptp(distinct) / 2
    count = math.ceil(2 + (5 + 1.5 * resolution) / math.asinh(np.pi / 4 / max(half, 1e-9)))
    if len(distinct) <= count:
        return vols[0] * np.exp(distinct), 1.0 * (logs[:, None] == distinct)
    nodes = chebyshev.chebpts1(count)
    wanted, known = (chebyshev.chebvander(x, count - 1) for x in ((logs - middle) / half, nodes))
    return vols[0] * np.exp(middle + half * nodes), wanted @ np.linalg.inv(known)
