"""The Model risk card, and the lesson on crashes."""

import re

import pytest

from dashboard.pages import learn, price
from tests.dashboard.pages.test_learn import figure, numbers
from tests.dashboard.reading import rows_of
from tests.dashboard.views import run_view

KOU = {
    "model": "kou",
    "jump_rate": "2",
    "jump_up_chance": "0.4",
    "jump_up": "0.05",
    "jump_down": "0.1",
}


def rows(**state):
    card = run_view(price.page, "model_prices", **state)["model-risk"]
    return {model: cells for model, *cells in rows_of(card)}


def test_the_example_is_priced_under_each_model_that_takes_it():
    found = rows()
    assert found.pop("Black-Scholes") == ["25.0%", "10.368", "this one"]
    assert found.pop("Heston") == ["Needs fixings, such as daily closes."]
    assert len({cells[1] for cells in found.values()} - {"10.368"}) == 3


def test_the_chosen_model_keeps_its_own_parameters():
    found = rows(observations="12", **KOU)
    assert (found["Kou"][0], found["Kou"][2]) == ("25.0%", "this one")
    assert float(found["Black-Scholes"][0][:-1]) > 25
    assert all(len(cells) == 3 for cells in found.values())


def test_only_the_smile_of_black_scholes_is_flat():
    flat, *others = run_view(price.page, "smiles")["smiles-figure"]["data"]
    assert numbers(flat["y"]) == pytest.approx(0.25)
    assert all(numbers(smile["y"])[0] > 0.26 for smile in others)


def test_with_no_time_value_the_smiles_say_why_they_are_absent():
    drawn = run_view(price.page, "smiles", maturity="0")["smiles-figure"]
    assert "lengthen the maturity" in drawn["summary"]


@pytest.mark.parametrize("window", [5, 20])
def test_no_crash_hurries_the_clock(window):
    assert "jumps" in learn.page.views
    for fall in (20, 35, 50):
        said = figure("jumps", crash_percent=fall, crash_window=window, guess_jumps="tell")[
            "summary"
        ]
        first, triggered = map(int, re.findall(r"on day (\d+)", said))
        assert triggered - first == window - 1
