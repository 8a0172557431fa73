"""From simulated triggers to a price with an honest error.

Weight the law of the final price by the payoff. Then

    knock-in = vanilla · P(trigger),    knock-out = vanilla · P(no trigger),

and only a chance is left to estimate. Every path ends in the money and all weigh the same, so the
effective sample size is the number of paths whatever the drift, no outlier can spoil the error, and
neither price is a difference. The final prices are stratified, one to a stratum.
"""

import math
from collections.abc import Callable

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.trades import Trade
from pricing.kernels.estimates import Estimate
from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.models import european
from pricing.numerics.arrays import Floats, Mask
from pricing.numerics.interruption import checkpoint

Z_95 = 1.959963984540054

_STRATA = 2**14
_CELLS = 4096
_FEW = 10

Triggers = Callable[[Floats, RandomStreams], Floats | Mask]
"""From paths' ends and streams to whether each triggers, or to its chance of doing so."""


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
        # Neighbouring strata have nearly one law, so their differences show the variance left.
        variance += float(np.square(np.diff(pays)).sum()) / 2 * count / max(count - 1, 1)
    # The score interval's longer arm: 3.84 paths' worth even if every path did the same.
    reach = Z_95 * (Z_95 / 2 + math.sqrt(variance + Z_95**2 / 4))
    return Estimate(whole * (paid / paths), whole * (reach / paths), _notes(paid, paths))


def _paying_ends(t: Trade) -> tuple[Floats, Floats]:
    """The distribution function of x at maturity, weighted by the payoff, as a table.

    Take the share as a call's numeraire. With z the standard score towards the money and k that
    of the strike, either right then has the density (1 - e^(-σ√T(z - k))) φ(z) on z > k.
    """
    root = math.sqrt(t.maturity)
    mean = (t.drift + t.vol * (t.right > 0)) * t.maturity
    k = t.right * (t.distance(t.strike) - mean) / root
    low, peak, tail = max(k, -8.0), max(k, 0.0), 8.0
    width = peak - low + tail**2 / (math.hypot(peak, tail) + peak)
    edges = np.linspace(0.0, width, _CELLS + 1)
    y = (edges[:-1] + edges[1:]) / 2
    density = -np.expm1(-t.vol * root * (low - k + y)) * np.exp(-y * (low + y / 2))
    mass = np.concatenate([[0.0], np.cumsum(density)])
    return mass / mass[-1], mean + t.right * root * (low + edges)


def _notes(paid: float, paths: int) -> tuple[str, ...]:
    if min(paid, paths - paid) >= _FEW:
        return ()
    rare = "paid" if paid < paths / 2 else "failed to pay"
    return (
        f"Few or none of the {paths:,} paths {rare}, "
        "so the error is a bound on what the run may have missed.",
    )
