"""A knock-in as the integral, over the trigger time, of its density times the vanilla then."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pricing.contracts.trades import Trades
from pricing.kernels.brownian.standard import Onset
from pricing.methods.base import Estimate
from pricing.methods.renewal.scaled_trade import SPREAD, TARGET, ScaledTrade
from pricing.numerics.arrays import Floats
from pricing.numerics.quadrature import integrate_past_kinks

_KINKS = np.arange(5.0)  # Later kinks are too smooth to matter.
_RATIO = 12.0
_FINEST = 1e-22


@dataclass(frozen=True)
class TriggerDensity:
    """The density of the triggers that follow a visit to the barrier before `limit`.

    `sides` maps each side of the barrier (±1) to its signed share of that density.
    """

    onset: Onset
    limit: float
    sides: dict[float, float]


def price_from_density(
    scaled: ScaledTrade, sources: Sequence[TriggerDensity], unbroken: bool
) -> Estimate:
    """Add up `sources` and, if `unbroken`, the paths that trigger before any visit."""
    value, error = scaled.unbroken_excursion() if unbroken else (0.0, 0.0)
    if scaled.horizon <= 0:
        return scaled.estimate(value, error)
    sides = {side for source in sources for side in source.sides}

    def integrand(times: Floats) -> tuple[Floats, Floats]:
        vanillas = {side: scaled.after_trigger(side, scaled.horizon - times) for side in sides}
        weights = scaled.log_weights(times)
        values, errors = np.zeros((2, len(times)))
        for source in sources:
            density = source.onset.seen_from(times, abs(scaled.start), source.limit)
            legs = sum(share * vanillas[side] for side, share in source.sides.items())
            worth = (legs * np.exp(weights + density.exponent)).sum(axis=0)
            values += density.value * worth
            errors += density.error * np.abs(worth)
        return values, errors

    limits = [source.limit for source in sources if scaled.start]
    kinks = np.append(_KINKS, np.add.outer(limits, _KINKS[:-1]))
    renewed = integrate_past_kinks(integrand, kinks, _marks(scaled), scaled.horizon, TARGET)
    return scaled.estimate(value + renewed[0], error + renewed[1])


def relative_work(trades: Trades) -> float:
    """The batch's work, in units of one ordinary trade.

    Both integrals lengthen as the spot nears the barrier.
    """
    distance = np.abs(trades.distance(trades.barrier)) / np.sqrt(trades.window)
    digits = -np.log10(np.clip(np.where(distance > 0, distance, 1.0), np.sqrt(_FINEST), 1.0))
    return float((1 + digits**2 / 10).sum())


def _marks(scaled: ScaledTrade) -> Floats:
    """The times at which to cut the integral.

    They rise in a fixed ratio from the density's finest scale, and surround any sharp peak in the
    time of arrival at the barrier.
    """
    distance, speeds = abs(scaled.start), np.abs(scaled.drifts.ravel())
    finest = min(max(distance**2 / 8, _FINEST) if distance else 1.0, 1 / max(speeds.max(), 1) ** 2)
    steps = np.arange(np.log(finest), np.log(scaled.horizon), np.log(_RATIO))
    fast = speeds[speeds * distance > 4, None]
    return np.append(np.exp(steps), distance / fast + np.sqrt(distance / fast**3) * SPREAD)
