"""The volatility, barrier or window at which an option has a wanted price."""

import sys
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.limits import checked_choice, checked_real
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.engine.inputs import single
from pricing.errors import PricingError
from pricing.methods import first_choice
from pricing.methods.base import Method
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

SOLVABLE = ("vol", "barrier", "window")
_FAR = 8.0  # standard deviations, beyond which a barrier no longer matters
_ROUNDING = 1e-11  # of what is received
_HALVINGS_TO_AN_EDGE = 6


class _Search(NamedTuple):
    """The points of the scan, and the relative tolerance and most steps of each search."""

    points: int
    peak: tuple[float, int]
    root: tuple[float, int]


_BY_FAMILY = {
    "analytic": _Search(160, (1e-7, 40), (1e-14, 100)),
    "integration": _Search(24, (1e-5, 20), (1e-12, 60)),
    "spectral": _Search(16, (1e-3, 8), (1e-8, 20)),
}
_NOISY = _Search(12, (1e-2, 4), (1e-6, 20))


@dataclass(frozen=True)
class Solutions:
    """Every value of the field that gives the target, in order, and the range of prices."""

    roots: tuple[float, ...]
    lowest: float
    highest: float
    message: str


def solve(
    option: Option, market: Market, field: str, target: float, method: str | Method = "auto"
) -> Solutions:
    """Solve one trade for its `vol`, `barrier` or `window`, wherever the method prices it.

    The price need not be monotonic, so the range is scanned and each turning point located before
    the roots are bracketed. Where the price jumps past the target there is no root, and where it
    rests on the target over a range, the root given is one end of that range.
    """
    checked_choice("field", field, SOLVABLE)
    target = checked_real(
        "target", target, 0, sys.float_info.max, "Give a finite price, 0 or more."
    )
    trade = single(option, market)
    tied = field == "window" and getattr(option.trigger, "window2", 0) is None
    curve = _Curve(trade, (field, "window2") if tied else (field,), method)
    curve.scan()
    roots, jumps = curve.crossings(target)
    points, prices = curve.known()
    lowest, highest = float(prices.min()), float(prices.max())
    if roots:
        message = (
            f"The price is {target:.6g} at {field} = {' or '.join(f'{x:.6g}' for x in roots)}."
        )
    else:
        jump = f" The price jumps past it near {field} = {jumps[0]:.6g}." if jumps else ""
        message = (
            f"No {field} gives a price of {target:.6g}.{jump} "
            f"Prices from {lowest:.6g} to {highest:.6g} are possible."
        )
    if curve.refusal:
        message += (
            f" The search went from {points[0]:.6g} to {points[-1]:.6g}, and left out what the "
            f"method refuses: {curve.refusal}"
        )
    return Solutions(tuple(roots), lowest, highest, message)


def estimate_solve_seconds(option: Option, market: Market, method: str | Method = "auto") -> float:
    """Roughly the seconds of CPU that `solve` needs, found without doing that work."""
    trade = single(option, market)
    # The scan over volatility costs the most, and one over the window leaves a settled trade.
    open_ended = trade.changed(window=min(trade.window, trade.maturity / 2) or trade.maturity / 2)
    vols = _scan(trade, "vol", _search(trade, method).points)
    return 2 * cost_of_trades(open_ended.batch(len(vols)).changed(vol=vols), method)


def _search(trade: Trade, method: str | Method) -> _Search:
    return _BY_FAMILY.get(getattr(first_choice(trade.batch(), method), "family", ""), _NOISY)


class _Curve:
    """The price against one field. It keeps every point that it prices, with NaN for a refusal."""

    def __init__(self, trade: Trade, moved: tuple[str, ...], method: str | Method) -> None:
        self.trade, self.moved, self.method = trade, moved, method
        self.search = _search(trade, method)
        self.rounding = _ROUNDING * trade.received()
        in_steps = trade.discrete and moved[0] == "window" and trade.maturity > 0
        self.step = trade.maturity / trade.observations if in_steps else 0.0
        self.refusal: PricingError | None = None
        self._priced: dict[float, tuple[float, float]] = {}

    def __call__(self, points: Floats) -> Floats:
        wanted = [self._snapped(point) for point in points.ravel().tolist()]
        if new := sorted(set(wanted) - self._priced.keys()):
            trades = self.trade.batch(len(new)).changed(**dict.fromkeys(self.moved, np.array(new)))
            found = price_trades(trades, self.method)
            self._priced.update(
                zip(new, zip(found.value, np.nan_to_num(found.error), strict=True), strict=True)
            )
            self.refusal = next(iter(found.problems.values()), self.refusal)
        return np.reshape([self._priced[point][0] for point in wanted], points.shape)

    def known(self) -> tuple[Floats, Floats]:
        points = np.array(sorted(x for x, (price, _) in self._priced.items() if price == price))
        return points, self(points)

    def scan(self) -> None:
        """Price the range, up to the edges of what is refused, and at each peak and trough."""
        points = _scan(self.trade, self.moved[0], self.search.points)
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

    def crossings(self, target: float) -> tuple[list[float], list[float]]:
        """Where the price is the target, and where it jumps past it."""
        from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

        points, prices = self.known()
        gaps, noise = prices - target, self._noise(points)
        # A noisy price that is merely within its error is no reason to stop short of a crossing.
        on_target = np.abs(gaps) <= (self.rounding if self.search is _NOISY else noise)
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

    def _snapped(self, point: float) -> float:
        """With fixings, a window is a whole number of them."""
        return self.trade.fixings_in(point) * self.step if self.step else point

    def _noise(self, points: Floats) -> Floats:
        return self.rounding + np.array([self._priced[point][1] for point in points.tolist()])

    def _add_turning_points(self) -> None:
        """A pair of roots could otherwise hide on the two sides of a peak."""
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


def _scan(t: Trade, field: str, count: int) -> Floats:
    """Points over the field's range, closer together where the price changes faster."""
    if field == "vol":
        return np.geomspace(FIELDS["vol"].limit.low, FIELDS["vol"].limit.high, count)
    if field == "window":
        longest = t.maturity + t.elapsed
        longest += len(t.recent) * t.maturity / t.observations if t.recent else 0.0
        return np.unique(np.append(longest * np.linspace(0, 1, count) ** 2, longest * 1.01 + 1e-9))
    spread = t.vol * np.sqrt(t.maturity)
    reach = _FAR * spread + (abs(t.drift) + t.vol) * t.vol * t.maturity + 1e-6
    levels = t.spot * np.exp(reach * np.sinh(np.linspace(-3, 3, count | 1)) / np.sinh(3))
    if "barrier2" in t.numbers:
        levels = (np.minimum if t.clocks[1].side > 0 else np.maximum)(levels, t.barrier2)
    return np.unique(levels)


def _flat_roots(points: Floats, on_target: np.ndarray) -> list[float]:
    """One point of each run of points that are on the target: its inner end."""
    edges = np.diff(np.concatenate([[0], on_target, [0]]))
    starts, stops = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0) - 1
    return points[np.where(starts == 0, stops, starts)].tolist()
