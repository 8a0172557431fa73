"""A bond by simulation, with choices from a regression (Longstaff and Schwartz, 2001)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from pricing.contracts.bonds.trade import BondTrade
from pricing.kernels.bonds.simulation import regression_paths, simulate
from pricing.methods.bonds.base import BondMethod
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for

REGRESSION_BIAS = 0.05
"""The most by which choices that are not quite the best move a value, per 100 of face."""

_USUAL_PATHS, _FEWEST_PATHS = 32_768, 4_096
_USUAL_WORK, _MOST_WORK = 6e7, 2e10  # Work is counted in paths times closes.
_WIDEST_LIFE = 4.0  # Beyond this σ√T, the value rests on paths that are too rare to be drawn.


@dataclass(frozen=True, kw_only=True)
class BondSimulation(BondMethod):
    """The method that values a bond when `MonteCarlo` is asked to. It has the same settings."""

    name = "monte_carlo"
    is_simulation = True
    summary = "Simulates the closes, counts each clause, and fits its own rule for each choice."
    note = (
        "The error is that of sampling. Choices made by a regression are not quite the best, "
        f"which can move the value by up to {REGRESSION_BIAS} more."
    )

    paths: int | None = None
    seed: int = 0

    def refusal(self, trade: BondTrade) -> str | None:
        if self._paths(trade) * trade.closes > _MOST_WORK:
            most = int(_MOST_WORK / trade.closes)
            return f"So many paths would take too long. Set paths to at most {most:,}."
        growth = abs(trade.growth) * trade.maturity
        if trade.vol * math.sqrt(trade.maturity) > _WIDEST_LIFE or growth > 2 * _WIDEST_LIFE**2:
            return "The share could move too far to be simulated. Use grid."
        return None

    def evaluate(self, trade: BondTrade, spots: Floats) -> tuple[Floats, Floats]:
        paths, found = self._paths(trade), np.empty((2, len(spots)))
        for at, spot in enumerate(spots.tolist()):
            sample = simulate(replace(trade, spot=spot), paths, self.seed)
            half_width = stdtrit(paths - 1, 0.975) * sample.std(ddof=1) / math.sqrt(paths)
            found[:, at] = sample.mean(), half_width
        return found[0], found[1]

    def cost(self, trade: BondTrade, spots: Floats) -> float:
        paths = self._paths(trade)
        points = paths + 1.5 * regression_paths(trade, paths)
        counts = points * len(trade.live_clauses)
        each = seconds_for(regression_step=1, bond_point=points, bond_count=counts)
        return len(spots) * trade.closes * each

    def _paths(self, trade: BondTrade) -> int:
        usual = min(max(int(_USUAL_WORK / trade.closes), _FEWEST_PATHS), _USUAL_PATHS)
        return usual if self.paths is None else int(self.paths)
