"""The base of the frozen inputs, which are validated once, at construction."""

from dataclasses import fields

from pricing.limits import CHOICES, LIMITS, checked_choice, checked_number, common_shape


class ValueObject:
    """A dataclass whose fields are named as in the trade record and checked against its limits."""

    def __post_init__(self) -> None:
        for field in fields(self):  # type: ignore[arg-type]
            given = getattr(self, field.name)
            if given is None and field.default is None:
                continue
            if field.name in LIMITS:
                object.__setattr__(self, field.name, checked_number(field.name, given))
            elif field.name in CHOICES:
                checked_choice(field.name, given)
        common_shape(vars(self))
