"""One path in enough detail to draw, and what a contract and its variants make of it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from pricing.analytics.samples import DRAWN_STEPS, MOST_PATHS
from pricing.contracts.limits import checked_count
from pricing.contracts.option import Option
from pricing.contracts.trades import TIME_SLACK, Trade
from pricing.engine.inputs import single
from pricing.kernels.simulation import fixings
from pricing.kernels.simulation.clocks import PathClock, clocks_of
from pricing.kernels.simulation.grid import Grid
from pricing.kernels.simulation.jumps import Jumps
from pricing.kernels.simulation.monitoring import Monitoring, cash_flows, prices_at
from pricing.kernels.simulation.paths import Paths
from pricing.kernels.simulation.random_numbers import RandomStreams, checked_seed
from pricing.models import MODELS
from pricing.models.levy import Levy
from pricing.models.market import Market
from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class ClockTrace:
    """A clock along one path, in years. With fixings, each one beyond counts for a step."""

    barrier: float
    direction: str
    window: float
    """Zero for a level that need only be touched, whose reading is always zero too."""
    stays: Floats
    """A row for each stay beyond the barrier: its beginning and its end."""
    times: Floats
    readings: Floats
    """With `times`, the corners of the clock's graph. It stops when the clock fills."""
    filled_at: float
    """When it fills, or infinity."""
    averages: Floats | None = None
    """For an average: the mean today and at each fixing, NaN until there are enough closes. Its
    `readings` are the closes gathered so far, and its `stays` are where the mean is beyond."""


@dataclass(frozen=True)
class Verdict:
    """What one contract makes of a path. `trigger_time` is infinite if there is no trigger."""

    clocks: tuple[ClockTrace, ...]
    trigger_time: float
    payoff: float
    """All that is paid, not discounted."""
    paid_at_trigger: float = 0.0
    """The part of that which is paid at the trigger, on the price `trigger_price`."""
    trigger_price: float = math.nan


@dataclass(frozen=True)
class SamplePath:
    """A path from today to maturity, which passes through every touch that a verdict rests on."""

    times: Floats
    prices: Floats
    fixings: slice | None
    """Which entries of `times` and `prices` are fixings."""
    verdict: Verdict
    alternatives: dict[str, Verdict]
    """`plain`, `consecutive` and `cumulative`: those triggers on `barrier` and `window` alone."""
    jumps: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """A row for each jump: its time, and the prices before and after it."""


def sample_path(option: Option, market: Market, *, seed: int = 0, index: int = 0) -> SamplePath:
    """Path number `index` of `simulate`. The levels and the windows do not change it."""
    trade = single(option, market)
    streams = RandomStreams.for_paths(
        checked_seed(seed), checked_count("index", index, 0, MOST_PATHS), 1
    )
    grid = Grid.of(trade, None, DRAWN_STEPS)
    path = grid.paths(trade, streams)
    verdict = _verdict(trade, path)
    alternatives = {name: _verdict(other, path) for name, other in alternatives_of(trade).items()}
    if trade.discrete:
        stride = grid.drawn_stride(trade)
        path, fixed = grid.paths(trade, streams, stride), slice(stride, None, stride)
        line = path.times, prices_at(trade, path.points[0])
    else:
        line, fixed = _with_touches(trade, path, verdict), None
    return SamplePath(*line, fixed, verdict, alternatives, _jumps(trade, path))


def _jumps(trade: Trade, path: Paths) -> Floats:
    """Each starts from the path's last point before it, or from an earlier jump since that."""
    model = MODELS[trade.model]
    if not issubclass(model, Levy):
        return np.empty((0, 3))
    jumps = Jumps.of(model, trade, path.horizon, path.streams)
    (times,), (sizes,) = jumps.times, jumps.sizes
    at = np.searchsorted(path.times.ravel(), times) - trade.discrete
    earlier = np.cumsum(sizes) - sizes
    before = path.points[0, at] + earlier - earlier[np.searchsorted(at, at)]
    return np.column_stack([times, prices_at(trade, before), prices_at(trade, before + sizes)])


def alternatives_of(trade: Trade) -> dict[str, Trade]:
    one = trade.only(trade.clocks[0]) if trade.two_sided else trade
    return {
        "plain": one.changed(kind="consecutive", window=0.0, elapsed=0.0),
        "consecutive": one.changed(kind="consecutive"),
        "cumulative": one.changed(kind="cumulative"),
    }


def _verdict(trade: Trade, path: Paths) -> Verdict:
    clocks = clocks_of(trade)
    watched = Monitoring(trade, clocks, path)
    traces = []
    for clock, (filled_at,) in zip(clocks, watched.filled, strict=True):
        means = fixings.averages(trade, path, clock)[0] if trade.counts == "average" else None
        window, stays, corners = (
            _counted(trade, path, clock, means) if trade.discrete else _timed(watched, clock)
        )
        corners = corners[corners[:, 0] < filled_at]
        if filled_at < math.inf:
            before = [filled_at, corners[-1, 1]] if trade.discrete and len(corners) else []
            corners = np.concatenate([corners.ravel(), before, [filled_at, window]]).reshape(-1, 2)
        direction = "up" if clock.side > 0 else "down"
        times, readings = corners.T
        traces.append(
            ClockTrace(
                clock.barrier, direction, window, stays, times, readings, float(filled_at), means
            )
        )
    (early,), (late,) = cash_flows(watched)
    (when,), (price,) = watched.trigger_times, prices_at(trade, watched.trigger_points())
    return Verdict(tuple(traces), float(when), float(early + late), float(early), float(price))


def _timed(watched: Monitoring, clock: PathClock) -> tuple[float, Floats, Floats]:
    """A continuous clock's window, stays and corners."""
    maturity = watched.paths.horizon
    if clock.window == 0 or watched.monitor is None:
        return clock.window, np.empty((0, 2)), np.array([[0.0, 0.0], [maturity, 0.0]])
    stays = watched.monitor.excursions(clock)
    ends = np.where(stays.end == watched.monitor.paths.horizon, maturity, stays.end + watched.delay)
    stays = replace(stays, begin=stays.begin + watched.delay, end=ends)
    cumulative = not clock.resets
    opening = clock.window - stays.needed
    closing = opening + stays.end - stays.begin
    rest = np.where(cumulative | (stays.end == maturity), closing, 0.0)
    banked = (clock.window - clock.left) * cumulative
    corners = np.column_stack([stays.begin, opening, stays.end, closing, stays.end, rest])
    corners = np.vstack([[0.0, banked], corners.reshape(-1, 2)])
    corners = np.vstack([corners, [maturity, corners[-1, 1]]])
    return clock.window, np.column_stack([stays.begin, stays.end]), corners


def _counted(
    trade: Trade, path: Paths, clock: PathClock, means: Floats | None
) -> tuple[float, Floats, Floats]:
    """The same for a clock that counts fixings. A stay includes the step up to each of them."""
    step = float(path.times[1]) * (clock.window > 1 or not clock.resets)
    if means is None:
        beyond = fixings.beyond_at_fixings(trade, path, clock)[0]
        readings = fixings.readings(trade, path, clock)[0] * step
    else:
        beyond = clock.side * (means - clock.barrier) >= 0
        gathered = (
            np.maximum(np.arange(len(means)) - trade.fixings_skipped, 0) + clock.window - clock.left
        )
        readings = np.minimum(gathered, clock.window) * step
    turns = np.flatnonzero(np.diff(beyond[1:], prepend=False, append=False))
    at = np.union1d(np.flatnonzero(np.diff(readings)) + 1, [0, len(readings) - 1])
    corners = np.column_stack([np.repeat(path.times[at], 2)[1:], np.repeat(readings[at], 2)[:-1]])
    return clock.window * step, path.times[turns].reshape(-1, 2), corners


def _with_touches(trade: Trade, path: Paths, verdict: Verdict) -> tuple[Floats, Floats]:
    """The grid's times and prices, with the visits to each level that lie between them."""
    clocks = clocks_of(trade)
    watched = Monitoring(trade, clocks, path)
    monitor = watched.monitor
    times, prices = [path.times.ravel()], [prices_at(trade, path.points[0])]
    for clock, trace in zip(clocks, verdict.clocks, strict=True):
        marks = [trace.filled_at] if clock.window == 0 else trace.stays.ravel().tolist()
        if monitor and clock is clocks[0] and clock.level in monitor.visits:
            marks += (watched.delay + monitor.visits[clock.level].first[:1]).tolist()
        inside = np.unique([mark for mark in marks if watched.delay < mark < trade.maturity])
        if path.times.ndim > 1:  # a jump passes a level without a visit
            inside = inside[
                np.abs(inside[:, None] - times[0]).min(axis=1) > TIME_SLACK * trade.maturity
            ]
        times.append(inside)
        prices.append(np.full(len(inside), clock.barrier))
    order = np.argsort(np.concatenate(times), kind="stable")
    return np.concatenate(times)[order], np.concatenate(prices)[order]
