"""Methods that raise their resolution until two in a row agree."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.kernels.automaton import has_too_many_patterns
from pricing.kernels.fixing_sweep import Amounts
from pricing.methods.sweeps import Sweep, SweepMethod
from pricing.models import MODELS
from pricing.numerics.arrays import Floats, Mask

_PROBES = np.array([0.0, 0.3, 0.6])  # deviations of a period or a window, from each spot
_USUAL, _FINEST = 2, 6
_SECONDS_TO_REFINE = 3.0


class Pass(NamedTuple):
    """The work at one resolution. `run` gives a row of values for each maturity that is asked."""

    seconds: float
    run: Callable[[], Floats]


@dataclass(frozen=True, kw_only=True)
class RefinedMethod(SweepMethod):
    """`resolution` is from 1 to 6. By default it rises until the error is within the tolerance."""

    remedy = "Use monte_carlo."
    most_seconds = 30.0

    resolution: int | None = None

    def __post_init__(self) -> None:
        if self.resolution is not None:
            checked_count("resolution", self.resolution, 1, _FINEST)

    @abstractmethod
    def goal(self, trades: Trades) -> float:
        """The error to reach, as a share of the spot or of a payment of 1."""

    @abstractmethod
    def one_pass(
        self, trades: Trades, amounts: Amounts, resolution: int, law: Floats | None
    ) -> Pass:
        """For so much of one payoff. With `law`, see `chances`."""

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        reason = f"{self.name} cannot follow all the patterns in so long a lookback. {self.remedy}"
        yield has_too_many_patterns(trades), reason

    def sweep(self, trades: Trades) -> Sweep:
        return self._planned(trades, None, np.s_[-1])

    def chances(self, trades: Trades, times: Floats) -> Sweep:
        """For one trade that pays 1 at its trigger with no discounting: its values and errors.

        They are for a maturity at each watched fixing, or else at each of `times`, followed by
        their derivatives there.
        """
        return self._planned(trades, times, np.s_[:, 0])

    def _planned(self, trades: Trades, law: Floats | None, wanted: Any) -> Sweep:
        """A gap between resolutions can vanish by chance, so it is also read beside each spot."""
        t, first = trades, trades[0]
        brief = first.period if t.discrete else min(first.window or np.inf, first.maturity)
        away = np.where(t.spot == t.barrier, -t.direction, np.sign(t.spot - t.barrier))
        spots = (t.spot * np.exp(np.outer(_PROBES * first.vol * np.sqrt(brief), away))).ravel()
        probed = t.take(np.tile(np.arange(len(t)), len(_PROBES)))
        probed = probed.changed(spot=spots, vol=MODELS[t.model].vol_at(probed, spots))
        goal = self.goal(t) * (
            t.rebate + (t.spot if np.any(PAYOFFS[t.payoff].legs(t).shares) else 1)
        )

        def at(resolution: int) -> Pass:
            parts = [
                self.one_pass(paid, (early[0], triggered[0], untriggered[0]), resolution, law)
                for paid, early, triggered, untriggered in payments(probed)
            ]
            return Pass(sum(p.seconds for p in parts), lambda: np.sum([p.run() for p in parts], 0))

        start = self.resolution or _USUAL
        coarse, fine = at(start - 1), at(start)

        def run() -> tuple[Floats, Floats]:
            before, now, gaps = coarse.run(), fine, np.zeros(1)
            for resolution in range(start, _FINEST + 1):
                values, earlier = now.run(), gaps
                gaps = np.abs(values - before).reshape(len(values), len(_PROBES), -1).max(axis=1)
                if self.resolution or law is not None or (gaps <= goal).all():
                    break
                before, now = values, at(min(resolution + 1, _FINEST))
                if resolution == _FINEST or now.seconds > _SECONDS_TO_REFINE:
                    gaps = np.maximum(2 * gaps, earlier / 2)  # it converges slowly
                    break
            return values[:, : len(t)][wanted], (gaps + goal / 100)[wanted]

        return Sweep(coarse.seconds + fine.seconds, run)
