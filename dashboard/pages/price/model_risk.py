"""Model risk: the contract under each model, where all agree on the vanilla at its strike."""

from typing import Any

import numpy as np
from dash import html

from dashboard.components import card, columns, figure_card, figure_output, status, swatch, table
from dashboard.components.words import amount
from dashboard.figures import parts as fig
from dashboard.page import Updates, View
from dashboard.pages.price.quote import best_quote
from dashboard.pages.price.shortcuts import off_by
from pricing import MODELS, Market, PricingError, Quote
from pricing.analytics import implied_vols, matched_markets, matching_strike, smile_strikes
from pricing.words import level, market_terms

_HEAD = ("Model", "Volatility", "Price", "Difference")
_MATCHING_SECONDS, _PRICE_SECONDS = 0.1, 1.5
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")

SMILES = figure_output("smiles-figure")


def layout() -> html.Div:
    note = "Each volatility is set so that the models agree on one vanilla, where the smiles cross."
    prices = card("Model risk", html.Div(id="model-risk"), status("model_prices"), note=note)
    return columns(prices, figure_card("smiles-figure", "Implied volatility smiles"))


def _colour(name: str) -> str:
    return fig.series(list(MODELS).index(name))


def _markets(view: View) -> dict[str, Market | None]:
    return view.run(_MATCHING_SECONDS, matched_markets, view.option, view.market)


def model_prices(view: View) -> Updates:
    markets, own = _markets(view), best_quote(view, view.contract)
    rows = [
        html.Tr(
            [
                html.Th([swatch(_colour(name)), MODELS[name].title], scope="row"),
                *_cells(view, name, market, own),
            ]
        )
        for name, market in markets.items()
    ]
    assumed = [
        html.Li(f"{market.model.title}: {market_terms(market)}")
        for market in markets.values()
        if market
    ]
    return {
        "model-risk": [
            table(_HEAD, rows, range(1, len(_HEAD)), "Models", className="by-method"),
            html.Details([html.Summary("The parameters of each"), html.Ul(assumed)]),
        ]
    }


def _cells(view: View, name: str, market: Market | None, own: Quote) -> list[html.Td]:
    def why_not(reason: str) -> list[html.Td]:
        return [html.Td(reason, colSpan=len(_HEAD) - 1, className="why-not")]

    if view.option.exercise == "american" and name != view.market.model.name:
        return why_not("Needs European exercise.")
    if MODELS[name].needs_fixings and view.option.observations is None:
        return why_not("Needs fixings, such as daily closes.")
    if market is None:
        return why_not("No volatility gives that vanilla price.")
    try:
        found = (
            own if market == view.market else view.price_within(_PRICE_SECONDS, view.option, market)
        )
    except PricingError as reason:
        return why_not(str(reason))
    contents: tuple[Any, ...] = (
        f"{market.vol:.1%}",
        amount(found.value, view.contract.scale, 10 * (found.error or 0), 6),  # no ± is shown
        "this one" if found is own else off_by(found, own),
    )
    return [html.Td(content, className="num") for content in contents]


def smiles(view: View) -> Updates:
    try:
        markets = {name: market for name, market in _markets(view).items() if market}
    except PricingError as reason:
        return {"smiles-figure": fig.message(str(reason))}
    strike, strikes = (
        matching_strike(view.option, view.market),
        smile_strikes(view.option, view.market),
    )
    traces = [
        fig.line(
            strikes,
            implied_vols(view.option, market, strikes),
            market.model.title,
            _colour(name),
            _DASHES[at % len(_DASHES)],
        )
        for at, (name, market) in enumerate(markets.items())
    ]
    (shared,) = implied_vols(view.option, view.market, np.array([strike]))
    figure = fig.figure(
        traces,
        summary=f"At a strike of {level(strike)} every model implies a volatility of {shared:.1%}.",
        x=fig.axis("Strike (currency)"),
        y=fig.axis("Volatility (a year)", tickformat=".1~%"),
        shapes=[fig.vertical(strike, f"Strike {level(strike)}", fig.STRIKE)],
    )
    return {"smiles-figure": figure}
