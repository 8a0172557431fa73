"""Round ranges for sliders and axes, which suit a contract at any scale of price."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dashboard.state.contract import is_level, model_of
from pricing import FIELDS, TRIGGERS
from pricing.book import DAYS_PER_YEAR

_USUAL_RANGES = {
    "maturity": (0.02, 3.0, 0.01),
    "vol": (1.0, 100.0, 0.5),
    "observations": (1.0, 504.0, 1.0),
}
_CLOCK_STARTS = ("elapsed", "watch_from", "recent")  # A contract may have only one of these.
_SMALLEST, _LARGEST = 1e-300, 1e300


@dataclass(frozen=True)
class Scale:
    """A slider's range and step, in the unit that `suffix` names.

    `in_one` converts a field's value to that unit: it is 100 for percent, and 252 for trading days.
    """

    low: float
    high: float
    step: float
    suffix: str = ""
    in_one: float = 1.0

    def place(self, value: float) -> float:
        """A field's value in the slider's unit."""
        return _tidy(min(value * self.in_one, _LARGEST))


def round_step(size: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `size`."""
    power = 10.0 ** math.floor(math.log10(max(size, _SMALLEST)))
    return _tidy(power * next((m for m in (5, 2) if m * power <= size), 1))


def rounded_out(low: float, high: float, step: float) -> tuple[float, float]:
    """The multiples of `step` that enclose `low` and `high`."""
    return _tidy(math.floor(low / step + 1e-9) * step), _tidy(math.ceil(high / step - 1e-9) * step)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def levels_of(record: Mapping[str, Any]) -> dict[str, float]:
    """The spot, the strike and the barriers."""
    return {name: value for name, value in record.items() if value and is_level(FIELDS[name])}


def level_range(record: Mapping[str, Any], reach: float = 1.0) -> tuple[float, float]:
    """Return a round range of prices around the contract's levels.

    The range seldom changes during a drag, so that the curves move and the axes hold still.
    """
    given = {name: min(value, _LARGEST) for name, value in levels_of(record).items()}
    levels = list(given.values()) or [100.0]
    spread = record.get("vol", 0.25) * math.sqrt(record.get("maturity", 1.0))
    margin = reach * (0.06 if spread < 0.09 else 0.2)
    terms = [value for name, value in given.items() if name != "spot"] or levels
    low = min(min(terms) * (1 - margin), min(levels) * (1 - margin / 4))
    high = max(max(terms) * (1 + margin), max(levels) * (1 + margin / 4))
    floor, ceiling = rounded_out(low, high, round_step((high - low) / 5))
    return floor or low, ceiling


def value_of(name: str, record: Mapping[str, Any]) -> float:
    """Return a field's value for its slider. An empty field takes its `same_as` field's, or 0."""
    value = record.get(name)
    return record.get(FIELDS[name].same_as, 0.0) if value is None else value


def slider_scale(name: str, record: Mapping[str, Any]) -> Scale:
    """A field's slider: within the field's limits, and wide enough for its value."""
    field, usual = FIELDS[name], _usual_scale(name, record)
    value = usual.place(min(value_of(name, record), 100.0 if usual.suffix == "d" else _LARGEST))
    low, high = rounded_out(min(usual.low, value), max(usual.high, value), usual.step)
    wide = replace(usual, low=low, high=high)
    return narrowed(wide, field.limit.low, field.limit.high)


def _usual_scale(name: str, record: Mapping[str, Any]) -> Scale:
    field = FIELDS[name]
    if is_level(field):
        low, high = level_range(record, reach=2.0)
        return Scale(low, high, round_step((high - low) / 150))
    if usual := model_of(record).usual.get(name):
        suffix, in_one = ("%", 100.0) if field.unit == "rate" else ("", 1.0)
        low, high = (_tidy(end * in_one) for end in usual)
        return Scale(low, high, round_step((high - low) / 80), suffix, in_one)
    if field.unit == "rate":
        return Scale(*_USUAL_RANGES.get(name, (-5.0, 20.0, 0.25)), "%", 100.0)
    if name in _USUAL_RANGES:
        return Scale(*_USUAL_RANGES[name])
    if field.unit == "years":
        life = max(record.get("maturity", 1.0) * DAYS_PER_YEAR, 21.0)
        return Scale(0.0, life, max(round_step(life / 150), 1.0), "d", DAYS_PER_YEAR)
    pays_one = record.get("payoff") in ("digital", "cash")
    amount = 1.0 if pays_one else min(record.get("spot", 100.0) / 4, _LARGEST)
    high = amount if field.unit == "price" else 10.0
    return Scale(
        max(field.limit.low, -high), high, 1.0 if field.limit.whole else round_step(high / 100)
    )


def narrowed(scale: Scale, low: float, high: float) -> Scale:
    """The whole steps of `scale` that lie from `low` to `high`, which are values of its field."""
    low, high = max(scale.place(max(low, -_LARGEST)), scale.low), min(scale.place(high), scale.high)
    # A limit just above 0 keeps 0 out, so rounding error is forgiven in proportion.
    first = math.ceil(low / scale.step - 1e-12 * abs(low / scale.step)) or int(low > 0)
    last = math.floor(high / scale.step + 1e-12 * abs(high / scale.step))
    if first >= last:
        return replace(scale, low=low, high=high)
    return replace(scale, low=_tidy(first * scale.step), high=_tidy(last * scale.step))


def level_order(record: Mapping[str, Any]) -> tuple[str, str] | None:
    """The names of the lower and the upper level, if the kind has two that may not cross."""
    first, *others = TRIGGERS[record["kind"]].clocks
    for second in others:
        if second.level != first.level:
            rising = second.side > 0 if second.side else record.get("direction") == "up"
            return (first.level, second.level) if rising else (second.level, first.level)
    return None


def excluded_by(name: str, record: Mapping[str, Any]) -> str:
    """Name, in the page's words, the term that forces a field to be zero, or return ""."""
    if name in _CLOCK_STARTS:
        for other in _CLOCK_STARTS:
            if other != name and record.get(other):
                return f"“{FIELDS[other].title}”"
    if name == "elapsed" and record["kind"] == "average":
        return "an average"
    european_only = name in ("rebate", "paid_from")
    european_only |= name == "watch_from" and not record.get("observations")
    return "American exercise" if european_only and record.get("exercise") == "american" else ""


def allowed_range(name: str, record: Mapping[str, Any]) -> tuple[float, float]:
    """Return the range in which a field neither crosses nor contradicts another."""
    if excluded_by(name, record):
        return 0.0, 0.0
    lower, upper = level_order(record) or ("", "")
    return (
        record.get(lower, -math.inf) if name == upper else -math.inf,
        record.get(upper, math.inf) if name == lower else math.inf,
    )
