import pytest

from dashboard.components.words import percent
from dashboard.pages.price import page as price_page
from dashboard.pages.stopping_time import page
from dashboard.state.link import open_link
from pricing import median_trigger_time, trigger_probability, with_terms
from tests.dashboard.views import run_view
from tests.reference import EXAMPLE

KINDS = [
    {"kind": "consecutive"},
    {"kind": "cumulative"},
    {"kind": "two_sided_min"},
    {"kind": "two_sided_max"},
    {"kind": "double_barrier", "barrier2": "110"},
    {"kind": "hit_min", "barrier2": "80"},
    {"kind": "hit_max", "barrier2": "80"},
    {"kind": "rolling", "observations": "52", "lookback": "0.25"},
    {"kind": "hit_min", "barrier2": "80", "observations": "12", "recent": "91 89"},
]
EDGES = [
    {"window": "0"},
    {"window": "1e300"},
    {"maturity": "0", "observations": "5"},
    {"spot": "80", "elapsed": "1"},
    {"spot": "90", "span": "windows"},
    {"motion": "standard", "start": "-3", "sides": "one"},
]


def names(figure):
    return [trace["name"] for trace in figure["data"]]


@pytest.mark.one_of_each
@pytest.mark.parametrize("state", KINDS + EDGES, ids=str)
def test_every_view_answers(state):
    updates = {}
    for view in page.views:
        updates |= run_view(page, view, **state)
    assert updates["time-density"]["data"]
    assert updates["time-survival"]["data"]
    summaries = [part["summary"] for part in updates.values() if "summary" in part]
    assert len(summaries) == 9
    assert not any("nan" in summary for summary in summaries)


def test_the_chance_is_the_packages():
    chance = trigger_probability(EXAMPLE.option, EXAMPLE.market)
    assert run_view(page, "law")["time-chance"] == percent(chance)


def test_the_median_is_over_the_paths_that_trigger_as_on_the_price_page():
    median = median_trigger_time(EXAMPLE.option, EXAMPLE.market)
    assert run_view(page, "law")["time-median"] == f"{median:.2g} years"
    assert run_view(page, "law", spot="80", elapsed="1")["time-median"] == "Today"
    assert run_view(page, "law", window="2")["time-median"] == "Never"


def test_a_density_that_is_still_rising_is_not_said_to_peak():
    assert "still rising" in run_view(page, "law", barrier="40")["time-density"]["summary"]


def test_an_atom_is_a_stem_and_a_break():
    updates = run_view(page, "law", motion="standard", start="1")
    assert updates["time-atom"] == "68.3%"
    assert names(updates["time-density"]) == ["Density", "Atom"]
    assert names(updates["time-survival"]) == ["Survival", "Survival: atom"]
    assert names(run_view(page, "law")["time-density"]) == ["Density"]


def test_an_infinite_density_does_not_flatten_the_figure():
    figure = run_view(page, "law", kind="cumulative", spot="88")["time-density"]
    assert 5 < figure["layout"]["yaxis"]["range"][1] < 100
    assert "off the top of the chart" in figure["summary"]


def test_fixings_have_their_exact_law_beside_the_continuous_clock():
    updates = run_view(page, "law", observations="52")
    chance = trigger_probability(*with_terms(EXAMPLE.option, EXAMPLE.market, observations=52))
    assert updates["time-chance"] == percent(chance)
    assert names(updates["time-survival"]) == ["Fixings", "Continuous clock"]


def test_only_a_hit_contract_has_a_race():
    assert run_view(page, "law")["race-holder"]["hidden"]
    racing = run_view(page, "races", kind="hit_min", barrier2="80")
    assert not run_view(page, "law", kind="hit_min", barrier2="80")["race-holder"]["hidden"]
    assert len(racing["race-chance"]["data"]) == 2


def test_a_race_that_is_already_won_says_so():
    figure = run_view(page, "races", kind="hit_min", barrier2="80", spot="70")["race-chance"]
    assert "already decide" in figure["summary"]


def test_a_model_with_only_fixings_is_not_asked_for_a_continuous_clock():
    state = open_link("model=heston&maturity=0.1&observations=5&window=2+closes").state
    assert "continuous" not in run_view(page, "law", **state)["time-survival"]["summary"]
    assert "Heston has only fixings" in run_view(page, "sides", **state)["time-sides"]["summary"]
    assert run_view(price_page, "quote", **state)["continuous-slot"] == {"hidden": True}
