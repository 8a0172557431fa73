"""A trinomial tree with every level on a layer, extrapolated from three sizes.

The error of one tree is of order 1/steps. Tung's tree is a setting.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import AMERICAN, CONTINUOUS_KINDS, ONE_CLOCK
from pricing.contracts.limits import checked_choice, checked_count, checked_flag
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.grids.put import NormalisedPut, is_cumulative, is_vanilla
from pricing.kernels.grids.refinement import MOST_SECONDS, Plan, refined
from pricing.kernels.sweep.automaton import has_too_many_patterns
from pricing.kernels.sweep.patterns import LONGEST_LOOKBACK
from pricing.methods.base import LATTICE, Method, Sweep
from pricing.methods.sweeps import SweepMethod
from pricing.methods.tree import consecutive, cumulative, fixings, tung
from pricing.numerics.arrays import Mask

_DEFAULT_SCHEME = "smooth"
_TUNG_STEPS = 500
_MOST_STEPS = 200_000
_BUMP_STEPS, _MOST_BUMP_STEPS = 400, 20_000
_DEFAULT_SECONDS = 5.0


@dataclass(frozen=True, kw_only=True)
class Tree(SweepMethod):
    """Prices on a lattice that keeps the count of the clock.

    Args:
        steps: The least number of steps in the finest tree. By default it is chosen for the trade.
        scheme: "smooth", or Tung's tree with its window adjusted ("tung") or rounded ("tung_down",
            "tung_up").
        extrapolate: Whether the smooth scheme extrapolates from several trees, or gives the finest
            one's own value.

    Raises:
        InvalidInputError: An argument is malformed or out of range.
    """

    name = "tree"
    family = "tree"
    traits = LATTICE
    summary = "Works backwards through a trinomial tree with a clock and the barrier on a layer."
    tolerance = 5e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": CONTINUOUS_KINDS,
        "fixings": ONE_CLOCK,
        "american": ONE_CLOCK,
        "american_fixings": ONE_CLOCK | {"rolling"},
    }

    terms: ClassVar = AMERICAN.terms

    steps: int | None = None
    scheme: str = _DEFAULT_SCHEME
    extrapolate: bool = True

    def __post_init__(self) -> None:
        checked_choice("scheme", self.scheme, (_DEFAULT_SCHEME, *tung.SCHEMES))
        if self.steps is not None:
            checked_count("steps", self.steps, 10, _MOST_STEPS)
        checked_flag("extrapolate", self.extrapolate)

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        yield (
            (trades.watch_from > 0) & (not trades.discrete),
            "tree takes watch_from only with fixings. Give observations, or use European exercise "
            "and auto.",
        )
        yield (
            has_too_many_patterns(trades) & (trades.fixings_in(trades.lookback) > LONGEST_LOOKBACK),
            f"tree takes a lookback of up to {LONGEST_LOOKBACK} closes. Set exercise to european.",
        )
        if self.scheme in tung.SCHEMES:
            other = trades.kind not in ONE_CLOCK or trades.style != "continuous"
            yield (
                np.full(len(trades), other),
                "Tung's tree prices European consecutive and cumulative options with a continuous "
                "clock. Use the default scheme.",
            )

    @property
    def most_seconds(self) -> float:
        return MOST_SECONDS if self.steps else _DEFAULT_SECONDS

    @property
    def remedy(self) -> str:
        return "Use fewer steps." if self.steps else "Use another method."

    def shares_nodes(self, trades: Trades) -> bool:
        return self.scheme == _DEFAULT_SCHEME and len(trades.clocks) == 1

    def sweep(self, trades: Trades) -> Sweep:
        first = trades[0]
        if self.scheme in tung.SCHEMES:
            steps = self.steps or _TUNG_STEPS
            return Sweep(
                tung.seconds(first, steps), partial(tung.estimate, first, steps, self.scheme)
            )
        put = NormalisedPut.of(first, trades.spot)
        plan, adapt = self._plan(first, put), self.steps is None
        return Sweep(plan.seconds, partial(refined, trades, put, plan, self.extrapolate, adapt))

    def for_bumps(self, trades: Trades) -> Method:
        if self.steps or self.scheme != _DEFAULT_SCHEME or not trades.american:
            return self
        windows = trades.maturity / np.where(trades.window > 0, trades.window, np.inf)
        needed = 27 * windows.max() if trades.counts == "consecutive" and not trades.discrete else 0
        return replace(self, steps=int(np.clip(needed, _BUMP_STEPS, _MOST_BUMP_STEPS)))

    def _plan(self, trade: Trade, put: NormalisedPut) -> Plan:
        coarsest = self.steps and self.steps / 9
        if is_vanilla(trade, put):
            return consecutive.vanilla_plan(put, coarsest)
        if trade.discrete:
            return fixings.plan(trade, put, self.steps)
        if is_cumulative(trade):
            return cumulative.plan(trade, put, coarsest)
        return consecutive.plan(trade, put, coarsest)
