"""The transform of a claim, as a sum of terms that each have a single delay.

On the level, with the clock at zero, the value is V = s/A: the rate s at which excursions pay, over
the rate A at which they end the game. A path gets there in one of two ways, and may never need to:

    value = V · (reaches the level - reaches it only after the running clock has filled)
            + what is paid on a first stay that never gets there.

The functions take `Clocks` whose fields are columns, and p and θ with one column a node.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.kernels.transform import delays
from pricing.kernels.transform.claims import ORIGIN, Claim
from pricing.kernels.transform.clocks import Clocks
from pricing.kernels.transform.sides import Side, value_at
from pricing.numerics.arrays import Complexes, Floats, Integers

Factor = Callable[[Claim, Clocks, Complexes, Complexes], Any]


@dataclass(frozen=True)
class Term:
    """e^(-p·delay) · path, times V's share from `source` if the path goes through the level."""

    delay: Floats
    path: Factor
    source: Factor | None = None


def terms_of(claim: Claim, c: Clocks) -> list[Term]:
    """The terms for problems whose spots all lie in the same region."""
    at_once = np.zeros_like(c.window)
    touch_pays = c.has_touch and claim.on_touch
    sources: list[tuple[Floats, Factor]] = [(c.window, _window_source)]
    if touch_pays:
        sources.append((at_once, _touch_source))
    terms = [Term(delay, _reaches, source) for delay, source in sources]
    own_side = c.spot.flat[0] > 0
    if own_side or (c.has_other and c.spot.flat[0] < -c.gap.flat[0]):
        terms += [Term(delay + c.remaining, _reaches_late, source) for delay, source in sources]
    if own_side and touch_pays:
        terms.append(Term(at_once, _touches))
    if own_side and (touch_pays or (claim.on_stay and not claim.instant)):
        terms.append(Term(c.remaining, _stays))
    return terms


def on_level(
    term: Term, claim: Claim, c: Clocks, p: Complexes, theta: Complexes, i: Integers, j: Integers
) -> tuple[Complexes, Complexes | None]:
    """The powers i and j of V, none of which depends on the spot.

    With a gap between the levels, the second result is the part that `shelter` multiplies.
    """
    assert term.source is not None
    side, decay = _own_side(c, theta), c.decay
    escape = side.escape_rate()
    paid = term.source(claim, c, p, theta) / escape
    r1 = delays.with_delay(
        side.lasting(side.to_level(), c.window, 0.0) / escape, i, c.window, p, decay
    )
    if not c.has_other:
        return paid * delays.one_clock(r1, i), None
    far = side.lasting(side.to_level(), c.other_window, 0.0) / escape
    r2 = delays.with_delay(far, j, c.other_window, p, decay)
    if not c.gap.any():
        return paid * delays.two_clocks(r1, i, r2, j, 1.0), None
    echo = np.exp(-2 * theta * c.gap)
    one_fewer = delays.two_clocks(r1, i, r2, np.where(j > 0, j - 1, j), echo)
    return paid * delays.two_clocks(r1, i, r2, j, echo), paid * (j != 0) * r2 * one_fewer


def shelter(c: Clocks, theta: Complexes) -> Complexes:
    """How much the distance from the spot to the other level shields a path from its clock."""
    return -np.expm1(-2 * theta * np.maximum(c.gap + np.minimum(c.spot, 0.0), 0.0))


def _own_side(c: Clocks, theta: Complexes) -> Side:
    return Side(theta, c.touch if c.has_touch else None)


def _at_touch(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    """The payment at the touch level a, without Girsanov's factor e^(ma)."""
    return value_at(claim.pieces(c, p, theta), c.touch, -c.drift * c.touch)


def _filled(
    claim: Claim, c: Clocks, p: Complexes, theta: Complexes, start: Floats | None, pays: bool
) -> Any:
    """What a stay that fills the clock pays, less the later touch that it forestalls."""
    side = _own_side(c, theta)
    time = c.window if start is None else c.remaining
    lift = -c.decay * time - (0.0 if start is None else c.drift * start)
    total = side.lasting(claim.pieces(c, p, theta), time, lift, start) if pays else 0.0
    if c.has_touch and claim.on_touch:
        later = side.lasting(side.to_touch(c.drift * c.touch), time, lift, start)
        total = total - _at_touch(claim, c, p, theta) * later
    return total


def _window_source(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    return _filled(claim, c, p, theta, None, claim.on_stay)


def _stays(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    return _filled(claim, c, p, theta, c.spot, claim.on_stay and not claim.instant)


def _touch_source(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    return _at_touch(claim, c, p, theta) * _own_side(c, theta).touch_rate(c.drift * c.touch)


def _touches(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    distance = c.touch - c.spot
    return _at_touch(claim, c, p, theta) * _own_side(c, theta).reach(distance, c.drift * distance)


def _reaches(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    side = _own_side(c, theta) if c.spot.flat[0] > 0 else Side(theta)
    return side.reach(np.abs(c.spot), -c.drift * c.spot)


def _reaches_late(claim: Claim, c: Clocks, p: Complexes, theta: Complexes) -> Any:
    side = _own_side(c, theta)
    pieces, start = side.to_level(), c.spot
    if start.flat[0] < 0:  # beyond the other level, which is `gap` further from the paying one
        start = -c.spot - c.gap
        pieces = [pieces[0]._replace(anchor=-c.gap if c.gap.any() else ORIGIN)]
    return -side.lasting(pieces, c.remaining, -c.decay * c.remaining - c.drift * c.spot, start)
