"""Methods that raise their resolution until two in a row agree."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.contracts.limits import checked_count
from pricing.contracts.payments import Amounts, payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trade, Trades
from pricing.errors import CalculationError
from pricing.kernels.sweep.automaton_states import AutomatonStates, rows_stepped
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.events import Pay
from pricing.kernels.sweep.forward import trigger_chances
from pricing.kernels.sweep.stepper import Stepper
from pricing.methods.base import Planned, Sweep
from pricing.methods.sweeps import AutomatonMethod
from pricing.models import MODELS
from pricing.numerics.arrays import Floats

# The gap between resolutions is read at these distances from each spot, in standard deviations of a
# period or a window.
_PROBES = np.array([0.0, 0.3, 0.6])
_FINEST = 6
_TIMES_TO_REFINE, _SECONDS_TO_REFINE = 4.0, (0.6, 2.0)
_DIVERGED = 0.5  # An error above this fraction of the payoff's bound says nothing of the price.


Pass = Planned[Floats]
"""The work at one resolution. It gives a row of values for each maturity that is asked."""


def exact_pass(stepper: Stepper, amounts: Amounts, for_law: bool) -> Pass:
    """A sweep of a trade's exact states: backward for its value, or forward for its law."""
    t = stepper.trade

    def run() -> Floats:
        states = AutomatonStates.of(t)
        if for_law:  # The law is found for the first spot alone.
            return np.outer(trigger_chances(stepper, states)[0], np.ones(len(stepper.unit)))
        return np.array([stepper.unit * sweep(stepper, states, [Pay(t, amounts, stepper)])[0]])

    return Pass(stepper.seconds(*rows_stepped(t)), run)


@dataclass(frozen=True, kw_only=True)
class RefinedMethod(AutomatonMethod):
    """A method whose error is the gap between its results at two resolutions.

    `resolution` is from 1 to 6. By default it rises until the error is within the tolerance.
    """

    remedy = "Use monte_carlo."
    most_seconds = 20.0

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
        """Plan one solve at this resolution, for those `amounts` of one payoff.

        If `law` holds times, it gives trigger probabilities instead of a price.
        """

    def first_resolution(self, trade: Trade) -> int:
        """The resolution to start from, which as a rule meets the goal."""
        return 2

    def is_erratic(self, trade: Trade) -> bool:
        """Whether the error may fall so unevenly that three resolutions must be compared."""
        return False

    def sweep(self, trades: Trades) -> Sweep:
        return self._planned(trades, None, np.s_[-1])

    def chances(self, trades: Trades) -> Sweep:
        planned = self._planned(trades, np.zeros(0), np.s_[:, 0])

        def run() -> tuple[Floats, Floats]:
            probabilities, gaps = planned.run()
            # A gap can vanish by chance at one fixing, so the largest so far is the error.
            return probabilities, np.maximum.accumulate(gaps)

        return Sweep(planned.seconds, run)

    def continuous_chances(self, trades: Trades, times: Floats) -> Sweep:
        """Plan the law of a continuous clock, for one trade that pays 1 at its trigger.

        The results are the probabilities of a trigger by each of `times`, followed by their
        derivatives.
        """
        return self._planned(trades, times, np.s_[:, 0])

    def _planned(self, trades: Trades, law: Floats | None, wanted: Any) -> Sweep:
        """Plan the passes and their refinement. `wanted` indexes the results to return.

        A gap between resolutions can vanish by chance, so it is also read beside each spot.
        """
        t, first = trades, trades[0]
        shortest = first.period if t.discrete else min(first.window or np.inf, first.maturity)
        away = np.where(t.spot == t.barrier, -t.direction, np.sign(t.spot - t.barrier))
        spots = (t.spot * np.exp(np.outer(_PROBES * first.vol * np.sqrt(shortest), away))).ravel()
        probed = t.take(np.tile(np.arange(len(t)), len(_PROBES)))
        probed = probed.changed(spot=spots, vol=MODELS[t.model].vol_at(probed, spots))
        unit = t.spot if np.any(PAYOFFS[t.payoff].legs(t).shares) else 1.0
        goal = self.goal(t) * (unit + t.rebate)
        size = t.received() + t.rebate
        left_out = self.goal(t) / 100 * size  # This covers the cut tails and rounding.

        def at(resolution: int) -> Pass:
            parts = [self.one_pass(p.trades, p.amounts, resolution, law) for p in payments(probed)]
            return Pass(sum(p.seconds for p in parts), lambda: np.sum([p.run() for p in parts], 0))

        start, erratic = self.resolution or self.first_resolution(first), self.is_erratic(first)
        passes = [at(resolution) for resolution in range(max(start - 1 - erratic, 0), start + 1)]

        seconds = sum(each.seconds for each in passes)
        # Refining is not in the estimate, so it is held to a few times that.
        allowed = float(np.clip(_TIMES_TO_REFINE * seconds, *_SECONDS_TO_REFINE))

        def run() -> tuple[Floats, Floats]:
            values = [each.run().reshape(-1, len(_PROBES), len(t)) for each in passes]
            spare = allowed
            for finer in range(start + 1, _FINEST + 2):
                *earlier, gap = np.abs(np.diff(values[-3:], axis=0)).max(axis=2)
                error = np.max([2 * gap, *(each / 4 for each in earlier)], 0) if erratic else gap
                if self.resolution or law is not None or (error <= goal).all():
                    break
                if finer > _FINEST or (spare := spare - (more := at(finer)).seconds) < 0:
                    error = np.maximum(error, 2 * gap)  # The passes converge slowly.
                    break
                values.append(more.run().reshape(values[0].shape))
            if law is None and (error[-1] > _DIVERGED * size).any():
                raise CalculationError(f"{self.name} did not converge on this trade. {self.remedy}")
            return values[-1][:, 0][wanted], (error + left_out)[wanted]

        return Sweep(seconds, run)
