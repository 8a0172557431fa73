"""Round ranges for sliders and axes, which suit a contract at any scale of price."""

import math
from collections.abc import Mapping
from typing import Any

from dashboard.terms import LEVELS, RATES
from pricing.book import DAYS_PER_YEAR

_USUAL_RANGES = {
    "maturity": (0.02, 3.0, 0.01),
    "vol": (1.0, 100.0, 0.5),
    "rate": (-5.0, 20.0, 0.25),
    "dividend": (-5.0, 20.0, 0.25),
    "observations": (1.0, 504.0, 1.0),
}
_SMALLEST, _LARGEST = 1e-300, 1e300


def round_step(size: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most `size`."""
    power = 10.0 ** math.floor(math.log10(max(size, _SMALLEST)))
    return _tidy(power * next((m for m in (5, 2) if m * power <= size), 1))


def rounded_out(low: float, high: float, step: float) -> tuple[float, float]:
    """The multiples of `step` that enclose `low` and `high`."""
    return _tidy(math.floor(low / step + 1e-9) * step), _tidy(math.ceil(high / step - 1e-9) * step)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def level_range(record: Mapping[str, Any], reach: float = 1.0) -> tuple[float, float]:
    """Prices around the contract's levels. They change seldom: curves move, not axes."""
    levels = [min(record[name], _LARGEST) for name in LEVELS if record.get(name)] or [100.0]
    spread = record.get("vol", 0.25) * math.sqrt(record.get("maturity", 1.0))
    margin = reach * (0.06 if spread < 0.09 else 0.2)
    terms = [min(record[name], _LARGEST) for name in LEVELS[1:] if record.get(name)] or levels
    low = min(min(terms) * (1 - margin), min(levels) * (1 - margin / 4))
    high = max(max(terms) * (1 + margin), max(levels) * (1 + margin / 4))
    floor, ceiling = rounded_out(low, high, round_step((high - low) / 5))
    return floor or low, ceiling


def slider_scale(name: str, record: Mapping[str, Any]) -> dict[str, Any]:
    """A field's slider, in the unit that its `suffix` names, wide enough for the field's value."""
    value = record[name] if record[name] is not None else record.get("window", 0.0)
    suffix = ""
    if name in LEVELS:
        low, high = level_range(record, reach=2.0)
        step = round_step((high - low) / 150)
    elif name in _USUAL_RANGES:
        low, high, step = _USUAL_RANGES[name]
        if name in RATES:
            value, suffix = value * 100, "%"
    else:
        value, suffix = min(value, 100.0) * DAYS_PER_YEAR, "d"
        life = max(record.get("maturity", 1.0) * DAYS_PER_YEAR, 21.0)
        step = max(round_step(life / 150), 1.0)
        low, high = step * (name == "lookback"), life
    low, high = rounded_out(min(low, value), max(high, min(value, _LARGEST)), step)
    return {"min": low, "max": high, "step": step, "value": value, "suffix": suffix}
