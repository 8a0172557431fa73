"""What a report says of one row beyond its price: a second method, and when the trigger comes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pricing.analytics.bonds.endings import PRICES_FOR_THE_ENDINGS, endings
from pricing.analytics.laws.timing import Timing, median_step, trigger_timing
from pricing.analytics.laws.trigger_time import cost_of_law
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.option import Option
from pricing.engine.budget import best_within
from pricing.engine.inputs import flatten
from pricing.engine.quotes import Quote, estimate_seconds, price
from pricing.errors import PricingError
from pricing.methods import covering
from pricing.methods.bonds import BOND_METHODS, AnyMethod
from pricing.methods.bonds.monte_carlo import REGRESSION_BIAS
from pricing.models.market import Market

_PATHS = tuple(2**power for power in range(17, 9, -1))
_ROUNDING = 1e-10  # Two values may also differ by this share of the spot.


@dataclass(frozen=True)
class Check:
    """A tranche's value by a second `method`, if one prices it, and its trigger's timing."""

    method: AnyMethod | None = None
    value: float = math.nan
    error: float = math.nan
    timing: Timing | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Tranche:
    """A valid row. Once it is priced, `method` names the method that gave its `value`."""

    contract: Option | Convertible
    market: Market
    value: float = math.nan
    error: float = math.nan
    method: str = ""

    def agrees_with(self, check: Check) -> bool:
        slack = self.error + check.error + _ROUNDING * float(self.market.spot)
        return abs(self.value - check.value) <= slack

    def checking_seconds(self, seconds: float) -> float:
        """Estimate the CPU seconds that `checked` needs."""
        cost = next((cost for _, cost in self._other_methods(seconds)), 0.0)
        if isinstance(self.contract, Convertible):
            return cost + PRICES_FOR_THE_ENDINGS * estimate_seconds(self.contract, self.market)
        try:
            return cost + cost_of_law(flatten(self.contract, self.market)[0])
        except PricingError:
            return cost

    def checked(self, seconds: float) -> Check:
        """Price the tranche by a second method, and find the timing of its trigger.

        A simulation of an option is cut down to about `seconds`.
        """
        check = next(self._second_prices(seconds), Check())
        try:
            return replace(check, timing=self._timing())
        except PricingError as problem:
            return replace(check, notes=(*check.notes, f"The chance is missing: {problem}"))

    def _second_prices(self, seconds: float) -> Iterator[Check]:
        for method, _ in self._other_methods(seconds):
            try:
                check = self._priced_by(method)
                # One honest simulation in twenty misses by more than its 95% error.
                if not self.agrees_with(check) and method.is_simulation:
                    first = f"{check.value:.7g} ± {check.error:.2g}"
                    note = f"A first run of the second method gave {first}, so it was run again."
                    check = replace(self._priced_by(replace(method, seed=1)), notes=(note,))
            except PricingError:
                continue
            yield check

    def _priced_by(self, method: Any) -> Check:
        found: Quote = price(self.contract, self.market, method)
        is_regressed = isinstance(self.contract, Convertible) and method.is_simulation
        error = float(found.error or 0.0) + REGRESSION_BIAS * is_regressed
        return Check(method, float(found.value), error)

    def _other_methods(self, seconds: float) -> Iterator[tuple[Any, float]]:
        """Yield each other method that prices the tranche, with its cost in seconds.

        Simulations come first, since they share least with the other methods.
        """
        if isinstance(self.contract, Convertible):
            best_first: list[Any] = list(BOND_METHODS.values())
        else:
            best_first = covering(flatten(self.contract, self.market)[0])
        first = self.method or next((each.name for each in best_first), "")
        others = sorted(best_first, key=lambda method: not method.is_simulation)
        for method in (each for each in others if each.name != first):
            cost = self._seconds(method)
            # A bond keeps all its paths, since fewer would make the regression's choices worse.
            if cost > seconds and method.is_simulation and isinstance(self.contract, Option):
                fewer = (replace(method, paths=paths) for paths in _PATHS)
                method, cost = best_within(seconds, ((each, self._seconds(each)) for each in fewer))
            yield method, cost

    def _seconds(self, method: AnyMethod) -> float:
        return estimate_seconds(self.contract, self.market, method)

    def _timing(self) -> Timing:
        if isinstance(self.contract, Option):
            return trigger_timing(self.contract, self.market)
        found, median, error = endings(self.contract, self.market), math.nan, math.nan
        if found.call[-1] > found.error:
            last = len(found.times) - 1
            at, spread = median_step(lambda step: (found.call[step], found.error), last)
            median, (before, after) = found.times[at], (max(at - spread, 0), min(at + spread, last))
            error = max(median - found.times[before], found.times[after] - median)
        return Timing(
            chance=float(found.call[-1]),
            chance_error=found.error,
            median=float(median),
            median_error=float(error),
            median_payment=float(median),
        )
