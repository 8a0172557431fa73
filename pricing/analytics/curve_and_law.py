"""A contract's prices over many spots, and from the same paths the law of its trigger."""

import time
from dataclasses import dataclass

import numpy as np

from pricing.analytics.laws.studies import FixingLaw, summarised_law
from pricing.contracts.option import Option
from pricing.engine.edge_cases import Case, split
from pricing.engine.inputs import flatten
from pricing.engine.quotes import Quote, estimate_seconds, price
from pricing.methods import first_choice
from pricing.methods.base import Method, Planned
from pricing.models.market import Market


@dataclass(frozen=True)
class Overview:
    """A `curve` with a price for each spot, and the trigger's `law` if the same paths gave it."""

    curve: Quote
    law: FixingLaw | None


def overview(option: Option, market: Market, method: str | Method, today: int) -> Overview:
    """Price the option at the market's array of spots. `today` is the index of today's spot.

    If the method is conditional simulation, one set of paths gives all the prices and the law of
    the trigger from today's spot.
    """
    planned = _from_one_set_of_paths(option, market, method, today)
    return planned.run() if planned else Overview(price(option, market, method), None)


def estimate_overview_seconds(option: Option, market: Market, method: str | Method) -> float:
    """Roughly the seconds of CPU that `overview` needs, found without doing that work."""
    planned = _from_one_set_of_paths(option, market, method, 0)
    return planned.seconds if planned else estimate_seconds(option, market, method)


def _from_one_set_of_paths(
    option: Option, market: Market, method: str | Method, today: int
) -> Planned[Overview] | None:
    trades, _ = flatten(option, market)
    chosen = first_choice(trades, method)
    if chosen is None or not chosen.is_simulation or chosen.gap(trades):
        return None
    part, *others = split(trades)
    if others or part.case is not Case.OPEN or chosen.refusal(trades):
        return None
    if (paths := chosen.sweep_with_chances(part.trades, today)) is None:
        return None

    def run() -> Overview:
        started = time.perf_counter()
        (values, errors), chances = paths.run()
        curve = Quote(np.maximum(values, 0.0), errors, chosen.name, time.perf_counter() - started)
        return Overview(curve, summarised_law(trades[today], *chances))

    return Planned(paths.seconds, run)
