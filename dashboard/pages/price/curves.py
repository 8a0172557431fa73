"""The curves of the Price chart: the option's, and those of the contracts that stand beside it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dashboard.components.words import all_terms, amount, significant
from dashboard.figures import parts as fig
from dashboard.page import Updates, View
from dashboard.pages.price.axes import AGAINST, Axis
from dashboard.pages.price.figures import Curve, difference_figure, price_figure
from dashboard.pages.price.variants import in_a_row, one_touch, untriggered_name
from dashboard.state.contract import Contract
from dashboard.state.scales import excluded_by
from pricing import (
    METHODS,
    Floats,
    InvalidInputError,
    Market,
    Method,
    MonteCarlo,
    Option,
    Quote,
    estimate_seconds,
    method_within,
    price,
    vanilla_price,
)
from pricing.analytics import is_quick, is_simulated, smooth_method_within

SKETCH_SECONDS, CURVE_SECONDS = 0.15, 2.0
"""For each curve: while a slider moves, and on release."""

_UNSEEN = 2e-4  # an error that is a smaller share of the curve's height does not show
_SMOOTH_POINTS = 61
_FEWER_POINTS = (21, 11, 7)  # each a subset of the smooth grid


def charts(view: View, seconds: float) -> tuple[Updates, Quote | None]:
    """The price chart and the gap to the pin, with about `seconds` of work for each curve.

    What has a formula is read off its curve, so as not to price it twice: the plain barrier's
    price is among the updates, and the option's own quote is returned beside them if it can be.
    """
    contract, (touch_name, touch) = view.contract, one_touch(view.contract)
    axis = Axis.of(view[AGAINST], view.record)
    if term := excluded_by(axis.field, axis.record):
        nothing = fig.message(f"The clock cannot be set by hand with {term}. Choose another axis.")
        return {"price-figure": nothing, "difference-figure": nothing} | _plain(view, touch), None
    own = price_curve(view, axis, "own", "This option", contract, seconds)
    if own is None:
        return {}, None
    xs = axis.grid(_SMOOTH_POINTS)
    free = np.asarray(vanilla_price(*axis.along(contract, xs)))
    plain = price_curve(view, axis, "plain", touch_name, touch, seconds)
    consecutive, pinned = in_a_row(contract), None
    if consecutive and axis.field == "window":  # its name has today's count
        consecutive = "In a row", consecutive[1]
    if view.pinned:
        with suppress(InvalidInputError):  # its other terms may rule out some of these values
            pinned = price_curve(view, axis, "pinned", "Pinned", view.pinned, seconds)
    curves = [
        plain,
        Curve("vanilla", untriggered_name(view.option), xs, free),  # dashed, so it hides nothing
        consecutive and price_curve(view, axis, "in_a_row", *consecutive, seconds),
        pinned,
        own,
    ]
    updates: Updates = {"price-figure": price_figure(axis, [each for each in curves if each])}
    if plain and is_quick(touch.option, touch.market):
        updates["plain"] = amount(np.interp(axis.today, plain.xs, plain.values), contract.scale)
    if pinned:
        _, here, there = np.intersect1d(
            own.xs.astype(np.float32), pinned.xs.astype(np.float32), return_indices=True
        )
        gaps, error = own.values[here] - pinned.values[there], own.error + pinned.error
        gap = Curve("pinned", "This option minus the pinned one", own.xs[here], gaps, error)
        updates["difference-figure"] = difference_figure(axis, gap)
        both = (all_terms(each.option, each.market) for each in (contract, view.pinned) if each)
        terms = "\nPinned: ".join(both)
        updates["price-figure"]["terms"] = updates["difference-figure"]["terms"] = terms
    elif view.pinned:
        updates["difference-figure"] = fig.message("The pinned contract has no curve on this axis.")
    return updates, own.today


def _plain(view: View, touch: Contract) -> Updates:
    if not is_quick(touch.option, touch.market):
        return {}
    return {"plain": amount(view.price(touch.option, touch.market).value, touch.scale)}


def price_curve(
    view: View, axis: Axis, role: str, name: str, contract: Contract, seconds: float
) -> Curve | None:
    """The contract's own prices across the chart. A sketch that cannot be had in time is None."""
    if role == "plain" and axis.field in ("window", "elapsed"):  # it has neither
        if seconds == SKETCH_SECONDS and not is_quick(contract.option, contract.market):
            return None
        found = view.price_within(seconds, contract.option, contract.market)
        return Curve(role, name, np.array([axis.low, axis.high]), np.full(2, found.value))
    quick = is_quick(contract.option, contract.market)
    xs, trade, method, cost = _plan(axis, contract, view.budget(seconds), quick)
    too_rough = cost > seconds or isinstance(method, MonteCarlo)
    if too_rough and seconds == SKETCH_SECONDS and not quick:
        return None
    found = view.run(cost, price, *trade, method)
    values, errors = np.asarray(found.value), np.asarray(found.error)
    curve = Curve(role, name, xs, values, float(errors.max()))
    if not quick and curve.error > _UNSEEN * values.max():
        return replace(curve, remark=f"The curve's error is up to {significant(curve.error, 1)}.")
    if quick and not found.notes and found.method in METHODS:  # else they are not today's alone
        at = np.searchsorted(xs, axis.today)
        return replace(curve, today=replace(found, value=values[at], error=errors[at]))
    return curve


def _plan(
    axis: Axis, contract: Contract, seconds: float, quick: bool
) -> tuple[Floats, tuple[Option, Market], str | Method, float]:
    """The most points that some method prices in `seconds`: their trades, that method, its cost."""
    sizes: tuple[int, ...] = (_SMOOTH_POINTS,)
    if not quick:  # a simulation does better to spend its time on paths
        simulated = is_simulated(contract.option, contract.market)
        sizes = _FEWER_POINTS if simulated else sizes + _FEWER_POINTS
    for points in sizes:
        xs = axis.grid(points)
        trade = axis.along(contract, xs)
        choose = method_within if quick else smooth_method_within
        method, cost = choose(seconds, estimate_seconds, *trade)
        if cost <= seconds:
            break
    return xs, trade, method, cost
