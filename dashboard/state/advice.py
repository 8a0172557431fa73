"""Offers to mend a value, or a contract, that is valid but hardly what the reader meant."""

import math
from dataclasses import dataclass

from dashboard.state.contract import Contract, Parsed
from dashboard.state.number_text import box_text, is_bare, read, rounded_text
from dashboard.state.scales import level_order, levels_of
from pricing import FIELDS
from pricing.book import DAYS_PER_YEAR
from pricing.words import duration, level

_USUAL_YEARS = 10
_FAR = math.log(1.5)


@dataclass(frozen=True)
class Offer:
    """A finding, and a button that gives some controls new text.

    A change to None clears that control, which then takes a suggested value.
    """

    finding: str
    button: str
    changes: dict[str, str | None]


def other_unit(name: str, text: str, parsed: Parsed) -> str | None:
    """What a box's bare number would be in the unit that the reader may have meant."""
    if not is_bare(text):
        return None
    value, unit = parsed.values.get(name), FIELDS[name].unit
    if unit == "rate" and value and abs(value) < 0.0025 and (decimal := read(name, text)):
        return box_text(name, decimal)
    if unit == "years" and (days := read(name, f"{text.strip()}d")):
        longest = _USUAL_YEARS if name == "maturity" else parsed.values.get("maturity", 0)
        if days * DAYS_PER_YEAR >= max(longest, 1) * (1 - 1e-9):
            return f"{text.strip()}d"
    return None


def offer_for(contract: Contract, changed: str | None) -> Offer | None:
    """Return an offer to mend the contract, or None. `changed` is the control just edited."""
    if changed in (None, "spot") and (offer := _far_levels(contract)):
        return offer
    trigger = contract.option.trigger
    if changed in ("direction", "kind") and not (trigger.watch_from or trigger.recent):
        return _shared_barrier(contract) or _wrong_side(contract)
    return None


def _spread(contract: Contract) -> float:
    return contract.record["vol"] * math.sqrt(contract.record["maturity"])


def _far_levels(contract: Contract) -> Offer | None:
    levels = levels_of(contract.record)
    spot = levels.pop("spot")
    logs = {name: math.log(value) - math.log(spot) for name, value in levels.items()}
    reach = min(max(3 * _spread(contract), _FAR), 3 * _FAR)
    if min(logs.values()) < reach and max(logs.values()) > -reach:
        return None
    middle = (min(logs.values()) + max(logs.values())) / 2
    if max(logs.values()) - middle > 100:  # no one spot is near them all
        return None
    moved = {name: rounded_text(spot * math.exp(log - middle), 4) for name, log in logs.items()}
    side = "above" if middle > 0 else "below"
    far = "The strike and the barrier are" if "strike" in levels else "The barrier is"
    return Offer(
        f"{far} far {side} the spot of {level(spot)}, so the outcome is all but settled.",
        "Bring them along" if len(levels) > 1 else "Bring it along",
        {**moved},
    )


def _shared_barrier(contract: Contract) -> Offer | None:
    record, trigger = contract.record, contract.option.trigger
    if len(trigger.clocks) < 2 or level_order(record) or not record["maturity"]:
        return None
    changes: dict[str, str | None] = {"barrier": box_text("spot", record["spot"])}
    if trigger.needs_all:
        finding = "This kind needs a stay on each side, so the price must cross the barrier."
        offer = Offer(finding, "Put the barrier at the spot", changes)
        return None if record["barrier"] == record["spot"] else offer
    half = record["maturity"] / 2
    if record["window"] > half / 2:
        return None
    return Offer(
        "A clock now runs on both sides of the barrier, so with a window of "
        f"{duration(record['window'])} the trigger is all but certain.",
        f"Put it at the spot, with a window of {duration(half)}",
        changes | {"window": box_text("window", half)},
    )


def _wrong_side(contract: Contract) -> Offer | None:
    record = contract.record
    sign = FIELDS["direction"].choices.get(record.get("direction", ""))
    if not sign or sign * (record["spot"] - record["barrier"]) <= 0 or record["elapsed"]:
        return None
    outermost = (max if sign > 0 else min)(record["spot"], record.get("strike", record["spot"]))
    barrier = rounded_text(
        outermost * math.exp(sign * min(max(0.7 * _spread(contract), 0.02), 0.3))
    )
    return Offer(
        f"The spot is already {'above' if sign > 0 else 'below'} the barrier, so the clock runs "
        "from today.",
        f"Move the barrier to {barrier}",
        {"barrier": barrier, "barrier2": None},
    )
