"""From simulated triggers to a price with an honest error.

Weight the law of the final price by the payoff. Then

    knock-in = vanilla · P(trigger),    knock-out = vanilla · P(no trigger),

and only a probability is left to estimate. Every path ends in the money and all weigh the same, so
the effective sample size is the number of paths whatever the drift, no outlier can spoil the error,
and neither price is a difference. The final prices are stratified, one to a stratum.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from pricing.contracts.limits import checked_count
from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade
from pricing.kernels.estimates import Estimate
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.models import MODELS, european
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.interruption import checkpoint

Z_95 = 1.959963984540054

_STRATA = 2**14
_CELLS = 4096
_FEW = 10

Triggers = Callable[[Floats, RandomStreams], Floats | Mask]
"""Takes paths' ends and streams, and gives whether each triggers, or the probability."""
TriggerStates = Callable[[Floats, RandomStreams], tuple[Floats, Floats]]
"""Takes paths' ends and streams, and gives when and where each path triggers."""


def checked_paths(paths: int) -> int:
    return checked_count("paths", paths, 2, 100_000_000)


def estimate(trade: Trade, triggers: Triggers, paths: int, seed: int) -> Estimate:
    """The trade's price and 95% half-width."""
    whole = float(european(trade.batch())[0])
    if whole == 0:
        return Estimate(0.0, 0.0)
    shares, ends = _paying_ends(trade)
    paid = variance = 0.0
    for first in range(0, paths, _STRATA):
        checkpoint()
        count = min(_STRATA, paths - first)
        streams = RandomStreams.for_paths(seed, first, count)
        strata = (np.arange(count) + streams.uniform(Use.END)) / count
        triggered = triggers(np.interp(strata, shares, ends), streams).astype(float)
        pays = triggered if trade.knock > 0 else 1 - triggered
        paid += float(pays.sum())
        variance += _variance_of_sum(pays)
    error = half_width(variance, 1.0) / paths
    notes = rarity_notes(paths, *min((paid, "paid"), (paths - paid, "failed to pay")))
    return Estimate(whole * (paid / paths), whole * error, notes)


def half_width(variance: float, typical: float) -> float:
    """The 95% half-width of a sum with this variance, as the longer arm of a score interval.

    The half-width is 3.84 paths' worth of a `typical` payment even if every path did the same.
    """
    return Z_95 * (Z_95 / 2 * typical + math.sqrt(variance + (Z_95 * typical) ** 2 / 4))


def typical_payment(trade: Trade) -> float:
    """A payment's scale: the European values at the spot and the barrier, plus any rebate."""
    both = trade.batch(2).changed(spot=np.array([trade.spot, trade.barrier]))
    return float(european(both).sum() + trade.rebate)


def _paying_ends(t: Trade) -> tuple[Floats, Floats]:
    """The distribution function of x at maturity, weighted by the payoff, as a table.

    Take the share as the numeraire if one is received. With z the standard score towards the money
    and k that of the strike, a call or put then has the density (1 - e^(-σ√T(z - k))) φ(z) on
    z > k, and a payoff of one leg has φ(z).
    """
    root, (shares, cash, side, threshold) = math.sqrt(t.maturity), PAYOFFS[t.payoff].legs(t)
    mean = (t.drift + t.vol * (shares > 0)) * t.maturity
    k = side * (t.distance(threshold) - mean) / root
    low, peak, tail = max(k, -8.0), max(k, 0.0), 8.0
    width = peak - low + tail**2 / (math.hypot(peak, tail) + peak)
    edges = np.linspace(0.0, width, _CELLS + 1)
    y = (edges[:-1] + edges[1:]) / 2
    density = np.exp(-y * (low + y / 2))
    if shares and cash:
        density *= -np.expm1(-t.vol * root * (low - k + y))
    mass = np.concatenate([[0.0], np.cumsum(density)])
    return mass / mass[-1], mean + side * root * (low + edges)


def estimate_by_gains(trade: Trade, triggers: TriggerStates, paths: int, seed: int) -> Estimate:
    """The price and 95% half-width of a trade that has a rebate or pays at the trigger.

    It is the value with no trigger, plus the mean of what the holder gains at one: what is paid
    then, and the change in the European value of what is due at maturity. If a share is received it
    is the numeraire, so that no rare path carries the mean.
    """
    whole, life = trade.batch(), trade.maturity
    in_shares = PAYOFFS[trade.payoff].legs(trade).shares > 0
    drift = trade.drift + trade.vol * in_shares
    total = variance = count_triggered = 0.0
    for first in range(0, paths, _STRATA):
        checkpoint()
        count = min(_STRATA, paths - first)
        streams = RandomStreams.for_paths(seed, first, count)
        scores = ndtri((np.arange(count) + streams.uniform(Use.END)) / count)
        times, points = triggers(drift * life + math.sqrt(life) * scores, streams)
        hit, gains = np.flatnonzero(times < np.inf), np.zeros(count)
        if len(hit):
            spots = MODELS[trade.model].prices(trade, points[hit])
            then = trade.batch(len(hit)).changed(
                spot=spots, maturity=np.maximum(life - times[hit], 0.0)
            )
            for t, early, if_triggered, if_not in payments(then):
                due = t.payoff_at(spots)
                if trade.paid_from:
                    wait = np.maximum(trade.paid_from - times[hit], 0.0)
                    due = np.where(wait > 0, european(t.changed(maturity=wait)), due)
                gains[hit] += early * due + (if_triggered - if_not) * european(t)
            rate, scale = (trade.dividend, trade.spot / spots) if in_shares else (trade.rate, 1.0)
            gains[hit] *= scale * np.exp(-rate * times[hit])
        total, count_triggered = total + float(gains.sum()), count_triggered + len(hit)
        variance += _variance_of_sum(gains)
    base = sum(float((each.if_not * european(each.trades))[0]) for each in payments(whole))
    error = half_width(variance, typical_payment(trade)) / paths
    return Estimate(base + total / paths, error, rarity_notes(paths, count_triggered, "triggered"))


def _variance_of_sum(values: Floats) -> float:
    """Estimate the variance of a stratified sum, from the differences between neighbours.

    Neighbouring strata have nearly the same law, so their differences show the variance that is
    left.
    """
    return float(np.square(np.diff(values)).sum()) / 2 * len(values) / max(len(values) - 1, 1)


def rarity_notes(paths: int, count: float, outcome: str) -> tuple[str, ...]:
    """A note if only a few of the paths had that `outcome`."""
    if count >= _FEW:
        return ()
    return (
        f"Few or none of the {paths:,} paths {outcome}, "
        "so the error is a bound on what the run may have missed.",
    )
