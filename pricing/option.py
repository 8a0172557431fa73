"""The option contract."""

from dataclasses import dataclass

from pricing.arrays import Numbers
from pricing.errors import InvalidInputError
from pricing.triggers import Rolling, Trigger
from pricing.value_object import ValueObject


@dataclass(frozen=True, kw_only=True)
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
    exercise: str = "european"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.trigger, Trigger) or type(self.trigger) is Trigger:
            raise InvalidInputError(
                "trigger",
                "trigger is not a kind of trigger. Give one such as "
                'Consecutive(direction="down", barrier=90, window=1 / 12).',
            )
        if isinstance(self.trigger, Rolling) and self.observations is None:
            raise rolling_without_fixings()


def rolling_without_fixings() -> InvalidInputError:
    return InvalidInputError(
        "observations",
        "observations is empty, but a rolling clause counts fixings. "
        "Give their number, such as 252 for a year of daily closes.",
    )
