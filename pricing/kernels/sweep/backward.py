"""The backward sweep, which steps values back from maturity one close at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pricing.contracts.payments import Amounts
from pricing.kernels.sweep.states import States
from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint


@dataclass
class Close:
    """The values just after a fixing has been counted, which events change in place.

    `table` has a row for each state of the count and a column for each of the stepper's `nodes`.
    `amounts` is how much of the payoff is paid at this close. It is kept apart from the table so
    that the stepper can integrate the payoff's kink exactly.
    """

    fixing: int
    table: Floats
    nodes: slice
    amounts: Amounts = (0.0, 0.0, 0.0)


Event = Callable[[Close], None]


def sweep(
    stepper: Stepper, states: States, events: Sequence[Event], every_close: bool = False
) -> tuple[Floats, Floats]:
    """Return today's value at each of the stepper's spots, and the error that `states` cause.

    Time runs backwards, so `events` lists what happens at a close from last to first. Unless
    `every_close` is set, the fixings before the first that counts are crossed in one step.
    """
    last = states.fixings
    first, nodes = 1 if every_close else states.unwatched + 1, stepper.nodes(last)
    table = np.zeros((states.size(last), *stepper.hidden, nodes.stop - nodes.start))
    for fixing in range(last, first - 1, -1):
        checkpoint()
        close = Close(fixing, table, stepper.nodes(fixing))
        for event in events:
            event(close)
        table, paid = states.count(stepper, close.table, fixing), states.paid(close.amounts, fixing)
        if fixing > first:
            table = stepper.back(table, paid, fixing)
    return states.value_and_error(stepper.today(table, paid, first))
