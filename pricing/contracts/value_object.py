"""The base of the frozen inputs, which are validated once, at construction."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, ClassVar

import numpy as np

from pricing.contracts.fields import FIELDS, Field
from pricing.contracts.limits import common_shape


class ValueObject:
    """A dataclass whose attributes are checked as the `declared` fields that they name.

    Subclasses say `eq=False`, so that they keep this class's comparison, which takes arrays.
    """

    declared: ClassVar[Mapping[str, Field]] = FIELDS

    def __post_init__(self) -> None:
        for attribute in fields(self):  # type: ignore[arg-type]
            name, given = attribute.name, getattr(self, attribute.name)
            left_out = given is None and attribute.default is None
            if name in self.declared and not left_out and not isinstance(given, ValueObject):
                object.__setattr__(self, name, self.declared[name].checked(given))
        common_shape(vars(self))

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and other._key() == self._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return tuple(
            (value.shape, (value + 0.0).tobytes()) if isinstance(value, np.ndarray) else value
            for value in vars(self).values()
        )
