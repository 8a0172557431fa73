"""What happens to an option at a close."""

from dataclasses import dataclass

import numpy as np

from pricing.contracts.payments import Amounts
from pricing.contracts.trades import Trade
from pricing.kernels.sweep.automaton import TRIGGERED
from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.backward import Close
from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.arrays import Floats


class Pay:
    """An event that pays `amounts` of the trade's payoff at the trigger and at maturity.

    A trigger that comes before the trade's `payment_date` waits in the row TRIGGERED until then.
    """

    def __init__(self, trade: Trade, amounts: Amounts, stepper: Stepper) -> None:
        self.amounts, self.last = amounts, int(trade.observations)
        self.first_settled, delay = trade.payment_date
        self.delayed = stepper.delayed_payoff(delay) if delay and amounts[0] else None

    def __call__(self, close: Close) -> None:
        early, if_triggered, if_not = self.amounts
        if close.fixing < self.last:
            if_triggered = if_not = 0.0
        if close.fixing == self.first_settled:
            if self.delayed is None:
                if_triggered += early
            else:
                close.table[TRIGGERED] += early * self.delayed[..., close.nodes]
        close.amounts = early * (close.fixing > self.first_settled), if_triggered, if_not


@dataclass(frozen=True)
class Exercise:
    """An event that lets the holder take `payoff`, given at each node, every `stride` closes.

    A knock-in may be exercised after its trigger, and a knock-out before it. The trigger cannot
    come at the first `states.barred` closes.
    """

    states: AutomatonStates
    payoff: Floats
    knock_in: bool
    stride: int = 1

    def __call__(self, close: Close) -> None:
        if close.fixing % self.stride == 0 and close.fixing < self.states.fixings:
            if not self.knock_in:
                self.states.before_flooring(close.table, self.payoff, close.nodes, close.fixing)
            self.between_closes(close.table, close.nodes, close.fixing)

    def between_closes(self, table: Floats, nodes: slice, fixing: int) -> None:
        """Apply exercise to `table` at a time after `fixing` and before the next fixing."""
        payoff = self.payoff[nodes]
        if self.knock_in == (fixing > self.states.barred):
            np.maximum(table[TRIGGERED], payoff, out=table[TRIGGERED])
        if not self.knock_in:
            alive = table[self.states.untriggered]
            np.maximum(alive, payoff, out=alive)


def american_amounts(trade: Trade) -> Amounts:
    """What an American option pays if it has not been exercised by choice.

    The holder of a knock-out exercises just before its trigger.
    """
    return (0.0, 1.0, 0.0) if trade.knock > 0 else (1.0, 0.0, 1.0)
