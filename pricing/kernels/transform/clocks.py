"""Every excursion trigger as a signed sum of problems in which one clock pays."""

from typing import NamedTuple

import numpy as np

from pricing.contracts.trades import Clock, Trades
from pricing.numerics.arrays import Floats, log_ratio

# A window of zero is replaced by one whose effect, of the order of its root, is below rounding.
_SHORTEST = 1e-32
_LONGEST = 2.0  # Windows are capped here, since all that outlast the maturity act alike.


class ScaledClock(NamedTuple):
    """Brownian motions that pay when an excursion above 0 lasts `window`, or at a `touch` above.

    Time is measured in maturities, and space is ln(price/barrier)/σ in matching units, mirrored if
    need be so that the clock is above. `vol` and `right` carry the sign of that mirroring.
    """

    spot: Floats
    drift: Floats
    window: Floats
    remaining: Floats  # This is the time left on the clock that runs at the spot, if one does.
    touch: Floats  # The touch level is infinite if there is none.
    gap: Floats  # This is the distance down to the level of a second clock, if there is one.
    rate: Floats
    dividend: Floats
    vol: Floats
    strike: Floats
    right: Floats

    @property
    def has_touch(self) -> bool:
        return bool(self.touch.flat[0] < np.inf)

    @property
    def max_drift(self) -> Floats:
        """The larger drift of the two legs."""
        return np.maximum(np.abs(self.drift), np.abs(self.drift + self.vol))

    @property
    def decay(self) -> Floats:
        """r + m²/2: the discount rate once Girsanov's theorem has removed the drift."""
        return self.rate + self.drift * self.drift / 2


class Problem(NamedTuple):
    """One problem of the sum: the clock numbered `own` pays, unless clock `rival` fills first.

    With `touch_only`, the paying clock's window is ignored and only its touch level pays.
    """

    sign: int
    own: int
    rival: int | None = None
    touch_only: bool = False


class Decomposition(NamedTuple):
    clocks: list[ScaledClock]
    problems: tuple[Problem, ...] = (Problem(1, 0),)


def decompose(trades: Trades) -> Decomposition:
    """Write the trades' trigger as a signed sum of problems.

    "Either clock" is a sum over which clock fills first. "Both" is first + second - "either".
    """
    t = trades
    clocks = [_scaled(t, clock) for clock in t.clocks]
    if len(clocks) == 1:
        return Decomposition(clocks)
    apart = np.abs(log_ratio(t.clocks[1].level, t.clocks[0].level) / clocks[0].vol)
    if t.has_touch:
        race = clocks[0]._replace(touch=apart)
        each = Problem(-1, 0), Problem(1, 1), Problem(1, 0, touch_only=True)
        return Decomposition([race, clocks[0]], each) if t.needs_all else Decomposition([race])
    clocks = [clock._replace(gap=apart) for clock in clocks]
    both = Problem(-1, 0, 1), Problem(-1, 1, 0), Problem(1, 0), Problem(1, 1)
    return Decomposition(clocks, both if t.needs_all else (Problem(1, 0, 1), Problem(1, 1, 0)))


def _scaled(t: Trades, clock: Clock[Floats]) -> ScaledClock:
    root = clock.side * np.sqrt(t.maturity)
    vol = t.vol * root

    def share(duration: Floats) -> Floats:
        return np.minimum(np.maximum(duration / t.maturity, _SHORTEST), _LONGEST)

    return ScaledClock(
        spot=log_ratio(t.spot, clock.level) / vol,
        drift=t.drift * root,
        window=share(clock.window),
        remaining=share(t.remaining),
        touch=np.full(len(t), np.inf),
        gap=np.zeros(len(t)),
        rate=t.rate * t.maturity,
        dividend=t.dividend * t.maturity,
        vol=vol,
        strike=log_ratio(t.strike, clock.level) / vol,
        right=t.right * clock.side,
    )
