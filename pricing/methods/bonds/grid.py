"""A bond by the backward sweep. docs/methods.md explains it and the measuring of its errors."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pricing.contracts.bonds.trade import BondTrade
from pricing.contracts.limits import checked_count
from pricing.kernels.bonds.grid import sweep_seconds, values
from pricing.kernels.bonds.layout import Resolution
from pricing.kernels.sweep.accuracy import ACCURACIES
from pricing.kernels.sweep.patterns import LONGEST_LOOKBACK
from pricing.methods.bonds.base import BondMethod
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for

_COARSE = Resolution(6, 5.0, 0.8, 5, ACCURACIES[0].fineness)
_FINE = Resolution(8, 4.0, 0.6, 7, ACCURACIES[1].fineness)
_FINEST = Resolution(12, 3.0, 0.4, 10, ACCURACIES[2].fineness)
_SWEEPS = ((_COARSE,), (_COARSE,), (_FINE, _COARSE), (_FINEST, _FINE))
# _UNSEEN is the error that the gap between two sweeps does not show, per 100 of face at each
# resolution. Each long lookback adds its _FOR_A_CHAIN times that. A chain's error is like a small
# shift in the trigger's time, so it is largest for a reset, which is worth most.
_UNSEEN = (0.01, 0.01, 0.001, 0.0005)
_FOR_A_CHAIN = {"call": 1.5, "put": 2.0, "reset": 4.0}
# A chain is worked out with the other counts at zero, which matters where two run at once.
_FOR_AN_OVERLAP, _FOR_A_RESET_INSIDE_A_PUT = 0.006, 0.06
# Looking at fewer closes also shifts each trigger. These are the errors for each daily close that
# is skipped, per unit of σ.
_FOR_THINNING, _FOR_THINNING_A_RESET = 0.7, 1.6
_SKETCH_SECONDS, _LONGEST_STRIDE = 0.08, 5
_MOST_SECONDS = 30.0
_SHORTEST_LIFE = 1e-5  # This life, in years, is about five minutes.
_WIDEST_LIFE = 8.0  # Beyond this σ√T, the parities on the grid would overflow.


@dataclass(frozen=True, kw_only=True)
class Grid(BondMethod):
    """Values a `Convertible` by stepping back from close to close.

    Args:
        resolution: 1 is a sketch, which may look at only some of the closes. 2 is one coarse sweep.
            3, the default, and 4 make two sweeps, and the gap between them is part of the error.
    """

    name = "grid"
    summary = "Works back from close to close, with a row of values for each state of the counts."

    resolution: int = 3

    def __post_init__(self) -> None:
        checked_count("resolution", self.resolution, 1, len(_SWEEPS))

    @property
    def sweeps(self) -> tuple[Resolution, ...]:
        """The resolution of each sweep to be made, finest first."""
        return _SWEEPS[self.resolution - 1]

    def refusal(self, trade: BondTrade) -> str | None:
        if not trade.maturity:
            return None
        if trade.maturity < _SHORTEST_LIFE:
            return "maturity is too short for grid. Use monte_carlo, or give a maturity of 0."
        for name, clause in trade.live_clauses.items():
            if clause.has_long_lookback and clause.lookback > LONGEST_LOOKBACK:
                return (
                    f"{name}_window looks back {clause.lookback} closes, and grid takes up to "
                    f"{LONGEST_LOOKBACK}. Use monte_carlo."
                )
        growth = abs(trade.growth) * trade.maturity
        if trade.vol * math.sqrt(trade.maturity) > _WIDEST_LIFE or growth > _WIDEST_LIFE**2:
            return "The share could move too far for grid. Lower the volatility or the maturity."
        if self.cost(trade, np.array([trade.spot])) > _MOST_SECONDS:
            return "The counts have too many states for grid. Use monte_carlo."
        return None

    def swept(self, trade: BondTrade) -> BondTrade:
        """The bond as it is swept. A sketch skips closes until the sweep fits its time."""
        thinned, most = trade, _LONGEST_STRIDE if self.resolution == 1 else 1
        today = np.array([trade.parity])
        while thinned.stride < most and sweep_seconds(thinned, today, _COARSE) > _SKETCH_SECONDS:
            thinned = replace(trade, stride=thinned.stride + 1)
        return thinned

    def evaluate(self, trade: BondTrade, spots: Floats) -> tuple[Floats, Floats]:
        trade, parities = self.swept(trade), trade.parity_at(spots)
        found = np.array([values(trade, parities, each) for each in self.sweeps])
        if not trade.first_conversion:  # A sweep's error must not take a bond below its shares.
            found = np.maximum(found, parities)
        return found[0], np.ptp(found, axis=0) + self.unseen_error(trade)

    def unseen_error(self, trade: BondTrade) -> float:
        """The part of the error that the gap between the sweeps does not show."""
        clauses = trade.live_clauses
        long = {name for name, clause in clauses.items() if clause.has_long_lookback}
        error = _UNSEEN[self.resolution - 1] * (1 + sum(map(_FOR_A_CHAIN.__getitem__, long)))
        if {"put", "reset"} <= clauses.keys():
            put, reset = clauses["put"].parity, clauses["reset"].parity
            error += _FOR_AN_OVERLAP * ("put" in long or ("reset" in long and put >= reset))
            error += _FOR_A_RESET_INSIDE_A_PUT * ("reset" in long and put > reset)
        thinning = _FOR_THINNING_A_RESET if "reset" in clauses else _FOR_THINNING
        return error + thinning * trade.vol * (trade.stride - 1) * math.sqrt(
            252 * trade.period / trade.stride
        )

    def cost(self, trade: BondTrade, spots: Floats) -> float:
        trade, parities = self.swept(trade), trade.parity_at(spots)
        reading = seconds_for(bond_reading=len(spots))
        return sum(sweep_seconds(trade, parities, each) + reading for each in self.sweeps)
