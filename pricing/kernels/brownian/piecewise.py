"""Functions of time, in windows, held as one polynomial a panel, and their convolutions.

A solution of the delayed equation starts afresh like a power of √(t - n) at each whole number n,
so the first panels are single windows with that root as their variable. Each restart is smoother
than the last, and after `ROOT_PANELS` windows plain panels of growing length take over.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from pricing.numerics.arrays import Floats, Integers
from pricing.numerics.quadrature import gauss

ROOT_PANELS = 8
EDGES = np.concatenate([np.arange(ROOT_PANELS), np.rint(ROOT_PANELS * 2 ** (np.arange(35) / 2))])
HORIZON = float(EDGES[-1])
"""The last panel ends here, at about a million windows."""
_LENGTHS = np.diff(EDGES)

Rule = tuple[Floats, Floats]


def panel_of(times: Floats | float) -> Integers:
    """The panel of each time. An edge belongs to the panel that it ends."""
    return np.clip(np.searchsorted(EDGES, times) - 1, 0, len(_LENGTHS) - 1)


def nodes(panels: int, order: int) -> Floats:
    """The times at which a function is sampled, one row for each of the first `panels`."""
    x = gauss(order)[0]
    rooted = np.arange(panels)[:, None] < ROOT_PANELS
    return EDGES[:panels, None] + _LENGTHS[:panels, None] * np.where(rooted, x * x, x)


@cache
def to_chebyshev(order: int) -> Floats:
    """The matrix that turns a panel's samples into Chebyshev coefficients."""
    return np.linalg.inv(chebyshev.chebvander(2 * gauss(order)[0] - 1, order - 1)).astype(float)


@cache
def _to_powers(order: int) -> Floats:
    """The matrix that turns Chebyshev coefficients into those of the powers."""
    columns = [chebyshev.cheb2poly(row) for row in np.eye(order)]
    return np.array([np.pad(column, (0, order - len(column))) for column in columns]).T


def _place(panel: Integers, offset: Floats) -> Floats:
    """The variable of `panel`, from 0 to 1, at `offset` after its start."""
    share = np.clip(offset / _LENGTHS[panel], 0.0, 1.0)
    return np.where(panel < ROOT_PANELS, np.sqrt(share), share)


@dataclass(frozen=True)
class Pieces:
    """A rule for ∫₀ᵗ p(t - lag) w(lag) d lag. Each row is a piece on which both are smooth."""

    owner: Integers  # This is the index of the time that the piece belongs to.
    panel: Integers
    place: Floats  # This is the panel's variable at each node.
    lag: Floats
    weight: Floats


def pieces(times: Floats, marks: Floats, rule: Rule) -> Pieces:
    """Cut each time's integral at the panels' edges and at its row of `marks`.

    The marks are lags. The integral runs from a lag of 0 to the largest of them.
    """
    longest = np.clip(marks.max(axis=-1), 0.0, np.maximum(times, 0.0))[:, None]
    edges = times[:, None] - EDGES[: int(panel_of(times.max(initial=0.0))) + 2]
    marks = np.broadcast_to(marks, (len(times), marks.shape[-1]))
    cuts = np.sort(np.clip(np.concatenate([marks, edges], axis=1), 0.0, longest), axis=1)
    owner, column = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    near, far, time = cuts[owner, column], cuts[owner, column + 1], times[owner]
    panel = panel_of(time - (near + far) / 2)
    offset = time - EDGES[panel]
    high, low = _place(panel, offset - near), _place(panel, offset - far)
    # A piece can be far shorter than its distance from the panel's start, so its width and its
    # lags are built from far - near and never as a difference of places.
    rooted = panel < ROOT_PANELS
    slope = np.where(rooted, 2 * high, _LENGTHS[panel])[:, None]
    width = ((far - near) / np.where(rooted, high + low, _LENGTHS[panel]))[:, None]
    back = width * rule[0]
    bend = back * rooted[:, None]
    lag = near[:, None] + back * (slope - bend)
    return Pieces(owner, panel, high[:, None] - back, lag, width * rule[1] * (slope - 2 * bend))


@dataclass(frozen=True)
class PiecewisePolynomial:
    """A function of time that is zero up to 0. On the first panel `pole`/√t is added to it."""

    powers: Floats  # Each panel has a column of polynomial coefficients.
    pole: float = 0.0

    @classmethod
    def through(cls, samples: Floats, pole: float = 0.0) -> "PiecewisePolynomial":
        """The curve with these values at `nodes`."""
        order = samples.shape[1]
        # The matrices are applied in turn, since their product would magnify rounding.
        return cls(_to_powers(order) @ (to_chebyshev(order) @ samples.T), pole)

    def __call__(self, times: Floats) -> Floats:
        panel = panel_of(times)
        place = _place(panel, np.where(times > 0, times - EDGES[panel], 1.0))
        return np.where(times > 0, self._at(panel, place[:, None])[:, 0], 0.0)

    def integrals(self, parts: Pieces, weight: Callable[[Floats], Floats]) -> Floats:
        """The integral over each piece of the curve at t - lag times `weight` at the lag."""
        values = self._at(parts.panel, parts.place)
        values *= weight(parts.lag)
        totals: Floats = np.einsum("ij,ij->i", values, parts.weight)
        return totals

    def _at(self, panel: Integers, place: Floats) -> Floats:
        x = 2 * place - 1
        values = np.zeros_like(x)
        for coefficient in self.powers[::-1, panel, None]:
            values *= x
            values += coefficient
        if self.pole:
            values[panel == 0] += self.pole / place[panel == 0]
        return values
