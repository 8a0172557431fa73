"""The control panel's reading of its boxes, its sliders' ranges and its offers."""

from dataclasses import dataclass

import pytest
from dash import Dash

from dashboard.components.panel import fold_id, panel
from dashboard.components.panel_props import Change, panel_props
from dashboard.pages.learn import glossary
from dashboard.state.advice import offer_for
from dashboard.state.inputs import read_boxes
from dashboard.state.link import contract_query, open_link, read_pin
from dashboard.state.presets import PRESETS
from dashboard.state.python_code import python_code
from pricing import FIELDS, TRIGGERS, Consecutive, Field, price, trigger_probability
from tests.dashboard.reading import text_of


def props_of(state, *change):
    return panel_props(state, read_boxes(state), Change(*change))


def message(state, key):
    return text_of(props_of(state, key)[f"message-{key}"]["children"])


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("vol", "25", 0.25),
        ("vol", "5", 0.05),
        ("vol", "2", 0.02),
        ("vol", " 23,7 ", 0.237),
        ("vol", "0.237", 0.237),  # as a percentage it would be below the limit
        ("rate", "5", 0.05),
        ("rate", "0.5", 0.005),
        ("rate", "-1", -0.01),
        ("rate", "50bp", 0.005),
        ("dividend", "2%", 0.02),
    ],
)
def test_a_bare_number_in_a_percent_box_is_a_percentage(key, text, value):
    assert read_boxes({key: text}).values[key] == value


def test_a_link_keeps_the_rule_of_a_file():
    assert (
        read_boxes(open_link("vol=2&rate=0.05").state).values.items()
        >= {"vol": 2, "rate": 0.05}.items()
    )


@pytest.mark.parametrize(
    ("key", "text", "says"),
    [
        ("window", "10", "Did you mean 10d?"),
        ("elapsed", "3", "Did you mean 3d?"),
        ("maturity", "30", "Did you mean 30d?"),
        ("rate", "0.05", "Did you mean 5%?"),
        ("window", "10y", ""),
        ("window", "0.25", ""),
        ("maturity", "2", ""),
        ("rate", "0.05%", ""),
        ("rate", "0", ""),
    ],
)
def test_a_number_that_looks_like_another_unit_is_queried(key, text, says):
    assert message({key: text}, key) == says


def test_a_refused_number_is_named_as_on_the_page_and_still_queried():
    said = message({"maturity": "90"}, "maturity")
    assert said.startswith("Maturity is 90.")
    assert said.endswith("Did you mean 90d?")


@pytest.mark.parametrize(
    ("kind", "key", "levels", "says"),
    [
        ("double_barrier", "barrier", (120, 110), "Lower barrier is 120, above the upper barrier"),
        ("double_barrier", "barrier2", (90, 80), "Upper barrier is 80, below the lower barrier"),
        ("hit_min", "barrier", (70, 80), "Barrier is 70, below the touch level at 80"),
    ],
)
def test_crossed_levels_blame_the_one_that_was_typed(kind, key, levels, says):
    state = {"kind": kind, "barrier": str(levels[0]), "barrier2": str(levels[1])}
    assert message(state, key).startswith(says)


def test_one_slider_leaves_the_ranges_of_the_others_alone():
    def ranges(props):
        return {id: (p["min"], p["max"]) for id, p in props.items() if id.startswith("slider-")}

    for key, text in (("strike", "135"), ("maturity", "3")):
        assert ranges(props_of({key: text}, key, True, read_boxes({}))) == ranges(props_of({}))
        assert ranges(props_of({key: text}, key)) != ranges(props_of({}))


@pytest.mark.parametrize(
    ("key", "state"),
    [
        ("spot", {"spot": "5000"}),
        ("spot", {"spot": "1.10"}),
        ("spot", {"spot": "1.10", "kind": "double_barrier", "barrier": "80", "barrier2": "120"}),
        ("direction", {"direction": "up"}),
        ("direction", {"direction": "up", "kind": "hit_min"}),
        ("direction", {"direction": "down", "barrier": "120"}),
        ("kind", {"kind": "two_sided_min"}),
        ("kind", {"kind": "two_sided_max"}),
    ],
    ids=str,
)
def test_an_offer_brings_the_levels_to_where_the_trigger_is_in_doubt(key, state):
    offer = offer_for(read_boxes(state).contract, key)
    moved = read_boxes({k: text for k, text in (state | offer.changes).items() if text}).contract
    assert 0.2 < trigger_probability(moved.option, moved.market) < 0.9
    assert offer_for(moved, key) is None


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_or_a_slider_brings_no_offer(preset):
    state = open_link(PRESETS[preset].query).state
    assert props_of(state)["app-advice"]["children"] is None
    assert props_of(state | {"spot": "5000"}, "spot", True)["app-advice"]["children"] is None


@pytest.mark.parametrize("model", [*FIELDS["model"].choices][1:])
def test_choosing_a_model_gives_its_parameters_to_the_link_and_the_python(model):
    Dash(__name__)
    parsed, props = read_boxes({"model": model}), props_of({"model": model})
    option, market = parsed.contract.option, parsed.contract.market
    assert market.model.name == model
    assert text_of(props["message-model"]["children"]).startswith(market.model.summary)
    for name in market.model.usual:
        slider = props[f"slider-{name}"]
        assert slider["min"] <= slider["value"] <= slider["max"]
        assert name in panel()["control-model"].to_plotly_json()["props"]["data-clears"]
    assert read_boxes(open_link(contract_query(option, market)).state).contract == parsed.contract
    assert run(python_code(option, market)) == (option, market)


def run(code):
    exec(code.partition("quote =")[0], names := {})
    return names["option"], names["market"]


def test_what_the_example_has_no_use_for_is_not_in_the_page():
    Dash(__name__)
    layout, contract = panel(), read_boxes({}).contract
    waiting = layout["panel-parts"].data
    assert all(
        f"control-{key}" in waiting for key in ("model", "jump_rate", "calendar", "lookback")
    )
    assert all(layout[id].children is None for id in waiting)
    assert "model" not in contract_query(contract.option, contract.market)


DATED = "window=10d&rate=0.05&valuation_date=18 Dec 2026&expiry=2027-06-18&calendar=xnys&obs=Daily"


def test_dates_stay_dates_in_the_panel_the_link_a_pin_and_the_python():
    opened = open_link(DATED)
    contract, props = read_boxes(opened.state).contract, props_of(opened.state)
    option, market = contract.option, contract.market
    assert opened.dropped == []
    assert price(option, market).value == pytest.approx(5.0053651962, abs=1e-8)
    readings = [props[f"reading-{n}"]["children"] for n in ("maturity", "observations", "window")]
    assert readings == ["181 days", "123 in all", "10 fixings"]
    assert "moves back" in text_of(props["message-valuation_date"]["children"])

    query = contract_query(option, market, contract.dated)
    assert all(part in query for part in ("maturity=2027-06-18", "calendar=NYSE", "window=10d"))
    assert open_link(query) == opened
    assert read_pin(query) == contract
    code = python_code(option, market, contract.dated)
    assert '"valuation_date": "2026-12-18"' in code
    assert run(code) == (option, market)


@pytest.mark.parametrize(
    ("state", "key", "says"),
    [
        ({"maturity": "2027-06-18"}, "valuation_date", "Valuation date is missing"),
        ({"maturity": "03/04/2027"}, "maturity", "ambiguous"),
        ({"maturity": "2026-01-01", "valuation_date": "2026-12-18"}, "maturity", "before"),
        ({"calendar": "Atlantis"}, "calendar", "Calendar is 'Atlantis'"),
        ({"observations": "often"}, "observations", "often"),
        ({"valuation_date": "2026-12-18"}, "valuation_date", "Expire on 2027-12-18"),
    ],
)
def test_a_date_that_cannot_be_used_says_why(state, key, says):
    assert says in message(state, key)


def test_a_link_uses_or_names_each_term_of_a_book():
    opened = open_link("direction=up&barrier=130%25&reference_price=80&quantity=5")
    assert opened.state["barrier"] == "104"
    assert opened.dropped == ["quantity is read only in a book."]
    assert "valuation_date is missing" in open_link("expiry=2027-06-18&vol=0.3").dropped[0]
    assert open_link("expiry=2027-06-18&vol=0.3").state["vol"] == "30%"


def test_a_newly_declared_field_is_in_the_panel_the_link_and_the_python(monkeypatch):
    grace = Field(
        "grace", "years", "Grace", "A wait before the clock.", section="Waits", default=0.0
    )

    @dataclass(frozen=True, kw_only=True, eq=False)
    class Graced(Consecutive):
        kind = "graced"
        grace: float = 0.0

    monkeypatch.setitem(FIELDS, "grace", grace)
    monkeypatch.setitem(TRIGGERS, "graced", Graced)
    Dash(__name__)
    assert "control-grace" in panel()[fold_id("Waits")]
    assert glossary.entries()["grace"] == (grace.title, grace.help)
    assert props_of({})[fold_id("Waits")]["hidden"]

    state = {"kind": "graced", "grace": "1m"}
    props, contract = props_of(state), read_boxes(state).contract
    assert props[fold_id("Waits")] == {"hidden": False, "open": True}
    assert (props["reading-grace"]["children"], props["slider-grace"]["value"]) == ("1 month", 21)
    assert "&grace=0.08333" in contract_query(contract.option, contract.market)
    assert "grace=1 / 12" in python_code(contract.option, contract.market)
