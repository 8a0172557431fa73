"""What the side of a level does to a Brownian motion: where an excursion that lasts can end.

An excursion is confined to the strip between the level and its touch level. Its density after a
given time is a sum of mirror images if the strip is wide, and a sine series if it is narrow. Both
integrate an exponential piece in closed form.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pricing.kernels.transform.claims import ORIGIN
from pricing.numerics.arrays import Complexes, Floats, Integers
from pricing.numerics.gaussian import Piece, against_normal
from pricing.numerics.special import exp_complex, exp_parts

# At this width, in standard deviations, the images and the sines left out are both below e^-32.
_NARROW = 4.0
_SINES = 11
# Sines are much the cheaper, so more of them serve a wider strip, unless a drift across it would
# magnify their rounding.
_WIDER, _MILD_DRIFT = 3, 3.0


def sines_for(width: Floats, time: Floats, drift: Floats) -> Integers:
    """How many sines give the density in a strip after `time`, or 0 if images are to be used."""
    deviations = width / np.sqrt(time)
    wider = (deviations < _WIDER * _NARROW) & (drift * width < _MILD_DRIFT)
    return np.where(deviations < _NARROW, _SINES, _WIDER * _SINES * wider)


@dataclass(frozen=True)
class Side:
    """The half-line above a level, cut off at `touch` if there is a touch level."""

    theta: Complexes
    touch: Floats | None = None
    drift: Any = None
    _found: dict[int, Floats] = field(default_factory=dict)
    _poles: dict[int, Complexes] = field(default_factory=dict)

    @cached_property
    def local_time(self) -> Complexes:
        """The mean local time on the level until discounting or a touch ends the visits to it.

        It counts both this side and an empty one opposite: 1/(θ/2 + (θ/2) coth θa).
        """
        return 1 / self.theta if self.touch is None else self._span / self.theta

    def to_level(self) -> list[Piece]:
        """The discounted probability of reaching the level before the touch level, as pieces."""
        theta, a = self.theta, self.touch
        if a is None:
            return [Piece(1.0, 0.0, -theta, ORIGIN, ORIGIN, None)]
        weight = 1 / self._span
        return [
            Piece(weight, 0.0, -theta, ORIGIN, ORIGIN, None),
            Piece(-weight, 0.0, theta, 2 * a, ORIGIN, None),
        ]

    def to_touch(self, payment: Any, scale: Any) -> list[Piece]:
        """payment · e^scale times the discounted probability of touching first, as pieces."""
        assert self.touch is not None
        weight = payment / self._span
        return [
            Piece(weight, scale, self.theta, self.touch, ORIGIN, None),
            Piece(-weight, scale, -self.theta, -self.touch, ORIGIN, None),
        ]

    def hitting_transform(self, distance: Floats, lift: Any) -> Complexes:
        """e^lift times the discounted probability of hitting an end `distance` away first.

        With that distance as x and the strip's width as a, the probability is sinh θ(a - x)/sinh
        θa.
        """
        direct = exp_complex(lift - self.theta * distance)
        if self.touch is None:
            return direct
        return direct * -np.expm1(-2 * self.theta * (self.touch - distance)) / self._span

    def lasting(
        self, pieces: Iterable[Piece], time: Floats, lift: Any, start: Floats | None = None
    ) -> Any:
        """e^lift times the integral of `pieces` over the ends of excursions that last `time`.

        The excursion begins at `start`. With none it begins on the level, and the result is a rate
        in local time. Within one call, all strips take the same number of sines.
        """
        a = self.touch
        pieces = [self._cut(piece) for piece in pieces]
        if a is not None and (sines := int(sines_for(a[0, 0], time[0, 0], self.drift[0, 0]))):
            return self._by_sines(pieces, time, lift, start, sines)
        return sum(piece.weight * self._by_images(piece, time, lift, start) for piece in pieces)

    @cached_property
    def _span(self) -> Complexes:
        assert self.touch is not None
        return -np.expm1(-2 * self.theta * self.touch)

    def _cut(self, piece: Piece) -> Piece:
        """Restrict a piece to the strip below the touch level."""
        a = self.touch
        if a is None:
            return piece
        low = piece.low if piece.low is ORIGIN else self._within(piece.low, a)
        high = a if piece.high is None else self._within(piece.high, a)
        # A piece wholly past the touch level would be extrapolated back to it, and could overflow.
        return piece._replace(low=low, high=high, scale=np.where(low < high, piece.scale, -np.inf))

    def _within(self, z: Floats, a: Floats) -> Any:
        """min(z, a), as the same array each time, so pieces that meet at the strike share it."""
        return self._found.setdefault(id(z), np.minimum(z, a))

    def _by_images(self, piece: Piece, time: Floats, lift: Any, start: Floats | None) -> Any:
        """Do the integral of `lasting` for one piece, without its weight, by mirror images."""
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

    def _by_sines(
        self, pieces: list[Piece], time: Floats, lift: Any, start: Floats | None, sines: int
    ) -> Any:
        """Do the integral of `lasting` by a sine series.

        ∫ e^(ρz) sin κz dz = e^(ρz) (ρ sin κz - κ cos κz)/(ρ² + κ²), where a complex ρ is ±θ.
        """
        assert self.touch is not None
        numbers = np.arange(1, sines + 1)
        kappa = numbers * (np.pi / self.touch)
        shape = kappa if start is None else 2 * np.sin(kappa * start)
        modes = shape / self.touch * np.exp(-kappa * kappa * time / 2)
        ends = {id(z): z for piece in pieces for z in (piece.low, piece.high)}
        # `weights` multiplies the sine term and the cosine term at each end.
        weights = np.zeros((len(kappa), len(ends), 2, sines))
        for place, z in enumerate(ends.values()):
            if z is ORIGIN or z is self.touch:
                weights[:, place, 1] = modes * kappa * (1.0 if z is ORIGIN else -1.0) ** numbers
            else:
                turn = modes * exp_parts(0 * kappa, kappa * z)
                weights[:, place, 0], weights[:, place, 1] = turn.imag, kappa * turn.real
        if sines not in self._poles:
            self._poles[sines] = 1 / (self.theta[:, None] ** 2 + kappa[..., None] ** 2)
        flat = weights.reshape(len(kappa), -1, sines)
        by_theta = (flat @ self._poles[sines].view(float)).view(complex)
        total: Any = 0.0
        for weight, scale, rate, anchor, low, high in pieces:
            sums = by_theta
            if rate.dtype.kind != "c":
                sums = flat @ (1 / (rate * rate + kappa * kappa))[..., None]
            for sign, z in ((-1, low), (1, high)):
                at = 2 * list(ends).index(id(z))
                height = exp_complex(scale + lift + rate * (z - anchor))
                total = total + sign * weight * height * (rate * sums[:, at] - sums[:, at + 1])
        return total


def value_at(pieces: Iterable[Piece], z: Floats, lift: Any) -> Any:
    """e^lift times the sum of the pieces at `z`."""
    total: Any = 0.0
    for weight, scale, rate, anchor, low, high in pieces:
        inside = (low <= z) if high is None else (low <= z) & (z < high)
        exponent = np.where(inside, scale + lift, -np.inf) + rate * (z - anchor)
        total = total + weight * exp_complex(exponent)
    return total
