"""Elements of high degree, for jumps and local volatility, with fixings or a continuous clock."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pricing.contracts.coverage import CLAUSES, CONTINUOUS_KINDS, ONE_CLOCK
from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Style, Trades
from pricing.kernels.elements.chain import ElementChain, chains_for, varying_terms
from pricing.kernels.elements.continuous import ClockOnChain
from pricing.methods.base import SPECTRAL
from pricing.methods.refined import Pass, RefinedMethod, exact_pass
from pricing.models import MODELS, Family
from pricing.models.base import OneFactor
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for


@dataclass(frozen=True, kw_only=True)
class FiniteElements(RefinedMethod):
    """Spectral elements, for jump diffusions and CEV.

    `resolution` is from 1 to 6. By default it is raised until two levels agree. A value out
    of range raises `InvalidInputError`.
    """

    name = "finite_elements"
    family = "spectral"
    traits = SPECTRAL
    summary = "Solves the model's own equation on polynomial pieces that meet at the barrier."
    tolerance = 1e-6
    covers: ClassVar[Mapping[Style, frozenset[str]]] = {
        "continuous": ONE_CLOCK,
        "fixings": CONTINUOUS_KINDS | {"rolling"},
    }
    terms: ClassVar = {**CLAUSES, "model": Family(OneFactor)}

    def goal(self, trades: Trades) -> float:
        jumps = MODELS[trades.model].has_jumps
        return 1e-8 if jumps and trades.discrete else self.tolerance

    def varying(self, trades: Trades) -> tuple[str, ...]:
        return *super().varying(trades), *varying_terms(trades)

    def one_pass(
        self, trades: Trades, amounts: Amounts, resolution: int, law: Floats | None
    ) -> Pass:
        chains, weights = chains_for(trades, resolution, self.goal(trades) / 200, law is not None)
        if trades.discrete:
            passes = [exact_pass(chain, amounts, law is not None) for chain in chains]
        else:
            passes = [_continuous_pass(chain, amounts, law) for chain in chains]
        return Pass(
            sum(each.seconds for each in passes),
            lambda: np.einsum("sv,vms->ms", weights, [each.run() for each in passes]),
        )


def _continuous_pass(chain: ElementChain, amounts: Amounts, law: Floats | None) -> Pass:
    t, (early, triggered, untriggered) = chain.trade, amounts

    def run() -> Floats:
        if law is None:
            clock = ClockOnChain(chain, early, triggered - untriggered)
            values = clock.values(np.array([t.maturity]))
            if untriggered:
                values += untriggered * chain.over(t.maturity) @ chain.paid.sum(axis=0)
        else:
            values = ClockOnChain(chain, early, 0.0, slopes=True).values(law)
        return np.asarray(values @ chain.mesh.reader(chain.starts).T * chain.unit)

    solves = 20 if t.counts == "consecutive" else 50
    inversion = seconds_for(call=15, factorisation=solves * len(chain.points) ** 3)
    fits = chain.seconds(0, 0) < math.inf
    return Pass(inversion * (1 if law is None else 10) if fits else math.inf, run)
