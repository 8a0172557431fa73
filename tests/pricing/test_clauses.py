"""What is paid and what is counted: payoffs, rebates, a late start, recent closes and averages."""

import itertools

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from pricing import (
    METHODS,
    Average,
    ConditionalSimulation,
    InvalidInputError,
    Market,
    MonteCarlo,
    Option,
    Rolling,
    UnsupportedError,
    greeks,
    median_trigger_time,
    price,
    price_book,
    sample_path,
    simulate,
    solve,
    to_record,
    trigger_law,
    trigger_probability,
    vanilla_price,
)
from pricing.book import parse_record
from pricing.papers.reference import reference_rows
from tests.contracts import CONTINUOUS_KINDS, contract, value
from tests.quantlib import MARKET, quantlib_price

ROWS = [row for row in reference_rows("clauses") if not row["model"]]
each_row = pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
each_kind = pytest.mark.parametrize(
    ("kind", "observations"),
    [*itertools.product(CONTINUOUS_KINDS, [None, 24]), ("rolling", 24), ("average", 24)],
)
QUICK = ConditionalSimulation(paths=4096)
CLOSES = "92 89 88.5 91 90 87"


def assert_within(row, quote, tolerance):
    gap = abs(quote.value - float(row["expected"])) - float(row["uncertainty"])
    unit = 1 if row["payoff"] in ("cash", "digital") else float(row["spot"])
    assert gap <= (2 * quote.error if tolerance is None else min(tolerance * unit, quote.error))


def random_trade(kind, observations, seed, **terms):
    random = np.random.default_rng(seed)
    drawn = {
        "spot": random.uniform(86, 104),
        "strike": random.uniform(85, 110),
        "window": random.integers(1, 5) / 24,
        "vol": random.uniform(0.15, 0.5),
        "rate": random.uniform(-0.02, 0.1),
        "dividend": random.uniform(0, 0.06),
        "knock": str(random.choice(["in", "out"])),
        "paid_at": str(random.choice(["maturity", "trigger"])),
        "watch_from": random.choice([0, 0.3]),
        "observations": observations,
    }
    return contract(kind, **drawn | ({"lookback": 7 / 24} if kind == "rolling" else {}) | terms)


def quoted(kind, observations, seed, **terms):
    return price(
        *random_trade(kind, observations, seed, **terms), QUICK if kind == "average" else "auto"
    )


@pytest.mark.one_of_each("group", "kind", "payoff")
@each_row
def test_reference_prices_by_auto(row):
    quote = price(*parse_record(row))
    deferred = row["watch_from"] and not row["observations"]
    assert str(quote.method) != "monte_carlo"
    assert_within(row, quote, 1e-7 if deferred else METHODS[quote.method].tolerance)


@pytest.mark.one_of_each("group", "kind", "payoff")
@each_row
def test_reference_prices_by_a_second_method(row):
    assert_within(row, price(*parse_record(row), MonteCarlo(paths=8192)), None)
    if row["observations"] and row["kind"] in ("consecutive", "cumulative", "rolling"):
        assert_within(row, price(*parse_record(row), ConditionalSimulation(paths=2048)), None)


@pytest.mark.parametrize("right", ["call", "put"])
@pytest.mark.parametrize("knock", ["in", "out"])
@pytest.mark.parametrize(("direction", "level"), [("down", 88), ("up", 115)])
def test_with_no_window_rebates_and_digitals_are_quantlibs(right, knock, direction, level):
    style = getattr(ql.Barrier, direction.title() + knock.title())
    terms = MARKET | {
        "right": right,
        "knock": knock,
        "direction": direction,
        "barrier": level,
        "window": 0,
    }

    def with_rebate(payoff, exercise):
        return ql.BarrierOption(style, level, 3.0, payoff, exercise)

    def digital(payoff, exercise):
        today = ql.Settings.instance().evaluationDate
        pays = ql.CashOrNothingPayoff(payoff.optionType(), 100, 1.0)
        return ql.BarrierOption(
            style, level, 0.0, pays, ql.AmericanExercise(today, today + 365, True)
        )

    expected = quantlib_price(with_rebate, ql.AnalyticBarrierEngine, right, 100)
    assert value(rebate=3, **terms) == pytest.approx(expected, abs=1e-10)
    assert value(rebate=3, **terms | {"window": 1e-22}) == pytest.approx(expected, abs=1e-8)
    expected = quantlib_price(digital, ql.AnalyticBinaryBarrierEngine, right, 100)
    assert value(payoff="digital", **terms) == pytest.approx(expected, abs=1e-10)


def test_a_payment_at_a_touch_under_a_rate_that_makes_the_root_imaginary():
    terms = {"payoff": "cash", "paid_at": "trigger", "knock": "in", "rate": -0.2, "dividend": -0.22}
    assert value(window=0, **terms) == pytest.approx(value(window=1e-22, **terms), abs=1e-9)


@pytest.mark.one_of_each("kind", "observations")
@each_kind
@pytest.mark.parametrize("seed", [1, 2])
def test_the_payoffs_add_up(kind, observations, seed):
    call, put, above, below, cash, share = (
        quoted(kind, observations, seed, payoff=payoff, right=right).value
        for payoff, right in [
            *itertools.product(("vanilla", "digital"), ("call", "put")),
            ("cash", None),
            ("share", None),
        ]
    )
    strike = random_trade(kind, observations, seed)[0].strike
    assert above + below == pytest.approx(cash, abs=1e-9)
    assert call - put == pytest.approx(share - strike * cash, abs=1e-7)


@each_kind
def test_with_no_dividend_a_share_is_worth_the_same_whenever_it_is_paid(kind, observations):
    terms = {"payoff": "share", "knock": "in", "dividend": 0}
    early, late = (
        quoted(kind, observations, 3, paid_at=when, **terms) for when in ("trigger", "maturity")
    )
    assert early.value == pytest.approx(late.value, abs=early.error + late.error)
    assert 0 < late.value < 104


@pytest.mark.one_of_each
@each_kind
def test_simulation_agrees_on_a_forced_exercise_with_a_rebate(kind, observations):
    terms = {"knock": "out", "paid_at": "trigger", "rebate": 2, "right": "put"}
    trade, best = (
        random_trade(kind, observations, 4, **terms),
        quoted(kind, observations, 4, **terms),
    )
    simulated = price(*trade, MonteCarlo(paths=16384))
    assert simulated.value == pytest.approx(best.value, abs=2 * (simulated.error + best.error))
    mean, half_width = (
        each[-1] for each in simulate(*trade, paths=4000, steps=64).running_average()
    )
    assert mean == pytest.approx(best.value, abs=2 * (half_width + best.error))


@pytest.mark.parametrize("method", ["quadrature", QUICK, MonteCarlo(paths=2048)], ids=str)
@pytest.mark.parametrize("kind", ["consecutive", "cumulative", "rolling"])
def test_recent_agrees_with_elapsed_where_they_say_the_same(kind, method):
    terms = {"observations": 24, "window": 4 / 24, "spot": 88, "lookback": 7 / 24}
    listed = value(kind, method, recent="95 93 90 88", **terms)
    assert listed == pytest.approx(value(kind, method, elapsed=2 / 24, **terms), abs=1e-10)
    assert listed < value(kind, method, **terms) - 0.01


@pytest.mark.parametrize(
    "kind", ["two_sided_min", "two_sided_max", "double_barrier", "hit_min", "hit_max"]
)
def test_recent_sets_the_clock_on_its_own_side(kind):
    terms = {"observations": 24, "window": 4 / 24, "spot": 88}
    assert value(kind, recent="95 89 88", **terms) == pytest.approx(
        value(kind, elapsed=2 / 24, **terms), abs=1e-10
    )


def test_the_order_of_the_closes_matters_to_a_rolling_clause():
    terms = {"observations": 52, "window": 4 / 52, "lookback": 7 / 52, "spot": 91}
    stale, fresh = (
        value("rolling", recent=closes, **terms)
        for closes in ("88 88 92 92 92 91", "92 92 92 88 88 91")
    )
    assert stale > fresh + 0.05


def test_moving_the_barrier_reads_the_closes_again():
    terms = {"observations": 24, "window": 4 / 24, "recent": CLOSES, "spot": 87}
    barriers = np.array([86.0, 89.9, 90.0, 91.0])
    found = value(barrier=barriers, **terms)
    for barrier, price_there, fixings in zip(barriers, found, (0, 1, 2, 5), strict=True):
        same = value(**terms | {"barrier": barrier, "recent": None, "elapsed": fixings / 24})
        assert price_there == pytest.approx(same, abs=1e-10)


def test_a_trigger_among_the_recent_closes_is_paid_today():
    terms = {"observations": 24, "window": 2 / 24, "recent": CLOSES, "spot": 87, "right": "put"}
    quote = price(*contract(paid_at="trigger", rebate=1.5, **terms))
    assert quote.value == 13 + 1.5
    assert "valued as paid today" in quote.notes[-1]
    assert value("average", **terms | {"window": 6 / 24}) == 0
    assert value("average", QUICK, **terms | {"window": 7 / 24}) > 0


@pytest.mark.parametrize("direction", ["up", "down"])
def test_an_average_of_one_close_is_a_plain_barrier(direction):
    terms = {
        "observations": 24,
        "window": 1 / 24,
        "direction": direction,
        "barrier": 95 + (9 if direction == "up" else -5),
    }
    quote = price(*contract("average", right="put", **terms), QUICK)
    assert quote.value == pytest.approx(value(right="put", **terms), abs=2 * quote.error)


@pytest.mark.parametrize(
    "terms", [{"window": 1.0, "vol": 0.55}, {"window": 0.5, "recent": "80 85 99 95"}]
)
def test_a_long_average_agrees_with_plain_paths(terms):
    trade = contract("average", observations=24, right="put", **terms)
    first, second = price(*trade, QUICK), price(*trade, MonteCarlo(paths=100_000))
    assert first.value == pytest.approx(second.value, abs=2 * (first.error + second.error))


@pytest.mark.parametrize("observations", [None, 24])
def test_a_late_start_runs_from_the_plain_contract_to_the_vanilla(observations):
    late = value(observations=observations, watch_from=np.array([0, 1e-9, 0.2, 0.5, 0.97, 2]))
    assert late[1] == pytest.approx(late[0], abs=1e-6)
    assert (np.diff(late[1:5]) > 0).all()
    assert late[4:] == pytest.approx(vanilla_price(*contract()), abs=1e-12)


def test_american_exercise_takes_recent_and_a_late_start_with_fixings():
    for terms in ({"watch_from": 0.3}, {"recent": "91 89", "spot": 89}):
        terms |= {"observations": 24, "window": 3 / 24, "knock": "in"}  # never exercised early
        assert value(exercise="american", **terms) == pytest.approx(value(**terms), abs=5e-3)
    assert value(exercise="american", paid_at="trigger") == value(exercise="american")
    for terms in (
        {"payoff": "digital"},
        {"rebate": 1},
        {"watch_from": 0.3},
    ):
        with pytest.raises(UnsupportedError, match=r"[Ee]uropean"):
            value(exercise="american", **terms)


@pytest.mark.parametrize(
    "name", ["recursion", "moving_window", "pde", "exact_simulation", "implied_barrier"]
)
@pytest.mark.parametrize(
    "terms", [{"payoff": "digital"}, {"rebate": 1}, {"paid_at": "trigger"}, {"watch_from": 0.1}]
)
def test_the_papers_methods_refuse_the_new_terms(name, terms):
    with pytest.raises(UnsupportedError, match=next(iter(terms))):
        value(method=name, **terms)


@pytest.mark.one_of_each
@each_kind
def test_the_law_agrees_with_simulated_triggers(kind, observations):
    trade = random_trade(kind, observations, 5, watch_from=0.2 * (len(kind) % 2))
    times, sample = (
        np.array([0.1, 0.52, 1.0]),
        simulate(*trade, paths=10_000, steps=64).trigger_times,
    )
    law = trigger_law(*trade, times)
    assert law.survival == pytest.approx((sample[:, None] > times).mean(axis=0), abs=0.02)
    assert 1 - law.survival[-1] == pytest.approx(trigger_probability(*trade), abs=1e-6)
    median = median_trigger_time(*trade)
    before, then = 1 - trigger_law(*trade, [median * (1 - 1e-6), median * (1 + 1e-6)]).survival
    assert before - 1e-6 <= (1 - law.survival[-1]) / 2 <= then + 1e-6
    if observations:
        assert sum(mass for _, mass in law.atoms) == pytest.approx(1 - law.survival[-1])


def test_a_late_start_has_an_atom_and_a_density_that_add_up():
    trade = contract(watch_from=0.25)
    times = 1 / 3 + np.linspace(0, 1, 201)[1:] ** 2 * 2 / 3
    law = trigger_law(*trade, times)
    ((when, mass),) = law.atoms
    assert when == pytest.approx(1 / 3)
    assert np.trapezoid(law.density, times) == pytest.approx(
        law.survival[0] - law.survival[-1], rel=1e-3
    )
    assert mass == pytest.approx(1 - law.survival[0], abs=2e-3)


def test_fixings_carry_on_past_maturity_and_no_trigger_has_no_median():
    short, long = (
        contract(observations=12, window=2 / 12),
        contract(observations=24, window=2 / 12, maturity=2),
    )
    assert trigger_law(*short, [2.0]).survival == pytest.approx(
        1 - trigger_probability(*long), abs=1e-9
    )
    assert np.isnan(median_trigger_time(*contract(window=2)))
    assert median_trigger_time(*contract(spot=80, elapsed=1)) == 0


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "terms", [{"paid_at": "trigger"}, {"payoff": "digital", "recent": "99 116 117"}]
)
def test_smooth_greeks_cover_those_by_quadrature(terms):
    clause = {
        "direction": "up",
        "barrier": 115,
        "spot": 108,
        "window": 4 / 52,
        "lookback": 6 / 52,
        "observations": 52,
    }
    trade = contract("rolling", **clause, **terms)
    exact, found = greeks(*trade), greeks(*trade, "conditional_simulation")
    for name, error in found.errors.items():
        assert getattr(found, name) == pytest.approx(
            getattr(exact, name), abs=2 * error + exact.errors[name]
        ), name


@pytest.mark.parametrize(
    "terms",
    [
        {"watch_from": 0.25},
        {"payoff": "digital", "rebate": 0.2},
        {"payoff": "share", "paid_at": "trigger", "knock": "in", "dividend": 0.03},
    ],
)
def test_greeks_and_solve_follow(terms):
    found, h = greeks(*contract(**terms), only=("delta", "theta")), 1e-4
    assert found.delta == pytest.approx(
        np.diff(value(spot=95 + np.array([-h, h]), **terms))[0] / (2 * h), rel=1e-4
    )
    later = {"maturity": 1 - np.array([-h, h])} | (
        {"watch_from": 0.25 - np.array([-h, h])} if "watch_from" in terms else {}
    )
    assert found.theta == pytest.approx(np.diff(value(**terms | later))[0] / (2 * h), rel=1e-4)
    roots = solve(*contract(**terms), "barrier", value(barrier=87, **terms)).roots
    assert any(root == pytest.approx(87) for root in roots)


@each_kind
def test_a_sample_path_is_paid_what_the_simulation_pays_it(kind, observations):
    trade = random_trade(
        kind, observations, 6, rate=0, rebate=1.5, paid_at="trigger", right="put", watch_from=0.2
    )
    sample = simulate(*trade, paths=6)
    for index in range(6):
        verdict = sample_path(*trade, index=index).verdict
        assert verdict.trigger_time == pytest.approx(sample.trigger_times[index])
        assert verdict.payoff == pytest.approx(sample.present_values[index])
        assert verdict.trigger_time > 0.2


def test_a_share_needs_no_strike_and_says_so_if_it_has_one():
    trigger, market = (
        Average(direction="up", barrier=110, window=1 / 12),
        Market(spot=100, rate=0.03, vol=0.3),
    )
    terms = {"maturity": 1, "knock": "in", "trigger": trigger, "observations": 24}
    plain, extra = (
        price(Option(payoff="share", **terms, **more), market, QUICK)
        for more in ({}, {"strike": 5})
    )
    assert (plain.value, plain.notes) == (extra.value, ())
    assert extra.notes == ("strike is ignored: share has none.",)
    with pytest.raises(InvalidInputError, match="right is missing"):
        Option(payoff="digital", strike=100, **terms)


SOFT_CALL = to_record(*contract()) | {"kind": "rolling", "observations": 126, "maturity": 0.5}


@pytest.mark.parametrize(
    "terms",
    [
        {"window": "15 of 30"},
        {"window": "15 of the last 30 closes"},
        {"window": "15 fixings", "lookback": "30 Closes"},
        {"window": "15 of 30", "lookback": "30d"},
    ],
)
def test_windows_in_fixings(terms):
    trigger = parse_record(SOFT_CALL | terms)[0].trigger
    assert isinstance(trigger, Rolling)
    assert (trigger.window, trigger.lookback) == pytest.approx((15 / 252, 30 / 252), rel=1e-12)


@pytest.mark.parametrize(
    ("terms", "field", "remedy"),
    [
        ({"window": "15 of 30", "kind": "consecutive"}, "window", "Set kind to rolling"),
        ({"window": "15 of 30", "lookback": "20d"}, "lookback", "Leave lookback empty"),
        ({"window": "30 of 15"}, "window", "smaller number first"),
        (
            {"window": "10 closes", "kind": "consecutive", "observations": None},
            "window",
            "252",
        ),
        (
            {"kind": "consecutive", "recent": "1 2", "observations": None},
            "observations",
            "recent counts",
        ),
        ({"window": "2 of 3", "recent": "91 92", "elapsed": "1d"}, "elapsed", "one of them"),
        ({"window": "2 of 3", "recent": "91 92", "watch_from": "1m"}, "watch_from", "one of them"),
        ({"window": "2 of 3", "elapsed": "1d", "watch_from": "1m"}, "watch_from", "one of them"),
        ({"kind": "average", "elapsed": "1d"}, "elapsed", "Give recent"),
        ({"window": "2 of 3", "recent": "91 -92"}, "recent", "positive prices"),
        ({"window": "2 of 3", "recent": "128,131,130"}, "recent", "Put spaces"),
        ({"window": "2 of 3", "rebate": -1}, "rebate", "0 or more"),
        ({"window": "2 of 3", "payoff": "digitall"}, "payoff", "digital"),
    ],
)
def test_terms_that_cannot_stand_are_named(terms, field, remedy):
    with pytest.raises(InvalidInputError, match=remedy) as caught:
        parse_record(SOFT_CALL | terms)
    assert caught.value.field == field


def test_a_book_reads_closes_and_adds_the_law_of_the_trigger():
    rows = [
        {"recent": "89,5 88,25"},
        {"recent": "89,5; 91"},
        {},
        {"observations": None, "window": "1m"},
    ]
    base = to_record(*contract()) | {"observations": 24, "window": "3 closes"}
    priced = price_book(pd.DataFrame([base | row for row in rows]), trigger=True)
    trades = [contract(observations=24, window=3 / 24, elapsed=n / 24) for n in (2, 0, 0)] + [
        contract()
    ]
    for column, function in (
        ("trigger_probability", trigger_probability),
        ("median_trigger_time", median_trigger_time),
    ):
        assert list(priced[column]) == pytest.approx([function(*trade) for trade in trades])
    assert list(price_book(priced)) == list(priced)[:-2]


def test_a_share_whose_price_spreads_very_widely():
    terms = {"payoff": "share", "knock": "in", "paid_at": "trigger", "direction": "up"}
    trade = contract(vol=1.1, rate=0.38, maturity=20, window=0.05, watch_from=17, **terms)
    exact, simulated = price(*trade, "laplace"), price(*trade, MonteCarlo(paths=2048))
    assert simulated.value == pytest.approx(exact.value, abs=simulated.error)
    assert simulated.error < 1


def test_a_curve_puts_elapsed_on_the_clock_of_each_spots_side():
    terms, spots = (
        {"observations": 24, "window": 4 / 24, "elapsed": 3 / 24, "knock": "in"},
        [88, 92],
    )
    curve = value("two_sided_max", spot=np.array(spots, dtype=float), **terms)
    assert curve == pytest.approx([value("two_sided_max", spot=spot, **terms) for spot in spots])


def test_with_fixings_a_simulation_takes_any_number_of_steps():
    trade = contract(observations=12)
    usual, many = (simulate(*trade, paths=50, steps=steps) for steps in (512, 10_000))
    assert np.array_equal(usual.trigger_times, many.trigger_times)
