"""Where a bond's grid needs its nodes. The coordinate is x = ln(parity / 100) / σ."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.kernels.sweep.count_chain import Fineness
from pricing.kernels.sweep.graded import Feature, GradedStepper, Motion, graded_edges
from pricing.numerics.arrays import Floats

_DEVIATIONS = 6.0  # The panels extend this many standard deviations of the whole life.
# No panel is wider than this in ln(parity), since a polynomial must follow parity across it.
_WIDEST = 1.2


class Resolution(NamedTuple):
    """How finely one sweep resolves the price and the counts."""

    order: int
    """The number of nodes in a panel."""
    at_levels: float
    """A panel's width beside a barrier, in standard deviations of one period."""
    elsewhere: float
    """A panel's width where a choice is made, in standard deviations of the time until then."""
    band_nodes: int
    fineness: Fineness


def point_of(trade: BondTrade, parity: Any) -> Any:
    return np.log(parity / FACE) / trade.vol


def parity_of(trade: BondTrade, points: Floats) -> Floats:
    return FACE * np.exp(trade.vol * points)


def stepper_for(trade: BondTrade, parities: Floats, resolution: Resolution) -> GradedStepper:
    """A stepper that serves today's `parities`."""
    t, edges = trade, edges_for(trade, parities, resolution)
    motion = Motion(
        _drift(t) * t.period, math.sqrt(t.period), math.exp(-t.discount_rate * t.period)
    )
    return GradedStepper(edges, resolution.order, _levels(t), motion, _starts(t, parities))


def edges_for(trade: BondTrade, parities: Floats, resolution: Resolution) -> Floats:
    """The edges of the stepper's panels, which meet at each barrier and at the redemption."""
    t, starts = trade, _starts(trade, parities)
    extent = _DEVIATIONS * math.sqrt(t.maturity)
    low = starts.min() + min(_drift(t) * t.maturity, 0.0) - extent
    high = starts.max() + max((_drift(t) + t.vol) * t.maturity, 0.0) + extent
    cuts = np.unique(np.clip([low, *_levels(t), point_of(t, t.redemption), high], low, high))
    return graded_edges(cuts.tolist(), list(_features(t, starts, resolution)), _WIDEST / t.vol)


def _starts(t: BondTrade, parities: Floats) -> Floats:
    """Today's points, and last the point to which a reset leads, if there can be one."""
    return np.append(point_of(t, parities), [0.0] * ("reset" in t.live_clauses))


def _levels(t: BondTrade) -> Floats:
    return np.unique([point_of(t, clause.parity) for clause in t.live_clauses.values()])


def _drift(t: BondTrade) -> float:
    return t.growth / t.vol - t.vol / 2


def _features(t: BondTrade, starts: Floats, resolution: Resolution) -> Iterator[Feature]:
    """Yield the ranges in which the bond's value bends sharply, each with its panel width."""
    drift = _drift(t)
    narrow = resolution.at_levels * math.sqrt(t.period)
    wide = resolution.elsewhere * math.sqrt(t.maturity)
    call = t.live_clauses.get("call")
    call_prices = t.call_price + np.array([0.0, t.accrued.max()])
    sharp = [(level, level) for level in _levels(t)]
    if t.has_hard_call or (call and call.parity < call_prices[1]):
        sharp.append(tuple(point_of(t, call_prices)))
    yield from (Feature(low, high, narrow) for low, high in sharp)
    # As the sweep goes back in time, each bend spreads out and moves against the drift.
    for point in (point_of(t, t.redemption), *(low for low, _ in sharp)):
        moved = point - drift * t.maturity
        yield Feature(min(point, moved), max(point, moved), wide)
    # The boundary of a holder's choice may lie wherever the share can be by then.
    rising = np.sort(starts)
    for close in _first_choices(t):
        time = max(close, 1) * t.period
        moves = np.array([-2 * math.sqrt(time), drift * time, 2 * math.sqrt(time)])
        width = max(2 * resolution.elsewhere * math.sqrt(time), narrow)
        for group in np.split(rising, np.flatnonzero(np.diff(rising) > 3 * np.ptp(moves)) + 1):
            yield Feature(group[0] + moves.min(), group[-1] + moves.max(), width)
    if t.dividend > 0:
        low, high = point_of(t, FACE / 2), starts.max() + 2 * math.sqrt(t.maturity)
        yield Feature(
            max(low, starts.min() - 2 * math.sqrt(t.maturity)),
            high,
            resolution.elsewhere * 0.4 / t.vol,
        )


def _first_choices(t: BondTrade) -> Iterator[int]:
    """The first close at which each kind of put can be made, and at which conversion begins."""
    if later := t.put_closes - {0}:
        yield min(later)
    if put := t.live_clauses.get("put"):
        yield put.unwatched + max(put.counter.window - put.counter.count, 1)
    if t.dividend > 0 and 0 < t.first_conversion < t.closes:
        yield t.first_conversion
