"""A trinomial tree with every level on a layer, extrapolated from three sizes.

The error of one tree is of order 1/steps. Tung's tree is a setting.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import CONTINUOUS_KINDS, ONE_CLOCK
from pricing.contracts.limits import checked_choice, checked_count, checked_flag
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.grids.put import Put, is_vanilla, needs_total
from pricing.kernels.grids.refinement import MOST_SECONDS, Plan, check_affordable, refined
from pricing.methods.base import Estimate, PerTradeMethod, sampled_total
from pricing.methods.tree import consecutive, cumulative, fixings, tung
from pricing.numerics.arrays import Mask

_DEFAULT_SCHEME = "smooth"
_TUNG_STEPS = 500
_MOST_STEPS = 200_000
_DEFAULT_SECONDS = 5.0


@dataclass(frozen=True, kw_only=True)
class Tree(PerTradeMethod):
    """`steps` is the least number in the finest tree, by default chosen for the trade.

    `scheme` is "smooth", or Tung's tree with its window adjusted ("tung") or rounded ("tung_down",
    "tung_up"). Without `extrapolate`, the smooth scheme gives the finest tree's own value.
    """

    name = "tree"
    family = "tree"
    summary = "Works backwards through a trinomial tree with a clock and the barrier on a layer."
    tolerance = 5e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": CONTINUOUS_KINDS,
        "fixings": ONE_CLOCK,
        "american": ONE_CLOCK,
        "american_fixings": ONE_CLOCK,
    }

    steps: int | None = None
    scheme: str = _DEFAULT_SCHEME
    extrapolate: bool = True

    def __post_init__(self) -> None:
        checked_choice("scheme", self.scheme, (_DEFAULT_SCHEME, *tung.SCHEMES))
        if self.steps is not None:
            checked_count("steps", self.steps, 10, _MOST_STEPS)
        checked_flag("extrapolate", self.extrapolate)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        if self.scheme in tung.SCHEMES:
            other = trades.kind not in ONE_CLOCK or trades.style != "continuous"
            yield (
                np.full(len(trades), other),
                "Tung's tree prices European consecutive and cumulative options with a continuous "
                "clock. Use the default scheme.",
            )

    def evaluate_one(self, trade: Trade) -> Estimate:
        remedy = "Use fewer steps." if self.steps else "Use another method."
        check_affordable(self.name, self._seconds(trade), remedy, self._most_seconds)
        if self.scheme in tung.SCHEMES:
            return tung.estimate(trade, self.steps or _TUNG_STEPS, self.scheme)
        return refined(trade, self._plan(trade), self.extrapolate, adapt=self.steps is None)

    def cost(self, trades: Trades) -> float:
        return sampled_total(
            lambda row: s if (s := self._seconds(trades[row])) <= self._most_seconds else 0,
            len(trades),
        )

    @property
    def _most_seconds(self) -> float:
        return MOST_SECONDS if self.steps else _DEFAULT_SECONDS

    def _seconds(self, trade: Trade) -> float:
        if self.scheme in tung.SCHEMES:
            return tung.seconds(trade, self.steps or _TUNG_STEPS)
        return self._plan(trade).seconds

    def _plan(self, trade: Trade) -> Plan:
        coarsest = self.steps and self.steps / 9
        if is_vanilla(trade):
            return consecutive.vanilla_plan(Put.of(trade), coarsest)
        if trade.discrete:
            return fixings.plan(trade, self.steps and self.steps / fixings.LEVELS[-1] ** 2)
        if needs_total(trade):
            return cumulative.plan(trade, coarsest)
        return consecutive.plan(trade, coarsest)
