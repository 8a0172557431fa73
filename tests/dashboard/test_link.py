"""Links: exact when whole, and opened with what can be kept when not."""

from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.choices import Choice, Number, Toggle
from dashboard.components.panel_props import Change, panel_props
from dashboard.state.contract import read_contract
from dashboard.state.inputs import read_boxes
from dashboard.state.link import contract_query, open_link, preset_of, read_pin, written_links
from dashboard.state.presets import PRESETS
from dashboard.state.python_code import python_code
from pricing import FIELDS, KINDS

CHOICES = (
    Choice("scale", "Scale", {"linear": "Linear", "log": "Log"}),
    Number("seed", "Seed", default=1, low=0, high=99, whole=True),
    Toggle("tail", "Tail"),
)
EXAMPLE_QUERY = (
    "kind=consecutive&right=call&knock=out&direction=down&spot=95&strike=100&barrier=90"
    "&window=0.08333333333333333&elapsed=0&maturity=1&rate=0.1&dividend=0&vol=0.25&exercise=european"
)
seeded = settings(derandomize=True, max_examples=150, deadline=None)


def contract_of(query):
    return read_boxes(open_link(query).state).contract


def query_of(contract):
    return contract_query(contract.option, contract.market)


def test_an_empty_link_is_the_example():
    assert query_of(contract_of("")) == EXAMPLE_QUERY


@pytest.mark.parametrize("key", PRESETS)
def test_a_preset_survives_its_link_and_its_python(key):
    assert open_link(PRESETS[key].query).dropped == []
    contract = contract_of(PRESETS[key].query)
    assert open_link(query_of(contract)).dropped == []
    assert preset_of(contract_of(query_of(contract))) == key
    names = {}
    exec(python_code(contract.option, contract.market).partition("quote =")[0], names)
    assert (names["option"], names["market"]) == (contract.option, contract.market)


@seeded
@given(
    spot=st.floats(1e-200, 1e200),
    vol=st.floats(0.01, 3),
    rate=st.floats(-0.25, 0.5),
    window=st.floats(0, 60) | st.integers(0, 500).map(lambda days: days / 252),
)
def test_no_digit_is_lost_between_a_link_and_the_boxes(**terms):
    record = contract_of(urlencode(terms)).record
    assert {name: record[name] for name in terms} == terms


def test_boxes_show_familiar_forms_and_links_take_aliases():
    state = open_link("Sigma=0.237&D=0.03968253968253968&T=6m&r=-0.005").state
    assert [state[key] for key in ("vol", "window", "maturity", "rate")] == [
        "23.7%",
        "10d",
        "0.5",
        "-0.5%",
    ]


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        ("vol=20", "vol is 20"),
        ("vol=", "vol is empty"),
        ("spot=nan", "spot is"),
        ("kind=asian", "kind is 'asian'"),
        ("volatilty=0.3", "'volatilty' is not a setting"),
        ("strike=50", "strike is given twice"),
        ("kind=hit_min&barrier2=99", "barrier2 is 99"),
        ("kind=two_sided_min&exercise=american", "exercise does not apply"),
        ("seed=1.5", "Seed is '1.5'"),
        ("scale=cubic", "Scale is 'cubic'"),
        ("theme=pink", "Theme is 'pink'"),
        ("pin=vol%3D99", "pin is not a contract"),
        ("x" * 5000, "after the first 4,000"),
    ],
    ids=lambda text: text[:20],
)
def test_a_damaged_link_says_what_it_dropped_and_keeps_the_rest(damage, says):
    opened = open_link(f"strike=105&tail=1&{damage}", CHOICES)
    assert len(opened.dropped) == 1
    assert says in opened.dropped[0]
    assert (opened.state["strike"], opened.state["tail"]) == ("105", "1")
    assert read_contract(opened.state).contract


_TEXTS = st.one_of(
    st.text(max_size=8),
    st.floats().map(repr),
    st.sampled_from([*KINDS, "up", "american", "252", "0", "1.7e308", "3e-308"]),
)


@seeded
@given(st.lists(st.tuples(st.sampled_from([*FIELDS, "kind", "pin", "seed", "watch"]), _TEXTS)))
def test_any_link_opens_on_a_contract_that_the_panel_can_show(pairs):
    state = open_link(urlencode(pairs), CHOICES).state
    assert read_boxes(state).contract
    for id, props in panel_props(state, read_boxes(state), Change()).items():
        if id.startswith("slider-"):
            assert props["min"] < props["max"] or props["disabled"]


def test_a_written_link_holds_the_pin_and_only_the_choices_that_differ():
    state = {"pin": EXAMPLE_QUERY, "scale": "log", "seed": "1"}
    contract = contract_of("vol=0.4")
    reopened = open_link(written_links(contract, state, CHOICES, panel=True)["page"], CHOICES)
    assert read_contract(reopened.state).contract == contract
    assert read_pin(reopened.state["pin"]) == contract_of("")
    assert (
        written_links(contract_of(""), state | {"pin": ""}, CHOICES, panel=False)["page"]
        == "scale=log"
    )
