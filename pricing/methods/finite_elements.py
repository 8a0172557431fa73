"""Elements of high degree, for jumps and local volatility, with fixings or a continuous clock."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.polynomial import chebyshev

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS, ONE_CLOCK
from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Style, Trades
from pricing.kernels.elements.chain import Chain
from pricing.kernels.elements.continuous import ClockOnChain
from pricing.kernels.fixing_sweep import rows_stepped, sweep, watched_fixings
from pricing.methods.refined import Pass, RefinedMethod
from pricing.models import MODELS, Family
from pricing.models.base import OneFactor
from pricing.models.levy import Levy
from pricing.numerics.arrays import Floats

_MOST_NODES = 700
_DEGREES = (7, 9, 11, 13, 16, 20, 26)  # by resolution, from 0


@dataclass(frozen=True, kw_only=True)
class FiniteElements(RefinedMethod):
    name = "finite_elements"
    family = "spectral"
    summary = "Solves the model's own equation on polynomial pieces that meet at the barrier."
    tolerance = 1e-6
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": ONE_CLOCK,
        "fixings": CONTINUOUS_KINDS | {"rolling"},
    }
    terms: ClassVar = {**CLAUSES, "model": Family(OneFactor)}

    def goal(self, trades: Trades) -> float:
        jumps = issubclass(MODELS[trades.model], Levy)
        return 1e-8 if jumps and trades.discrete else self.tolerance

    def varying(self, trades: Trades) -> tuple[str, ...]:
        local = np.any(MODELS[trades.model].vol_at(trades, 2 * trades.spot) != trades.vol)
        return *super().varying(trades), *["vol"] * bool(local and np.ptp(trades.spot))

    def one_pass(
        self, trades: Trades, amounts: Amounts, resolution: int, law: Floats | None
    ) -> Pass:
        """Under a local volatility, each spot has its own dynamics, as `vol` is the one there.

        The price is smooth in them, so a long curve is interpolated from a few.
        """
        t, model = trades[0], MODELS[trades.model]
        assert issubclass(model, OneFactor)
        vols, weights = _interpolation_nodes(model.vol_at(trades, t.spot), resolution)
        degree, chance = _DEGREES[resolution], self.goal(trades) / 200
        chains = [
            Chain(model, t.changed(vol=vol), trades.spot, degree, chance, law is not None)
            for vol in vols
        ]

        def run() -> Floats:
            values = [_values(chain, amounts, law) for chain in chains]
            return np.einsum("sv,vms->ms", weights, values) * chains[0].numeraire.unit(trades.spot)

        return Pass(sum(_seconds(chain, law) for chain in chains), run)


def _values(chain: Chain, amounts: Amounts, law: Floats | None) -> Floats:
    t, (early, triggered, untriggered) = chain.trade, amounts
    if t.discrete:
        return np.array(list(sweep(t, chain, amounts, law is not None)))
    if law is None:
        values = ClockOnChain(chain, early, triggered - untriggered).values(np.array([t.maturity]))
        if untriggered:
            values += untriggered * chain.over(t.maturity) @ chain.paid.sum(axis=0)
    else:
        values = ClockOnChain(chain, early, 0.0, slopes=True).values(law)
    return values @ chain.mesh.reader(chain.starts).T


def _seconds(chain: Chain, law: Floats | None) -> float:
    t, nodes = chain.trade, len(chain.mesh.nodes)
    if nodes > _MOST_NODES:
        return math.inf
    if t.discrete:
        stepping = 4e-5 * watched_fixings(t) + 1e-10 * rows_stepped(t) * nodes**2
        return 5e-3 + 2e-9 * nodes**3 + stepping
    inversion = 0.015 + (2e-8 if t.counts == "consecutive" else 5e-8) * nodes**3
    return inversion if law is None else 10 * inversion


def _interpolation_nodes(vols: Floats, resolution: int) -> tuple[Floats, Floats]:
    """Volatilities to price, and a row of weights on them for each of `vols`."""
    logs = np.round(np.log(vols / vols[0]), 12)
    distinct = np.unique(logs)
    middle, half = (distinct[-1] + distinct[0]) / 2, np.ptp(distinct) / 2
    count = math.ceil(2 + (5 + 1.5 * resolution) / math.asinh(np.pi / 4 / max(half, 1e-9)))
    if len(distinct) <= count:
        return vols[0] * np.exp(distinct), 1.0 * (logs[:, None] == distinct)
    nodes = chebyshev.chebpts1(count)
    wanted, known = (chebyshev.chebvander(x, count - 1) for x in ((logs - middle) / half, nodes))
    return vols[0] * np.exp(middle + half * nodes), wanted @ np.linalg.inv(known)
