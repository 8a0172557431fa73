"""The transform of a claim, as a sum of terms that each have a single delay.

On the level, with the clock at zero, the value is V = s/A: the rate s at which excursions pay, over
the rate A at which they trigger. A path gets there in one of two ways, and may never need to:

    value = V · (reaches the level - reaches it only after the running clock has filled)
            + what is paid on a first excursion that never gets there.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from pricing.kernels.transform.claims import Claim
from pricing.kernels.transform.clocks import Problem, ScaledClock
from pricing.kernels.transform.delays import OneClock, TwoClocks
from pricing.kernels.transform.sides import Side, value_at
from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.special import exp_complex

Factor = Callable[["Samples", int], Any]
"""A part of the transform, for the clock with that number."""


class DelayedTerm(NamedTuple):
    """One term: the factor `path`, times the part of V from `source` if it visits the level.

    With a gap between two levels, a `sheltered` term is the part of V that a path gains by
    starting away from the rival's level.
    """

    own: int
    path: Factor
    source: Factor | None = None
    rival: int | None = None
    sheltered: bool = False

    def delay(self, clocks: list[ScaledClock]) -> Floats:
        own = clocks[self.own]
        delay = own.window * (self.source is _window_source)
        if self.path in (_reaches_late, _reaches_late_from_rival, _lasts):
            delay = delay + own.remaining
        if self.sheltered and self.rival is not None:
            delay = delay + clocks[self.rival].window
        return delay

    def windows(self, clocks: list[ScaledClock]) -> list[Floats]:
        return [clocks[number].window for number in (self.own, self.rival) if number is not None]


def terms_of(
    claim: Claim, clocks: list[ScaledClock], problems: tuple[Problem, ...]
) -> dict[DelayedTerm, int]:
    """Each term with its sign, for problems whose spots all lie in the same region."""
    signs: Counter[DelayedTerm] = Counter()
    for sign, own, rival, touch_only in problems:
        terms = (
            [DelayedTerm(own, _touches_freely)] if touch_only else _terms(claim, clocks, own, rival)
        )
        signs.update(dict.fromkeys(terms, sign))
    return {term: sign for term, sign in signs.items() if sign}


def _terms(
    claim: Claim, clocks: list[ScaledClock], own: int, rival: int | None
) -> Iterator[DelayedTerm]:
    c = clocks[own]
    touch_pays, own_side = c.has_touch and claim.on_touch, c.spot.flat[0] > 0
    rival_side = rival is not None and clocks[rival].spot.flat[0] > 0
    late = [_reaches_late] if own_side else [_reaches_late_from_rival] if rival_side else []
    for path in (_reaches, *late):
        yield DelayedTerm(own, path, _window_source, rival)
        if touch_pays:
            yield DelayedTerm(own, path, _touch_source)
        if rival is not None and not rival_side and c.gap.any():
            yield DelayedTerm(own, path, _window_source, rival, sheltered=True)
    if own_side and touch_pays:
        yield DelayedTerm(own, _touches)
    if own_side and (touch_pays or (claim.on_excursion and not claim.instant)):
        yield DelayedTerm(own, _lasts)


class Samples:
    """The parts of the transform at points p, with a row for each problem. Each is found once."""

    def __init__(self, claim: Claim, table: Floats, p: Complexes, theta: Any = None) -> None:
        """`table` holds the clocks, by clock, field and row."""
        self.claim, self.p = claim, p
        self.clocks = [ScaledClock(*fields) for fields in table[..., None]]
        self.theta = np.sqrt(2 * (p + self.clocks[0].decay)) if theta is None else theta
        self._found: dict[tuple[Factor, int], Any] = {}

    def __call__(self, factor: Factor, number: int) -> Any:
        if (factor, number) not in self._found:
            self._found[factor, number] = factor(self, number)
        return self._found[factor, number]

    def on_level(self, term: DelayedTerm) -> tuple[Complexes, OneClock | TwoClocks]:
        """The factors that are free of the spot: V's numerator and its denominator's powers."""
        assert term.source is not None
        paid = self(term.source, term.own)
        if term.rival is None:
            return paid, self(_feedback, term.own)
        rival_ratio = self(_feedback, term.rival).ratio
        return paid * rival_ratio if term.sheltered else paid, self(_joint_feedback, 0)

    def from_spot(self, term: DelayedTerm) -> Complexes:
        path: Complexes = self(term.path, term.own)
        return path * self(_shelter, term.own) if term.sheltered else path


def _side(at: Samples, number: int) -> Side:
    c = at.clocks[number]
    return Side(at.theta, c.touch, c.max_drift) if c.has_touch else Side(at.theta)


def _pieces(at: Samples, number: int) -> Any:
    return at.claim.pieces(at.clocks[number], at.p, at.theta)


def _feedback(at: Samples, number: int) -> OneClock:
    """The clock's ratio r, which `delays` expands in powers."""
    c, side = at.clocks[number], at(_side, number)
    ratio = side.lasting(side.to_level(), c.window, -c.decay * c.window) * side.local_time
    return OneClock(ratio, c.window, at.p)


def _joint_feedback(at: Samples, _: int) -> TwoClocks:
    gap = at.clocks[0].gap
    echo = exp_complex(-2 * gap * at.theta) if gap.any() else None
    return TwoClocks(at(_feedback, 0), at(_feedback, 1), echo)


def _shelter(at: Samples, number: int) -> Complexes:
    """How much the distance from the spot to the rival's level shields a path from its clock."""
    c = at.clocks[number]
    return 1 - exp_complex(-2 * np.maximum(c.gap + np.minimum(c.spot, 0.0), 0.0) * at.theta)


def _at_touch(at: Samples, number: int) -> Any:
    """The payment at the touch level a, without Girsanov's factor e^(ma)."""
    c = at.clocks[number]
    return value_at(at(_pieces, number), c.touch, -c.drift * c.touch) + 0 * at.p


def _filled(at: Samples, number: int, start: Floats | None, pays: bool) -> Any:
    """What an excursion that fills the clock pays, less the later touch that it forestalls."""
    c, side = at.clocks[number], at(_side, number)
    time = c.window if start is None else c.remaining
    lift = -c.decay * time - (0.0 if start is None else c.drift * start)
    pieces = at(_pieces, number) if pays else []
    if c.has_touch and at.claim.on_touch:
        pieces = pieces + side.to_touch(-at(_at_touch, number), c.drift * c.touch)
    return side.lasting(pieces, time, lift, start) if pieces else 0 * at.p


def _window_source(at: Samples, number: int) -> Any:
    """The part of V's numerator from excursions that last the window."""
    return _filled(at, number, None, at.claim.on_excursion) * at(_side, number).local_time


def _lasts(at: Samples, number: int) -> Any:
    """What is paid if today's excursion fills the running clock without a return to the level."""
    pays = at.claim.on_excursion and not at.claim.instant
    return _filled(at, number, at.clocks[number].spot, pays)


def _touch_source(at: Samples, number: int) -> Any:
    """The part of V's numerator from excursions that reach the touch level."""
    c = at.clocks[number]
    return at(_at_touch, number) * exp_complex((c.drift - at.theta) * c.touch)


def _touches(at: Samples, number: int) -> Any:
    """What is paid if the path reaches the touch level before it returns to the level."""
    c = at.clocks[number]
    distance = c.touch - c.spot
    return at(_at_touch, number) * at(_side, number).hitting_transform(distance, c.drift * distance)


def _touches_freely(at: Samples, number: int) -> Any:
    """What is paid at the touch level if no window can trigger first."""
    c = at.clocks[number]
    return at(_at_touch, number) * exp_complex((c.drift - at.theta) * (c.touch - c.spot))


def _reaches(at: Samples, number: int) -> Any:
    """The discounted probability of reaching the level from the spot, before any touch."""
    c = at.clocks[number]
    side = at(_side, number) if c.spot.flat[0] > 0 else Side(at.theta)
    return side.hitting_transform(np.abs(c.spot), -c.drift * c.spot)


def _reaches_late(at: Samples, number: int) -> Any:
    """Minus the part of `_reaches` that arrives only after the running clock has filled."""
    c, side = at.clocks[number], at(_side, number)
    lift = -c.decay * c.remaining - c.drift * c.spot
    return -side.lasting(side.to_level(), c.remaining, lift, c.spot)


def _reaches_late_from_rival(at: Samples, number: int) -> Any:
    """`_reaches_late` for a spot beyond the rival's level, which is `gap` from the paying one."""
    c, late = at.clocks[number], at(_reaches_late, 1 - number)
    return late * exp_complex((c.drift - at.theta) * c.gap) if c.gap.any() else late
