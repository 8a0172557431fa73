"""Prices and Greeks by the best method that fits in a time budget."""

from collections.abc import Collection
from functools import partial

from dashboard.page import View
from pricing import (
    Greeks,
    Market,
    Option,
    Quote,
    estimate_greeks_seconds,
    estimate_seconds,
    greeks,
    method_within,
)


def price_within(view: View, seconds: float, option: Option, market: Market) -> Quote:
    return view.price(option, market, method_within(seconds, estimate_seconds, option, market)[0])


def greeks_within(
    view: View, seconds: float, option: Option, market: Market, only: Collection[str] | None = None
) -> Greeks:
    estimate = partial(estimate_greeks_seconds, only=only)
    method, cost = method_within(seconds, estimate, option, market)
    return view.run(cost, greeks, option, market, method, only)
