"""The option contract."""

from dataclasses import dataclass

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.misreadings import warn_of_closes
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.triggers import Trigger
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Numbers

STRIKE_FIELDS = ("right", "strike")
NEED_FIXINGS = ("recent", "trigger_from", "paid_from")
"""The terms that mean nothing with a continuous clock."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Option(ValueObject):
    """A `payoff` that its `trigger` knocks in or out. `maturity` is in years.

    `observations` is the number of equally spaced fixings, the last at maturity and none today.
    Without it the price is watched continuously. If it is `paid_at` the trigger, a knock-out that
    survives still pays at maturity. A `rebate` is cash: a knock-out pays it at the trigger, and a
    knock-in at maturity if no trigger came. What is due at the trigger is paid at the later of the
    trigger and `paid_from`, in years, on the price then.
    """

    right: str | None = None
    strike: Numbers | None = None
    maturity: Numbers
    knock: str
    trigger: Trigger
    observations: Numbers | None = None
    exercise: str = FIELDS["exercise"].default
    payoff: str = FIELDS["payoff"].default
    paid_at: str = FIELDS["paid_at"].default
    rebate: Numbers = FIELDS["rebate"].default
    paid_from: Numbers = FIELDS["paid_from"].default

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.trigger, Trigger) or type(self.trigger) is Trigger:
            raise InvalidInputError(
                "trigger",
                "trigger is not a kind of trigger. Give one such as "
                'Consecutive(direction="down", barrier=90, window=1 / 12).',
            )
        for name in STRIKE_FIELDS if PAYOFFS[self.payoff].has_strike else ():
            if getattr(self, name) is None:
                raise FIELDS[name].missing()
        for name in ("window", "lookback"):
            warn_of_closes(name, getattr(self.trigger, name, None), self.maturity)
        if self.observations is None and self.trigger.needs_fixings():
            raise fixings_missing(f"the kind {self.trigger.kind}")
        if self.observations is None:
            for name in NEED_FIXINGS:
                if np.any((vars(self) | vars(self.trigger))[name]):
                    raise fixings_missing(name)


def fixings_missing(what: str) -> InvalidInputError:
    return InvalidInputError(
        "observations",
        f"observations is empty, but {what} counts fixings. "
        "Give their number, such as 252 for a year of daily closes.",
    )
