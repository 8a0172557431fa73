"""The pages' own figures as Plotly figures, for a notebook or a script. No server is needed.

Each function raises `InvalidInputError` for a bad argument, and `UnsupportedError` if there is
nothing to draw. A figure's `layout.meta` is the sentence that the page puts beneath it.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from plotly import graph_objects as go

from dashboard.app import assets_folder
from dashboard.choices import PageChoice
from dashboard.figures.export import values_of
from dashboard.figures.parts import Figure
from dashboard.figures.template import TEMPLATE
from dashboard.page import Page, View
from dashboard.pages import surface as surface_page
from dashboard.pages.convertible import value
from dashboard.pages.history.choices import OWN, SOURCE
from dashboard.pages.history.figures import closes_figure
from dashboard.pages.history.study import ClauseHistory
from dashboard.pages.price.axes import Axis
from dashboard.pages.price.curves import CURVE_SECONDS, charts, own_curve
from dashboard.pages.stopping_time import views as stopping_time
from dashboard.state.contract import Contract
from pricing import (
    Convertible,
    Count,
    InvalidInputError,
    Market,
    Option,
    Trigger,
    UnsupportedError,
    checked_choice,
    replay,
    single,
)
from pricing.analytics import single_bond
from pricing.book import History, Level

__all__ = ["bond_curve", "history", "price_curve", "surface", "trigger_density"]

_VARIABLE = re.compile(r"var\((--[\w-]+)\)(?:/([\d.]+))?")
_ONE_CLOCK = ("consecutive", "cumulative", "rolling", "average")


def price_curve(option: Option, market: Market, against: str = "spot") -> go.Figure:
    """The price beside the vanilla's and the plain barrier's, as on the Price page.

    `against` is "spot", "window", "barrier", "vol", "maturity", "elapsed", or any other term that
    is a price, a time or a rate, such as "strike".
    """
    view = View(_contract(option, market))
    axis = Axis.of(checked_choice("against", against, Axis.fields(view.record)), view.record)
    return _plotly(charts(view, axis, own_curve(view, axis, CURVE_SECONDS), False)["price-figure"])


def surface(
    option: Option,
    market: Market,
    x: str = "spot",
    y: str = "window",
    show: str = "price",
    style: str = "surface",
) -> go.Figure:
    """The price, or the Greek named by `show`, over the terms `x` and `y`.

    `style` is "surface" for three dimensions, or "heat" for a heat map.
    """
    contract = _contract(option, market)
    view = _view(surface_page.page, contract, x=x, y=y, show=show, style=style)
    return _plotly(surface_page.surface(view)["surface-figure"])


def trigger_density(option: Option, market: Market) -> go.Figure:
    """The risk-neutral density of the trigger's time, or with fixings the chance at each."""
    view = _view(stopping_time.page, _contract(option, market))
    return _plotly(stopping_time.law(view)["time-density"])


def bond_curve(bond: Convertible, market: Market) -> go.Figure:
    """A bond's value against the share price, over its floor and parity, with its zones."""
    single_bond(bond, market)
    return _plotly(value.quote(View(Contract(bond, market), step=1))["bond-figure"])


def history(
    trigger: Trigger, closes: pd.Series, start: Any = None, reference_price: Any = None
) -> go.Figure:
    """Closes by date, with the trigger's count beneath them. The arguments are those of `replay`.

    The trigger has one clock, which starts at 0 on `start`.
    """
    replay(trigger, closes, start, reference_price)  # It says what is wrong with any argument.
    if not isinstance(getattr(closes, "index", None), pd.DatetimeIndex):
        raise InvalidInputError("closes", "closes has no dates. Give a Series by date.")
    waits = ("recent", "elapsed", "watch_from", "trigger_from")
    if trigger.kind not in _ONE_CLOCK or any(getattr(trigger, name) for name in waits):
        raise UnsupportedError(
            f"The chart is of one clock, without {', '.join(waits)}. Give start, or plot "
            "replay(...).to_frame()."
        )
    closes = closes.dropna().sort_index()
    days = pd.DatetimeIndex(closes.index).tz_localize(None).to_numpy("datetime64[D]")
    counter = Count.of(trigger, np.empty(0)).counters[0]
    is_share = reference_price is not None
    chosen = {
        SOURCE.key: OWN,
        "clause": trigger.kind,
        "side": "up" if counter.side > 0 else "down",
        "level": Level(round(100 * counter.level, 10) if is_share else counter.level, is_share),
        "needed": int(counter.window),
        "among": int(counter.lookback) if trigger.kind == "rolling" else None,
        "ties": "out" if trigger.strictly else "count",
        "start": None if start is None else pd.Timestamp(start).to_datetime64(),
    }
    references: Any = None
    if isinstance(reference_price, Mapping | pd.Series):
        by_date = pd.Series(reference_price, dtype=float).rename(pd.Timestamp).sort_index()
        references = by_date.reindex(pd.DatetimeIndex(days), method="ffill").to_numpy()
    elif is_share:
        references = np.full(len(days), float(reference_price))
    read = History(days, closes.to_numpy(float), "Close", conversion_prices=references)
    return _plotly(closes_figure(ClauseHistory(read, chosen)))


def _contract(option: Option, market: Market) -> Contract:
    single(option, market)  # It refuses arrays.
    return Contract(option, market)


def _view(page: Page, contract: Contract, **texts: str) -> View:
    def read(choice: PageChoice[Any]) -> Any:
        return choice.read(texts.get(choice.key, choice.default_text))

    return View(contract, chosen={choice.key: read(choice) for choice in page.choices})


def _plotly(figure: Figure) -> go.Figure:
    if not figure["data"]:
        raise UnsupportedError(figure["summary"])
    caption = re.sub(r" Drag [^.]*\.", "", figure["summary"])  # Only the page has lines to drag.
    layout = figure["layout"] | {"template": TEMPLATE, "meta": caption}
    return go.Figure(_coloured({"data": figure["data"], "layout": layout}))


def _coloured(part: Any) -> Any:
    """A copy with the light theme's value for each CSS variable, and arrays for packed numbers."""
    if isinstance(part, dict):
        if "bdata" in part:
            return values_of(part)
        return {key: _coloured(each) for key, each in part.items()}
    if isinstance(part, list):
        return [_coloured(each) for each in part]
    if not (isinstance(part, str) and (variable := _VARIABLE.fullmatch(part))):
        return part
    colour, alpha = _palette()[variable[1]], variable[2]
    return f"rgba({','.join(map(str, bytes.fromhex(colour[1:])))},{alpha})" if alpha else colour


@cache
def _palette() -> dict[str, str]:
    """The first value of each variable in the style sheet, which is the light theme's."""
    sheet = (assets_folder() / "lab.css").read_text(encoding="utf-8")
    return dict(reversed(re.findall(r"(--[\w-]+): ([^;]+);", sheet)))
