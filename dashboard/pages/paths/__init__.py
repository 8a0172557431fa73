"""The Paths page: one path and its clock, the same path under other rules, and many paths."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, html

from dashboard.choices import Choice, Number
from dashboard.components import (
    add_button,
    columns,
    figure_card,
    figure_output,
    page_head,
    set_button,
    stage,
    stat,
    stats,
    status,
    toolbar,
    words,
)
from dashboard.components.player import player, register_player
from dashboard.figures import parts as fig
from dashboard.page import CONTRACT, Page, Props, Updates, View
from dashboard.pages.paths.cloud import cloud_figure, payoffs_figure
from dashboard.pages.paths.drawing import POINTS, with_stroke
from dashboard.pages.paths.figures import path_figure, rules_figure
from dashboard.pages.paths.levels import levels_of
from dashboard.pages.paths.settling import RunningMean, average_figure
from dashboard.pages.paths.story import Story
from dashboard.state.scales import level_range
from pricing import PricingError, SamplePath, estimate_simulate_seconds, sample_path
from pricing.analytics import MOST_LINES, drawn_path, simulate_cloud
from pricing.book import DAYS_PER_YEAR
from pricing.words import sentence

SEED = Number("seed", "Seed", default=3640, low=0, high=999_999_999, whole=True, slider=False)
PATHS = Number("paths", "Paths", default=10, low=1, high=100_000, whole=True, slider=False)
SOURCE = Choice("path", "Path", {"random": "Random", "drawn": "Draw"})

_LEDE = (
    "The price wanders, and a clock runs while it is beyond the barrier. "
    "Move the barrier or the window: the path stays, and the verdict changes."
)
_AMERICAN = " These paths hold the option to maturity, so they show the European contract."
_PRICE_SECONDS = 3.5
_ONE = ("path-figure", "rules-figure")
_MANY = ("cloud-figure", "payoffs-figure", "average-figure")


def layout() -> list[Any]:
    playing = player("path", add_button("One more path", PATHS, 1))
    drawing = html.Div(
        [POINTS.control(), set_button("Clear", points="")], id="drawing", hidden=True
    )
    title = html.Span("One path", id="path-title")
    totals = stats(
        stat("Average payoff", "paths-mean", "Discounted, 95% interval", colour=fig.OPTION),
        stat("Price", "paths-price", colour=fig.INK),
    )
    more = html.Div(
        [
            add_button("A thousand more", PATHS, 1000),
            add_button("One more", PATHS, 1),
            set_button("Restart", paths="1"),
        ],
        className="paths-buttons",
    )
    many = [
        html.Header([html.H2("Many paths give the price"), PATHS.control(), SEED.control()]),
        toolbar(totals, more),
        columns(
            figure_card("cloud-figure", "Where they go"),
            figure_card("payoffs-figure", "What they pay"),
        ),
    ]
    return [
        page_head("Paths", _LEDE),
        stage(figure_card("path-figure", title, playing, drawing, menu=SOURCE.control())),
        html.P(id="paths-contract", className="note"),
        stage(html.Section(many, id="many", className="card")),
        status("average"),
        figure_card("average-figure", "The average settles"),
        figure_card("rules-figure", "The path at the top, under three rules"),
    ]


page = Page(path="/paths", title="Paths", layout=layout, choices=(SEED, PATHS, POINTS, SOURCE))


@page.callbacks
def playing_and_drawing(app: Dash) -> None:
    register_player(app, "path")
    app.callback(
        Output("box-points", "value"),
        Input("path-figure", "relayoutData"),
        State("box-points", "value"),
        State("contract", "data"),
        prevent_initial_call=True,
    )(with_stroke)


@page.view(
    "path-title",
    "paths-contract",
    Output("path-script", "data"),
    Output("drawing", "hidden"),
    *map(figure_output, _ONE),
)
def path(view: View) -> Updates:
    by_hand = view[SOURCE] == "drawn"
    updates: Updates = {
        "path-title": "Your path" if by_hand else f"Path {view[PATHS]:,}",
        "drawing": Props(hidden=not by_hand),
        "paths-contract": sentence(view.option, view.market, view.contract.dated)
        + _AMERICAN * (view.option.exercise == "american"),
    }
    try:
        story = Story(_path(view), view.option, view.market)
    except PricingError as problem:
        figures = dict.fromkeys(_ONE, fig.message(str(problem)))
        return updates | figures | {"path-script": Props(data=None)}
    return updates | {
        "path-figure": path_figure(story, level_range(view.record) if by_hand else None),
        "rules-figure": rules_figure(story),
        "path-script": Props(data=story.script() | {"figures": _ONE}),
    }


def _path(view: View) -> SamplePath:
    if view[SOURCE] == "drawn":
        days, prices = view[POINTS].T
        return drawn_path(view.option, view.market, days / DAYS_PER_YEAR, prices)
    return sample_path(view.option, view.market, seed=view[SEED], index=view[PATHS] - 1)


@page.view(
    *("paths-mean", "paths-price", "paths-price-note"),
    *map(figure_output, _MANY),
    uses=[CONTRACT, SEED, PATHS],
)
def average(view: View) -> Updates:
    option, market, paths = replace(view.option, exercise="european"), view.market, view[PATHS]
    try:
        seconds = estimate_simulate_seconds(option, market, paths=paths + min(paths, MOST_LINES))
    except PricingError as problem:
        numbers = {"paths-mean": "—", "paths-price": "—", "paths-price-note": ""}
        return numbers | dict.fromkeys(_MANY, fig.message(str(problem)))
    quote = view.price_within(_PRICE_SECONDS, option, market)
    many = view.run(seconds, simulate_cloud, option, market, paths=paths, seed=view[SEED])
    values = many.sample.present_values
    result = RunningMean(values, *many.sample.running_average(), quote, view.contract.scale)
    held = "As a European. " if view.option.exercise == "american" else ""
    return {
        "cloud-figure": cloud_figure(many, option, levels_of(option, market)),
        "payoffs-figure": payoffs_figure(many, option, result),
        "average-figure": average_figure(result),
        "paths-mean": result.mean_text,
        "paths-price": result.price_text,
        "paths-price-note": f"{held}Method: {words.method_title(quote.method)}",
    }
