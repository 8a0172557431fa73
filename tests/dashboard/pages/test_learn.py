import base64
import re
from itertools import product

import numpy as np
import pytest

from dashboard.components.panel import glossary_anchor
from dashboard.pages.learn import LESSONS, glossary, page
from pricing import FIELDS
from tests.dashboard.reading import text_of
from tests.dashboard.server.servers import ROOT
from tests.dashboard.views import run_view

each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.name)


def figure(name, **state):
    texts = {key: str(value) for key, value in state.items()}
    return run_view(page, name, **texts)[f"{name}-figure"]


def answer(name, guess="tell"):
    return run_view(page, f"{name}_answer", **{f"guess_{name}": guess})[f"{name}-answer"]


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]))


@pytest.mark.one_of_each
@each_lesson
def test_a_figure_fits_its_axes_at_every_end_of_its_sliders(lesson):
    ends = product(*([(s.key, s.low), (s.key, s.high)] for s in lesson.sliders))
    for state, chart in product(ends, lesson.charts):
        drawn = figure(chart.name, **dict(state), **{lesson.guess.key: "tell"})
        assert "nan" not in drawn["summary"]
        for trace in drawn["data"]:
            axis = drawn["layout"][trace.get("yaxis", "y").replace("y", "yaxis")]
            values = numbers(trace["y"])
            values = np.log10(values) if axis["type"] == "log" else values
            low, high = axis.get("range", (-np.inf, np.inf))
            assert low < np.nanmin(values) <= np.nanmax(values) < high


@pytest.mark.one_of_each
@each_lesson
def test_the_answer_waits_for_a_guess_and_judges_it(lesson):
    wrong = next(option for option in lesson.guess.options if option != lesson.right)
    assert answer(lesson.name, "") == {"children": None}
    assert text_of(answer(lesson.name, lesson.right)).startswith("Right")
    assert text_of(answer(lesson.name, wrong)).startswith("Not quite Answer: ")


def test_no_chart_draws_the_answer_before_it_is_asked():
    assert [len(numbers(trace["y"])) for trace in figure("windows")["data"]] == [2]
    dips, *clocks = figure("clocks")["data"]
    assert np.count_nonzero(np.diff(numbers(dips["y"]) < 90)) == 2 * 4
    assert not any(numbers(clock["y"]).any() for clock in clocks)


def test_only_a_longer_dip_cancels_the_parisian_call():
    assert "survives" in figure("spike", dip_days=9, dip_low=80)["summary"]
    assert "is cancelled on day 35" in figure("spike", dip_days=10, dip_low=89)["summary"]


def test_four_short_dips_fill_only_the_cumulative_clock():
    consecutive, cumulative = figure("clocks", guess_clocks="tell")["summary"].split(", and")
    assert "survives" in consecutive
    assert "is cancelled" in cumulative


def test_halfway_to_the_vanilla_takes_about_a_week():
    assert "halfway from 6.00 to 11.66 takes 5.3 trading days" in text_of(answer("windows"))
    assert "worth 10.37" in figure("windows", window_days=21, guess_windows="tell")["summary"]


def test_a_shorter_window_turns_delta_faster_but_less_than_a_jump():
    jump, long, short = re.findall(r"(\d{3}) (?:shares|with)", text_of(answer("hedging")))
    assert 1.5 * int(long) < int(short) < int(jump) / 2


def test_four_times_the_wait_halves_the_one_sided_share():
    assert "from 49.1% to 24.9%" in text_of(answer("tails"))
    assert "6.6% have not triggered a two-sided" in figure("tails")["summary"]


def test_daily_fixings_cheapen_the_parisian_call_and_not_the_plain_one():
    text = text_of(answer("steps"))
    assert "falls from 9.53 to 9.17" in text
    assert "from 6.00 to 6.70" in text
    assert "Parisian" not in figure("fixings")["summary"]
    assert "Parisian call 0.36 cheaper" in figure("fixings", guess_steps="more")["summary"]


@pytest.mark.exhaustive
def test_rounding_makes_teeth_that_the_adjustment_wears_down():
    up, adjusted, down = (np.diff(numbers(trace["y"])) for trace in figure("steps")["data"])
    assert (up > 0).sum() == (down > 0).sum() == 4  # at multiples of 25.2 steps
    assert adjusted.max() < 0.7 * min(up.max(), down.max())


def test_the_glossary_names_the_model_of_a_parameter():
    assert glossary.entries()["jump_rate"][0] == "Merton, Kou: jumps a year"


def test_every_link_to_the_page_has_its_anchor_and_its_keys():
    numbers = [name for name, field in FIELDS.items() if not field.choices]
    assert set(map(glossary_anchor, numbers)) <= glossary.entries().keys()
    anchors = [*glossary.entries(), *(lesson.name for lesson in LESSONS)]
    assert len(set(anchors)) == len(anchors)
    plan = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
    assert {lesson.name for lesson in LESSONS} <= set(re.findall(r"/learn#([\w-]+)", plan))
