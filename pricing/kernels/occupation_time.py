"""The value of what is paid if the total time beyond a level reaches a window, as one integral.

Let a Brownian motion start b below the level and spend u above it and v = 1 - u below. In the two
transforms θ₁ (of u) and θ₂ (of v), the paths that visit the level and end at y have the density
2/(θ₁ + θ₂) · e^(-θ₂b) · e^(-θ|y|), with θ that of y's side. Differentiating along u + v = 1
replaces the first factor by θ₁ - θ₂, which leaves products of a function of u and one of v. Two
integrations by parts then give, with φ and h the normal and first-passage densities,

    value = ∫ { 2φ(b, v) ∂ᵤ[(u - D) a₀(u)] - (u - D) [a₁(u) h(b, v) - c(v)/√(2πu³)] } dv

over u > D. Here a₀ = ∫ g(y) h(y, u) dy and a₁ = ∫ g(y) φ''(y, u) dy over y > 0, and
c = ∫ g(-y) h(b + y, v) dy, all closed for a payoff g made of exponentials. A start above the level
is the mirror image: a total of D above is the opposite of more than 1 - D below.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.trades import Trades
from pricing.kernels.payoff_shape import PayoffShape
from pricing.numerics.arrays import Floats, Mask, log_ratio
from pricing.numerics.gaussian import Piece, against_normal
from pricing.numerics.grouping import groups_of
from pricing.numerics.quadrature import integrate

_NEAREST = 1e-14  # A start on the level is moved this far off it, to keep h(b, v) a function.
_SHORTEST = 1e-28
# A panel is this wide in ln(v/u), in which the integrand is analytic within π/2 of the real line.
_PANEL = 3.5
_DEVIATIONS = 8.3  # A level more standard deviations away than this is not reached.
_ROUNDING = 1e-13
_LEVEL = 0.0


class Occupations(NamedTuple):
    """Problems with time in maturities, mirrored so that the spot is `distance` below the level."""

    distance: Floats
    drift: Floats
    window: Floats
    slack: Floats  # This is 1 - window, held apart so that it keeps its digits when it is small.
    vol: Floats
    strike: Floats
    right: Floats


PayoffPieces = Callable[[Occupations, float], list[Piece]]
"""Takes problems and a side, and gives g(side · y) for y > 0, times Girsanov's e^(my)."""


def occupations_of(t: Trades, spare: Floats | None = None) -> tuple[Occupations, Mask]:
    """Scale open cumulative trades to problems, and flag those that pose the opposite event.

    `spare` is the maturity less the window, if that is known to more digits.
    """
    position = log_ratio(t.spot, t.barrier)
    opposite = t.direction * position > 0
    side = np.where(opposite, -t.direction, t.direction)
    root = side * np.sqrt(t.maturity)
    vol = t.vol * root
    share = t.window / t.maturity
    rest = (t.maturity - t.window if spare is None else spare) / t.maturity
    problems = Occupations(
        distance=np.maximum(-position / vol, _NEAREST),
        drift=t.drift * root,
        window=np.maximum(np.where(opposite, rest, share), _SHORTEST),
        slack=np.maximum(np.where(opposite, share, rest), _SHORTEST),
        vol=vol,
        strike=log_ratio(t.strike, t.barrier) / vol,
        right=t.right * side,
    )
    return problems, opposite


def payoff_pieces(shape: PayoffShape, s: Occupations, side: float) -> list[Piece]:
    """The payoff on one `side` of the level as exponential pieces, in the unit of its shape."""
    low: Any = _LEVEL
    high = None
    if not shape.everywhere:
        strike, pays_outward = side * s.strike, side * s.right.flat[0] > 0
        inside = side * (1 if s.strike.flat[0] > 0 else -1) > 0
        if not (inside or pays_outward):
            return []
        low, high = (strike if inside else _LEVEL, None) if pays_outward else (_LEVEL, strike)
    sign = np.sign(s.right * s.vol) if shape.is_vanilla else 1.0
    legs = (shape.shares, -s.vol * s.strike, s.drift + s.vol), (shape.cash, 0.0, s.drift)
    return [Piece(n * sign, scale, side * rate, _LEVEL, low, high) for n, scale, rate in legs if n]


unit_payoff = partial(payoff_pieces, PayoffShape(shares=0.0, cash=1.0, everywhere=True))


def expected(payoff: PayoffPieces, problems: Occupations) -> tuple[Floats, Floats]:
    """E[payoff; the time above the level reaches the window], and its error."""

    def integrand(s: Occupations, u: Floats, v: Floats, excess: Floats) -> Floats:
        a0, a1, a2 = _ending_above(payoff, s, u)
        visit = _visit(s, v)
        above = visit * (2 * a0 + excess * (a2 - a1 * s.distance / v))
        return above + excess * _ending_below(payoff, s, u, v)

    return _over_times(integrand, problems)


def time_density(
    payoff: PayoffPieces, problems: Occupations, opposite: Mask
) -> tuple[Floats, Floats]:
    """E[payoff; the trigger comes at maturity], per unit of time.

    The trigger comes at maturity if the clock is then exactly full and still running.
    """

    def above(s: Occupations, u: Floats, v: Floats, excess: Floats) -> Floats:
        _, a1, a2 = _ending_above(payoff, s, u)
        return _visit(s, v) * (a2 - a1 * s.distance / v)

    def below(s: Occupations, u: Floats, v: Floats, excess: Floats) -> Floats:
        return _ending_below(payoff, s, u, v)

    value, error = np.zeros((2, len(opposite)))
    for rows in groups_of([opposite, problems.strike > 0, problems.right > 0]):
        s = Occupations(*np.array(problems)[:, rows])
        value[rows], error[rows] = _over_times(below if opposite[rows[0]] else above, s)
        if not opposite[rows[0]]:
            value[rows] += 2 * _ending_above(payoff, s, s.window)[0] * _visit(s, s.slack)
    return value, error


def _visit(s: Occupations, v: Floats) -> Floats:
    """φ(b, v), with the drift's weight."""
    return np.exp(-((s.distance - s.drift * v) ** 2) / (2 * v)) / np.sqrt(2 * np.pi * v)


def _against_drifted(
    piece: Piece, s: Occupations, b: Any, time: Floats, lift: Any
) -> tuple[Any, Any, Any]:
    """Integrate the piece against e^(lift + mb - m²t/2) φ(b + y, t).

    The square is completed first. Left to cancel, exponents of the size of m² would leave rounding
    that the integrand's own cancellation multiplies by m² again.
    """
    rate, m = piece.rate, s.drift
    lift = lift + (m - rate) * (b - (m + rate) / 2 * time)
    return against_normal(piece._replace(rate=0.0), rate * time - b, time, lift)


def _ending_above(payoff: PayoffPieces, s: Occupations, u: Floats) -> tuple[Any, Any, Any]:
    """Return a₀, a₁ and 2∂ᵤa₀, the payoff's integrals against -φ', φ'' and -φ'''.

    Each follows from the one before by an integration by parts.
    """
    totals: list[Any] = [0.0, 0.0, 0.0]
    for piece in payoff(s, 1.0):
        moment, at_low, at_high = _against_drifted(piece, s, 0.0, u, 0.0)
        ends = [(piece.low / u, at_low)]
        if piece.high is not None:
            ends.append((piece.high / u, -at_high))
        for order in range(3):
            moment = piece.rate * moment
            for slope, height in ends:
                moment += height * (slope * slope - 1 / u if order == 2 else slope if order else 1)
            totals[order] = totals[order] + piece.weight * moment
    return totals[0], totals[1], totals[2]


def _ending_below(payoff: PayoffPieces, s: Occupations, u: Floats, v: Floats) -> Any:
    """c(v)/√(2πu³), with the drift's weight."""
    total: Any = 0.0
    for piece in payoff(s, -1.0):
        mass, at_low, at_high = _against_drifted(piece, s, s.distance, v, -(s.drift**2) / 2 * u)
        total = total + piece.weight * (piece.rate * mass + at_low - at_high)
    return total / (u * np.sqrt(2 * np.pi * u))


def _over_times(
    integrand: Callable[[Occupations, Floats, Floats, Floats], Floats], problems: Occupations
) -> tuple[Floats, Floats]:
    """∫ integrand(u, v, u - window) dv over u > window, in ln(v/u), which opens up both ends."""
    value, error = np.zeros((2, len(problems.drift)))
    for rows in groups_of([problems.strike > 0, problems.right > 0]):
        table = np.array(problems)[:, rows]
        s = Occupations(*table)
        max_drift = np.maximum(np.abs(s.drift), np.abs(s.drift + s.vol))
        # `first` is the least v at which b - |m|v is within _DEVIATIONS times √v.
        speed = _DEVIATIONS + np.sqrt(_DEVIATIONS**2 + 4 * max_drift * s.distance)
        first = (2 * s.distance / speed) ** 2
        high = np.log(s.slack / s.window)
        low = np.where(first < s.slack, np.log(first / (1 - first)), high)

        def in_log_odds(owners: Any, x: Floats, table: Floats = table) -> Floats:
            own = Occupations(*table[:, owners, None])
            odds = np.exp(x)
            u = 1 / (1 + odds)
            v = odds * u
            excess = np.where(u < 0.5, u - own.window, own.slack - v)
            return integrand(own, u, v, excess) * (u * v)

        width = _PANEL / np.maximum(1.0, max_drift / 2)
        value[rows], error[rows] = integrate(in_log_odds, low, high, width)
        # A peak 1/m wide magnifies the rounding of v by m. A far strike's exponent rounds too.
        error[rows] += _ROUNDING * (max_drift + np.abs(s.vol * s.strike)) * np.abs(value[rows])
    return value, error
