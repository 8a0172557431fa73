"""The Convergence page: how fast each numerical method nears the price."""

from typing import Any

from dash import html

from dashboard.components import (
    card,
    columns,
    figure_card,
    figure_output,
    page_head,
    stage,
    status,
    swatch,
    table,
)
from dashboard.components.words import amount, method_title, seconds, significant
from dashboard.figures import parts as fig
from dashboard.page import Page, Updates, View
from dashboard.pages.convergence import figures
from dashboard.pages.price.quote import best_quote
from dashboard.state.contract import example
from pricing import Quote, UnsupportedError, price
from pricing.analytics import (
    LADDERS,
    Ladder,
    Study,
    affordable_rungs,
    estimate_sawtooth_seconds,
    sawtooth,
    study,
    yardstick_method,
)
from pricing.words import all_terms

_SECONDS_IN_ALL, _LADDERS_AT_MOST = 3.15, 7
_HEAD = ("Method", "Measured order", "In theory", "Largest run", "Its error", "Its time")
_PLAIN = (
    "With a window of 0 this is a plain barrier option. It has a formula, so nothing converges. "
    "Give a window above 0."
)
_NOTHING_TO_RUN = "The terms alone settle this price, or no method is quick enough to repeat here."


def layout() -> list[Any]:
    rows = [html.Tr(id=f"order-{ladder.key}") for ladder in LADDERS]
    return [
        page_head(
            "Convergence",
            "A numerical method buys accuracy with work. These runs show the rate of exchange.",
        ),
        stage(
            columns(
                figure_card("by-size", "Error against steps", size="l"),
                figure_card("by-time", "Error against time", size="l"),
            )
        ),
        card(
            "Orders",
            table(
                _HEAD,
                rows,
                numeric=range(1, 6),
                label="Orders of convergence",
                id="orders",
                className="by-method",
            ),
            html.P(id="orders-not-run", className="muted"),
            status("ladders"),
            note="At order 1, twice the steps halve the error; at order 2, they quarter it. "
            "A simulation's error here is its standard error, which is overstated with few paths.",
        ),
        figure_card("sawtooth", "Tung's sawtooth"),
    ]


page = Page(path="/convergence", title="Convergence", layout=layout)


@page.view(
    *(f"order-{ladder.key}" for ladder in LADDERS),
    "orders-not-run",
    *map(figure_output, ("by-size", "by-time")),
    slow=True,
    steps=len(LADDERS),
)
def ladders(view: View) -> Updates | None:
    """Run one method at each step. The first step also sets out the table and the figures."""
    option, market = view.option, view.market
    seconds_each = view.budget(_SECONDS_IN_ALL) / _LADDERS_AT_MOST
    levels = {ladder: affordable_rungs(ladder, option, market, seconds_each) for ladder in LADDERS}
    running = [ladder for ladder in LADDERS if levels[ladder][0]]
    if not (running or view.step):
        why = _PLAIN if not view.record["window"] and not option.observations else _NOTHING_TO_RUN
        nothing = dict.fromkeys(("by-size", "by-time"), fig.message(why))
        return _waiting(running) | nothing | {"orders-not-run": why}
    if view.step >= len(running):
        return None
    ladder, best = running[view.step], _reference_quote(view)
    sizes, cost = levels[ladder]
    found = view.run(cost, study, ladder.key, sizes, option, market, (best.value, best.error))
    by_size, by_time = (
        [figures.error_line(ladder, x, found)] for x in (found.sizes, found.seconds)
    )
    row: Updates = {f"order-{ladder.key}": [_name(ladder), *_cells(ladder, found)]}
    if view.step:
        return row | {"by-size": fig.more_traces(by_size), "by-time": fig.more_traces(by_time)}
    value = amount(best.value, market.spot, best.error)
    yardstick = f"the best price, {value} by {method_title(best.method)}"
    drawn = {
        "by-size": figures.against_size(by_size, running, yardstick),
        "by-time": figures.against_time(by_time, running),
    }
    return _waiting(running) | row | drawn


def _reference_quote(view: View) -> Quote:
    """The price against which the errors are measured."""
    if finer := yardstick_method(view.option, view.market, view.budget(_SECONDS_IN_ALL)):
        method, cost = finer
        return view.run(cost, price, view.option, view.market, method)
    return best_quote(view, view.contract)


@page.view(figure_output("sawtooth"), slow=True)
def teeth(view: View) -> Updates:
    contract, preface = view.contract, ""
    try:
        trees = _sawtooth(view, contract.option, contract.market)
    except UnsupportedError:
        contract, preface = (
            example(),
            "This is Tung's own example, as the tree does not suit your contract. ",
        )
        trees = _sawtooth(view, contract.option, contract.market)
    figure = figures.sawtooth(trees, amount(trees.exact, contract.market.spot), preface)
    return {"sawtooth": figure | {"terms": all_terms(contract.option, contract.market)}}


def _sawtooth(view: View, *trade: Any) -> Any:
    return view.run(estimate_sawtooth_seconds(*trade), sawtooth, *trade)


def _waiting(running: list[Ladder]) -> Updates:
    """The table before any result: a row for each method that will run, and the others' names."""
    rows = {
        f"order-{ladder.key}": [_name(ladder), _remark("…")] if ladder in running else []
        for ladder in LADDERS
    }
    run = {ladder.base.name for ladder in running}
    methods = dict.fromkeys(ladder.base.name for ladder in LADDERS)
    others = ", ".join(method_title(name) for name in methods if name not in run)
    return rows | {"orders-not-run": others and f"Not run for this contract: {others}."}


def _name(ladder: Ladder) -> html.Th:
    return html.Th([swatch(figures.colour_of(ladder)), ladder.title], scope="row")


def _remark(text: str) -> html.Td:
    return html.Td(text, colSpan=len(_HEAD) - 1, className="why-not")


def _cells(ladder: Ladder, found: Study) -> list[html.Td]:
    if not len(found.sizes):
        return [_remark("No error shows against the best price")]
    contents = (
        "too few runs" if found.order is None else significant(found.order, 2),
        ladder.theory,
        f"{found.sizes[-1]:,.0f} {ladder.unit}",
        significant(found.errors[-1], 2),
        seconds(found.seconds[-1]),
    )
    return [html.Td(content, className="num") for content in contents]
