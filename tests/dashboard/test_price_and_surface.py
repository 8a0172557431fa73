"""The Price and Surface pages' views and figures, without a browser."""

import base64
from itertools import permutations

import numpy as np
import pytest
from dash import html
from plotly.io.json import to_json_plotly

from dashboard.components import words
from dashboard.pages import price as price_page
from dashboard.pages import surface as surface_page
from dashboard.pages.price.axes import AGAINST
from dashboard.state.contract import read_contract
from dashboard.state.link import contract_query, open_link
from pricing import GREEK_UNITS, KINDS, METHODS, greeks, price, vanilla_price, with_terms
from pricing import words as in_words
from pricing.papers import printed_prices
from tests.dashboard.reading import by_id, find_all, rows_of, text_of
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


def test_close_lines_end_at_different_heights():
    def heights(**state):
        shapes = run_view(price_page.page, "quote", **state)["price-figure"]["layout"]["shapes"]
        return {shape["name"]: shape["y1"] for shape in shapes if "name" in shape}

    between, same = heights(), heights(spot="100", barrier="100")
    assert between["spot"] == between["barrier"] > between["strike"]
    assert same["barrier"] > same["strike"] > same["spot"]


def test_fixings_follow_a_slider_beside_the_continuous_price():
    fast = run_view(price_page.page, "quote", observations="12")
    assert fast["continuous"] == "10.3685"
    assert float(fast["price"]) == pytest.approx(price(*terms(observations="12")).value, abs=5e-5)


def shown_greeks(**state):
    """By name, each Greek's value and note; and the card's own note."""
    listed, note = run_view(price_page.page, "greek_values", **state)["greeks"]
    texts = {id: text_of(part) for id, part in by_id(listed).items()}
    shown = {
        name: (texts[f"greek-{name}"].partition(" ")[0], texts[f"greek-{name}-note"])
        for name in GREEK_UNITS
    }
    return shown, text_of(note)


def test_the_greeks_are_in_a_desks_units_with_the_plain_derivative_at_hand():
    (shown, note), plain = shown_greeks(), greeks(*terms())
    for name, units in {"delta": 1, "vega": 100, "rho": 100, "theta": 252, "window": 252}.items():
        value = float(shown[name][0].replace("−", "-"))
        assert value == pytest.approx(getattr(plain, name) / units, rel=1e-3)
    assert shown["vega"][1].endswith(f" {plain.vega:.2f} per\u00a01.00")
    assert note == ""


def test_the_greeks_come_with_their_notes_and_one_that_does_not_exist_is_no_number():
    assert shown_greeks(window="0")[1] == " ".join(greeks(*terms(window="0")).notes) != ""
    assert shown_greeks(maturity="0", spot="100")[0]["gamma"][0] == "None"
    assert words.supported(0.5, None) == "0.50000"


@pytest.mark.one_of_each
@pytest.mark.parametrize("state", [{}, {"kind": "hit_max", "spot": "88", "observations": "12"}])
@pytest.mark.parametrize("against", AGAINST.options)
def test_the_chart_runs_against_any_term_through_todays_price(against, state):
    last = 3 * bool(state)
    figure = run_view(price_page.page, "quote", last, against=against, **state)["price-figure"]
    drawn, (option, market) = curves(figure), terms(**state)
    assert drawn["Today"][1] == pytest.approx([price(option, market).value])
    xs, values = drawn["This option"]
    there = {against: xs[-2] / {"window": 252, "elapsed": 252, "vol": 100}.get(against, 1)}
    if against == "maturity" and state:
        there["observations"] = round(12 * xs[-2])
    assert values[-2] == pytest.approx(price(*with_terms(option, market, **there)).value)


def test_a_clause_is_drawn_truly_against_its_own_count():
    def lines(against):
        clause = {"kind": "rolling", "window": "3m", "lookback": "5m", "observations": "12"}
        figure = run_view(price_page.page, "quote", 3, against=against, **clause)["price-figure"]
        return {trace["name"]: trace["line"] for trace in figure["data"] if "line" in trace}

    assert "In a row" in lines("window")
    assert lines("elapsed")["3 in a row"]["shape"] == "linear"


def test_a_clock_that_cannot_be_set_or_cannot_run_says_so():
    def says(**state):
        figure = run_view(price_page.page, "quote", against="elapsed", **state)["price-figure"]
        return figure["summary"]

    assert "only while the spot is beyond" in says()
    assert "falls from" in says(spot="88")
    assert "cannot be set by hand" in says(watch_from="1m")


def test_the_headline_has_the_digits_that_its_error_supports():
    shown = run_view(price_page.page, "quote", 1, exercise="american", right="put")
    error = shown["price-note"].partition("± ")[2].replace("−", "-")
    assert 10.0 ** -len(shown["price"].partition(".")[2]) > float(error) / 100


def test_a_price_that_a_formula_settles_is_not_passed_off_as_many_methods():
    assert run_view(price_page.page, "quote", window="0")["price-note"] == "By formula"
    assert (
        "no method has work" in run_view(price_page.page, "methods", window="0")["methods"].children
    )


def test_one_method_is_marked_as_the_headlines():
    clause = {"window": "20 of 30", "maturity": "0.25"}
    rows = [run_view(price_page.page, "methods", step, **clause)["methods"] for step in (0, 1)]
    assert ["this one" in to_json_plotly(row) for row in rows] == [True, False]


def test_a_published_contract_opens_with_its_printed_value_and_the_reason():
    entry = next(each for each in printed_prices() if each.published > each.vanilla)
    state = open_link(contract_query(entry.option, entry.market)).state
    text, _ = run_view(price_page.page, "quote", printed="1", **state)["price-remarks"]
    assert f"prints {entry.published}" in text
    assert "more than the vanilla" in text
    assert run_view(price_page.page, "quote", **state)["price-remarks"] == []


@pytest.mark.parametrize("state", [{"window": "0"}, {"maturity": "0", "spot": "100"}], ids=str)
@pytest.mark.parametrize("show", ["gamma", "window"])
def test_a_surface_of_a_greek_that_may_not_exist_has_a_summary_in_numbers(show, state):
    updates = run_view(surface_page.page, "surface", show=show, **state)
    assert "nan" not in updates["surface-figure"]["summary"] + updates["surface-value"]


def test_the_method_table_fills_a_row_a_step_and_folds_away_those_that_do_not_apply():
    table, folded = run_view(price_page.page, "methods", kind="cumulative")["methods"]
    rows = rows_of(table)
    assert len(rows) + len(find_all(folded, html.Li)) == len(METHODS)
    assert ["Working…" in row for row in rows[:2]] == [False, True]
    patch = run_view(price_page.page, "methods", 1, kind="cumulative")["methods"]
    assert patch.to_plotly_json()["operations"][0]["location"][-1] == 1


def test_the_caption_says_which_delta_jumps():
    figure = run_view(price_page.page, "greek_curves")["delta-figure"]
    drawn = curves(figure)
    assert np.abs(np.diff(drawn["Plain barrier"][1])).max() > 1
    assert np.abs(np.diff(drawn["This option"][1])).max() < 0.1
    assert "option's delta does not jump, and the plain barrier's jumps by 1.3" in figure["summary"]
    running = run_view(price_page.page, "greek_curves", spot="88", elapsed="20d")
    assert "this option's delta jumps by" in running["delta-figure"]["summary"]
    gamma = running["gamma-figure"]
    peak = curves(gamma)["This option"][1].max()
    fine = with_terms(*terms(elapsed="20d"), spot=np.linspace(86, 89.99, 200))
    assert peak == pytest.approx(greeks(*fine, only=["gamma"]).gamma.max(), rel=0.02)
    assert peak < gamma["layout"]["yaxis"]["range"][1]


@pytest.mark.one_of_each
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
    for against in AGAINST.options:
        figure = run_view(price_page.page, "quote", against=against, **state).get("price-figure")
        assert figure is None or all(np.isfinite(y).all() for _, y in curves(figure).values())
    heat = run_view(surface_page.page, "surface", style="heat", **state)["surface-figure"]
    assert np.isfinite(numbers(heat["data"][0]["z"])).all()


@pytest.mark.one_of_each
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


def test_the_surface_names_one_of_two_windows_only_if_it_varies_alone():
    both = run_view(surface_page.page, "surface", kind="two_sided_min", x="vol")
    x, y, z = (numbers(both["surface-figure"]["data"][0][axis]) for axis in "xyz")
    at = terms(kind="two_sided_min", vol=str(x[9] / 100), window=f"{y[-1]}d", window2=f"{y[-1]}d")
    assert z[-1, 9] == pytest.approx(price(*at).value)
    assert both["surface-title"].endswith("and window")
    one = run_view(surface_page.page, "surface", kind="two_sided_min", x="vol", window2="1m")
    assert one["surface-title"].endswith("and window below")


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
    assert says in in_words.sentence(*terms(**state))


def test_numbers_have_no_more_digits_than_their_error_supports():
    assert words.amount(10.368452, 95) == "10.3685"
    assert words.amount(0.00312345, 1.1) == "0.003123"
    assert words.amount(10.368452, 95, error=0.02) == "10.368"
    assert words.supported(0.76468, 0.02) == "0.76 ± 0.02"
    assert words.percent(0.99999) == "> 99.9%"


MODELS = {
    "Merton": {"model": "merton", "jump_rate": "1", "jump_mean": "-0.1", "jump_vol": "0.15"},
    "CEV": {"model": "cev", "elasticity": "0.5"},
}


@pytest.mark.exhaustive
@pytest.mark.parametrize(("title", "model"), MODELS.items())
def test_under_another_model_the_sentence_names_it_and_every_number_is_its_own(title, model):
    shown, trade = {}, terms(**model)
    for step in range(4):
        shown |= run_view(price_page.page, "quote", step, **model)
    assert shown["sentence"].endswith(f"The model is {title}.")
    assert float(shown["price"]) == pytest.approx(price(*trade).value, abs=1e-3)
    assert float(shown["vanilla"]) == pytest.approx(vanilla_price(*trade), abs=1e-4)
    spots, deltas = curves(run_view(price_page.page, "greek_curves", **model)["delta-figure"])[
        "This option"
    ]
    assert deltas[spots == 95] == pytest.approx(greeks(*trade, only=["delta"]).delta, rel=0.02)
