"""Checks of single inputs. Each error names the input and the remedy."""

import math
import reprlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from pricing.errors import InvalidInputError
from pricing.numerics.arrays import Floats, Mask, Numbers

_LONGEST_SERIES = 5_000


@dataclass(frozen=True)
class Limit:
    """A closed range, and the `remedy` for a number outside it.

    `percent` marks a decimal that people also write as a percentage, and `per_100` an amount per
    100 of face that people also write as a multiple of the face.
    """

    low: float
    high: float
    remedy: str
    percent: bool = False
    whole: bool = False
    per_100: bool = False

    def accepts(self, values: Floats) -> Mask:
        inside = (values >= self.low) & (values <= self.high)
        return inside & (values == np.rint(values)) if self.whole else inside

    def error(self, name: str, value: float, in_percent: bool = False) -> InvalidInputError:
        """Build the error for a refused number. `in_percent` says that it was written with a %."""
        if in_percent and self.percent:
            remedy = f"Give a value from {100 * self.low:g}% to {100 * self.high:g}%."
            return InvalidInputError(name, f"{name} is {100 * value:.12g}%. {remedy}")
        if math.isnan(value):
            return InvalidInputError(name, f"{name} is not a number. {self.remedy}")
        if self.per_100 and self.low <= value * 100 <= self.high:
            remedy = f"Amounts are per 100 of face, so write {value * 100:.12g}."
            return InvalidInputError(name, f"{name} is {value:.12g}. {remedy}")
        if self.percent and self.low <= value / 100 <= self.high:
            return InvalidInputError(
                name,
                f"{name} is {value:.12g}, which means {value * 100:.12g}%. "
                f"Write {value / 100:.12g} or {value:.12g}%. "
                f"The limits are {self.low:g} and {self.high:g}.",
            )
        return InvalidInputError(name, f"{name} is {value:.12g}. {self.remedy}")

    def checked(self, name: str, given: Any) -> Numbers:
        """Return `given` as a float or a read-only array, or raise `InvalidInputError`."""
        if type(given) in (float, int) and self.low <= given <= self.high and not self.whole:
            return float(given)
        values = self._as_floats(name, given)
        refused = ~self.accepts(values)
        if refused.any():
            raise self.error(name, float(values[refused][0]))
        values.flags.writeable = False
        return values if values.ndim else float(values)

    def _as_floats(self, name: str, given: Any) -> Floats:
        try:
            raw = np.asarray(given)
            if given is not None and raw.dtype.kind in "iufO":
                return raw.astype(np.float64)
        except (TypeError, ValueError, OverflowError):
            pass
        shown = reprlib.repr(given)
        raise InvalidInputError(name, f"{name} is {shown}, not a number. {self.remedy}")


def one_of(words: Iterable[str]) -> str:
    """Join the words as in "a, b or c"."""
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def checked_choice(name: str, given: Any, choices: Collection[str]) -> str:
    """Return the word `given` if it is among `choices`.

    Anything else raises `InvalidInputError` for the field `name`.
    """
    if isinstance(given, str) and given in choices:
        return given
    raise InvalidInputError(name, f"{name} is {reprlib.repr(given)}. Choose {one_of(choices)}.")


def checked_count(name: str, given: Any, low: int, high: int) -> int:
    """Return `given` as a whole number from `low` to `high`.

    Anything else raises `InvalidInputError` for the field `name`.
    """
    if isinstance(given, int | np.integer) and not isinstance(given, bool) and low <= given <= high:
        return int(given)
    raise InvalidInputError(
        name, f"{name} is {reprlib.repr(given)}. Give a whole number from {low:,} to {high:,}."
    )


def checked_real(name: str, given: Any, low: float, high: float, remedy: str) -> float:
    """Return one Python or NumPy number as a float, if it is from `low` to `high`."""
    value = Limit(low, high, remedy).checked(name, given)
    if not isinstance(value, float):
        raise InvalidInputError(name, f"{name} is an array, not one number. {remedy}")
    return value


def checked_series(name: str, given: Any, limit: Limit) -> tuple[float, ...] | None:
    """Return a list of numbers, or text with spaces between them, as a tuple, or None if empty."""
    with suppress(ValueError):
        given = [float(word) for word in given.split()] if isinstance(given, str) else given
    values = np.atleast_1d(limit.checked(name, given))
    if values.ndim > 1 or len(values) > _LONGEST_SERIES:
        raise InvalidInputError(
            name, f"{name} is too large. Give one list of up to {_LONGEST_SERIES:,} values."
        )
    return tuple(values.tolist()) or None


def checked_flag(name: str, given: Any) -> None:
    if not isinstance(given, bool | np.bool_):
        raise InvalidInputError(name, f"{name} is {reprlib.repr(given)}. Give true or false.")


def common_shape(named: dict[str, Any]) -> tuple[int, ...]:
    """The shape to which the arrays among `named` broadcast."""
    shape: tuple[int, ...] = ()
    for name, value in named.items():
        if isinstance(value, np.ndarray):
            try:
                shape = np.broadcast_shapes(shape, value.shape)
            except ValueError:
                raise InvalidInputError(
                    name,
                    f"{name} has shape {value.shape}, which does not broadcast with {shape}. "
                    "Give arrays of one length, or put each on its own axis.",
                ) from None
    return shape
