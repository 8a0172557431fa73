"""The Parisian stopping time of a standard Brownian motion with a window of 1 (Dassios and Lim).

From the barrier, the time τ - 1 at which the triggering excursion begins has the density
Σ (-1)^k L_k, with L₀ = c/√t and L_(k+1) the delayed integral of L_k. The sum cancels badly, so the
equation that it solves is stepped instead (see `volterra`).
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.special import erf, erfi

from pricing.contracts.limits import checked_count, checked_real
from pricing.errors import InvalidInputError
from pricing.kernels.brownian import volterra
from pricing.kernels.brownian.first_visit import ScaledValue, after_first_visit
from pricing.kernels.brownian.piecewise import HORIZON, PiecewisePolynomial, nodes, panel_of
from pricing.numerics.arrays import Floats

ORDER = 22
SETTLED = 11.0
"""From this time on, in windows, the two-sided density is exponential to the last digit."""
_FURTHEST = 30.0
_MOST_TERMS = 12


@dataclass(frozen=True)
class StandardLaw:
    """The density and the survival P(τ > t) at `times`, and the `atoms` as (time, mass)."""

    times: Floats
    density: Floats
    survival: Floats
    atoms: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Onset:
    """The density of τ - 1 from the barrier: `curve` up to `settled`, and exponential after it."""

    curve: PiecewisePolynomial
    settled: float = np.inf
    errors: Floats | None = None

    def seen_from(self, times: Floats, distance: float, limit: float) -> ScaledValue:
        """The density at `times`, on paths that reach a barrier `distance` away by `limit`."""
        held = np.minimum(times, self.settled)
        distinct, index = np.unique(held, return_inverse=True)
        found = after_first_visit(self.curve, distinct, distance, limit, errors=self.errors)
        exponent = found.exponent[index] - tail_rate() * (times - held)
        return ScaledValue(found.value[index], found.error[index], exponent)


@cache
def tail_rate() -> float:
    """β*, the rate of the two-sided tail: the root of β ∫₀¹ e^(βs)/√s ds = e^β, by Newton."""
    rate = 1.0
    for _ in range(8):
        integral = np.sqrt(np.pi / rate) * erfi(np.sqrt(rate))
        rate -= (rate * integral - np.exp(rate)) / (integral / 2)
    return float(rate)


def onset(two_sided: bool, horizon: float) -> Onset:
    """The density of τ - 1 from the barrier, good up to `horizon`."""
    if two_sided:
        return Onset(_density(True, _panels(SETTLED)), SETTLED)
    return Onset(_density(False, _panels(horizon)))


def standard_law(times: Any, *, two_sided: bool, start: float = 0.0) -> StandardLaw:
    """The law of the Parisian stopping time of standard Brownian motion, with a window of 1.

    Args:
        times: The times, in windows.
        two_sided: Whether an excursion on either side counts.
        start: The distance from the barrier in units of √window, positive on the clock's side.

    Returns:
        The density, the survival and the atoms. A path that starts beyond the barrier and stays
        there triggers at exactly 1, which is an atom.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """
    t = _checked_times(times)
    distance, limit = _approach(start, two_sided)
    begun = t.ravel() - 1
    horizon = SETTLED if two_sided else float(begun.max(initial=0.0))
    held = np.minimum(begun, horizon)
    atom = float(erf(distance / np.sqrt(2 * limit)))
    probability = after_first_visit(
        _distribution(two_sided, _panels(horizon)), held, distance, limit
    )
    survival = (1 - atom * (begun >= 0) - probability.plain) * np.exp(-tail_rate() * (begun - held))
    density = onset(two_sided, horizon).seen_from(begun, distance, limit).plain
    atoms = ((1.0, atom),) if atom else ()
    return StandardLaw(t, density.reshape(t.shape), np.maximum(survival, 0).reshape(t.shape), atoms)


def standard_tail(times: Any, *, two_sided: bool, start: float = 0.0) -> StandardLaw:
    """The asymptote of `standard_law` at late times. It takes the same arguments.

    From the barrier, the survival is 2e^(-β*t) with two sides and 1/√t with one.
    """
    t = _checked_times(times)
    distance, limit = _approach(start, two_sided)
    if two_sided:
        rate = tail_rate()
        exponential = PiecewisePolynomial.through(2 * np.exp(-rate * nodes(1, ORDER)))
        scale = after_first_visit(exponential, np.ones(1), distance, limit).plain[0]
        survival = scale * np.exp(-rate * (t - 1))
        return StandardLaw(t, rate * survival, survival)
    # From the free side the wait for the barrier has a tail of the same power, which adds.
    scale = 1 - erf(start / np.sqrt(2)) if start > 0 else 1 + distance * np.sqrt(2 / np.pi)
    with np.errstate(divide="ignore"):
        return StandardLaw(t, scale / (2 * t**1.5), scale / np.sqrt(t))


def recursion_terms(times: Any, count: int, *, two_sided: bool, start: float = 0.0) -> Floats:
    """The terms of the recursion of Dassios and Lim, for standard Brownian motion.

    Args:
        times: The times, in windows.
        count: The number of terms.
        two_sided: Whether an excursion on either side counts.
        start: The distance from the barrier in units of √window, positive on the clock's side.

    Returns:
        An array whose row k is L_k(t - 1). With alternating signs the rows add up to the density,
        as far as t = count + 1.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """
    t = _checked_times(times)
    checked_count("count", count, 1, _MOST_TERMS)
    distance, limit = _approach(start, two_sided)
    begun, c = t.ravel() - 1, volterra.strength(two_sided)
    grid = nodes(_panels(begun.max(initial=0.0)), ORDER)
    curves, samples = [_with_first_term(0 * grid, c)], _second_term(grid, c)
    while len(curves) < count:
        curves.append(PiecewisePolynomial.through(samples))
        samples = c * volterra.delayed(samples)
    terms = [after_first_visit(curve, begun, distance, limit).plain for curve in curves]
    return np.reshape(terms, (count, *t.shape))


def _panels(horizon: float) -> int:
    return int(panel_of(horizon)) + 1


@cache
def _density(two_sided: bool, panels: int) -> PiecewisePolynomial:
    """The density of τ - 1 from the barrier.

    L₀ is infinite at 0, so the equation is solved for the remainder, whose source is -L₁.
    """
    c = volterra.strength(two_sided)
    return _with_first_term(volterra.solve(-_second_term(nodes(panels, ORDER), c), c), c)


@cache
def _distribution(two_sided: bool, panels: int) -> PiecewisePolynomial:
    c = volterra.strength(two_sided)
    return PiecewisePolynomial.through(volterra.solve(2 * c * np.sqrt(nodes(panels, ORDER)), c))


def _with_first_term(samples: Floats, c: float) -> PiecewisePolynomial:
    grid = nodes(*samples.shape)
    return PiecewisePolynomial.through(samples + np.where(grid > 1, c / np.sqrt(grid), 0.0), pole=c)


def _second_term(times: Floats, c: float) -> Floats:
    return c * c * np.pi * np.maximum(1 - 1 / np.sqrt(times), 0.0)


def _approach(start: float, two_sided: bool) -> tuple[float, float]:
    """The distance to the barrier, and the time within which a path must reach it."""
    remedy = f"Give a number from -{_FURTHEST:g} to {_FURTHEST:g}."
    start = checked_real("start", start, -_FURTHEST, _FURTHEST, remedy)
    return abs(start), 1.0 if two_sided or start > 0 else np.inf


def _checked_times(times: Any) -> Floats:
    problem = InvalidInputError("times", f"times must be numbers from 0 to {HORIZON:,.0f} windows.")
    try:
        values = np.array(times, dtype=np.float64)
    except (TypeError, ValueError):
        raise problem from None
    if not ((values >= 0) & (values <= HORIZON)).all():
        raise problem
    return values
