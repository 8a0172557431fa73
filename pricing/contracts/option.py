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
    """A payoff that a trigger knocks in or out. Numbers may be arrays, which broadcast.

    Args:
        right: "call" or "put". A payoff of cash or a share has none, and no strike.
        strike: The price at which the holder may deal.
        maturity: The years until it expires.
        knock: "in" if the trigger starts it, and "out" if the trigger ends it.
        trigger: Such as `Consecutive(...)` or `Rolling(...)`.
        observations: The number of equally spaced fixings, the last at maturity and none today.
            Without it the price is watched continuously.
        exercise: "european" or "american".
        payoff: "vanilla", "digital", "cash" (1) or "share".
        paid_at: "maturity" or "trigger". A knock-out that is paid at the trigger still pays at
            maturity if it survives.
        rebate: Cash that a knock-out pays at the trigger, and a knock-in at maturity if no trigger
            came.
        paid_from: The years before which nothing is paid for a trigger. The payment is then on that
            day's price.

    Raises:
        InvalidInputError: A term is out of range, or contradicts another. It names the term.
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
