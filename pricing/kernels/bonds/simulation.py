"""A bond's value by simulation.

One set of paths is followed backwards, to fit the value of holding on. Fresh paths are then
followed forwards, with each choice made by that fit, so the choices cannot see the future. The
control variates are gains whose mean is zero: those of a delta hedge, and of a bet on each reset.
"""

import math
from typing import NamedTuple

import numpy as np

from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.kernels.bonds.paths import BondPaths, PathsAtClose
from pricing.kernels.bonds.regression import Places, Regression
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint

_MOST_KEPT = 10_000_000  # The regression keeps at most this many paths × closes, at six bytes each.
_PATHS_AT_ONCE = 16_384


class _Outcome(NamedTuple):
    """At a close each path is `paid` something, and then goes on with probability `going_on`."""

    paid: Floats
    going_on: Floats


def simulate(trade: BondTrade, paths: int, seed: int) -> Floats:
    """Return one estimate of the bond's value from each simulated path."""
    blocks = math.ceil(paths / _PATHS_AT_ONCE)
    training, *pricing = np.random.default_rng(seed).spawn(1 + blocks)
    fit = _fitted(trade, regression_paths(trade, paths), training)
    sizes = np.diff(np.linspace(0, paths, blocks + 1).astype(int))
    return np.concatenate([_values(fit, *each) for each in zip(sizes, pricing, strict=True)])


def regression_paths(trade: BondTrade, paths: int) -> int:
    return max(min(paths // 2, _MOST_KEPT // trade.closes), 256)


def _fitted(t: BondTrade, count: int, random: np.random.Generator) -> Regression:
    paths, fit = BondPaths(t, count, random), Regression(t)
    closes = [paths.close(number) for number in range(t.closes + 1)]
    default_times, discount = random.random(count), math.exp(-t.discount_rate * t.period)
    later = closes.pop()
    values = np.maximum(later.parity_after, t.redemption)
    for number in range(t.closes - 1, -1, -1):
        checkpoint()
        closed = closes.pop()
        at = fit.locate(closed.parity_after, closed.group)
        period = _over_a_period(
            t, number, at.parity, later, fit.delta(number + 1, at), default_times
        )
        holding = period + discount * values
        fit.fit(number, at, holding)
        outcome = _outcome(fit, number, closed, at)
        values, later = outcome.paid + outcome.going_on * holding, closed
    return fit


def _values(fit: Regression, count: int, random: np.random.Generator) -> Floats:
    t = fit.trade
    paths, values, weights = BondPaths(t, count, random), np.zeros(count), np.ones(count)
    default_times, discount = random.random(count), math.exp(-t.discount_rate * t.period)
    closed = paths.close(0)
    for number in range(t.closes):
        checkpoint()
        at = fit.locate(closed.parity_after, closed.group)
        outcome = _outcome(fit, number, closed, at)
        values += weights * outcome.paid
        weights *= outcome.going_on
        closed = paths.close(number + 1)
        delta = fit.delta(number, at)
        values += weights * _over_a_period(t, number, at.parity, closed, delta, default_times)
        weights *= discount
    return values + weights * np.maximum(closed.parity_after, t.redemption)


def _over_a_period(
    t: BondTrade,
    number: int,
    parity: Floats,
    later: PathsAtClose,
    delta: Floats,
    default_times: Floats,
) -> Floats:
    """The value at a close of the next coupon and of a default before it, less the hedge's gain.

    `default_times` says how far into the period each path's default would come.
    """
    gain = delta * (later.parity - parity * math.exp(t.growth * t.period))
    value = math.exp(-t.discount_rate * t.period) * (t.coupons[number + 1] - gain)
    kept = (1 - t.term("default_drop")) * (number + 1 >= t.first_conversion)
    if t.intensity and (kept or t.term("recovery")):
        # The period's own normal variable, scaled, gives the share's price at the default.
        times, drift = t.period * default_times, t.growth - t.vol**2 / 2
        moves = (np.log(later.parity / parity) - drift * t.period) * np.sqrt(default_times)
        paid = np.maximum(kept * parity * np.exp(moves + drift * times), FACE * t.term("recovery"))
        value += t.intensity * t.period * np.exp(-t.discount_rate * times) * paid
    return np.asarray(value)


def _outcome(fit: Regression, number: int, closed: PathsAtClose, at: Places) -> _Outcome:
    """The holder's and the issuer's choices at a close before maturity."""
    t, parity, holding = fit.trade, at.parity, fit.value(number, at)
    may_convert = number >= t.first_conversion
    # With no dividend to forgo, the bond is always worth at least its shares.
    best = parity * (may_convert and t.dividend > 0)
    if number in t.put_closes or "put" in t.live_clauses:
        may_put = closed.triggered("put") | (number in t.put_closes)
        best = np.maximum(best, may_put * (t.term("put_price") + t.accrued[number]))
    ends = best > np.maximum(holding, 0.0)
    if t.dividend <= 0:
        ends &= best > parity
    paid, going_on = best * ends, np.where(ends, 0.0, 1.0)
    if number >= t.first_call and (t.has_hard_call or "call" in t.live_clauses):
        amount = np.maximum(parity, t.call_price + t.accrued[number])
        at_least = np.maximum(best, parity) if may_convert or t.dividend <= 0 else best
        calls = (t.has_hard_call | closed.triggered("call")) & ~closed.was_reset
        called = t.term("call_probability") * (calls & (np.maximum(holding, at_least) >= amount))
        paid += called * (amount - paid)
        going_on *= 1 - called
    if "reset" in t.live_clauses and len(due := np.flatnonzero(closed.triggered("reset"))):
        before = closed.parity[due].astype(float)
        kept, lowered = (
            fit.value(number, fit.locate(each, 0)) for each in (before, np.maximum(before, FACE))
        )
        paid[due] -= (closed.was_reset[due] - t.term("reset_probability")) * (lowered - kept)
    return _Outcome(paid, going_on)
