"""The allowed range of every input, and what to say when a value is outside it."""

import math
import reprlib
import sys
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.arrays import Floats, Mask, Numbers
from pricing.errors import InvalidInputError


@dataclass(frozen=True)
class Limit:
    """A closed range. `percent` marks a decimal that people also write as a percentage."""

    low: float
    high: float
    remedy: str
    percent: bool = False
    whole: bool = False

    def accepts(self, values: Floats) -> Mask:
        inside = (values >= self.low) & (values <= self.high)
        return inside & (values == np.rint(values)) if self.whole else inside


_LEVEL = Limit(sys.float_info.min, sys.float_info.max, "Give a positive, finite price.")
_DURATION = Limit(0.0, sys.float_info.max, "Give a finite time in years, 0 or more.")
_RATE = Limit(-0.25, 0.5, "Give a value from -0.25 to 0.5 (-25% to 50%).", percent=True)

LIMITS: dict[str, Limit] = {
    "spot": _LEVEL,
    "strike": _LEVEL,
    "barrier": _LEVEL,
    "barrier2": _LEVEL,
    "window": _DURATION,
    "window2": _DURATION,
    "elapsed": _DURATION,
    "maturity": Limit(0.0, 50.0, "Give a time from 0 to 50 years."),
    "rate": _RATE,
    "dividend": _RATE,
    "vol": Limit(0.01, 3.0, "Give a value from 0.01 to 3 (1% to 300%).", percent=True),
    "observations": Limit(
        1,
        20_000,
        "Give a whole number from 1 to 20,000, or none for a continuous clock.",
        whole=True,
    ),
    "lookback": Limit(sys.float_info.min, sys.float_info.max, "Give a positive time in years."),
}

CHOICES: dict[str, tuple[str, ...]] = {
    "right": ("call", "put"),
    "knock": ("in", "out"),
    "direction": ("down", "up"),
    "exercise": ("european", "american"),
}


def out_of_range(field: str, value: float) -> InvalidInputError:
    """The error for a number that `LIMITS[field]` does not accept."""
    limit = LIMITS[field]
    if math.isnan(value):
        return InvalidInputError(field, f"{field} is not a number. {limit.remedy}")
    if limit.percent and limit.low <= value / 100 <= limit.high:
        return InvalidInputError(
            field,
            f"{field} is {value:.12g}, which means {value * 100:.12g}%. "
            f"Write {value / 100:.12g} or {value:.12g}%. "
            f"The limits are {limit.low:g} and {limit.high:g}.",
        )
    return InvalidInputError(field, f"{field} is {value:.12g}. {limit.remedy}")


def checked_number(field: str, given: Any) -> Numbers:
    """`given` as a float, or as a read-only copy of the array, once it is within its limit."""
    limit = LIMITS[field]
    if type(given) in (float, int) and limit.low <= given <= limit.high and not limit.whole:
        return float(given)
    values = _as_floats(field, given)
    refused = ~limit.accepts(values)
    if refused.any():
        raise out_of_range(field, float(values[refused][0]))
    values.flags.writeable = False
    return values if values.ndim else float(values)


def _as_floats(field: str, given: Any) -> Floats:
    try:
        raw = np.asarray(given)
        if given is not None and raw.dtype.kind in "iufO":
            return raw.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    shown = reprlib.repr(given)
    raise InvalidInputError(field, f"{field} is {shown}, not a number. {LIMITS[field].remedy}")


def checked_choice(field: str, given: Any, choices: Collection[str] = ()) -> str:
    """`given`, once it is one of `choices` (by default the field's own)."""
    choices = choices or CHOICES[field]
    if isinstance(given, str) and given in choices:
        return given
    *others, last = choices
    raise InvalidInputError(
        field, f"{field} is {reprlib.repr(given)}. Choose {', '.join(others)} or {last}."
    )


def checked_count(field: str, given: Any, low: int, high: int) -> int:
    """A method's whole-number setting, once it is within `low` to `high`."""
    if isinstance(given, int | np.integer) and not isinstance(given, bool) and low <= given <= high:
        return int(given)
    raise InvalidInputError(
        field, f"{field} is {reprlib.repr(given)}. Give a whole number from {low:,} to {high:,}."
    )


def checked_flag(field: str, given: Any) -> None:
    if not isinstance(given, bool):
        raise InvalidInputError(field, f"{field} is {reprlib.repr(given)}. Give true or false.")


def common_shape(named: dict[str, Any]) -> tuple[int, ...]:
    """The shape to which the arrays among `named` broadcast."""
    shape: tuple[int, ...] = ()
    for field, value in named.items():
        if isinstance(value, np.ndarray):
            try:
                shape = np.broadcast_shapes(shape, value.shape)
            except ValueError:
                raise InvalidInputError(
                    field,
                    f"{field} has shape {value.shape}, which does not broadcast with {shape}. "
                    "Give arrays of one length, or put each on its own axis.",
                ) from None
    return shape
