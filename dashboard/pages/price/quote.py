"""The head of the Price page: the contract in words, its price, and the prices beside it.

The first step follows a slider. It starts with the price, as a sketch if need be, and adds what is
quick. Later steps refine the price and fill the rest.
"""

from dataclasses import replace
from typing import Any

from dash import Output, html

from dashboard.components import (
    attributes,
    figure_card,
    figure_output,
    page_link,
    set_button,
    stage,
    stat,
    status,
)
from dashboard.components.words import (
    amount,
    chance_note,
    in_page_words,
    median_note,
    method_title,
    percent,
    roughly,
    significant,
)
from dashboard.figures import parts as fig
from dashboard.page import FOLLOWING_SECONDS, SKETCH_SECONDS, Props, Updates, View
from dashboard.pages.price import published
from dashboard.pages.price.axes import AGAINST, Axis
from dashboard.pages.price.curves import CURVE_SECONDS, charts, own_curve
from dashboard.pages.price.figures import Curve
from dashboard.pages.price.variants import is_clause, one_touch
from dashboard.state.contract import Contract
from dashboard.state.presets import PRESETS
from pricing import (
    Method,
    Option,
    Quote,
    estimate_seconds,
    price,
    trigger_probability,
    vanilla_price,
)
from pricing.analytics import FixingLaw, is_quick, is_simulated, without_trigger
from pricing.words import all_terms, sentence

_PRICE_SECONDS, _BESIDE_SECONDS = 3.5, 0.8
_IF_IT_COMES = "If the trigger comes"

OUTPUTS: list[Output | str] = [
    *("sentence", "price", "price-note", "price-remarks", "continuous", "vanilla", "plain"),
    *("chance", "chance-note", "median", "median-note", "pinned", "difference", "pinned-sentence"),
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
        stat("Median time", "median", _IF_IT_COMES),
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
            html.Header(
                [html.H1(id="sentence"), html.Div([pin, _onward()])], className="price-head"
            ),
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


def _onward() -> html.Nav:
    links = [
        page_link("Density", "/stopping-time", title="The density of the trigger's time"),
        page_link("Surface", "/surface", title="The price over two terms"),
        html.A("Methods", href="#all-methods", title="The same price by other methods"),
    ]
    return html.Nav(links, className="price-onward", **attributes(aria_label="More on this option"))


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
    if not market.model.is_lognormal:  # Even its estimates would hold up the controls.
        view.expect(FOLLOWING_SECONDS, urgent=True)
    axis, continuous = _axis(view), _continuous_variant(view)
    # Over spots one sweep gives the price with its curve. On another axis the price goes first.
    with_curve = axis.field == "spot" or is_quick(option, market)
    own = own_curve(view, axis, SKETCH_SECONDS) if with_curve else None
    updates = _from_curve(view, own) or _sketched_price(view)
    own = own if with_curve else own_curve(view, axis, SKETCH_SECONDS)
    updates |= {
        "sentence": sentence(option, market, view.contract.dated),
        "continuous-slot": Props(hidden=continuous is None),
        "pinned-slot": Props(hidden=view.pinned is None),
        "shortcuts-slot": Props(hidden=not is_clause(option)),
    }
    if view.pinned:
        updates["pinned-sentence"] = f"Pinned: {all_terms(view.pinned.option, view.pinned.market)}"
    if option.exercise == "european":
        updates |= _vanilla(view)
    if continuous and is_quick(continuous, market):
        updates |= _continuous(view)
    if _has_quick_chance(view):
        updates |= _chance(view)
    if _all_quick(view):
        updates |= _pinned(view)
    return updates | charts(view, axis, own, sketch=True)


def _axis(view: View) -> Axis:
    return Axis.of(view[AGAINST], view.record)


def _from_curve(view: View, own: Curve | None) -> Updates:
    """The price, and the chance too, as far as they came with the curve."""
    if own is None or own.today is None:
        return {}
    return _price(view, own.today) | (_of_law(own.law) if own.law else {})


def _sketched_price(view: View) -> Updates:
    if not (plan := _sketch_plan(view)):
        return {}
    method, cost = plan
    return _price(view, view.run_first(cost, price, view.option, view.market, method))


def _sketch_plan(view: View) -> tuple[str | Method, float] | None:
    """The method and the cost of a price that can follow a slider, if there is one."""
    method, cost = view.plan(SKETCH_SECONDS, estimate_seconds, view.option, view.market)
    return (method, cost) if cost <= FOLLOWING_SECONDS else None


def _shares_paths(view: View) -> bool:
    """Whether one simulation can give the price, its curve and the law of the trigger."""
    usual = view[AGAINST] == "spot" and view.market.model.is_lognormal
    return usual and is_simulated(view.option, view.market)


def _refined_price(view: View) -> Updates:
    if not _shares_paths(view):
        method, cost = view.plan(_PRICE_SECONDS, estimate_seconds, view.option, view.market)
        run = view.run if _sketch_plan(view) else view.run_first  # This may be the first price.
        return _price(view, run(cost, price, view.option, view.market, method))
    axis = _axis(view)
    own = own_curve(view, axis, _PRICE_SECONDS)
    updates = _from_curve(view, own) or _price(view, best_quote(view, view.contract))
    updates |= {} if "chance" in updates else _chance(view)
    return updates | charts(view, axis, own, sketch=False)


def _numbers_beside(view: View) -> Updates:
    updates = _vanilla(view) | _continuous(view) | _plain(view)
    return updates if _shares_paths(view) else updates | _chance(view)


def _refined_charts(view: View) -> Updates:
    if _shares_paths(view):
        return _pinned(view)
    axis = _axis(view)
    return charts(view, axis, own_curve(view, axis, CURVE_SECONDS), sketch=False) | _pinned(view)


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
        or trigger.trigger_from
        or option.paid_from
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


def _price(view: View, found: Quote) -> Updates:
    error = f", ± {significant(found.error, 2 if found.error > 1e-4 else 1)}" if found.error else ""
    settled = is_settled(view.contract, found)
    return {
        "price": amount(found.value, view.contract.scale, found.error),
        "price-note": "By formula" if settled else f"{method_title(found.method)}{error}",
        "price-remarks": [
            *(f"{in_page_words(note)} " for note in found.notes),
            *published.remark(view),
        ],
    }


def _vanilla(view: View) -> Updates:
    option, market = view.option, view.market
    if option.exercise == "european":
        return {"vanilla": amount(vanilla_price(option, market), view.contract.scale)}
    return {"vanilla": _beside(view, without_trigger(option))}


def _plain(view: View) -> Updates:
    return {"plain": _beside(view, one_touch(view.contract)[1].option)}


def _continuous(view: View) -> Updates:
    variant = _continuous_variant(view)
    return {"continuous": _beside(view, variant)} if variant else {}


def _unit_claim(option: Option) -> Option:
    """As much work to price as the chance of its trigger is to find."""
    return replace(option, exercise="european", paid_at="maturity", rebate=0.0, paid_from=0.0)


def _has_quick_chance(view: View) -> bool:
    return is_quick(_unit_claim(view.option), view.market)


def _chance(view: View) -> Updates:
    option, market = view.option, view.market
    if option.observations is not None:
        return _of_law(view.fixing_law(option, market))
    seconds = 0.0 if _has_quick_chance(view) else estimate_seconds(_unit_claim(option), market)
    chance = view.run(seconds, trigger_probability, option, market)
    return {"chance": percent(chance), "chance-note": chance_note(0.0)}


def _of_law(law: FixingLaw) -> Updates:
    return {
        "chance": percent(law.chance),
        "chance-note": chance_note(law.error),
        "median": roughly(law.median),
        "median-note": median_note(_IF_IT_COMES, law),
    }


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


_LATER_STEPS = _refined_price, _numbers_beside, _refined_charts
