"""The head of the Price page: the contract in words, its price, and the prices beside it.

The first step fills what has a formula, and follows a slider. Later steps fill the rest.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from dash import Output, html

from dashboard.components import figure_card, figure_output, set_button, stat, status
from dashboard.components.words import amount, method_title, percent, sentence, significant
from dashboard.figures import parts as fig
from dashboard.page import Props, Updates, View
from dashboard.pages.price.curves import analytic_variant, charts
from dashboard.state.contract import Contract
from pricing import (
    Option,
    Quote,
    estimate_simulate_seconds,
    is_analytic,
    plain_barrier,
    simulate,
    trigger_probability,
    vanilla_price,
    with_terms,
)

_PRICE_SECONDS, _BESIDE_SECONDS = 3.5, 0.8
_CHANCE_PATHS = 20_000

OUTPUTS: list[Output | str] = [
    *("sentence", "price", "price-note", "price-remarks", "continuous", "vanilla", "plain"),
    *("chance", "chance-note", "pinned", "difference", "pinned-sentence"),
    *map(figure_output, ("price-figure", "difference-figure")),
    *(Output(id, "hidden") for id in ("continuous-slot", "pinned-card")),
]


def layout() -> list[Any]:
    numbers = [
        stat("Price", "price", colour=fig.OPTION, spoken=True),
        html.Div(
            stat("Continuous clock", "continuous", "With no fixings"),
            id="continuous-slot",
            hidden=True,
        ),
        stat("Vanilla", "vanilla", "With no barrier", fig.VANILLA),
        stat("Plain barrier", "plain", "With no window", fig.PLAIN),
        stat("Chance of trigger", "chance"),
    ]
    chart = figure_card("price-figure", "Price against spot")
    pin = html.Button("Pin to compare", id="pin", className="button")
    return [
        html.Header([html.H1(id="sentence"), pin], className="price-head"),
        html.Section(
            [
                html.Div(numbers, className="price-stats"),
                chart,
                html.P(id="price-remarks", className="note"),
                status("quote"),
            ],
            className="card hero price-hero",
        ),
        _pinned_card(),
    ]


def _pinned_card() -> html.Section:
    unpin = set_button("Unpin", pin=None)
    numbers = [
        stat("Pinned", "pinned", colour=fig.PINNED),
        stat("This minus pinned", "difference", "Each at its own spot"),
        html.P(id="pinned-sentence", className="muted"),
        unpin,
    ]
    chart = figure_card("difference-figure", "This option minus the pinned one", size="s")
    return html.Section(
        [html.Div(numbers, className="pinned-stats"), chart],
        id="pinned-card",
        className="card",
        hidden=True,
    )


def steps(view: View) -> int:
    return 1 if _all_analytic(view) else 1 + len(_LATER_STEPS)


def quote(view: View) -> Updates:
    if view.step:
        return _LATER_STEPS[view.step - 1](view)
    option, market = view.option, view.market
    has_fixings = option.observations is not None and not option.trigger.needs_fixings()
    updates = {
        "sentence": sentence(option, market),
        "continuous-slot": Props(hidden=not has_fixings),
        "pinned-card": Props(hidden=view.pinned is None),
    }
    if view.pinned:
        updates["pinned-sentence"] = _pinned_sentence(view.pinned)
    if option.exercise == "european":
        updates |= _vanilla(view) | _continuous(view)
    if is_analytic(option):
        updates |= _price(view)
    if option.observations is None:
        updates |= _chance(view)
    if _all_analytic(view):
        updates |= _pinned(view)
    return updates | charts(view, allow_slow=False)


def _all_analytic(view: View) -> bool:
    return all(
        is_analytic(contract.option) for contract in (view.contract, view.pinned) if contract
    )


def best_quote(view: View, contract: Contract) -> Quote:
    return view.price_within(_PRICE_SECONDS, contract.option, contract.market)


def _beside(view: View, option: Option) -> str:
    """The price of a contract that stands beside the option."""
    found = view.price_within(_BESIDE_SECONDS, option, view.market)
    return amount(found.value, view.market.spot, found.error)


def _price(view: View) -> Updates:
    found = best_quote(view, view.contract)
    error = f", ± {significant(found.error, 2 if found.error > 1e-4 else 1)}" if found.error else ""
    return {
        # Four decimals at a spot near 100 even from a simulation, whose error stands beneath.
        "price": amount(found.value, view.market.spot),
        "price-note": f"{method_title(found.method)}{error}",
        "price-remarks": " ".join(found.notes),
    }


def _vanilla(view: View) -> Updates:
    option, market = view.option, view.market
    if option.exercise == "european":
        return {"vanilla": amount(vanilla_price(option, market), market.spot)}
    never, _ = with_terms(option, market, knock="out", window=2 * option.maturity + 1, elapsed=0)
    return {"vanilla": _beside(view, never)}


def _plain(view: View) -> Updates:
    return {"plain": _beside(view, plain_barrier(view.option))}


def _continuous(view: View) -> Updates:
    if view.option.observations is None or view.option.trigger.needs_fixings():
        return {}
    return {"continuous": _beside(view, replace(view.option, observations=None))}


def _chance(view: View) -> Updates:
    market = view.market
    option = replace(view.option, exercise="european")
    if option.observations is None or not option.maturity:
        chance = trigger_probability(analytic_variant(option)[0], market)
        return {"chance": percent(chance), "chance-note": "By maturity, risk-neutral"}
    seconds = estimate_simulate_seconds(option, market, paths=_CHANCE_PATHS)
    paths = int(_CHANCE_PATHS * min(_BESIDE_SECONDS / (seconds or 1e-9), 1.0))
    sample = view.run(seconds * paths / _CHANCE_PATHS, simulate, option, market, paths=paths)
    return {
        "chance": f"{np.isfinite(sample.trigger_times).mean():.0%}",
        "chance-note": f"Of {paths:,} simulated paths",
    }


def _pinned(view: View) -> Updates:
    if view.pinned is None:
        return {}
    own, pinned = best_quote(view, view.contract), best_quote(view, view.pinned)
    gap = own.value - pinned.value
    error = (own.error or 0.0) + (pinned.error or 0.0)
    return {
        "pinned": amount(pinned.value, view.pinned.market.spot, pinned.error),
        "difference": ("+" if gap > 0 else "") + amount(gap, view.market.spot, error),
    }


def _pinned_sentence(pinned: Contract) -> str:
    market = pinned.market
    return (
        f"{sentence(pinned.option, market)} Spot {market.spot:.10g}, σ {market.vol * 100:.6g}%, "
        f"r {market.rate * 100:.6g}%, q {market.dividend * 100:.6g}%."
    )


_LATER_STEPS: tuple[Callable[[View], Updates], ...] = (
    _price,
    lambda view: _vanilla(view) | _continuous(view) | _plain(view) | _chance(view),
    lambda view: charts(view, allow_slow=True) | _pinned(view),
)
