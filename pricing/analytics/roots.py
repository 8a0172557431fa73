"""Every point at which a price, as a function of one term, equals a target."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.contracts.trades import FIXING_SLACK
from pricing.errors import PricingError
from pricing.numerics.arrays import Floats
from pricing.numerics.decimals import supported

_HALVINGS_TO_AN_EDGE = 6

Pricer = Callable[[Floats], tuple[Floats, Floats, PricingError | None]]
"""A function that returns prices and errors at some points, and the reason for any NaN price."""


class Search(NamedTuple):
    """The effort of a search: `points` in the scan, then (relative tolerance, most steps) pairs.

    `peak` is the pair for locating a turning point, and `root` the pair for locating a root.
    """

    points: int
    peak: tuple[float, int]
    root: tuple[float, int]
    is_noisy: bool = False


@dataclass(frozen=True)
class Solutions:
    """The result of `solve`: the values of a field at which the price equals the target.

    `roots` are in rising order and in the field's own unit. `lowest` and `highest` are the extreme
    prices that were found, and `message` gives the outcome in a sentence.
    """

    roots: tuple[float, ...]
    lowest: float
    highest: float
    message: str
    errors: tuple[float, ...] = ()
    """How far the price's own error could move each root."""

    def nearest(self, point: float) -> float:
        """The root that is nearest to a `point`, or NaN if there is none."""
        return min(self.roots, key=lambda root: abs(root - point), default=math.nan)


class PriceCurve:
    """The price against one field. It keeps every point that it prices, with NaN for a refusal."""

    def __init__(self, pricer: Pricer, search: Search, rounding: float, step: float = 0.0) -> None:
        """Prices closer than `rounding` are the same. With a `step`, points are multiples of it."""
        self.pricer, self.search, self.rounding, self.step = pricer, search, rounding, step
        self.refusal: PricingError | None = None
        self._priced: dict[float, tuple[float, float]] = {}

    def __call__(self, points: Floats) -> Floats:
        wanted = [self._snapped(point) for point in points.ravel().tolist()]
        if new := sorted(set(wanted) - self._priced.keys()):
            values, errors, refusal = self.pricer(np.array(new))
            self._priced.update(zip(new, zip(values, errors, strict=True), strict=True))
            self.refusal = refusal or self.refusal
        return np.reshape([self._priced[point][0] for point in wanted], points.shape)

    def known(self) -> tuple[Floats, Floats]:
        points = np.array(sorted(x for x, (price, _) in self._priced.items() if price == price))
        return points, self(points)

    def scan(self, points: Floats) -> None:
        """Price the range, up to the edges of what is refused, and at each peak and trough."""
        refused = np.isnan(self(points))
        if self.refusal and refused.all():
            raise self.refusal
        edges = np.flatnonzero(refused[:-1] != refused[1:])
        good, bad = points[edges + refused[edges]], points[edges + ~refused[edges]]
        for _ in range(_HALVINGS_TO_AN_EDGE):
            middle = (good + bad) / 2
            lost = np.isnan(self(middle))
            good, bad = np.where(lost, good, middle), np.where(lost, middle, bad)
        if not self.step:
            self._add_turning_points()

    def solutions(self, field: str, target: float) -> Solutions:
        """Where the price is the target, once the range has been scanned."""
        roots, jumps = self.crossings(target)
        points, prices = self.known()
        lowest, highest = float(prices.min()), float(prices.max())
        errors = tuple(map(self._error_of, roots))
        if roots:
            shown = " or ".join(
                f"{supported(*pair):.6g}" for pair in zip(roots, errors, strict=True)
            )
            message = f"The price is {target:.6g} at {field} = {shown}."
        else:
            jump = f" The price jumps past it near {field} = {jumps[0]:.6g}." if jumps else ""
            message = (
                f"No {field} gives a price of {target:.6g}.{jump} "
                f"Prices from {lowest:.6g} to {highest:.6g} are possible."
            )
        if self.refusal:
            message += (
                f" The search went from {points[0]:.6g} to {points[-1]:.6g}, and left out what the "
                f"method refuses: {self.refusal}"
            )
        return Solutions(tuple(roots), lowest, highest, message, errors)

    def crossings(self, target: float) -> tuple[list[float], list[float]]:
        """Return the points where the price equals the target, and those where it jumps past it."""
        from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

        points, prices = self.known()
        gaps, noise = prices - target, self._noise(points)
        # A noisy price that is merely within its error is no reason to stop short of a crossing.
        on_target = np.abs(gaps) <= (self.rounding if self.search.is_noisy else noise)
        signs = np.where(on_target, 0, np.sign(gaps))
        roots = _flat_roots(points, on_target)
        jumps: list[float] = []
        if (at := np.flatnonzero(signs[:-1] * signs[1:] < 0)).size:
            tolerance, steps = self.search.root
            found = find_root(
                lambda x: self(x) - target,
                (points[at], points[at + 1]),
                tolerances={"xrtol": tolerance, "xatol": self.step / 2 + 1e-300},
                maxiter=steps,
            )
            # A root misses by no more than the slope across what is left of its bracket.
            slopes = np.abs(np.diff(prices) / np.diff(points))[at] * (not self.step)
            slack = 10 * slopes * (found.bracket[1] - found.bracket[0])
            for point, miss, allowed in zip(
                found.x.tolist(), np.abs(found.f_x), slack, strict=True
            ):
                if np.isfinite(miss):
                    point = self._snapped(point)
                    is_root = miss <= allowed + 2 * self._noise(np.array([point]))[0]
                    (roots if is_root else jumps).append(point)
        if not roots and (np.abs(gaps) <= noise).any():
            roots = [float(points[np.where(np.abs(gaps) <= noise, np.abs(gaps), np.inf).argmin()])]
        return sorted(roots), jumps

    def _error_of(self, root: float) -> float:
        """Return a root's error: the price's error divided by the price's slope.

        The slope is taken to the nearest point whose price differs by clearly more than that error.
        """
        points, prices = self.known()
        at = np.abs(points - root).argmin()
        noise, gaps = self._noise(points[[at]])[0], np.abs(prices - prices[at])
        if self.step or not (clear := np.flatnonzero(gaps > 4 * noise)).size:
            return 0.0
        other = clear[np.abs(points[clear] - root).argmin()]
        return float(noise * abs(points[other] - points[at]) / gaps[other])

    def _snapped(self, point: float) -> float:
        """Round a point up to a multiple of `step`, as a window is to whole fixings."""
        return (
            max(math.ceil(point / self.step - FIXING_SLACK), 1) * self.step if self.step else point
        )

    def _noise(self, points: Floats) -> Floats:
        return self.rounding + np.array([self._priced[point][1] for point in points.tolist()])

    def _add_turning_points(self) -> None:
        """Locate and price each peak and trough, on whose two sides a pair of roots could hide."""
        from scipy.optimize.elementwise import find_minimum

        points, prices = self.known()
        rise = np.diff(prices)
        clear = np.maximum(np.abs(rise[:-1]), np.abs(rise[1:])) > self._noise(points)[1:-1]
        if (turns := np.flatnonzero((rise[:-1] * rise[1:] < 0) & clear)).size:
            scanned, (tolerance, steps) = set(self._priced), self.search.peak
            best = find_minimum(
                lambda x, flip: flip * self(x),
                (points[turns], points[turns + 1], points[turns + 2]),
                args=(-np.sign(rise[turns]),),
                tolerances={"xrtol": tolerance},
                maxiter=steps,
            )
            # The search's other points crowd the peak, where noise would pass for crossings.
            for point in self._priced.keys() - scanned - set(best.x.tolist()):
                del self._priced[point]


def _flat_roots(points: Floats, on_target: np.ndarray) -> list[float]:
    """Return one root for each run of points that are on the target.

    It is the run's first point, or its last if the run begins at the start of the range.
    """
    edges = np.diff(np.concatenate([[0], on_target, [0]]))
    starts, stops = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0) - 1
    return points[np.where(starts == 0, stops, starts)].tolist()
