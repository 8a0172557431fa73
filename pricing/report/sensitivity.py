"""A tranche's value over a grid of spots and volatilities, from one sweep for each volatility."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.engine.bonds import cost_of_bonds
from pricing.engine.budget import grid_within, method_within
from pricing.engine.quotes import estimate_seconds, price
from pricing.errors import InvalidInputError, PricingError
from pricing.methods import AUTO
from pricing.methods.bonds import AnyMethod
from pricing.models.market import Market
from pricing.numerics.arrays import Floats
from pricing.report.tranches import Tranche

_SPOT_CHANGES = (-0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3)
_VOL_STEPS = (0.05, 0.02, 0.01, 0.005, 0.001, 0.0001)
_MOST_CHANGES = 15
_PATIENCE = 8  # A sweep may take this many times its share before a simulation is preferred.


@dataclass(frozen=True)
class Scenarios:
    """Changes from today, in rising order and with 0 among them.

    A change of the spot is relative, so 0.1 is 10% more. A change of the volatility is added, so
    0.05 is five points.
    """

    spots: tuple[float, ...]
    vols: tuple[float, ...]

    @classmethod
    def of(
        cls, lowest_vol: float, spots: Sequence[float] | None, vols: Sequence[float] | None
    ) -> "Scenarios":
        """Check the given changes, and supply any that are None.

        The defaults are seven changes of the spot, and five that suit the lowest volatility.
        """
        if vols is None:
            step = next((step for step in _VOL_STEPS if 3 * step <= lowest_vol + 1e-12), 0.0)
            vols = [step * count for count in range(-2, 3)]
        return cls(
            _checked("spot_changes", _SPOT_CHANGES if spots is None else spots, -1.0),
            _checked("vol_changes", vols, -lowest_vol),
        )

    @property
    def today(self) -> tuple[int, int]:
        return self.spots.index(0.0), self.vols.index(0.0)

    def markets(self, market: Market) -> list[Market]:
        """Return one market for each volatility, each with an array of every spot."""
        spots = market.spot * (1 + np.array(self.spots))
        return [replace(market, spot=spots, vol=market.vol + change) for change in self.vols]


def _checked(name: str, changes: Sequence[float], above: float) -> tuple[float, ...]:
    with suppress(TypeError, ValueError):
        found = sorted({0.0, *(float(change) for change in changes)})
        if len(found) <= _MOST_CHANGES and all(above < change <= 4 for change in found):
            return tuple(found)
    raise InvalidInputError(
        name,
        f"{name} cannot be used. Give up to {_MOST_CHANGES} changes, each above {above:.2%} and at "
        "most 400%. As a number, 10% is 0.1.",
    )


def sweep_plan(tranche: Tranche, scenarios: Scenarios, seconds: float) -> tuple[AnyMethod, float]:
    """Return the best method whose sweep over the spots takes about `seconds`, and its cost."""
    contract, market = tranche.contract, scenarios.markets(tranche.market)[scenarios.today[1]]
    try:
        if isinstance(contract, Convertible):
            grid, cost = grid_within(seconds, lambda grid: cost_of_bonds(contract, market, grid))
            return (grid, cost) if cost else (AUTO, estimate_seconds(contract, market))
        return method_within(seconds, estimate_seconds, contract, market, _PATIENCE * seconds)
    except PricingError:  # Some spot contradicts the terms, so `swept` will take them one by one.
        return AUTO, len(scenarios.spots) * estimate_seconds(contract, tranche.market)


def swept(tranche: Tranche, market: Market, method: AnyMethod) -> Floats:
    """Return the values at the market's spots, and their errors. NaN marks a spot with no price."""
    for each in dict.fromkeys((method, AUTO)):
        with suppress(PricingError):
            quote = price(tranche.contract, market, each)
            return np.array([quote.value, quote.error], dtype=float)
    found = np.full((2, np.size(market.spot)), np.nan)
    for at, spot in enumerate(np.ravel(market.spot).tolist()):
        with suppress(PricingError):
            quote = price(tranche.contract, replace(market, spot=spot))
            found[:, at] = quote.value, quote.error
    return found


def anchored(tranche: Tranche, sweeps: Sequence[Floats], scenarios: Scenarios) -> Floats:
    """Return the values and errors by spot and volatility, shifted to match the tranche's value.

    The sweeps may be coarser than the price, so they give only the change from today.
    """
    values, errors = np.stack(sweeps, axis=-1)
    shift = tranche.value - values[scenarios.today]
    values, errors = np.maximum(values + shift, 0.0), errors + abs(shift)
    values[scenarios.today], errors[scenarios.today] = tranche.value, tranche.error
    return np.array([values, errors])
