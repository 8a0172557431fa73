from urllib.parse import parse_qsl, urlsplit

import pytest
from dash import Dash
from werkzeug.datastructures import MultiDict

from dashboard.api.allowance import Allowance
from dashboard.api.options import read_query
from dashboard.api.upload import as_grid, priced_upload
from dashboard.components.bond_panel import bond_panel_props
from dashboard.components.panel_props import Change
from dashboard.pages.book.columns import book_table, first_order
from dashboard.pages.convertible import page
from dashboard.state.inputs import read_boxes
from dashboard.state.instruments import BOND
from dashboard.state.link import open_link, preset_of, query_of, read_pin
from dashboard.state.presets import BOND_PRESETS
from dashboard.state.python_code import python_code
from pricing import price
from tests.dashboard.views import run_view
from tests.pricing.bonds.test_lists import VENDOR_LIST

DATED = "valuation_date=2026-12-18&maturity=2029-06-15&put_from=2027-06-15&put_dates=2028-06-15"


def contract_of(query):
    opened = open_link(query, (), BOND)
    assert not opened.dropped
    return read_boxes(opened.state, BOND).contract


@pytest.mark.parametrize("query", [*(p.query for p in BOND_PRESETS.values()), DATED, "vol=0.4"])
def test_a_link_a_pin_and_a_script_give_the_same_bond(query):
    contract, names = contract_of(query), {}
    assert contract_of(query_of(contract)) == read_pin(query_of(contract), BOND) == contract
    code = python_code(contract.bond, contract.market, contract.dated)
    exec(code.partition("quote =")[0], names)
    assert (names["bond"], names["market"]) == (contract.bond, contract.market)


def test_a_link_with_a_conversion_price_is_a_whole_bond_and_any_other_changes_the_example():
    assert preset_of(contract_of(""), BOND) == "chinese"
    assert contract_of("vol=0.4").bond == contract_of("").bond
    assert contract_of("conversion_price=30").bond.call_window is None


def test_a_damaged_link_keeps_what_it_can():
    opened = open_link("conversion_price=30&vol=0.4&put_window=30+closes&kind=x", (), BOND)
    assert len(opened.dropped) == 2
    assert (opened.state["vol"], opened.state["put_window"]) == ("40%", "")


@pytest.mark.parametrize("preset", BOND_PRESETS)
def test_both_ends_of_every_slider_are_a_bond(preset):
    state = open_link(BOND_PRESETS[preset].query, (), BOND).state
    props = bond_panel_props(state, read_boxes(state, BOND), Change())
    for key in state:
        slider, control = props.get(f"slider-{key}"), props[f"control-{key}"]
        if slider and not slider["disabled"] and not control["hidden"]:
            for end in ("min", "max"):
                moved = state | {key: f"{slider[end]:g}{control['data-suffix']}"}
                assert not read_boxes(moved, BOND).problems


def test_a_problem_uses_the_page_s_labels():
    state = open_link("", (), BOND).state | {"put_barrier": "140"}
    props = bond_panel_props(state, read_boxes(state, BOND), Change("put_barrier"))
    said = props["message-put_barrier"]["children"][0].children
    assert said.startswith("Put barrier is 140%, which is not below “Call barrier”")


def test_the_example_of_ayache_forsyth_and_vetzal_is_stated_and_valued():
    query = BOND_PRESETS["ayache"].query
    assert contract_of(query).words[0] == (
        "A bond with a coupon of 8%, repaid at 104 in 5 years, that converts at 100 a share. The "
        "issuer may call it at 110 after 2 years. The holder may put it at 105 in 3 years."
    )
    assert run_view(page, "quote", 1, **dict(parse_qsl(query)))["price"] == "122.78"


@pytest.mark.one_of_each
@pytest.mark.parametrize("view", page.views)
@pytest.mark.parametrize(
    "state",
    [
        {"maturity": "0.5", "put_from": "0", "bond_price": "110"},
        {"maturity": "0"},
        pytest.param({"maturity": "0.4", "call_window": "40 of 80"}, marks=pytest.mark.exhaustive),
        pytest.param({"spot": "500", "bond_price": "20"}, marks=pytest.mark.exhaustive),
    ],
)
def test_every_view_answers(view, state):
    assert run_view(page, view, **state)


def uploaded(text, seconds=5.0):
    Dash(__name__)
    query = [("valuation_date", "2026-12-18"), ("set", "vol=35%"), ("set", "rate=2%")]
    options = read_query(MultiDict(query))
    return as_grid(priced_upload(text.encode(), options, Allowance(seconds=seconds)))


def test_a_list_is_sorted_by_the_chance_of_a_call_and_each_row_opens_as_priced():
    grid = uploaded(VENDOR_LIST)
    table = book_table(grid)
    order = first_order(grid, table)
    assert (table["columns"][order["by"]][0], order["sign"]) == ("call_chance", -1)
    for row, value in zip(table["rows"], grid["results"]["price"], strict=True):
        link = urlsplit(row["link"])
        contract = contract_of(link.query)
        assert link.path == "/convertible"
        assert "observations=daily" in link.query
        assert price(contract.bond, contract.market).value == value


@pytest.mark.exhaustive
def test_a_list_that_is_too_long_values_the_bonds_nearest_to_a_call():
    head, *rows = VENDOR_LIST.splitlines()
    results = uploaded("\n".join([head, *rows * 10]), seconds=0.6)["results"]
    assert results["status"][1::3] == ["ok"] * 10
    assert set(results["status"][2::3]) == {"unsupported"}
    assert "parisian bonds" in results["message"][2]
    assert None not in results["parity"]
