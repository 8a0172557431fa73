"""What a clause pays and counts, in the panel, the link and the pages."""

import json

import numpy as np
import pytest

from dashboard.components import words
from dashboard.pages import paths, stopping_time, surface
from dashboard.pages.price import page as price_page
from dashboard.pages.price.variants import is_clause
from dashboard.state.inputs import read_boxes
from dashboard.state.link import contract_query, open_link, read_pin
from dashboard.state.presets import CLAUSES, PRESETS
from dashboard.state.python_code import python_code
from pricing import (
    ConditionalSimulation,
    greeks,
    median_trigger_time,
    price,
    trigger_probability,
    with_terms,
)
from pricing import words as in_words
from tests.dashboard.reading import rows_of
from tests.dashboard.test_panel import message, props_of
from tests.dashboard.test_price_and_surface import curves, numbers, terms
from tests.dashboard.views import run_view

MONTHLY = {"observations": "12", "window": "2 closes"}
AWARD = MONTHLY | {"kind": "average", "payoff": "share", "knock": "in", "paid_at": "trigger"}
WARRANT = {"kind": "rolling", "observations": "12", "window": "2 of 3", "paid_at": "trigger"}
WARRANT |= {"direction": "up", "barrier": "115"}


@pytest.mark.parametrize(
    "query",
    [
        "window=15+of+30",
        "window=10+closes&observations=52&payoff=digital&rebate=0.5",
        "recent=91+89.25+88&payoff=cash",
        "kind=average&payoff=share&knock=in&paid_at=trigger&watch_from=5+closes",
    ],
)
def test_a_clause_survives_the_link_the_pin_and_the_python(query):
    opened = open_link(query)
    contract = read_boxes(opened.state).contract
    written = contract_query(contract.option, contract.market)
    assert opened.dropped == open_link(written).dropped == []
    assert read_boxes(open_link(written).state).contract == read_pin(written) == contract
    names = {}
    exec(python_code(contract.option, contract.market).partition("quote =")[0], names)
    assert (names["option"], names["market"]) == (contract.option, contract.market)


def test_m_of_n_gives_the_kind_the_window_and_the_lookback_in_daily_closes():
    parsed = read_boxes(open_link("window=15+of+30").state)
    record = parsed.contract.record
    assert (record["kind"], record["observations"]) == ("rolling", 252)
    assert (record["window"], record["lookback"]) == pytest.approx((15 / 252, 30 / 252))
    assert props_of(parsed.texts)["box-lookback"] == {"value": "30 closes", "disabled": True}


@pytest.mark.parametrize(
    ("state", "key", "says"),
    [
        ({"watch": "continuous", "window": "10 closes"}, "window", "Use fixings"),
        (MONTHLY | {"kind": "cumulative", "window": "2 of 3"}, "window", "Count 2 of 3"),
        ({"exercise": "american", "rebate": "1"}, "exercise", "cannot have rebate"),
        ({"elapsed": "1d", "watch_from": "1m"}, "watch_from", "Give one of them"),
        ({"recent": "91 <b>"}, "recent", "not a number"),
        ({"recent": "91.25 " * 300}, "recent", "too many for a link"),
    ],
)
def test_terms_that_cannot_stand_together_say_how_to_mend_them(state, key, says):
    assert says in message(state, key)


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("payoff=cash&strike=80", "strike does not apply to a cash contract."),
        ("kind=average&elapsed=2d", "elapsed does not apply to an average contract."),
        ("window=2+of+3&lookback=9d", "lookback is taken from the window, 2 of 3."),
    ],
)
def test_a_link_names_what_it_does_not_use(query, says):
    assert open_link(query).dropped == [says]


@pytest.mark.parametrize(
    ("state", "held"),
    [
        ({"recent": "91"}, {"elapsed", "watch_from"}),
        ({"watch_from": "1m"}, {"elapsed"}),
        ({"exercise": "american"}, {"rebate", "watch_from"}),
    ],
)
def test_a_slider_is_held_at_zero_by_a_term_that_excludes_it(state, held):
    sliders = {id[7:]: p for id, p in props_of(state).items() if id.startswith("slider-")}
    assert {name for name, slider in sliders.items() if slider["disabled"]} == held


@pytest.mark.parametrize(
    ("state", "says"),
    [
        (AWARD, "one share, expiring in 1 year, that is paid at once if the price's average"),
        (WARRANT, "must be exercised early if the price is above 115 on 2 of the last 3"),
        ({"payoff": "digital", "right": "put"}, "A digital put paying 1 below 100"),
        ({"rebate": "2"}, "A rebate of 2 is paid at the trigger."),
        ({"rebate": "2", "knock": "in"}, "paid at maturity if no trigger comes."),
        ({"kind": "average", "maturity": "0"}, "average over 1 month is below 90"),
        ({"watch_from": "3m"}, "Nothing counts until 3 months from today."),
        ({"recent": "88 91 89 88"}, "After 4 recent closes the count stands at 2."),
    ],
)
def test_the_sentence_says_what_is_paid_and_counted(state, says):
    assert says in in_words.sentence(*terms(**state))


def test_the_presets_of_clauses_lead_with_the_chance_and_the_median():
    states = [open_link(p.query).state for p in PRESETS.values() if p.group == CLAUSES]
    assert [is_clause(read_boxes(state).contract.option) for state in states] == [True] * 5
    led = run_view(price_page, "quote", 2, **WARRANT)
    assert led["chance"] == words.percent(trigger_probability(*terms(**WARRANT)))
    assert led["median"] == words.roughly(median_trigger_time(*terms(**WARRANT)))


def test_the_shortcuts_are_the_same_contract_under_simpler_rules():
    table, note = run_view(price_page, "shortcuts", **WARRANT)["shortcuts"]
    shown = [float(value) for _, value, *_ in rows_of(table)]
    rules = ({}, *({"kind": "consecutive", "window": f"{n} closes"} for n in (1, 2)))
    assert shown == pytest.approx([price(*terms(**WARRANT | r)).value for r in rules], abs=5e-5)
    assert "not a bond's value less its floor" in note.children[0]


@pytest.mark.parametrize("state", [WARRANT, {"exercise": "american", "right": "put"} | MONTHLY])
def test_the_curves_are_the_contracts_own(state):
    for view, step, figure in (("quote", 3, "price"), ("greek_curves", 0, "delta")):
        drawn = run_view(price_page, view, step, **state)[f"{figure}-figure"]
        spots, values = curves(drawn)["This option"]
        along = with_terms(*terms(**state), spot=spots)
        own = price(*along).value if figure == "price" else greeks(*along, only=["delta"]).delta
        assert values == pytest.approx(own)


@pytest.mark.exhaustive
def test_a_simulated_surface_of_delta_agrees_with_the_greek():
    state = AWARD | {"observations": "126", "window": "10 closes"}
    updates = run_view(surface.page, "surface", show="delta", x="vol", y="spot", **state)
    x, y, z = (numbers(updates["surface-figure"]["data"][0][axis]) for axis in "xyz")
    at = with_terms(*terms(**state), vol=x[3] / 100, spot=y[-4])
    delta = greeks(*at, ConditionalSimulation(paths=8192), ["delta"]).delta
    assert z[-4, 3] == pytest.approx(delta, rel=0.05)


@pytest.mark.parametrize(("y", "says"), [("strike", "no strike"), ("elapsed", "with an average")])
def test_a_surface_over_a_term_that_the_clause_cannot_have_says_so(y, says):
    assert says in run_view(surface.page, "surface", y=y, **AWARD)["surface-figure"]["summary"]


def test_a_path_shows_the_average_the_wait_and_the_payment_at_the_trigger():
    state = AWARD | {"watch_from": "3m", "barrier": "200"}
    updates = run_view(paths.page, "path", **state)
    json.dumps(updates, allow_nan=False)
    figure, drawn = updates["path-figure"], curves(updates["path-figure"])
    assert drawn["Average"][1][0] == pytest.approx(drawn["Fixing"][1][3:5].mean())
    assert figure["layout"]["shapes"][0]["x1"] == 63
    paid = words.amount(drawn["Fixing"][1][4], 95, digits=5)
    assert figure["summary"].endswith(
        f"on day 105, so the option is triggered and pays {paid} at once."
    )
    bars = curves(run_view(stopping_time.page, "law", **state)["time-density"])["Chance"]
    assert bars[0][np.argmax(bars[1])] == pytest.approx(5 / 12)
