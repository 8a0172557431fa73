"""One path in enough detail to draw, and what a contract and its variants make of it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from pricing.analytics.samples import DRAWN_STEPS, MOST_PATHS
from pricing.analytics.traces import Verdict, counted_verdict, timed_trace, verdict
from pricing.contracts.limits import checked_count
from pricing.contracts.option import Option
from pricing.contracts.trades import TIME_SLACK, Trade
from pricing.engine.inputs import single
from pricing.kernels.simulation.clocks import PathClock, clocks_of
from pricing.kernels.simulation.grid import TimeGrid
from pricing.kernels.simulation.jumps import Jumps
from pricing.kernels.simulation.monitoring import Monitoring, prices_at
from pricing.kernels.simulation.paths import Paths
from pricing.kernels.simulation.random_numbers import RandomStreams, checked_seed
from pricing.models import MODELS
from pricing.models.market import Market
from pricing.numerics.arrays import Floats


@dataclass(frozen=True)
class SamplePath:
    """A path from today to maturity, with a contract's clocks and payments along it.

    `times` are in years. They include every touch of a level on which the `verdict` rests.
    """

    times: Floats
    prices: Floats
    fixings: slice | None
    """Which entries of `times` and `prices` are fixings."""
    verdict: Verdict
    alternatives: dict[str, Verdict]
    """The verdicts of "plain", "consecutive" and "cumulative" triggers at the first level."""
    jumps: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """A row for each jump: its time, and the prices before and after it."""


def sample_path(option: Option, market: Market, *, seed: int = 0, index: int = 0) -> SamplePath:
    """Return one path of `simulate`, with its clocks. The levels and the windows do not change it.

    Args:
        option: The contract.
        market: The spot, the rates, the volatility and the model.
        seed: The seed, as for `simulate`.
        index: The path's number, from 0.

    Raises:
        InvalidInputError: An argument is malformed, or the contract holds an array.
        UnsupportedError: The path would need too many steps.
    """
    trade = single(option, market)
    streams = RandomStreams.for_paths(
        checked_seed(seed), checked_count("index", index, 0, MOST_PATHS), 1
    )
    grid = TimeGrid.of(trade, None, DRAWN_STEPS)
    path = grid.paths(trade, streams)
    own = _verdict(trade, path)
    alternatives = {name: _verdict(other, path) for name, other in alternatives_of(trade).items()}
    if trade.discrete:
        stride = grid.drawn_stride(trade)
        path, fixed = grid.paths(trade, streams, stride), slice(stride, None, stride)
        line = path.times, prices_at(trade, path.points[0])
    else:
        line, fixed = _with_touches(trade, path, own), None
    return SamplePath(*line, fixed, own, alternatives, _jumps(trade, path))


def _jumps(trade: Trade, path: Paths) -> Floats:
    """Return a row for each jump: its time, and the prices before and after it.

    A jump starts from the path's last point before it, plus any earlier jumps since that point.
    """
    model = MODELS[trade.model]
    if not model.is_jump_diffusion:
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
    prices = prices_at(trade, path.points[0])
    if trade.discrete:
        return counted_verdict(trade, path.times, prices)
    watched = Monitoring(trade, clocks_of(trade), path)
    traces = []
    for clock, on_path, (filled_at,) in zip(
        trade.clocks, watched.clocks, watched.filled, strict=True
    ):
        trace = timed_trace(trade, clock, _excursions(watched, on_path), float(filled_at))
        # The traced and the monitored fill times differ by rounding. The monitor's time decides.
        times = np.append(np.minimum(trace.times[:-1], filled_at), min(filled_at, trade.maturity))
        traces.append(replace(trace, times=times, filled_at=float(filled_at)))
    (when,), (price,) = watched.trigger_times, prices_at(trade, watched.trigger_points())
    return verdict(trade, traces, when, price, prices[-1])


def _excursions(watched: Monitoring, clock: PathClock) -> Floats:
    """Return the beginning and the end of each of a continuous clock's excursions, as rows."""
    if clock.window == 0 or watched.monitor is None:
        return np.empty((0, 2))
    excursions = watched.monitor.excursions(clock)
    lasts = excursions.end == watched.monitor.paths.horizon
    ends = np.where(lasts, watched.paths.horizon, excursions.end + watched.delay)
    return np.column_stack([excursions.begin + watched.delay, ends])


def _with_touches(trade: Trade, path: Paths, own: Verdict) -> tuple[Floats, Floats]:
    """The grid's times and prices, with the visits to each level that lie between them."""
    clocks = clocks_of(trade)
    watched = Monitoring(trade, clocks, path)
    monitor = watched.monitor
    times, prices = [path.times.ravel()], [prices_at(trade, path.points[0])]
    for clock, trace in zip(clocks, own.clocks, strict=True):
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
