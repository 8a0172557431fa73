"""The Hedge page: a delta hedge replayed on one path, and its profit's spread over many."""

from contextlib import suppress
from typing import Any

from dash import Dash, Output, html

from dashboard.choices import Choice, Number
from dashboard.components import (
    add_button,
    card,
    columns,
    figure_card,
    figure_output,
    page_head,
    page_link,
    stage,
    status,
)
from dashboard.components.player import player, register_player
from dashboard.figures import parts as fig
from dashboard.page import CONTRACT, Page, Props, Updates, View
from dashboard.pages.hedge import figures
from dashboard.pages.learn.hedging import CONTRACT_ASKED
from dashboard.pages.paths import SEED
from dashboard.state.link import contract_query
from pricing import Market, Option, PricingError, UnsupportedError, from_record
from pricing.analytics import REBALANCINGS, Hedge, estimate_hedge_seconds, hedges
from pricing.words import sentence

PATH = Number("hedged", "Path", default=10, low=1, high=100_000, whole=True, slider=False)
TIMES = Choice(
    "rebalance", "Times rebalanced", {str(n): str(n) for n in REBALANCINGS}, default="64"
)

_LEDE = (
    "Sell one option, and hold “delta” shares against it. A perfect hedge ends with no profit or "
    "loss."
)
_NOTE = "Each mean has its 95% half-width. The spread is the standard deviation."
_MANY = ("profits-figure", "spread-figure")
_SECONDS = 2.5
_PATHS = (400, 200, 100, 50)


def layout() -> list[Any]:
    asked = contract_query(CONTRACT_ASKED.option, CONTRACT_ASKED.market)
    lesson = page_link("Try a hard one.", "/hedge", asked)
    controls = player("hedge", add_button("Another path", PATH, 1)), TIMES.control()
    title = html.Span("One path", id="hedge-title")
    numbers = [
        html.Div(id="hedge-table", className="columns"),
        html.Div([PATH.control(), SEED.control()]),
    ]
    return [
        page_head("Hedge", [f"{_LEDE} ", lesson]),
        html.Section(id="hedge-refusal", className="card"),
        stage(figure_card("hedge-figure", title, *controls)),
        html.P(id="hedge-contract", className="note"),
        status("replay"),
        columns(
            figure_card("profits-figure", "Profit on many paths"),
            figure_card("spread-figure", "Spread of the profit"),
        ),
        status("spreads"),
        card("The profit, in numbers", *numbers, id="hedge-numbers", note=_NOTE),
    ]


page = Page(path="/hedge", title="Hedge", layout=layout, choices=(PATH, SEED, TIMES))


@page.callbacks
def playing(app: Dash) -> None:
    register_player(app, "hedge")


def _hedged(view: View, paths: int, first: int = 0) -> tuple[Hedge, Hedge]:
    seconds = estimate_hedge_seconds(view.option, view.market, paths=paths)
    return view.run(
        seconds, hedges, view.option, view.market, paths=paths, seed=view[SEED], first=first
    )


@page.view(
    *("hedge-title", "hedge-contract", "hedge-refusal", Output("hedge-script", "data")),
    figure_output("hedge-figure"),
)
def replay(view: View) -> Updates:
    updates: Updates = {
        "hedge-title": f"The hedge on path {view[PATH]:,}",
        "hedge-contract": sentence(view.option, view.market, view.contract.dated),
        "hedge-refusal": None,
    }
    try:
        pair = _hedged(view, paths=1, first=view[PATH] - 1)
    except PricingError as problem:
        return updates | {
            "hedge-figure": fig.message(str(problem)),
            "hedge-script": Props(data=None),
            "hedge-refusal": _offer(view, problem),
        }
    shown = figures.HedgedPath(*pair, int(view[TIMES]), view.contract)
    return updates | {"hedge-figure": shown.figure(), "hedge-script": Props(data=shown.script())}


def _offer(view: View, problem: PricingError) -> list[Any] | None:
    """Say why the contract cannot be hedged, and link to the nearest contract that can."""
    if not isinstance(problem, UnsupportedError):
        return None
    nearest = _nearest(view)
    if nearest == (view.option, view.market):
        return None
    link = page_link(
        "Hedge that one", "/hedge", contract_query(*nearest), className="button primary"
    )
    return [
        html.H2("This contract cannot be hedged here"),
        html.P(str(problem), className="muted"),
        html.P([html.Strong("The nearest that can: "), sentence(*nearest)]),
        link,
    ]


def _nearest(view: View) -> tuple[Option, Market]:
    market = view.market
    plain = Market(spot=market.spot, rate=market.rate, vol=market.vol, dividend=market.dividend)
    dropped = {"exercise", "model", *vars(market.model)}
    dropped |= set() if view.option.observations else {"watch_from"}
    record = {name: value for name, value in view.record.items() if name not in dropped}
    with suppress(UnsupportedError):
        estimate_hedge_seconds(option := from_record(record)[0], plain, paths=1)
        return option, plain
    # The contract is still refused, so it is an average or has too long a lookback.
    return from_record(record | {"kind": "consecutive", "lookback": None})[0], plain


@page.view("hedge-table", *map(figure_output, _MANY), slow=True, uses=[CONTRACT, SEED, TIMES])
def spreads(view: View) -> Updates:
    try:
        costs = ((n, estimate_hedge_seconds(view.option, view.market, paths=n)) for n in _PATHS)
        paths = next((n for n, seconds in costs if seconds <= view.budget(_SECONDS)), _PATHS[-1])
        pair = _hedged(view, paths)
    except PricingError as problem:
        return dict.fromkeys(_MANY, fig.message(str(problem))) | {"hedge-table": None}
    counts, chosen = [*map(pair[0].possible, REBALANCINGS)], pair[0].possible(int(view[TIMES]))
    found = [{count: hedge.spread(count) for count in counts} for hedge in pair]
    return {
        "profits-figure": figures.profits_figure(found, chosen),
        "spread-figure": figures.spread_figure(found),
        "hedge-table": figures.tables(found),
    }
