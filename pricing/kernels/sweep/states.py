"""The states of a count as the rows of a table, and how a close moves values between them."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from pricing.contracts.payments import Amounts
from pricing.kernels.sweep.stepper import Paid, Stepper
from pricing.numerics.arrays import Floats, Integers


class States(ABC):
    """The interface between a sweep and the states of a count.

    There are `fixings` closes, and the sweep may skip the first `unwatched` of them.
    """

    fixings: int
    unwatched: int
    _summed_sources: Integers | None = None

    @abstractmethod
    def size(self, fixing: int) -> int:
        """The number of rows just after a fixing."""

    @abstractmethod
    def sources(self, fixing: int) -> Integers:
        """Map each row before the fixing to the row that it leads to, for each zone."""

    @abstractmethod
    def value_and_error(self, today: Floats) -> tuple[Floats, Floats]:
        """The result of a sweep, from each row's value at each spot today."""

    def paid(self, amounts: Amounts, fixing: int) -> Paid | None:
        """Return how much of an option's payoff each row is paid at a fixing, in each zone."""
        return None

    def count(self, stepper: Stepper, table: Floats, fixing: int) -> Floats:
        """Return the table just before a fixing, given the table just after it."""
        sources = self.sources(fixing)
        before = np.empty((sources.shape[1], *table.shape[1:]))
        for zone, columns, shares in stepper.pieces(fixing):
            part = before[..., columns]
            lower = part[...] = table[sources[zone or 0], ..., columns]
            for level in range(len(shares) if zone is None else 0):
                upper = table[sources[level + 1], ..., columns]
                rise, lower = upper - lower, upper
                rise *= shares[level]
                part += rise
        return before

    def count_forward(self, stepper: Stepper, masses: Floats, fixing: int) -> Floats:
        """The transpose of `count`: the masses just after a fixing, from those just before it."""
        after, sums = np.zeros((self.size(fixing), *masses.shape[1:])), self._sums(fixing)
        for zone, columns, above in stepper.pieces(fixing):
            part = masses[..., columns]
            if zone is None:
                shares = -np.diff(above, axis=0, prepend=1.0, append=0.0)
                after[..., columns] = sum(
                    _summed(*each, part) for each in zip(sums, shares, strict=True)
                )
            else:
                after[..., columns] = _summed(sums[zone], 1.0, part)
        return after

    def _sums(self, fixing: int) -> list[Any]:
        """For each zone, the sparse matrix that adds up the rows which lead to each row."""
        from scipy.sparse import csc_array  # slow to import, and often not needed

        if (sources := self.sources(fixing)) is not self._summed_sources:
            count = sources.shape[1]
            ones, starts, shape = np.ones(count), np.arange(count + 1), (self.size(fixing), count)
            self._matrices = [csc_array((ones, source, starts), shape) for source in sources]
            self._summed_sources = sources
        return self._matrices


def _summed(matrix: Any, share: Any, masses: Floats) -> Floats:
    flat = (masses * share).reshape(len(masses), -1)
    return np.asarray(matrix @ flat).reshape(-1, *masses.shape[1:])
