"""Extend a law from the barrier to any start, by averaging over the first passage time."""

from dataclasses import dataclass

import numpy as np

from pricing.kernels.brownian.piecewise import PiecewisePolynomial, panel_of, pieces
from pricing.numerics.arrays import Floats
from pricing.numerics.quadrature import gauss

ACCURACY = 1e-11
"""The relative error of the rule at its usual order."""
_ORDER = 16
_STEEP = np.array([60.0, 38.0, 22.0, 10.0, 3.5])
_RATIO = 4.0
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class ScaledValue:
    """A number held as (`value` ± `error`) × e^`exponent`.

    The exponent is kept apart because a drift's large weight may offset a tiny probability.
    """

    value: Floats
    error: Floats
    exponent: Floats

    @property
    def plain(self) -> Floats:
        """The value as an ordinary number."""
        return self.value * np.exp(self.exponent)


def after_first_visit(
    curve: PiecewisePolynomial,
    times: Floats,
    distance: float,
    limit: float = np.inf,
    *,
    errors: Floats | None = None,
    order: int = _ORDER,
) -> ScaledValue:
    """E[curve(t - T_b); T_b < `limit`] for a standard Brownian motion at `distance` b.

    T_b has the density b e^(-b²/2u) / √(2πu³). `errors` are the curve's relative errors by panel.
    """
    errors = ACCURACY + (np.zeros(curve.powers.shape[1]) if errors is None else errors)
    if distance <= _NEGLIGIBLE * np.sqrt(min(limit, 1.0)):
        value = curve(times)
        return ScaledValue(value, np.abs(value) * errors[panel_of(times)], np.zeros(len(times)))
    half_square = distance**2 / 2
    latest = np.where(times > 0, np.minimum(times, limit), 1.0)
    least = half_square / latest
    # Cut where the exponent b²/2u has risen by set amounts, then at lags in a fixed ratio.
    ratios = max(int(-np.log(least.min(initial=1.0)) / np.log(_RATIO)), 0) + 1
    rises = np.concatenate([_STEEP, _RATIO ** -np.arange(ratios)])
    marks = np.column_stack([half_square / (least[:, None] + rises), latest])
    parts = pieces(times, marks, gauss(order))
    lowest = least[parts.owner, None]

    def density(lag: Floats) -> Floats:
        values: Floats = np.exp(lowest - half_square / lag) / (lag * np.sqrt(lag))
        return values

    shares = curve.integrals(parts, density) * (distance / np.sqrt(2 * np.pi))
    value, error = (
        np.bincount(parts.owner, each, len(times)).astype(float)
        for each in (shares, np.abs(shares) * errors[parts.panel])
    )
    return ScaledValue(value, error, -least)
