"""The head of the Price page: the contract in words, its price, and the prices beside it.

The first step fills what is quick, and follows a slider. Later steps fill the rest.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dash import Output, html

from dashboard.components import (
    figure_card,
    figure_output,
    page_link,
    set_button,
    stage,
    stat,
    status,
)
from dashboard.components.words import (
    all_terms,
    amount,
    chance_note,
    method_title,
    percent,
    roughly,
    sentence,
    significant,
)
from dashboard.figures import parts as fig
from dashboard.page import Props, Updates, View
from dashboard.pages.price import published
from dashboard.pages.price.axes import AGAINST
from dashboard.pages.price.curves import CURVE_SECONDS, SKETCH_SECONDS, charts
from dashboard.pages.price.variants import is_clause, one_touch
from dashboard.state.contract import Contract
from dashboard.state.presets import PRESETS
from pricing import (
    BlackScholes,
    Option,
    Quote,
    estimate_seconds,
    trigger_probability,
    vanilla_price,
    with_terms,
)
from pricing.analytics import is_quick

_PRICE_SECONDS, _BESIDE_SECONDS = 3.5, 0.8

OUTPUTS: list[Output | str] = [
    *("sentence", "price", "price-note", "price-remarks", "continuous", "vanilla", "plain"),
    *("chance", "chance-note", "median", "pinned", "difference", "pinned-sentence"),
    *map(figure_output, ("price-figure", "difference-figure")),
    *(Output(id, "hidden") for id in ("continuous-slot", "pinned-slot", "shortcuts-slot")),
]


def layout() -> list[Any]:
    difference = ["Now ", html.Span(id="difference")]
    numbers = [
        stat("Price", "price", colour=fig.OPTION, spoken=True),
        stat("Pinned", "pinned", difference, fig.PINNED),
        html.Div(
            stat("Continuous clock", "continuous", "With no fixings"),
            id="continuous-slot",
            hidden=True,
        ),
        stat("Vanilla", "vanilla", "With no trigger", fig.VANILLA),
        stat("Plain barrier", "plain", "With no window", fig.PLAIN),
        stat("Chance of trigger", "chance"),
        stat("Median time", "median", "If the trigger comes"),
    ]
    chart = figure_card("price-figure", "Price against", menu=AGAINST.control(), movable=True)
    hero = [
        html.Div(numbers, className="price-stats"),
        chart,
        html.P(id="price-remarks", className="note"),
        status("quote"),
    ]
    pin = html.Button("Pin to compare", id="pin", className="button")
    return [
        stage(
            _welcome(),
            html.Header([html.H1(id="sentence"), pin], className="price-head"),
            html.Section(hero, className="card hero price-hero"),
        ),
        html.Section(
            [
                html.Div([html.P(id="pinned-sentence"), set_button("Unpin", pin=None)]),
                figure_card("difference-figure", "This option minus the pinned one", size="s"),
            ],
            id="pinned-slot",
            className="card",
            hidden=True,
        ),
    ]


def _welcome() -> html.P:
    return html.P(
        [
            "A Parisian option's barrier acts only once the price has spent a set time past it. ",
            page_link("Start with a lesson", "/learn"),
            " or ",
            page_link("a “15 of 30 days” clause", "/", PRESETS["chinese-convertible"].query),
            ".",
        ],
        className="welcome",
    )


def steps(view: View) -> int:
    return 1 if _all_quick(view) else 1 + len(_LATER_STEPS)


def quote(view: View) -> Updates:
    if view.step:
        return _LATER_STEPS[view.step - 1](view)
    option, market = view.option, view.market
    if market.model != BlackScholes():  # even its estimates take a while
        view.expect(SKETCH_SECONDS)
    continuous = _continuous_variant(view)
    updates = {
        "sentence": sentence(option, market, view.contract.dated),
        "continuous-slot": Props(hidden=continuous is None),
        "pinned-slot": Props(hidden=view.pinned is None),
        "shortcuts-slot": Props(hidden=not is_clause(option)),
    }
    if view.pinned:
        updates["pinned-sentence"] = f"Pinned: {all_terms(view.pinned.option, view.pinned.market)}"
    european = option.exercise == "european"
    if european:
        updates |= _vanilla(view)
    if continuous and is_quick(continuous, market):
        updates |= _continuous(view)
    drawn, found = charts(view, SKETCH_SECONDS)
    quick = is_quick(option, market)
    if quick or (european and estimate_seconds(option, market) <= SKETCH_SECONDS):
        updates |= _price(view, found)
    if _has_quick_chance(view):
        updates |= _chance(view)
    if _all_quick(view):
        updates |= _pinned(view)
    return updates | drawn


def _all_quick(view: View) -> bool:
    return all(is_quick(each.option, each.market) for each in (view.contract, view.pinned) if each)


def _continuous_variant(view: View) -> Option | None:
    """The option without its fixings, if it has some and makes sense without them."""
    option, trigger = view.option, view.option.trigger
    if (
        option.observations is None
        or view.market.model.needs_fixings
        or trigger.needs_fixings()
        or trigger.recent
        or is_clause(option)
    ):
        return None
    unpriced = option.exercise == "american" and trigger.watch_from
    return None if unpriced else replace(option, observations=None)


def best_quote(view: View, contract: Contract) -> Quote:
    return view.price_within(_PRICE_SECONDS, contract.option, contract.market)


def _beside(view: View, option: Option) -> str:
    """The price of a contract that stands beside the option."""
    found = view.price_within(_BESIDE_SECONDS, option, view.market)
    return amount(found.value, view.contract.scale, found.error)


def is_settled(contract: Contract, found: Quote) -> bool:
    """Whether the terms alone gave this price, so that the method which it names did no work."""
    return bool(found.notes) and not estimate_seconds(
        contract.option, contract.market, found.method
    )


def _price(view: View, found: Quote | None = None) -> Updates:
    found = found or best_quote(view, view.contract)
    error = f", ± {significant(found.error, 2 if found.error > 1e-4 else 1)}" if found.error else ""
    settled = is_settled(view.contract, found)
    return {
        "price": amount(found.value, view.contract.scale, found.error),
        "price-note": "By formula" if settled else f"{method_title(found.method)}{error}",
        "price-remarks": [*(f"{n} " for n in found.notes), *published.remark(view)],
    }


def _vanilla(view: View) -> Updates:
    option, market = view.option, view.market
    if option.exercise == "european":
        return {"vanilla": amount(vanilla_price(option, market), view.contract.scale)}
    never, _ = with_terms(option, market, knock="out", window=2 * option.maturity + 1, elapsed=0)
    return {"vanilla": _beside(view, never)}


def _plain(view: View) -> Updates:
    return {"plain": _beside(view, one_touch(view.contract)[1].option)}


def _continuous(view: View) -> Updates:
    variant = _continuous_variant(view)
    return {"continuous": _beside(view, variant)} if variant else {}


def _unit_claim(option: Option) -> Option:
    """As much work to price as the chance of its trigger is to find."""
    return replace(option, exercise="european", paid_at="maturity", rebate=0.0)


def _has_quick_chance(view: View) -> bool:
    return is_quick(_unit_claim(view.option), view.market)


def _chance(view: View) -> Updates:
    option, market = view.option, view.market
    if option.observations is not None:
        law = view.fixing_law(option, market)
        return {
            "chance": percent(law.chance),
            "chance-note": chance_note(law.error),
            "median": roughly(law.median),
        }
    seconds = 0.0 if _has_quick_chance(view) else estimate_seconds(_unit_claim(option), market)
    chance = view.run(seconds, trigger_probability, option, market)
    return {"chance": percent(chance), "chance-note": chance_note(0.0)}


def _pinned(view: View) -> Updates:
    if view.pinned is None:
        return {}
    own, pinned = best_quote(view, view.contract), best_quote(view, view.pinned)
    gap = own.value - pinned.value
    error = (own.error or 0.0) + (pinned.error or 0.0)
    return {
        "pinned": amount(pinned.value, view.pinned.scale, pinned.error),
        "difference": ("+" if gap > 0 else "") + amount(gap, view.contract.scale, error),
    }


_LATER_STEPS: tuple[Callable[[View], Updates], ...] = (
    _price,
    lambda view: _vanilla(view) | _continuous(view) | _plain(view) | _chance(view),
    lambda view: charts(view, CURVE_SECONDS)[0] | _pinned(view),
)
