"""What the side of a level does to a Brownian motion: where a stay that lasts can end.

A stay is confined to the strip between the level and its touch level. Its density after a given
time is a sum of mirror images if the strip is wide, and a sine series if it is narrow. Both
integrate an exponential piece in closed form.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.kernels.transform.claims import ORIGIN
from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.gaussian import Piece, against_normal

# At this width, in standard deviations, the images and the sines left out are both below e^-32.
NARROW = 4.0
_SINES = 11


@dataclass(frozen=True)
class Side:
    """The half-line above a level, cut off at `touch` if there is a touch level."""

    theta: Complexes
    touch: Floats | None = None

    def escape_rate(self) -> Complexes:
        """The rate, in local time, at which discounting or a touch ends visits to the level.

        It counts both this side and an empty one opposite: θ/2 + (θ/2) coth θa.
        """
        return self.theta if self.touch is None else self.theta / self._span()

    def touch_rate(self, lift: Any) -> Complexes:
        """e^lift · θ/(2 sinh θa): the discounted rate of excursions that reach the touch level."""
        assert self.touch is not None
        return np.exp(lift - self.theta * self.touch) * self.escape_rate()

    def to_level(self) -> list[Piece]:
        """The discounted chance of reaching the level before the touch level, as pieces."""
        theta, a = self.theta, self.touch
        if a is None:
            return [Piece(1.0, 0.0, -theta, ORIGIN, ORIGIN, None)]
        weight = 1 / self._span()
        return [
            Piece(weight, 0.0, -theta, ORIGIN, ORIGIN, None),
            Piece(-weight, 0.0, theta, 2 * a, ORIGIN, None),
        ]

    def to_touch(self, scale: Any) -> list[Piece]:
        """e^scale times the discounted chance of reaching the touch level first, as pieces."""
        assert self.touch is not None
        weight = 1 / self._span()
        return [
            Piece(weight, scale, self.theta, self.touch, ORIGIN, None),
            Piece(-weight, scale, -self.theta, -self.touch, ORIGIN, None),
        ]

    def reach(self, distance: Floats, lift: Any) -> Complexes:
        """e^lift · sinh θ(a - x)/sinh θa: the discounted chance of covering x to one end first."""
        direct = np.exp(lift - self.theta * distance)
        if self.touch is None:
            return direct
        return direct * -np.expm1(-2 * self.theta * (self.touch - distance)) / self._span()

    def lasting(
        self, pieces: Iterable[Piece], time: Floats, lift: Any, start: Floats | None = None
    ) -> Any:
        """e^lift times the integral of `pieces` over the ends of stays that last `time`.

        The stay begins at `start`. With none it begins on the level, and the result is a rate in
        local time. Within one call, all strips are narrow or all are wide.
        """
        a = self.touch
        narrow = a is not None and a.flat[0] < NARROW * np.sqrt(time.flat[0])
        integrate = self._by_sines if narrow else self._by_images
        total: Any = 0.0
        for piece in pieces:
            total = total + piece.weight * integrate(self._cut(piece), time, lift, start)
        return total

    def _span(self) -> Complexes:
        assert self.touch is not None
        return -np.expm1(-2 * self.theta * self.touch)

    def _cut(self, piece: Piece) -> Piece:
        a = self.touch
        if a is None:
            return piece
        low = piece.low if piece.low is ORIGIN else np.minimum(piece.low, a)
        high = a if piece.high is None else np.minimum(piece.high, a)
        # A piece wholly past the touch level would be extrapolated back to it, and could overflow.
        return piece._replace(low=low, high=high, scale=np.where(low < high, piece.scale, -np.inf))

    def _by_images(self, piece: Piece, time: Floats, lift: Any, start: Floats | None) -> Any:
        a = self.touch
        total: Any = 0.0
        if start is None:
            for mean in (0.0,) if a is None else (0.0, 2 * a):
                mass, at_low, at_high = against_normal(piece, mean, time, lift)
                total = total + piece.rate * mass + (at_low - at_high)
            return total
        images = [(1, start), (-1, -start)]
        if a is not None:
            images += [(-1, 2 * a - start), (1, start - 2 * a), (1, start + 2 * a)]
        for sign, image in images:
            total = total + sign * against_normal(piece, image, time, lift)[0]
        return total

    def _by_sines(self, piece: Piece, time: Floats, lift: Any, start: Floats | None) -> Any:
        assert self.touch is not None
        kappa = np.arange(1, _SINES + 1)[:, None, None] * (np.pi / self.touch)
        shape = kappa if start is None else 2 * np.sin(kappa * start)
        rate = piece.rate
        modes = shape / self.touch * np.exp(-kappa * kappa * time / 2) / (rate * rate + kappa**2)

        def end(z: Any) -> Any:
            sines = (modes * np.sin(kappa * z)).sum(axis=0)
            cosines = (modes * (kappa * np.cos(kappa * z))).sum(axis=0)
            return np.exp(piece.scale + lift + rate * (z - piece.anchor)) * (rate * sines - cosines)

        return end(piece.high) - end(piece.low)


def value_at(pieces: Iterable[Piece], z: Floats, lift: Any) -> Any:
    """e^lift times the sum of the pieces at `z`."""
    total: Any = 0.0
    for weight, scale, rate, anchor, low, high in pieces:
        inside = (low <= z) if high is None else (low <= z) & (z < high)
        exponent = np.where(inside, scale + lift, -np.inf) + rate * (z - anchor)
        total = total + weight * np.exp(exponent)
    return total
