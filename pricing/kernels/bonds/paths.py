"""Simulated paths of a bond's parity before default, with each clause counted from its definition.

A trigger and a reset do not depend on anyone's choice to end the bond, so a path goes on to
maturity whatever is chosen along it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.contracts.bonds.trade import FACE, BondTrade, Clause
from pricing.numerics.arrays import Floats, Mask

_STAGES = 3  # For the regression, a running count is rounded up to one of this many stages.
GROUPS = 1 + 3 * _STAGES
"""The greatest number of groups into which the regression sorts paths by their counts."""
_TRIGGER_BITS = {"call": 1, "put": 2, "reset": 4}
_RESET_BIT = 8


class PathsAtClose(NamedTuple):
    """The paths at one close, in small types because the regression holds every close at once."""

    parity: NDArray[np.float32]
    """The parity before any reset at this close."""
    flags: NDArray[np.uint8]
    group: NDArray[np.uint8]
    """The regression's group for the counts after this close. It is 0 if no count is running."""

    def triggered(self, clause: str) -> Mask:
        return self.flags & _TRIGGER_BITS[clause] > 0

    @property
    def was_reset(self) -> Mask:
        return self.flags >= _RESET_BIT

    @property
    def parity_after(self) -> Floats:
        parity = self.parity.astype(float)
        return np.maximum(parity, FACE * self.was_reset)


class _Window:
    """One clause's last closes on each path. A clause of m in a row counts as m of the last m."""

    def __init__(self, clause: Clause, paths: int) -> None:
        self.clause, known = clause, clause.known_hits
        self.hits = np.repeat(known[:, None], paths, axis=1)
        self.count = np.full(paths, known.sum(), dtype=np.int16)

    def add(self, parity: Floats, close: int) -> None:
        clause = self.clause
        if close > clause.unwatched:
            hit = parity >= clause.parity if clause.counter.side > 0 else parity < clause.parity
            oldest = self.hits[(close - 1) % clause.lookback]
            self.count += hit
            self.count -= oldest
            oldest[:] = hit

    def clear(self, paths: Mask) -> None:
        if len(chosen := np.flatnonzero(paths)):
            self.hits[:, chosen], self.count[chosen] = False, 0


class BondPaths:
    """A set of paths. Call `close` with 0 for today, and then with each close's number in turn."""

    def __init__(self, trade: BondTrade, paths: int, random: np.random.Generator) -> None:
        self.trade, self.random = trade, random
        self.parity = np.full(paths, trade.parity)
        self.windows = [_Window(clause, paths) for clause in trade.live_clauses.values()]

    def close(self, number: int) -> PathsAtClose:
        t, size = self.trade, len(self.parity)
        if number:
            moves = self.random.standard_normal(size) * (t.vol * math.sqrt(t.period))
            self.parity *= np.exp(moves + (t.growth - t.vol**2 / 2) * t.period)
        closed = PathsAtClose(self.parity.astype(np.float32), *np.zeros((2, size), dtype=np.uint8))
        flags, group = closed.flags, closed.group
        for window in self.windows:
            window.add(self.parity, number)
            if window.clause.first <= number < t.closes:
                full = window.count >= window.clause.counter.window
                flags += full * np.uint8(_TRIGGER_BITS[window.clause.name])
                window.clear(full)
        if "reset" in t.live_clauses and len(due := np.flatnonzero(closed.triggered("reset"))):
            acted = due[self.random.random(len(due)) < t.term("reset_probability")]
            flags[acted] = _TRIGGER_BITS["reset"] | _RESET_BIT
            self.parity[acted] = np.maximum(self.parity[acted], FACE)
            for window in self.windows:
                window.clear(closed.was_reset)
        # The put's count runs within the reset's zone and says more, so it is written later and
        # wins.
        for place, window in enumerate(reversed(self.windows)):
            needed = window.clause.counter.window
            stage = (np.minimum(window.count, needed) * _STAGES + (needed - 1)) // needed
            np.copyto(group, stage + _STAGES * place, casting="unsafe", where=stage > 0)
        return closed
