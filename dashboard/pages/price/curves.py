"""The curves of price against spot, and the contracts that stand beside the option on them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.components.words import amount
from dashboard.page import FOLLOWING_SECONDS, Updates, View
from dashboard.pages.price.figures import Curve, difference_figure, price_figure
from dashboard.state.contract import Contract
from dashboard.state.scales import level_range
from pricing import (
    Consecutive,
    Floats,
    Market,
    Option,
    Rolling,
    estimate_seconds,
    is_analytic,
    plain_barrier,
    size_within,
    vanilla_price,
)

_SMOOTH_POINTS = 61
_COARSE_POINTS = (15, 8, 4)
_CURVE_SECONDS = 1.5


def spot_grid(record: Mapping[str, Any], points: int = _SMOOTH_POINTS) -> Floats:
    """Even steps across the chart, with today's spot and the barriers, where a curve may bend."""
    low, high = level_range(record)
    exact = np.array([record[name] for name in ("spot", "barrier", "barrier2") if name in record])
    even = np.linspace(low, high, points)
    apart = np.abs(even[:, None] - exact).min(axis=1) > 0.2 * (high - low) / points
    return np.union1d(even[apart], exact)


def analytic_variant(option: Option) -> tuple[Option, str]:
    """The nearest contract that has a formula, and the name that says how it differs."""
    trigger, name = option.trigger, "Continuous"
    if isinstance(trigger, Rolling):
        name = "Unbroken stay, continuous"
        terms = {key: value for key, value in vars(trigger).items() if key != "lookback"}
        trigger = Consecutive(**terms)
    if option.exercise == "american":
        name = "European" if option.observations is None else "European, continuous"
    variant = replace(option, trigger=trigger, observations=None, exercise="european")
    return variant, "This option" if is_analytic(option) else name


def charts(view: View, allow_slow: bool) -> Updates:
    """The price chart, and the gap to the pin. A curve with no formula needs `allow_slow`.

    Where the plain barrier is drawn, today's price of it is read off its curve.
    """
    updates: Updates = {}
    record = view.record
    spots = spot_grid(record)
    variant, name = analytic_variant(view.option)
    market = replace(view.market, spot=spots)
    vanilla = "Vanilla" if view.option.exercise == "european" else "European vanilla"
    curves = [Curve("vanilla", vanilla, spots, np.asarray(vanilla_price(variant, market)))]
    if is_analytic(view.option):
        plain = Contract(plain_barrier(variant), view.market)
        curves.append(Curve("plain", "Plain barrier", spots, _prices(view, plain, spots)))
        updates["plain"] = amount(curves[-1].values[spots == record["spot"]][0], record["spot"])
    else:
        curves.append(Curve("guide", name, spots, _prices(view, Contract(variant, market), spots)))

    if allow_slow:
        spots = spot_grid(record, min(_points(view, c) for c in (view.contract, view.pinned) if c))
    named = (("pinned", "Pinned", view.pinned), ("own", "This option", view.contract))
    drawn = {
        role: Curve(role, name, spots, _prices(view, contract, spots))
        for role, name, contract in named
        if contract and (allow_slow or is_analytic(contract.option))
    }
    today = float(drawn["own"].values[spots == record["spot"]][0]) if "own" in drawn else None
    updates["price-figure"] = price_figure(record, [*curves, *drawn.values()], today)
    if len(drawn) == 2:
        gaps = drawn["own"].values - drawn["pinned"].values
        updates["difference-figure"] = difference_figure(record, spots, gaps)
    return updates


def _points(view: View, contract: Contract) -> int:
    def sized(points: int) -> tuple[Option, Market]:
        return contract.option, replace(contract.market, spot=spot_grid(view.record, points))

    return size_within(estimate_seconds, sized, [_SMOOTH_POINTS], _COARSE_POINTS, FOLLOWING_SECONDS)


def _prices(view: View, contract: Contract, spots: Floats) -> Floats:
    market = replace(contract.market, spot=spots)
    return np.asarray(view.price_within(_CURVE_SECONDS, contract.option, market).value)
