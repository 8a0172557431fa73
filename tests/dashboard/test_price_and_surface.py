"""The Price and Surface pages' views and figures, without a browser."""

import base64
from itertools import permutations

import numpy as np
import pytest

from dashboard.components import words
from dashboard.pages import price as price_page
from dashboard.pages import surface as surface_page
from dashboard.state.contract import read_contract
from pricing import KINDS, greeks, price, with_terms
from tests.dashboard.views import run_view


def numbers(packed):
    flat = np.frombuffer(base64.b64decode(packed["bdata"]))
    return flat.reshape([int(size) for size in packed.get("shape", "-1").split(",")])


def curves(figure):
    return {trace["name"]: (numbers(trace["x"]), numbers(trace["y"])) for trace in figure["data"]}


def terms(**state):
    contract = read_contract(state).contract
    return contract.option, contract.market


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("rolling", "average")])
def test_the_curve_is_the_packages_price_and_passes_through_todays(kind):
    updates = run_view(price_page.page, "quote", kind=kind)
    drawn = curves(updates["price-figure"])
    spots, values = drawn["This option"]
    assert values == pytest.approx(price(*with_terms(*terms(kind=kind), spot=spots)).value)
    assert drawn["Today"][1] == pytest.approx([float(updates["price"])], abs=5e-5)
    assert (drawn["Plain barrier"][1] <= values + 1e-7).all()
    assert (values <= drawn["Vanilla"][1] + 1e-7).all()


def test_fixings_follow_a_slider_beside_the_continuous_price():
    fast = run_view(price_page.page, "quote", observations="12")
    assert fast["continuous"] == "10.3685"
    assert float(fast["price"]) == pytest.approx(price(*terms(observations="12")).value, abs=5e-5)


def test_the_greeks_come_with_their_notes_and_one_that_does_not_exist_is_no_number():
    at_zero = run_view(price_page.page, "greek_values", window="0")
    assert at_zero["greek-notes"] == " ".join(greeks(*terms(window="0")).notes) != ""
    assert run_view(price_page.page, "greek_values")["greek-notes"] == ""
    expiring = run_view(price_page.page, "greek_values", maturity="0", spot="100")
    assert expiring["greek-gamma"] == "None"
    assert words.supported(0.5, None) == "0.50000"


@pytest.mark.parametrize("state", [{"window": "0"}, {"maturity": "0", "spot": "100"}], ids=str)
@pytest.mark.parametrize("show", ["gamma", "window"])
def test_a_surface_of_a_greek_that_may_not_exist_has_a_summary_in_numbers(show, state):
    updates = run_view(surface_page.page, "surface", show=show, **state)
    assert "nan" not in updates["surface-figure"]["summary"] + updates["surface-value"]


def test_the_method_table_fills_a_row_a_step():
    first = run_view(price_page.page, "methods", kind="cumulative")["method-rows"]
    waiting = [at for at, row in enumerate(first) if row.children[2].children == "Working…"]
    patches = (
        run_view(price_page.page, "methods", step, kind="cumulative")["method-rows"]
        for step in range(1, len(waiting) + 1)
    )
    assert [patch.to_plotly_json()["operations"][0]["location"] for patch in patches] == [
        [at] for at in waiting
    ]


def test_the_plain_barriers_delta_jumps_and_the_options_does_not():
    drawn = curves(run_view(price_page.page, "greek_curves")["delta-figure"])
    assert np.abs(np.diff(drawn["Plain barrier"][1])).max() > 1
    assert np.abs(np.diff(drawn["This option"][1])).max() < 0.1


@pytest.mark.parametrize(
    "state",
    [
        {"maturity": "0"},
        {"window": "0"},
        {"window": "5"},
        {"spot": "80", "elapsed": "1"},
        {"spot": "90", "strike": "90"},
        {"spot": "1e-9", "strike": "1e-9", "barrier": "9e-10"},
        {"spot": "1e12"},
        {"vol": "300%", "maturity": "50"},
        {"maturity": "0", "observations": "5", "exercise": "american"},
    ],
    ids=str,
)
def test_terms_at_the_edges_are_drawn(state):
    for page, name in [(price_page.page, "quote"), (price_page.page, "greek_curves")]:
        figures = [u for u in run_view(page, name, **state).values() if type(u) is dict]
        assert all(np.isfinite(y).all() for figure in figures for _, y in curves(figure).values())
    heat = run_view(surface_page.page, "surface", style="heat", **state)["surface-figure"]
    assert np.isfinite(numbers(heat["data"][0]["z"])).all()


@pytest.mark.parametrize(("x", "y"), list(permutations(["barrier", "barrier2", "window2"], 2)))
def test_the_surface_keeps_two_barriers_in_order_and_marks_the_contract(x, y):
    figure = run_view(surface_page.page, "surface", kind="double_barrier", x=x, y=y)
    grid, marker = figure["surface-figure"]["data"]
    assert marker["z"] == pytest.approx([price(*terms(kind="double_barrier")).value])
    for axis in "xy":
        assert numbers(grid[axis])[0] <= marker[axis][0] <= numbers(grid[axis])[-1]


def test_a_surface_of_a_greek_is_in_the_units_of_its_axes():
    updates = run_view(surface_page.page, "surface", show="delta", x="vol", y="window")
    x, y, z = (numbers(updates["surface-figure"]["data"][0][axis]) for axis in "xyz")
    at = with_terms(*terms(), vol=x[3] / 100, window=y[7] / 252)
    assert z[7, 3] == pytest.approx(greeks(*at, only=["delta"]).delta)


@pytest.mark.parametrize(("y", "says"), [("spot", "two different"), ("lookback", "no lookback")])
def test_a_surface_that_cannot_be_drawn_says_why(y, says):
    assert says in run_view(surface_page.page, "surface", y=y)["surface-figure"]["summary"]


@pytest.mark.parametrize(
    ("state", "says"),
    [
        ({}, "is cancelled if the price stays below 90 for 1 month in a row."),
        ({"kind": "cumulative", "knock": "in"}, "comes alive if the price spends 1 month in total"),
        ({"kind": "two_sided_max", "window2": "2w"}, "and also stays above 90 for 2 weeks"),
        ({"kind": "hit_min", "barrier2": "80"}, "in a row, or touches 80."),
        ({"kind": "rolling", "window": "20d", "lookback": "30d"}, "on 20 of the last 30 fixings"),
        ({"observations": "252"}, "for 21 fixings in a row"),
        ({"window": "0"}, "ever goes below 90"),
    ],
)
def test_the_sentence_states_the_trigger(state, says):
    assert says in words.sentence(*terms(**state))


def test_numbers_have_no_more_digits_than_their_error_supports():
    assert words.amount(10.368452, 95) == "10.3685"
    assert words.amount(0.00312345, 1.1) == "0.003123"
    assert words.amount(10.368452, 95, error=0.02) == "10.368"
    assert words.supported(0.76468, 0.02) == "0.76 ± 0.02"
    assert words.percent(0.99999) == "> 99.9%"
