"""The Paths page: one path and its clock, the same path under other rules, and many paths."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, dcc, html

from dashboard.callbacks.exchange import in_browser
from dashboard.choices import Number
from dashboard.components import (
    add_button,
    figure_card,
    figure_output,
    page_head,
    set_button,
    stat,
    stats,
    status,
    words,
)
from dashboard.components.controls import play_button
from dashboard.figures import parts as fig
from dashboard.page import Page, Props, Updates, View
from dashboard.pages.paths.figures import path_figure, rules_figure
from dashboard.pages.paths.settling import Average, average_figure
from dashboard.pages.paths.story import NOTCHES, Story
from pricing import PricingError, estimate_simulate_seconds, sample_path, simulate

SEED = Number("seed", "Seed", default=124, low=0, high=999_999_999, whole=True, slider=False)
PATHS = Number("paths", "Paths", default=10, low=1, high=100_000, whole=True, slider=False)

_LEDE = (
    "The price wanders, and a clock runs while it is beyond the barrier. "
    "Move the barrier or the window: the path stays, and the verdict changes."
)
_AMERICAN = " These paths hold the option to maturity, so they show the European contract."


def layout() -> list[Any]:
    one_more = add_button("One more path", PATHS, 1)
    totals = stats(
        stat("Average payoff", "paths-mean", "discounted; 95% interval", colour=fig.OPTION),
        stat("Price", "paths-price", colour=fig.INK),
    )
    more = html.Div(
        [one_more, add_button("A thousand more", PATHS, 1000), set_button("Restart", paths="1")],
        className="paths-buttons",
    )
    return [
        page_head("Paths", _LEDE),
        figure_card("path-figure", html.Span("One path", id="path-title"), _player(one_more)),
        html.P(id="paths-contract", className="note"),
        figure_card("rules-figure", "Same path, three rules"),
        figure_card(
            "average-figure",
            "Many paths give the price",
            totals,
            more,
            PATHS.control(),
            SEED.control(),
        ),
        status("average"),
        dcc.Store(id="path-script"),
    ]


def _player(one_more: html.Button) -> html.Div:
    play = play_button(
        "path-scrub", "Play the path", 9, once=True, id="path-play", className="button primary"
    )
    scrubber = [
        html.Span("Time along the path", id="title-path-scrub", className="control-title"),
        dcc.Slider(
            0,
            NOTCHES,
            1,
            value=NOTCHES,
            drag_value=NOTCHES,
            id="path-scrub",
            marks=None,
            allow_direct_input=False,
        ),
        html.P(id="path-commentary", className="reading"),
    ]
    return html.Div(
        [
            play,
            html.Div(scrubber, className="control"),
            one_more,
        ],
        id="path-player",
    )


page = Page(path="/paths", title="Paths", layout=layout, choices=(SEED, PATHS))


@page.callbacks
def playing(app: Dash) -> None:
    place, script = Input("path-scrub", "drag_value"), Input("path-script", "data")
    in_browser(app, "scrubPath", Output("path-commentary", "children"), place, script)


@page.view(
    *("path-title", "paths-contract", Output("path-script", "data")),
    *map(figure_output, ("path-figure", "rules-figure")),
)
def path(view: View) -> Updates:
    updates: Updates = {
        "path-title": f"Path {view[PATHS]:,}",
        "paths-contract": words.sentence(view.option, view.market)
        + _AMERICAN * (view.option.exercise == "american"),
    }
    try:
        drawn = sample_path(view.option, view.market, seed=view[SEED], index=view[PATHS] - 1)
    except PricingError as problem:
        figures = dict.fromkeys(("path-figure", "rules-figure"), fig.message(str(problem)))
        return updates | figures | {"path-script": Props(data=None)}
    story = Story(drawn, view.option, view.market)
    return updates | {
        "path-figure": path_figure(story),
        "rules-figure": rules_figure(story),
        "path-script": Props(data=story.script()),
    }


@page.view("paths-mean", "paths-price", "paths-price-note", figure_output("average-figure"))
def average(view: View) -> Updates:
    option, market, paths = replace(view.option, exercise="european"), view.market, view[PATHS]
    try:
        seconds = estimate_simulate_seconds(option, market, paths=paths)
    except PricingError as problem:
        return {
            "average-figure": fig.message(str(problem)),
            "paths-mean": "—",
            "paths-price": "—",
            "paths-price-note": "",
        }
    quote = view.price(option, market)
    sample = view.run(seconds, simulate, option, market, paths=paths, seed=view[SEED])
    result = Average(sample.present_values, *sample.running_average(), quote, view.contract.scale)
    return {
        "average-figure": average_figure(result),
        "paths-mean": result.mean_text,
        "paths-price": result.price_text,
        "paths-price-note": words.method_title(quote.method),
    }
