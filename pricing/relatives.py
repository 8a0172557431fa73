"""Contracts to hold beside an option, each differing from it in one respect."""

from dataclasses import replace
from typing import Any

from pricing.limits import CHOICES, LIMITS, checked_choice
from pricing.market import Market
from pricing.option import Option


def with_terms(option: Option, market: Market, **terms: Any) -> tuple[Option, Market]:
    """The same trade with some fields of the trade record changed, wherever each one lives."""
    trigger = option.trigger
    known = [n for part in (market, option, trigger) for n in vars(part) if n in LIMITS | CHOICES]
    for name in terms:
        checked_choice("field", name, known)

    def own(part: object) -> dict[str, Any]:
        return {name: value for name, value in terms.items() if name in vars(part)}

    changed = replace(option, trigger=replace(trigger, **own(trigger)), **own(option))
    return changed, replace(market, **own(market))


def plain_barrier(option: Option) -> Option:
    """The same option with no window: a touch does what a stay did."""
    cleared: dict[str, Any] = {"window": 0.0, "elapsed": 0.0}
    if hasattr(option.trigger, "window2"):
        cleared["window2"] = None
    return replace(option, trigger=replace(option.trigger, **cleared))
