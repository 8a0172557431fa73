"""The curves of the Price chart: the option's, and those of the contracts that stand beside it."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dashboard.components.words import amount, significant
from dashboard.figures import parts as fig
from dashboard.page import FOLLOWING_SECONDS, SKETCH_SECONDS, Updates, View
from dashboard.pages.price.axes import Axis
from dashboard.pages.price.figures import Curve, difference_figure, price_figure
from dashboard.pages.price.variants import in_a_row, is_clause, one_touch, untriggered_name
from dashboard.state.contract import Contract
from dashboard.state.scales import excluded_by
from pricing import (
    METHODS,
    Estimator,
    Floats,
    InvalidInputError,
    Method,
    MonteCarlo,
    Quote,
    estimate_seconds,
    price,
    vanilla_price,
)
from pricing.analytics import (
    estimate_overview_seconds,
    is_quick,
    is_simulated,
    overview,
    slope_is_delta,
)
from pricing.words import all_terms

CURVE_SECONDS = 2.0
"""For each curve, once a slider is released."""

_BESIDE_SECONDS = 0.05  # The sketch of a curve that stands beside the option's aims at this.
_UNSEEN = 2e-3  # An error that is a smaller share of the curve's height does not show.
_SMOOTH_POINTS = 61
_FEWER_POINTS = (21, 11, 7)  # Each is a subset of the smooth grid.


def own_curve(view: View, axis: Axis, seconds: float) -> Curve | None:
    """The option's own curve, which holds today's quote and law where they come with it."""
    contract, sketch = view.contract, seconds == SKETCH_SECONDS
    if excluded_by(axis.field, axis.record):
        return None
    with_law = axis.field == "spot" and is_simulated(view.option, view.market)
    estimate = estimate_overview_seconds if with_law else estimate_seconds
    if sketch and axis.field == "spot" and (with_law or is_clause(view.option)):
        seconds -= 2 * _BESIDE_SECONDS  # A clause has two curves beside its own.
    if not (plan := _plan(view, axis, contract, estimate, seconds, sketch)):
        return None
    (xs, method, cost), run = plan, view.run_first if sketch else view.run
    trade, at = axis.along(contract, xs), int(np.searchsorted(xs, axis.today))
    if with_law:
        whole = run(cost, overview, *trade, method, at)
        found, law = whole.curve, whole.law
    else:
        found, law = run(cost, price, *trade, method), None
    curve = replace(_curve("own", "This option", xs, found), law=law)
    if found.notes or found.method not in METHODS:  # These might not be today's.
        return curve
    today = replace(found, value=curve.values[at], error=np.asarray(found.error)[at])
    return replace(curve, today=today)


def charts(view: View, axis: Axis, own: Curve | None, sketch: bool) -> Updates:
    """The price chart around the option's `own` curve, and the gap to the pin.

    If the plain barrier has a formula, its price is read off its curve and is among the updates.
    """
    contract, (touch_name, touch) = view.contract, one_touch(view.contract)
    if term := excluded_by(axis.field, axis.record):
        nothing = fig.message(f"The clock cannot be set by hand with {term}. Choose another axis.")
        return {"price-figure": nothing, "difference-figure": nothing} | _plain(view, touch)
    if own is None:
        return {}
    xs = axis.grid(_SMOOTH_POINTS)
    free = np.asarray(vanilla_price(*axis.along(contract, xs)))
    plain = price_curve(view, axis, "plain", touch_name, touch, sketch)
    consecutive, pinned = in_a_row(contract), None
    if consecutive and axis.field == "window":  # its name has today's count
        consecutive = "In a row", consecutive[1]
    if view.pinned:
        with suppress(InvalidInputError):  # its other terms may rule out some of these values
            pinned = price_curve(view, axis, "pinned", "Pinned", view.pinned, sketch)
    curves = [
        plain,
        Curve("vanilla", untriggered_name(view.option), xs, free),  # dashed, so it hides nothing
        consecutive and price_curve(view, axis, "in_a_row", *consecutive, sketch),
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
    elif view.pinned and not sketch:
        updates["difference-figure"] = fig.message("The pinned contract has no curve on this axis.")
    return updates


def _plain(view: View, touch: Contract) -> Updates:
    if not is_quick(touch.option, touch.market):
        return {}
    return {"plain": amount(view.price(touch.option, touch.market).value, touch.scale)}


def price_curve(
    view: View, axis: Axis, role: str, name: str, contract: Contract, sketch: bool = False
) -> Curve | None:
    """A contract's prices across the chart.

    A `sketch` is None if it cannot be had in time, or if a crowded server has better things to do.
    """
    quick, flat = is_quick(contract.option, contract.market), axis.field in ("window", "elapsed")
    flat = flat and role == "plain"  # A plain barrier has neither a window nor a clock.
    flat |= not axis.applies_to(contract)
    if sketch and not quick and (flat or view.crowded):
        return None
    if flat:
        found = view.price_within(CURVE_SECONDS, contract.option, contract.market)
        return Curve(role, name, np.array([axis.low, axis.high]), np.full(2, found.value))
    seconds = _BESIDE_SECONDS if sketch else CURVE_SECONDS
    plan = _plan(view, axis, contract, estimate_seconds, seconds, sketch)
    if not plan or (sketch and not quick and plan[2] > SKETCH_SECONDS):
        return None
    (xs, method, cost), run = plan, view.run_first if sketch else view.run
    return _curve(role, name, xs, run(cost, price, *axis.along(contract, xs), method))


def _curve(role: str, name: str, xs: Floats, found: Quote) -> Curve:
    values, error = np.asarray(found.value), float(np.max(np.asarray(found.error)))
    shows = error > max(_UNSEEN * values.max(), 1e-8)
    remark = f"The curve's error is up to {significant(error, 1)}." if shows else ""
    return Curve(role, name, xs, values, error, remark)


def _plan(
    view: View, axis: Axis, contract: Contract, estimate: Estimator, seconds: float, sketch: bool
) -> tuple[Floats, str | Method, float] | None:
    """The most points that some method prices in about `seconds`, that method and its cost.

    It is None for a `sketch` that would be too slow or too rough.
    """
    quick = is_quick(contract.option, contract.market)
    sizes: tuple[int, ...] = (_SMOOTH_POINTS,)
    if not quick and is_simulated(contract.option, contract.market):
        sizes = _FEWER_POINTS[1 + sketch :]  # A simulation does better to spend its time on paths.
    elif not quick and not (axis.field == "spot" and slope_is_delta(contract.market)):
        sizes += _FEWER_POINTS  # Each point needs a sweep of its own.
    for points in sizes:
        xs = axis.grid(points)
        method, cost = view.plan(seconds, estimate, *axis.along(contract, xs))
        if cost <= view.budget(seconds):
            break
    too_slow = cost > (FOLLOWING_SECONDS if axis.field == "spot" else seconds)
    if sketch and not quick and (too_slow or isinstance(method, MonteCarlo)):
        return None
    return xs, method, cost
