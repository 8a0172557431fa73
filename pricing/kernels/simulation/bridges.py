"""Brownian bridges: whether they touch a level, and when. Every law here is exact."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from pricing.kernels.simulation.random_numbers import RandomStreams, Use
from pricing.numerics.arrays import Floats, Integers, Mask, Numbers

NEGLIGIBLE = 25.0
"""An event whose probability is below e^-NEGLIGIBLE is left out."""

_TINY = 1e-300
# A bridge that lasts this many squared gaps almost never stays between the two levels.
_SURE_TOUCH = 6.0


@dataclass(frozen=True)
class Bridges:
    """Bridges from `start` at the time `opens` to `end` at the time `closes`."""

    opens: Floats
    closes: Floats
    start: Floats
    end: Floats
    streams: RandomStreams

    @property
    def length(self) -> Floats:
        return np.maximum(self.closes - self.opens, _TINY)

    def take(self, rows: Integers | Mask) -> Bridges:
        ends = (self.opens[rows], self.closes[rows], self.start[rows], self.end[rows])
        return Bridges(*ends, self.streams.take(rows))

    def after(self, times: Floats, level: Numbers) -> Bridges:
        """The part that follows a visit to `level`."""
        return Bridges(times, self.closes, np.full_like(times, level), self.end, self.streams)

    def before(self, times: Floats, level: Numbers) -> Bridges:
        """The part that leads to a visit to `level`."""
        return Bridges(self.opens, times, self.start, np.full_like(times, level), self.streams)

    def touch_chance(self, level: float) -> Floats:
        """The probability that each bridge touches `level`."""
        product = np.maximum((self.start - level) * (self.end - level), 0.0)
        return np.exp(-2 * product / self.length)

    def touch_chance_avoiding(self, level: float, avoided: float) -> Floats:
        """The probability of touching `level`, given that the bridge does not cross `avoided`.

        The formula is by the method of images. With the ends at a and b from `avoided`, the levels
        c apart and a length t, the probability of touching neither is the sum over whole k of
        e^(-2kc(kc + b - a)/t) times (1 - e^(-2a(b + 2kc)/t)). The term k = 0 alone is the
        probability of not touching `avoided`.
        """
        c, t = abs(level - avoided), self.length
        side = math.copysign(1.0, level - avoided)
        a, b = side * (self.start - avoided), side * (self.end - avoided)
        probability = (np.minimum(a, b) >= 0).astype(float)
        rows = np.flatnonzero(
            (probability > 0) & (np.maximum(a, b) < c) & (t < _SURE_TOUCH * c * c)
        )
        if not len(rows):
            return probability
        # An end on the level itself is the limit of one just off it.
        a, b, rate = np.maximum(a[rows], 1e-7 * c), np.maximum(b[rows], 1e-7 * c), 2 / t[rows]
        images = np.zeros(len(rows))
        for k in range(1, math.ceil(math.sqrt(NEGLIGIBLE / rate.min()) / c) + 1):
            far = k * c
            images += np.exp(-rate * far * (far + b - a)) * np.expm1(-rate * a * (b + 2 * far))
            images -= np.exp(-rate * (far - a) * (far - b)) * np.expm1(rate * a * (b - 2 * far))
        probability[rows] = images / -np.expm1(-rate * a * b)
        return probability

    def first_visit(self, level: Numbers, use: int = Use.FIRST_VISIT) -> Floats:
        """Draw the time at which each bridge first touches `level`, given that it does."""
        return self.opens + self._passage(self.start - level, self.end - level, use)

    def last_visit(self, level: float) -> Floats:
        """Draw the time at which each bridge last touches `level`, given that it does."""
        back = self._passage(self.end - level, self.start - level, Use.LAST_VISIT)
        return np.maximum(self.closes - back, self.opens)

    def distance_avoiding(self, level: float, times: Floats) -> Floats:
        """Draw each bridge's distance from `level` at `times`, given that it does not cross.

        The distance is a Bessel bridge: the length of a bridge in three dimensions, whose end lies
        on a sphere at an angle with the law of von Mises and Fisher.
        """
        near, far, length = np.abs(self.start - level), np.abs(self.end - level), self.length
        pull = np.maximum(near * far / length, _TINY)
        share = np.clip((times - self.opens) / length, 0, 1)
        cosine = 1 + np.log1p(self.streams.uniform(Use.POSITION) * np.expm1(-2 * pull)) / pull
        along = (1 - share) * near + share * far * cosine
        across = share * far * np.sqrt(np.maximum(1 - cosine**2, 0.0))
        normals = [self.streams.normal(Use.POSITION + n) for n in (1, 2, 3)]
        noise = np.sqrt(share * (1 - share) * length) * normals
        return np.sqrt((along + noise[0]) ** 2 + (across + noise[1]) ** 2 + noise[2] ** 2)

    def _passage(self, near: Floats, far: Floats, use: int) -> Floats:
        """Draw the time s to reach a level, on a bridge whose ends are `near` and `far` from it.

        s/(length - s) is inverse Gaussian with mean |near/far| and shape near²/length. It is one of
        two roots (Michael, Schucany and Haas, 1976), written so that either distance may be zero.
        """
        length, product = self.length, np.abs(near * far)
        y = self.streams.normal(use) ** 2 * (length / 2)
        q = product + y + np.sqrt(y * (y + 2 * product)) + _TINY
        share = near**2 / (q + near**2)
        if product.any():
            late = self.streams.uniform(use + 1) * (q + product) > q
            share = np.where(late, q / (q + far**2), share)
        return length * share
