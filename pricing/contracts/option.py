"""The option contract."""

from dataclasses import dataclass

from pricing.contracts.fields import FIELDS
from pricing.contracts.triggers import Trigger
from pricing.contracts.value_object import ValueObject
from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Numbers


@dataclass(frozen=True, kw_only=True, eq=False)
class Option(ValueObject):
    """A call or put that its `trigger` knocks in or out. `maturity` is in years.

    `observations` is the number of equally spaced fixings, the last at maturity and none today.
    Without it the price is watched continuously.
    """

    right: str
    strike: Numbers
    maturity: Numbers
    knock: str
    trigger: Trigger
    observations: Numbers | None = None
    exercise: str = FIELDS["exercise"].default
    payoff: str = FIELDS["payoff"].default

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.trigger, Trigger) or type(self.trigger) is Trigger:
            raise InvalidInputError(
                "trigger",
                "trigger is not a kind of trigger. Give one such as "
                'Consecutive(direction="down", barrier=90, window=1 / 12).',
            )
        if self.trigger.needs_fixings() and self.observations is None:
            raise fixings_missing()


def fixings_missing() -> InvalidInputError:
    return InvalidInputError(
        "observations",
        "observations is empty, but a rolling clause counts fixings. "
        "Give their number, such as 252 for a year of daily closes.",
    )
