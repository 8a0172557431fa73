"""Random numbers that are looked up by path, step and use, not taken in turn.

Each path has its own SplitMix64 stream (Steele, Lea and Flood, 2014), any entry of which costs one
hash. So a path is the same whatever is simulated beside it, only the steps near a level pay for
the draws of a crossing, and a bumped trade meets the same numbers in the same places.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from pricing.contracts.limits import checked_count
from pricing.numerics.arrays import Floats, Integers, Mask

Bits = NDArray[np.uint64]

_GAMMA = 0x9E3779B97F4A7C15
_USE_SPACING = 2**24


class Use(IntEnum):
    """The parts of a stream. Each has room for 100 draws a step, at `use`, `use + 1` and so on."""

    END = 0
    SHAPE = 100
    TOUCH = 200
    FIRST_VISIT = 300
    LAST_VISIT = 400
    TIME_BEYOND = 500
    FAR_TOUCH = 600
    EXCURSION = 700
    POSITION = 800
    JUMP = 900
    WALK = 1000


def checked_seed(seed: int) -> int:
    return checked_count("seed", seed, 0, 2**63 - 1)


@dataclass(frozen=True)
class RandomStreams:
    """A place in the stream of each of several paths."""

    states: Bits

    @classmethod
    def for_paths(cls, seed: int, first: int, count: int) -> RandomStreams:
        root = np.random.SeedSequence(seed).generate_state(1, np.uint64)
        return cls(_mixed(root + _offsets(np.arange(first, first + count))))

    def take(self, rows: Integers | Mask | slice) -> RandomStreams:
        return RandomStreams(self.states[rows])

    def ahead(self, steps: Integers | int) -> RandomStreams:
        return RandomStreams(self.states + _offsets(steps))

    def each(self, count: int) -> RandomStreams:
        """Streams with a row of `count` consecutive places for each path."""
        return RandomStreams(self.states[:, None] + _offsets(np.arange(count)))

    def uniform(self, use: int) -> Floats:
        """One number a path, strictly between 0 and 1."""
        bits = _mixed(self.states + _offsets(use * _USE_SPACING))
        return ((bits >> 12).view(np.int64) + 0.5) * 2.0**-52

    def normal(self, use: int) -> Floats:
        return ndtri(self.uniform(use))

    def normals(self, use: int, count: int) -> NDArray[np.float32]:
        """A row of `count` normals a path, by Box and Muller, in single precision for speed."""
        pairs = np.arange((count + 1) // 2) + use * _USE_SPACING
        bits = _mixed(self.states[:, None] + _offsets(pairs))
        angle = bits.astype(np.int32).astype(np.float32) * np.float32(np.pi / 2**31)
        share = ((bits >> 33).astype(np.int32).astype(np.float32) + 0.5) * np.float32(2.0**-31)
        radius = np.sqrt(-2 * np.log(share))
        both = np.empty((*bits.shape, 2), dtype=np.float32)
        np.multiply(radius, np.cos(angle), out=both[..., 0])
        np.multiply(radius, np.sin(angle), out=both[..., 1])
        return both.reshape(len(bits), -1)[:, :count]


def _offsets(places: Integers | int) -> Bits:
    return np.atleast_1d(places).astype(np.uint64) * np.uint64(_GAMMA)


def _mixed(bits: Bits) -> Bits:
    """SplitMix64's output function, in place."""
    bits ^= bits >> 30
    bits *= np.uint64(0xBF58476D1CE4E5B9)
    bits ^= bits >> 27
    bits *= np.uint64(0x94D049BB133111EB)
    bits ^= bits >> 31
    return bits
