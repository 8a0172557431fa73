"""Fixings by Fourier series, for any model that is known by its characteristic function."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS
from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Style, Trade, Trades
from pricing.kernels.automaton import count_states
from pricing.kernels.fixing_sweep import rows_stepped, sweep, watched_fixings
from pricing.kernels.periodic_grid import PeriodicGrid
from pricing.methods.refined import Pass, RefinedMethod
from pricing.models import MODELS, Family
from pricing.models.characteristic import Characteristic
from pricing.models.levy import Levy
from pricing.numerics.arrays import Floats

_MOST_VALUES = 2.5e6


@dataclass(frozen=True, kw_only=True)
class FourierSeries(RefinedMethod):
    name = "fourier_series"
    family = "spectral"
    summary = "Steps a Fourier series back from fixing to fixing, by the characteristic function."
    tolerance = 1e-5
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {"fixings": CONTINUOUS_KINDS | {"rolling"}}
    terms: ClassVar = {**CLAUSES, "model": Family(Characteristic)}

    def goal(self, trades: Trades) -> float:
        return 1e-8 if issubclass(MODELS[trades.model], Levy) else self.tolerance

    def first_resolution(self, trade: Trade) -> int:
        return 1 + self.is_erratic(trade)

    def is_erratic(self, trade: Trade) -> bool:
        model = MODELS[trade.model]
        return issubclass(model, Characteristic) and model.lingers_near_zero(trade)

    def one_pass(
        self, trades: Trades, amounts: Amounts, resolution: int, law: Floats | None
    ) -> Pass:
        t, model = trades[0], MODELS[trades.model]
        assert issubclass(model, Characteristic)
        quiet = model.quiet_vol(t) / t.vol * math.sqrt(min(t.period, t.first_watched))
        spacing = 0.62 / 1.3**resolution * quiet
        hidden = 6 + 3 * resolution if model.has_hidden_state else 1
        chance = self.goal(trades) / 200
        series = PeriodicGrid(model, t, model.points(t, trades.spot), spacing, hidden, chance)
        seconds = 2e-3 + series.size * hidden * (
            rows_stepped(t) * (1.2e-8 + 4e-10 * hidden) + 2e-7 * (hidden - 1)
        )
        if series.size * hidden * (hidden + count_states(t, watched_fixings(t))) > _MOST_VALUES:
            seconds = math.inf

        def run() -> Floats:
            values = np.array(list(sweep(t, series, amounts, law is not None)))
            return values * series.numeraire.unit(trades.spot)

        return Pass(seconds, run)
