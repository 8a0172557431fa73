"""The curves of price against spot, and the contracts that stand beside the option on them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.components.words import amount, significant
from dashboard.page import Updates, View
from dashboard.pages.price.figures import Curve, difference_figure, price_figure
from dashboard.pages.price.variants import in_a_row, one_touch, untriggered_name
from dashboard.state.contract import Contract, is_quick
from dashboard.state.scales import level_range
from pricing import (
    Floats,
    Method,
    MonteCarlo,
    estimate_seconds,
    method_within,
    price,
    vanilla_price,
)
from pricing.analytics import is_simulated, smooth_method_within

SKETCH_SECONDS, CURVE_SECONDS = 0.15, 2.0
"""For each curve: while a slider moves, and on release."""

_UNSEEN = 2e-4  # an error that is a smaller share of the curve's height does not show
_SMOOTH_POINTS = 61
_FEWER_POINTS = (21, 11, 7)  # each a subset of the smooth grid


def spot_grid(record: Mapping[str, Any], points: int = _SMOOTH_POINTS) -> Floats:
    """Even steps across the chart, with today's spot and the barriers, where a curve may bend."""
    low, high = level_range(record)
    exact = np.array([record[name] for name in ("spot", "barrier", "barrier2") if name in record])
    even = np.linspace(low, high, points)
    apart = np.abs(even[:, None] - exact).min(axis=1) > 0.2 * (high - low) / points
    return np.union1d(even[apart], exact)


def charts(view: View, seconds: float) -> Updates:
    """The price chart and the gap to the pin, with about `seconds` of work for each curve.

    Where the plain barrier has a formula, today's price of it is read off its curve.
    """
    record, contract = view.record, view.contract
    own = price_curve(view, "own", "This option", contract, seconds)
    if own is None:
        return {}
    spots, (touch_name, touch) = spot_grid(record), one_touch(contract)
    free = np.asarray(vanilla_price(view.option, replace(view.market, spot=spots)))
    plain = price_curve(view, "plain", touch_name, touch, seconds)
    consecutive = in_a_row(contract)
    pinned = view.pinned and price_curve(view, "pinned", "Pinned", view.pinned, seconds)
    curves = [
        Curve("vanilla", untriggered_name(view.option), spots, free),
        plain,
        consecutive and price_curve(view, "in_a_row", *consecutive, seconds),
        pinned,
        own,
    ]
    updates: Updates = {"price-figure": price_figure(record, [each for each in curves if each])}
    if plain and is_quick(touch.option):
        updates["plain"] = amount(plain.values[spots == record["spot"]][0], contract.scale)
    if pinned:
        coarse = (curve.spots.astype(np.float32) for curve in (own, pinned))
        _, here, there = np.intersect1d(next(coarse), next(coarse), return_indices=True)
        gaps = own.values[here] - pinned.values[there]
        updates["difference-figure"] = difference_figure(record, own.spots[here], gaps)
    return updates


def price_curve(
    view: View, role: str, name: str, contract: Contract, seconds: float
) -> Curve | None:
    """The contract's own prices across the chart. A sketch that cannot be had in time is None."""
    spots, method, cost = _plan(view.record, contract, seconds)
    too_rough = cost > seconds or isinstance(method, MonteCarlo)
    if too_rough and seconds == SKETCH_SECONDS and not is_quick(contract.option):
        return None
    found = view.run(cost, price, contract.option, replace(contract.market, spot=spots), method)
    remark = ""
    error = 0.0 if found.error is None else np.max(found.error)
    if error > _UNSEEN * np.max(found.value) and not is_quick(contract.option):
        remark = f"The curve's error is up to {significant(error, 1)}."
    return Curve(role, name, spots, np.asarray(found.value), remark)


def _plan(
    record: Mapping[str, Any], contract: Contract, seconds: float
) -> tuple[Floats, str | Method, float]:
    """The most spots that some method prices in `seconds`, with that method and its cost."""
    option = contract.option
    sizes: tuple[int, ...] = (_SMOOTH_POINTS,)
    if not is_quick(option):  # a simulation does better to spend its time on paths
        sizes = _FEWER_POINTS if is_simulated(option, contract.market) else sizes + _FEWER_POINTS
    for points in sizes:
        spots = spot_grid(record, points)
        market = replace(contract.market, spot=spots)
        choose = method_within if is_quick(option) else smooth_method_within
        method, cost = choose(seconds, estimate_seconds, option, market)
        if cost <= seconds:
            break
    return spots, method, cost
