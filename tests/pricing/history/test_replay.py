import json
from dataclasses import replace
from datetime import date
from itertools import product

import numpy as np
import pandas as pd
import pytest

from pricing import (
    KINDS,
    Average,
    Consecutive,
    InvalidInputError,
    Market,
    Option,
    Rolling,
    fields_of,
    replay,
    sample_path,
)
from pricing.cli import main
from pricing.contracts.triggers import TRIGGERS

DAY = 1 / 252


def dated(closes):
    return pd.Series(closes, pd.bdate_range("2026-12-01", periods=len(closes)), dtype=float)


def trigger_of(kind, random, most=8):
    direction = str(random.choice(["down", "up"]))
    side = 1 if direction == "up" or kind == "double_barrier" else -1
    barrier = 100 + random.uniform(-2, 2)
    terms = {
        "direction": direction,
        "barrier": barrier,
        "barrier2": barrier + side * random.uniform(1, 6),
        "window": random.integers(1, most) * DAY,
        "window2": random.integers(1, most) * DAY,
        "lookback": random.integers(most - 1, 2 * most) * DAY,
    }
    return TRIGGERS[kind](**{name: terms[name] for name in terms.keys() & fields_of(kind).keys()})


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", KINDS)
def test_it_triggers_on_the_same_fixing_as_the_simulation(kind):
    random, outcomes = np.random.default_rng(KINDS.index(kind)), set()
    for seed in range(40):
        trigger = trigger_of(kind, random)
        if seed % 4 == 1:
            trigger = replace(trigger, watch_from=5.5 * DAY)
        elif seed % 4 == 2 and trigger.window > 2 * DAY and len(trigger.clocks) == 1:
            trigger = replace(trigger, recent=[101, 100])
        terms = {"maturity": 30 * DAY, "observations": 30, "trigger": trigger}
        option = Option(right="call", strike=100, knock="out", **terms)
        path = sample_path(option, Market(spot=100, rate=0.02, vol=0.3), seed=seed)
        closes, time = dated(path.prices[path.fixings]), path.verdict.trigger_time
        if time > 0:  # a level that the spot touches today is no fixing's doing
            expected = closes.index[round(time / DAY) - 1].date() if time < np.inf else None
            assert replay(trigger, closes).triggered_on == expected, trigger
            outcomes.add(expected)
    assert len(outcomes) > 5


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "average"])
def test_the_earliest_trigger_is_the_soonest_of_all_futures(kind):
    random = np.random.default_rng(0)
    for _ in range(3):
        trigger, past = trigger_of(kind, random, most=4), list(random.uniform(96, 104, 4))
        to_go = replay(trigger, past).closes_to_go

        def can_trigger(within, trigger=trigger, past=past):
            futures = product((50, 200), repeat=within)
            return any(replay(trigger, [*past, *f]).triggered_on is not None for f in futures)

        assert can_trigger(to_go)
        assert not to_go or not can_trigger(to_go - 1)


def test_old_closes_drop_out_and_one_on_the_barrier_counts():
    clause = Rolling(direction="up", barrier=130, window=3 * DAY, lookback=4 * DAY)
    result = replay(clause, dated([130, 131, 120, 120]))
    assert (result.clock.tolist(), result.triggered_on) == ([1, 2, 2, 2], None)
    assert result.closes_to_go == 3
    assert replay(replace(clause, window=5 * DAY), dated([131])).closes_to_go is None


def test_it_counts_from_the_start_whatever_the_order():
    clause, closes = Consecutive(direction="down", barrier=90, window=2 * DAY), dated([89, 88, 87])
    assert replay(clause, closes[::-1]).triggered_on == date(2026, 12, 2)
    assert replay(replace(clause, elapsed=DAY), closes).triggered_on == date(2026, 12, 1)
    for start in ("2026-12-02", date(2026, 12, 2), np.datetime64("2026-12-02")):
        assert replay(clause, closes.tz_localize("Asia/Tokyo"), start).triggered_on.day == 3


def test_an_average_needs_a_full_window():
    result = replay(Average(direction="up", barrier=10, window=2 * DAY), dated([30, 2, 8]))
    assert (result.averages.tolist()[1:], result.triggered_on.day) == ([16, 5], 2)


@pytest.mark.parametrize(
    ("closes", "start", "field"),
    [
        (dated([1, np.nan]), None, "closes"),
        (dated([1, -1]), None, "closes"),
        ("closes.csv", None, "closes"),
        (dated([1, 2]), "03/04/2026", "start"),
        (dated([1, 2]), "2027-01-01", "start"),
    ],
)
def test_bad_input_is_named(closes, start, field):
    with pytest.raises(InvalidInputError) as refused:
        replay(Consecutive(direction="up", barrier=1, window=DAY), closes, start)
    assert refused.value.field == field


@pytest.fixture
def command(tmp_path, capsys):
    path = tmp_path / "closes.csv"
    dated([130, 131, *[120] * 14, 135, 120]).rename("Close").to_csv(path)

    def run(*flags):
        status = main(["replay", str(path), "--direction", "up", "--barrier", "130", *flags])
        return status, *capsys.readouterr()

    return run


def test_the_command_says_where_the_count_stands(command):
    status, out, err = command("--window", "4 of 18", "--calendar", "NYSE")
    assert (status, err.splitlines()[0]) == (0, "18 closes, from 2026-12-01 to 2026-12-24.")
    assert out == (
        "Not triggered.\nAt the close of 2026-12-24: 3 of the last 18 closes are at or above 130. "
        "The earliest trigger is 3 closes away, on 30 December. "
        "By then 2 old closes will have dropped out of the count.\n"
    )
    assert command("--window", "2d")[1].startswith("Triggered on 2026-12-02.")
    assert "2026-12-02,131.0,2,1" in command("--window", "2 closes", "--format", "csv")[1]
    assert "on 5 January 2027" in command("--window", "2d", "--watch-from", "2027-01-01")[1]
    for later in (("--start", "2 Dec 2026"), ("--watch-from", "2026-12-01")):
        found = command("--kind", "cumulative", "--window", "2d", *later, "--format", "json")[1]
        assert json.loads(found)["triggered_on"] == "2026-12-23"


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        ((), 2, "--window is missing"),
        (("--window", "2d", "--barrier2", "140"), 2, "consecutive has no barrier2"),
        (("--window", "2 of 3", "--lookback", "5d"), 2, "lookback differs"),
        (("--window", "15"), 0, "15 years. For closes, write 15d"),
    ],
)
def test_the_command_ignores_no_flag(command, flags, status, said):
    found, _, err = command(*flags)
    assert (found, said in err) == (status, True)
