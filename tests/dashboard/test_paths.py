import json
from dataclasses import replace

import numpy as np
import pytest
from dash import no_update

from dashboard.page import View
from dashboard.pages.paths import SEED, average, page, path
from dashboard.pages.paths.drawing import POINTS, with_stroke
from dashboard.pages.paths.levels import Level, level_lines
from dashboard.state.contract import Contract, opening
from dashboard.state.link import open_link
from dashboard.state.presets import PRESETS
from pricing import KINDS, sample_path
from tests.dashboard.test_price_and_surface import MODELS, numbers, terms
from tests.dashboard.views import run_view
from tests.reference import EXAMPLE

FIXINGS = {"observations": "52", "lookback": "0.2"}


def names(figure):
    return [trace["name"] for trace in figure["data"]]


def trace(figure, name):
    return figure["data"][names(figure).index(name)]


def test_the_first_view_shows_a_trigger_and_three_different_times():
    updates = run_view(page, "path")
    assert {"Stays below", "Clock", "Trigger", "Final price"} <= set(names(updates["path-figure"]))
    assert updates["path-figure"]["summary"] == (
        "The clock is full on day 50, so the option is knocked out and pays nothing."
    )
    assert all(f"day {day}" in updates["rules-figure"]["summary"] for day in (7, 39, 50))


@pytest.mark.parametrize("change", [{"window": "2m"}, {"barrier": "84"}])
def test_a_longer_window_or_a_lower_barrier_saves_the_same_path(change):
    before, after = (run_view(page, "path", **state)["path-figure"] for state in ({}, change))
    assert trace(after, "Final price")["y"] == trace(before, "Final price")["y"]
    assert "never knocked out and pays 18.69" in after["summary"]
    assert "Payoff" in names(after)


@pytest.mark.one_of_each("kind", "terms")
@pytest.mark.parametrize(
    "terms",
    [
        {},
        FIXINGS,
        {"window": "0"},
        {"spot": "85", "elapsed": "1"},
        {"maturity": "20", "vol": "300%"},
    ],
    ids=["continuous", "fixings", "no window", "full clock", "wild"],
)
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_drawn(kind, terms):
    level = {"barrier2": "110" if kind == "double_barrier" else "82"}
    state = {"kind": kind, **level, **(FIXINGS if kind in ("rolling", "average") else {}), **terms}
    updates = run_view(page, "path", **state)
    assert {"Price", "Final price"} <= set(names(updates["path-figure"]))
    json.dumps(updates, allow_nan=False)
    drawn = run_view(page, "path", path="drawn", points="30:80 90:80 200:120", **state)
    assert drawn["path-figure"]["layout"]["dragmode"] == "drawopenpath"
    json.dumps(drawn, allow_nan=False)


def corners(levels, path):
    lines = level_lines([Level(y, "", "") for y in levels], np.array([path]), (0, 100), 0.1)
    return [(line["label"]["textposition"], line["label"]["yanchor"]) for line in lines]


def test_a_level_is_named_clear_of_the_path_and_of_other_names():
    assert corners([50], [20, 20, 20]) == [("end", "bottom")]
    assert corners([50], [20, 20, 55]) == [("end", "top")]
    assert corners([50], [20] * 8 + [45, 55]) == [("start", "bottom")]
    assert len(set(corners([49, 50, 51], [20, 20, 20]))) == 3


def test_a_clock_with_fixings_counts_fixings():
    figure = run_view(page, "path", observations="52", window="1/6", seed="124")["path-figure"]
    assert "of 9 fixings" in figure["summary"]


def test_the_average_settles_on_the_analytic_price():
    updates = run_view(page, "average", paths="20000")
    mean, half_width = map(float, updates["paths-mean"].split(" ± "))
    assert updates["paths-price"] == "10.3685"
    assert abs(mean - 10.3685) < 2 * half_width < 0.6


@pytest.mark.parametrize(
    ("state", "saying"),
    [
        ({"paths": "1"}, "One path"),
        ({"strike": "900"}, "None of these"),
        ({"maturity": "0"}, "no path"),
    ],
)
def test_an_average_with_no_interval_says_why(state, saying):
    updates = run_view(page, "average", **state)
    assert saying in updates["average-figure"]["summary"]
    assert "±" not in updates["paths-mean"]


def test_an_american_contract_is_shown_as_european_and_says_so():
    american = Contract(replace(EXAMPLE.option, exercise="american"), EXAMPLE.market)
    view = View(american, chosen={"seed": 1, "paths": 10, "path": "random"})
    assert "European" in path(view)["paths-contract"]
    assert average(view)["paths-price"] == "10.3685"


def test_a_wide_miss_by_a_few_payoffs_is_not_called_one_run_in_twenty():
    state = open_link(PRESETS["fx"].query).state
    summary = run_view(page, "average", **state | {"seed": "124"})["average-figure"]["summary"]
    assert summary.endswith("An interval from 1 paying path cannot be trusted.")


def test_the_cloud_and_the_histogram_count_the_same_fates():
    updates = run_view(page, "average", paths="1000")
    bars = {t["name"]: t for t in updates["payoffs-figure"]["data"] if t["type"] == "bar"}
    assert bars.keys() == set(names(updates["cloud-figure"]))
    for name, bar in bars.items():
        assert f"{name}: {numbers(bar['y']).sum():.0f}." in updates["cloud-figure"]["summary"]


def drawn(path, text="", **shape):
    return with_stroke({"shapes": [{"path": path, **shape}]}, text, opening().contract.record)


def test_a_stroke_replaces_the_days_that_it_spans_whichever_way_it_goes():
    assert drawn("M7,80L14,90", "3:99 10:99 30:99") == "3:99 7:80 14:90 30:99"
    assert drawn("M14,90L7,80") == drawn("M7,80L14,90L9,50L14,90") == "7:80 14:90"
    assert drawn("M-50,80L7,80L14,90L900,90") == "7:80 14:90"


@pytest.mark.parametrize("path", ["", "M7,-80L14,-90", "M1e999,1L2,2", "M300,9L400,9", 7, None])
def test_what_is_no_stroke_changes_nothing(path):
    assert drawn(path) is drawn("M7,8L14,9", yref="y2") is no_update
    assert with_stroke({"autosize": True}, path, path) is no_update


def test_jumps_are_marked_and_the_cloud_follows_the_model():
    model = MODELS["Merton"] | {"jump_rate": "5"}
    bars = numbers(trace(run_view(page, "path", **model)["path-figure"], "Jump")["y"])
    jumps = sample_path(*terms(**model), seed=SEED.default, index=9).jumps
    assert bars.reshape(-1, 3)[:, :2] == pytest.approx(jumps[:, 1:])
    assert run_view(page, "average", **model)["paths-price"] != "10.3685"


def test_a_narrow_spike_survives_being_drawn():
    days = np.linspace(0, 252, 800)
    prices = np.where(abs(days - 100) < 0.5, 70.0, 95.0)
    stroke = "M" + "L".join(f"{day},{price}" for day, price in zip(days, prices, strict=True))
    assert POINTS.read(drawn(stroke))[:, 1].min() == 70


@pytest.mark.parametrize("text", ["0:95 20:85", "20:85 60:1,000"])
def test_a_typed_path_may_start_today_and_group_its_digits(text):
    assert 85 in POINTS.read(text)[:, 1]
