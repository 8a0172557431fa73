"""The volatility, barrier or window at which an option has a wanted price."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.limits import checked_choice
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade
from pricing.engine.batch import cost_of_trades, price_trades
from pricing.engine.inputs import single
from pricing.errors import InvalidInputError
from pricing.methods import first_choice
from pricing.methods.base import Method
from pricing.models.market import Market
from pricing.numerics.arrays import Floats

SOLVABLE = ("vol", "barrier", "window")
_FINE_SCAN, _COARSE_SCAN = 160, 12
_FAR = 8.0  # standard deviations, beyond which a barrier no longer matters
_NOISE = 1e-11

Pricer = Callable[[Floats], tuple[Floats, Floats]]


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
    """Solve one trade for its `vol`, `barrier` or `window`, over the field's whole range.

    The price need not be monotonic, so the range is scanned and each turning point located before
    the roots are bracketed. Where the price jumps past the target there is no root, and where it
    rests on the target over a range, the root given is one end of that range.
    """
    checked_choice("field", field, SOLVABLE)
    if not isinstance(target, int | float | np.floating) or not 0 <= target < np.inf:
        raise InvalidInputError("target", f"target is {target!r}. Give a finite price, 0 or more.")
    trade = single(option, market)
    exact = _is_exact(trade, method)
    pricer = _pricer(trade, field, getattr(option.trigger, "window2", None) is None, method)
    points = _scan(trade, field, _FINE_SCAN if exact else _COARSE_SCAN)
    prices, errors = pricer(points)
    noise = _NOISE * trade.spot + errors.max()
    in_steps = trade.discrete and field == "window"
    if not in_steps:
        points, prices = _with_turning_points(pricer, points, prices, noise, exact)
    gaps = prices - target
    signs = np.where(np.abs(gaps) <= (noise if exact or in_steps else 0.0), 0, np.sign(gaps))
    roots = _resting_points(points, signs)
    jumps: list[float] = []
    crossed = np.flatnonzero(signs[:-1] * signs[1:] < 0)
    if len(crossed):
        bracket = points[crossed], points[crossed + 1]
        found = _crossings(pricer, bracket, target, trade if in_steps else None, exact)
        for point, miss in zip(*found, strict=True):
            (roots if miss <= 10 * noise else jumps).append(point)
    lowest, highest = float(prices.min()), float(prices.max())
    roots.sort()
    return Solutions(
        tuple(roots), lowest, highest, _message(field, target, roots, jumps, lowest, highest)
    )


def estimate_solve_seconds(option: Option, market: Market, method: str | Method = "auto") -> float:
    """Roughly the seconds of CPU that `solve` needs, found without doing that work."""
    trade = single(option, market)
    # The scan over volatility is the dearest, and one over the window leaves a settled trade.
    open_ended = trade.changed(window=min(trade.window, trade.maturity / 2) or trade.maturity / 2)
    vols = _scan(trade, "vol", _FINE_SCAN if _is_exact(trade, method) else _COARSE_SCAN)
    return 2 * cost_of_trades(open_ended.batch(len(vols)).changed(vol=vols), method)


def _is_exact(trade: Trade, method: str | Method) -> bool:
    chosen = first_choice(trade.batch(), method)
    return chosen is not None and chosen.family == "analytic"


def _pricer(trade: Trade, field: str, tied: bool, method: str | Method) -> Pricer:
    moved = (field, "window2") if field == "window" and tied else (field,)

    def pricer(points: Floats) -> tuple[Floats, Floats]:
        copies = trade.batch(points.size)
        results = price_trades(copies.changed(**dict.fromkeys(moved, points.ravel())), method)
        if results.problems:
            raise results.problems[min(results.problems)]
        return results.value.reshape(points.shape), np.nan_to_num(results.error)

    return pricer


def _scan(t: Trade, field: str, count: int) -> Floats:
    """Points over the field's range, closer together where the price changes faster."""
    if field == "vol":
        return np.geomspace(FIELDS["vol"].limit.low, FIELDS["vol"].limit.high, count)
    if field == "window":
        longest = t.maturity + t.elapsed
        windows = np.append(longest * np.linspace(0, 1, count) ** 2, longest * 1.01 + 1e-9)
        if t.discrete and t.maturity > 0:
            step = t.maturity / t.observations
            windows = np.maximum(np.ceil(windows / step - 1e-9), 1) * step
        return np.unique(windows)
    spread = t.vol * np.sqrt(t.maturity)
    reach = _FAR * spread + (abs(t.drift) + t.vol) * t.vol * t.maturity + 1e-6
    levels = t.spot * np.exp(reach * np.sinh(np.linspace(-3, 3, count | 1)) / np.sinh(3))
    if "barrier2" in t.numbers:
        below_second = t.clocks[1].side > 0
        levels = np.minimum(levels, t.barrier2) if below_second else np.maximum(levels, t.barrier2)
    return np.unique(levels)


def _with_turning_points(
    pricer: Pricer, points: Floats, prices: Floats, noise: float, exact: bool
) -> tuple[Floats, Floats]:
    """Add each peak and trough, on whose two sides a pair of roots could otherwise hide."""
    from scipy.optimize.elementwise import find_minimum  # slow to import, and seldom needed

    rise = np.diff(prices)
    clear = np.maximum(np.abs(rise[:-1]), np.abs(rise[1:])) > noise
    turns = np.flatnonzero((rise[:-1] * rise[1:] < 0) & clear)
    if not len(turns):
        return points, prices
    flip = -np.sign(rise[turns])
    best = find_minimum(
        lambda x, flip: flip * pricer(x)[0],
        (points[turns], points[turns + 1], points[turns + 2]),
        args=(flip,),
        tolerances={"xrtol": 1e-7 if exact else 1e-2},
        maxiter=40 if exact else 4,
    )
    found = np.isfinite(best.f_x)
    merged, first = np.unique(np.append(points, best.x[found]), return_index=True)
    return merged, np.append(prices, (flip * best.f_x)[found])[first]


def _resting_points(points: Floats, signs: Floats) -> list[float]:
    """One point of each run of scanned points that are on the target: its inner end."""
    edges = np.diff(np.concatenate([[0], signs == 0, [0]]))
    starts, stops = np.flatnonzero(edges > 0), np.flatnonzero(edges < 0) - 1
    return points[np.where(starts == 0, stops, starts)].tolist()


def _crossings(
    pricer: Pricer, bracket: tuple[Floats, Floats], target: float, steps: Trade | None, exact: bool
) -> tuple[list[float], list[float]]:
    """Where the price passes the target in each bracket, and by how much it misses it there."""
    from scipy.optimize.elementwise import find_root

    step = steps.maturity / steps.observations if steps else 0.0
    found = find_root(
        lambda x: pricer(x)[0] - target,
        bracket,
        tolerances={"xrtol": 1e-14 if exact else 1e-6, "xatol": step / 2 + 1e-300},
        maxiter=100 if exact else 20,
    )
    points = [steps.fixings_in(x) * step if steps else x for x in found.x.tolist()]
    return points, np.abs(found.f_x).tolist()


def _message(
    field: str, target: float, roots: list[float], jumps: list[float], lowest: float, highest: float
) -> str:
    if roots:
        return f"The price is {target:.6g} at {field} = {' or '.join(f'{x:.6g}' for x in roots)}."
    jump = f" The price jumps past it near {field} = {jumps[0]:.6g}." if jumps else ""
    return (
        f"No {field} gives a price of {target:.6g}.{jump} "
        f"Prices from {lowest:.6g} to {highest:.6g} are possible."
    )
