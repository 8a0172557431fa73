"""How each input is moved for a Greek, and how far it may go before the price has a kink."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pricing.contracts.fields import DATED_FIELDS
from pricing.contracts.trades import Trades
from pricing.engine.edge_cases import is_triggered
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Mask, log_ratio
from pricing.numerics.differences import BumpScales

_NARROWEST = 1e-6

Breakpoint = tuple[Floats, Floats]
"""The offset to a kink or a jump, and the side from which a point exactly on it is differenced."""


@dataclass(frozen=True)
class Bump:
    """How one input is bumped.

    `axis` gives the scales and limits of the bump. `move` takes the trades, an offset for each, and
    a mask of those whose `window2` moves with `window`, and returns the bumped trades.
    """

    axis: Callable[[Trades], BumpScales]
    move: Callable[[Trades, Floats, Mask], Trades]


def _between(
    scale: Floats, breakpoints: list[Breakpoint], layer: Floats | None = None
) -> BumpScales:
    below, above = np.full((2, len(scale)), np.inf)
    for offset, side in breakpoints:
        ahead = (offset > 0) | ((offset == 0) & (side < 0))
        above = np.where(ahead, np.minimum(above, offset), above)
        below = np.where(ahead, below, np.minimum(below, -offset))
    return BumpScales(scale, scale if layer is None else layer, below, above)


def _levels(t: Trades) -> list[Breakpoint]:
    """Return ln(level/spot) for each clock. A shared level takes the side of the first clock."""
    first = t.clocks[0]
    return [
        (log_ratio(c.level, t.spot), np.where(c.level == first.level, first.side, c.side))
        for c in t.clocks
    ]


def _price_axis(t: Trades, breakpoints: list[Breakpoint]) -> BumpScales:
    """Return the scales of a bump in ln(price).

    Next to a level the option's value bends over σ√t, where t is the shortest time that matters.
    """
    levels = _levels(t)
    if t.discrete:
        time = np.minimum(t.maturity, 4 * t.maturity / t.observations)
    else:
        on_clock = (t.direction * levels[0][0] <= 0) | t.two_sided
        times = np.array([t.maturity - t.window, np.where(on_clock, t.remaining, 0.0)])
        time = np.where(times > 0, times, t.maturity).min(axis=0)
    nearest = np.abs([offset for offset, _ in levels]).min(axis=0)
    layer = np.maximum(t.vol * np.sqrt(time), nearest / 2)
    scale = np.clip(t.vol * np.sqrt(t.maturity), _NARROWEST, 1.0)
    return _between(scale, breakpoints, np.clip(layer, _NARROWEST, scale))


def _spot_axis(t: Trades) -> BumpScales:
    # Between fixings a barrier is no breakpoint, unless it decides whose clock `elapsed` is on.
    free = t.discrete and not t.two_sided
    return _price_axis(t, _levels(t)[1 if free else 0 :])


def _barrier_axis(t: Trades) -> BumpScales:
    breakpoints = []
    to_spot = log_ratio(t.spot, t.barrier)
    if "barrier2" in t.numbers:
        to_second = log_ratio(t.barrier2, t.barrier)
        breakpoints.append((to_second, -t.clocks[1].side))
        # With the spot and both levels at one price, the barrier can only move away from the other.
        to_spot = np.where((to_spot == 0) & (to_second == 0), np.inf, to_spot)
    if not t.discrete or t.two_sided:
        breakpoints.append((to_spot, -t.direction))
    if t.counts != "average":  # a recent close starts or stops counting as the barrier passes it
        breakpoints += [
            (log_ratio(close, t.barrier), -t.direction) for close in set(t.recent or ())
        ]
    return _price_axis(t, breakpoints)


def _window_axis(t: Trades) -> BumpScales:
    """The price jumps where a running clock is just full or just fills, and bends at T and T/2."""
    up = np.ones(len(t))
    to_fill = np.where(t.running_window == t.window, t.maturity - t.remaining, np.inf)
    half = (t.maturity + t.elapsed) / 2 - t.window
    fresh = t.maturity - t.window
    watched = np.where(t.watch_from > 0, fresh - t.watch_from, np.inf)
    breakpoints = [
        (-t.window, up),
        (t.elapsed - t.window, -up),
        (to_fill, -up),
        (np.where(t.elapsed > 0, fresh, np.inf), up),
        (half, up),
        (watched, -up),
        (t.maturity / 2 - t.window, up),
    ]
    left = t.window - t.elapsed
    return _between(np.where(left > 0, left, t.window), breakpoints)


def _move_window(t: Trades, offset: Floats, tied: Mask) -> Trades:
    second = {"window2": t.window2 + tied * offset} if t.two_sided else {}
    return t.changed(window=t.window + offset, **second)


def _rate_axis(t: Trades) -> BumpScales:
    life = np.maximum(t.maturity, 1e-3)
    return _between(np.minimum(1 / life, t.vol / np.sqrt(life)), [])


def _move_spot(t: Trades, offset: Floats, _: Mask) -> Trades:
    spots = t.spot * np.exp(offset)
    return t.changed(spot=spots, vol=MODELS[t.model].vol_at(t, spots))


def _runs(t: Trades) -> Mask:
    """Where a continuous clock is running."""
    timed = [clock.depth > 0 for clock in t.clocks if clock.counts != "touch"]
    return np.any(timed, axis=0) & (t.watch_from == 0)


def _time_axis(t: Trades) -> BumpScales:
    """Time may pass until the next event, and be taken back as long as no clock goes below 0."""
    up, layer = np.ones(len(t)), (_spot_axis(t).layer / t.vol) ** 2
    if t.discrete:
        return _between(t.maturity, [(t.period, up)], layer / 2)
    runs, waits, life = _runs(t), t.watch_from > 0, t.maturity - t.watch_from
    events = [
        t.maturity,
        np.where(waits, t.watch_from, life - t.window),
        np.where(waits, np.inf, life - 2 * t.window),
        np.where(runs, t.remaining, np.inf),
    ]
    breakpoints = [(event, -up) for event in events] + [(np.where(runs, -t.elapsed, np.inf), up)]
    return _between(
        t.maturity, breakpoints, np.where(waits, np.minimum(layer, t.watch_from), layer)
    )


def _move_time(t: Trades, offset: Floats, _: Mask) -> Trades:
    if not t.discrete:
        watch_from = t.watch_from - offset * (t.watch_from > 0)
        return t.changed(
            maturity=t.maturity - offset,
            elapsed=t.elapsed + offset * _runs(t),
            watch_from=watch_from,
        )
    # Times that are counted in fixings shrink with the maturity, so that they keep their counts.
    counted = ("window", "window2", "lookback", "elapsed", *DATED_FIELDS)
    shrunk = {
        name: t.numbers[name] * (1 - offset / t.maturity) for name in counted if name in t.numbers
    }
    # After a trigger no fixing matters, and the payment simply comes nearer.
    waited = np.maximum(t.paid_from - offset * (t.paid_from > 0), 0.0)
    shrunk["paid_from"] = np.where(is_triggered(t), waited, shrunk["paid_from"])
    return t.changed(passed=offset / t.period, **shrunk)


BUMPS = {
    "spot": Bump(_spot_axis, _move_spot),
    "time": Bump(_time_axis, _move_time),
    "barrier": Bump(_barrier_axis, lambda t, x, _: t.changed(barrier=t.barrier * np.exp(x))),
    "vol": Bump(lambda t: _between(t.vol / 2, []), lambda t, x, _: t.changed(vol=t.vol + x)),
    "rate": Bump(_rate_axis, lambda t, x, _: t.changed(rate=t.rate + x)),
    "window": Bump(_window_axis, _move_window),
}
"""The bump of each input. The spot and the barrier move in their logarithms."""
