"""Round ranges for a convertible bond's sliders and for its chart."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.state.scales import Scale, narrowed, round_step, rounded_out
from pricing import BOND_FIELDS, Field
from pricing.analytics import CLAUSES, Window

_RANGES = {
    "maturity": (0.1, 7.0, 0.05),
    "vol": (5.0, 100.0, 0.5),
    "spread": (0.0, 20.0, 0.25),
    "rate": (-2.0, 10.0, 0.25),
    "dividend": (0.0, 10.0, 0.25),
    "coupon_frequency": (1.0, 4.0, 1.0),
    "call_barrier": (100.0, 200.0, 1.0),
    "put_barrier": (30.0, 100.0, 1.0),
    "reset_barrier": (50.0, 100.0, 1.0),
}


def bond_slider(name: str, terms: Mapping[str, Any]) -> tuple[Scale, float]:
    """The slider of one of a bond's terms, and where it stands."""
    field, value = BOND_FIELDS[name], terms.get(name)
    if field.unit == "window":
        closes, of = Window.read(value or "1 close")
        if closes < of:
            return Scale(1, of - 1, 1, f" of {of}"), closes
        return Scale(1, max(closes, 60) if value else 1, 1, " closes"), closes
    usual = _usual_scale(field, terms)
    if value is None:
        value = terms.get(
            field.same_as, 100.0 if field.unit == "price" else usual.low / usual.in_one
        )
    place = usual.place(value)
    low, high = rounded_out(min(usual.low, place), max(usual.high, place), usual.step)
    return narrowed(replace(usual, low=low, high=high), *_allowed_range(field, terms)), place


def share_range(terms: Mapping[str, Any]) -> tuple[float, float]:
    """Share prices around a bond's conversion price, its barriers and today's price."""
    conversion = terms["conversion_price"]
    barriers = [terms.get(f"{clause}_barrier") or 1.0 for clause in CLAUSES]
    low = min(conversion * min(0.4, 0.8 * min(barriers)), 0.9 * terms["spot"])
    high = max(conversion * max(1.6, 1.2 * max(barriers)), 1.1 * terms["spot"])
    floor, ceiling = rounded_out(low, high, round_step((high - low) / 10))
    return floor or low, ceiling


def _usual_scale(field: Field, terms: Mapping[str, Any]) -> Scale:
    if field.name in ("spot", "conversion_price"):
        low, high = share_range(terms)
        return Scale(low, high, round_step((high - low) / 150))
    if field.unit in ("rate", "share"):
        return Scale(*_RANGES.get(field.name, (0.0, 100.0, 1.0)), "%", 100.0)
    if field.name in _RANGES:
        return Scale(*_RANGES[field.name])
    if field.unit == "years":
        return Scale(0.0, terms["maturity"], 0.05)
    if field.unit == "count":
        window = terms.get(field.name.replace("count", "window")) or "1 close"
        return Scale(0, Window.read(window).closes, 1)
    return Scale(80.0, 140.0, 0.5)


def _allowed_range(field: Field, terms: Mapping[str, Any]) -> tuple[float, float]:
    """Return the range in which a term contradicts no other."""
    low, high = field.limit.low, field.limit.high
    if field.name == "maturity":
        low = max(terms.get("put_dates") or (low,))
        high = len(terms["coupon"]) if isinstance(terms["coupon"], tuple) else high
    elif field.name == "call_barrier":
        low = max(terms.get("put_barrier") or low, terms.get("reset_barrier") or low) + 0.001
    elif field.unit == "share" and terms.get("call_barrier"):
        high = min(terms["call_barrier"] - 0.001, high)
    elif field.name.endswith("_count") and terms.get("recent"):
        high = 0.0
    return low, high
