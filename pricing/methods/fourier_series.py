"""Fixings by Fourier series, for any model that is known by its characteristic function."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS
from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.sweep.periodic_grid import PeriodicGrid
from pricing.methods.base import SPECTRAL
from pricing.methods.refined import Pass, RefinedMethod, exact_pass
from pricing.models import MODELS, Family
from pricing.models.characteristic import Characteristic
from pricing.numerics.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class FourierSeries(RefinedMethod):
    """Steps back from fixing to fixing with the model's characteristic function.

    `resolution` is from 1 to 6. By default it is raised until two levels agree. A value out
    of range raises `InvalidInputError`.
    """

    name = "fourier_series"
    family = "spectral"
    traits = SPECTRAL
    summary = "Steps a Fourier series back from fixing to fixing, by the characteristic function."
    tolerance = 1e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {"fixings": CONTINUOUS_KINDS | {"rolling"}}
    terms: ClassVar = {**CLAUSES, "model": Family(Characteristic)}

    def goal(self, trades: Trades) -> float:
        return 1e-8 if MODELS[trades.model].has_jumps else self.tolerance

    def first_resolution(self, trade: Trade) -> int:
        return 1 + self.is_erratic(trade)

    def is_erratic(self, trade: Trade) -> bool:
        model = MODELS[trade.model]
        return issubclass(model, Characteristic) and model.lingers_near_zero(trade)

    def one_pass(
        self, trades: Trades, amounts: Amounts, resolution: int, law: Floats | None
    ) -> Pass:
        series = PeriodicGrid(trades, resolution, self.goal(trades) / 200)
        return exact_pass(series, amounts, law is not None)
