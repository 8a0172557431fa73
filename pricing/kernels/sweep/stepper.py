"""The interface between the sweep and a discretization of the price."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from pricing.contracts.trades import Trade
from pricing.numerics.arrays import Floats, Integers

_FEW_NODES = 250  # Blending the zones on so few nodes is quicker than cutting a table into runs.

Paid = tuple[Integers, Floats]
"""Some rows of a table, and the amount of the payoff that each is paid in each zone."""


class Stepper(ABC):
    """A grid of nodes, and a way to step values on them back over one period.

    A point is a price in the model's scaled coordinate: ln(S/spot)/σ under Black-Scholes.

    A table has a row of values for each state of the count, and its last axis follows the nodes.
    The trade's levels cut the nodes into zones, which are numbered from the lowest price.
    """

    trade: Trade
    unit: Floats
    """For each spot, the money that a value of 1 stands for: the spot, if the share is the unit."""
    levels: Floats
    """The points of the trade's levels, in rising order."""
    hidden: tuple[int, ...] = ()
    """The shape of the axis for a model's hidden state, which comes between rows and nodes."""

    @cached_property
    @abstractmethod
    def points(self) -> Floats:
        """The point of each node."""

    @cached_property
    @abstractmethod
    def weights(self) -> Floats:
        """The nodes' weights in an integral over the points."""

    @cached_property
    def above(self) -> Floats:
        """For each level, the share of each node that lies above it."""
        return (self.points > self.levels[:, None]).astype(float)

    @cached_property
    def paid(self) -> Floats:
        """For each zone, the values on the nodes of the payoff restricted to that zone."""
        raise NotImplementedError

    def seconds(self, fixings: int, rows: float) -> float:
        """Roughly the CPU that an option's sweep of so many fixings and rows needs."""
        raise NotImplementedError

    @abstractmethod
    def step(self, table: Floats) -> Floats:
        """Step a table on all the nodes back one period."""

    @abstractmethod
    def today(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        """Return each row's value today at each spot.

        `table` holds the values just before `fixing`, and `paid` is what that fixing pays.
        """

    def nodes(self, fixing: int) -> slice:
        """The nodes that a table has at a fixing. Paths cannot be elsewhere by then."""
        return slice(0, len(self.points))

    def back(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        """Step the table from just before `fixing` to just after the fixing before it.

        The result includes the value of `paid`, which is what `fixing` pays.
        """
        return self.step(self.with_payments(table, paid, fixing))

    def with_payments(self, table: Floats, paid: Paid | None, fixing: int) -> Floats:
        """Add a fixing's payments to the table in place, and return the table."""
        if paid:
            rows, amounts = paid
            table[rows] += np.tensordot(amounts, self.paid[..., self.nodes(fixing)], 1)
        return table

    def delayed_payoff(self, years: float) -> Floats:
        """The value at each node of a payoff that is paid `years` later."""
        raise NotImplementedError

    def forward(self, masses: Floats, fixing: int) -> Floats:
        """Carry masses from just after the previous fixing to `fixing`: `back`, transposed."""
        raise NotImplementedError

    def first_masses(self, fixing: int) -> Floats:
        """The transpose of `today`: the masses just before a fixing, from the first spot."""
        raise NotImplementedError

    def projected(self, functions: Callable[[Floats], Floats], level: float, end: float) -> Floats:
        """Represent on the nodes functions that are smooth on one side of `level`, 0 on the other.

        `functions` maps points to a row for each function. The functions fall to zero at the point
        `end`, and stay there.
        """
        return functions(self.points) * self.share(int(end > level))

    def share(self, zone: int) -> Floats:
        """The share of each node that lies in one of two zones."""
        return self.above[0] if zone else 1 - self.above[0]

    def pieces(self, fixing: int) -> list[tuple[int | None, slice, Floats]]:
        """Split a table's columns at a fixing into ranges, by the zone that they lie in.

        Each entry is the zone, the columns and their part of `above`. The zone is None for nodes
        that are shared between zones.
        """
        nodes = self.nodes(fixing)
        if (nodes.start, nodes.stop) != self._pieces_of:
            self._pieces_of, self._pieces = (nodes.start, nodes.stop), []
            for zone, low, high in self._runs:
                low, high = max(low, nodes.start), min(high, nodes.stop)
                if low < high:
                    columns = slice(low - nodes.start, high - nodes.start)
                    self._pieces.append((zone, columns, self.above[:, low:high]))
        return self._pieces

    _pieces_of = (0, 0)
    _pieces: list[tuple[int | None, slice, Floats]]

    @cached_property
    def _runs(self) -> list[tuple[int | None, int, int]]:
        whole = ((self.above == 0) | (self.above == 1)).all(axis=0)
        if len(whole) <= _FEW_NODES and not whole.all():
            return [(None, 0, len(whole))]
        zones = np.where(whole, self.above.sum(axis=0), -1).astype(int)
        cuts = [0, *(np.flatnonzero(np.diff(zones)) + 1).tolist(), len(zones)]
        return [(int(zones[a]) if whole[a] else None, a, b) for a, b in pairwise(cuts)]
