"""Long lookbacks by the sweep, against the reference prices, exact counters and simulations."""

from dataclasses import replace

import numpy as np
import pytest

from pricing import (
    METHODS,
    Cev,
    ConditionalSimulation,
    Heston,
    Kou,
    Market,
    MarkovChain,
    Merton,
    MonteCarlo,
    Option,
    Rolling,
    UnsupportedError,
    estimate_seconds,
    greeks,
    price,
    single,
    trigger_law,
    trigger_probability,
    with_terms,
)
from pricing.book import parse_record
from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.count_chain import count_chain
from pricing.kernels.sweep.events import Pay
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.papers.reference import reference_rows

ROWS = reference_rows("lookbacks")
MARKET = Market(spot=16, rate=0.04, vol=0.4)


def warrant(window=20, lookback=30, closes=126, clause=(), **terms):
    trigger = {"direction": "up", "barrier": 18, "window": window / 252, "lookback": lookback / 252}
    usual = {"right": "call", "strike": 11.5, "knock": "out", "paid_at": "trigger"}
    return Option(
        trigger=Rolling(**trigger | dict(clause)),
        maturity=closes / 252,
        observations=closes,
        **usual | terms,
    )


def test_the_reference_prices_are_met_with_honest_errors():
    misses, covered = [], []
    for row in ROWS:
        quote = price(*parse_record(row))
        assert METHODS[quote.method].family != "simulation"
        unit = 1 if row["payoff"] in ("cash", "digital") else float(row["spot"])
        gap = abs(quote.value - float(row["expected"]))
        misses.append(gap / unit)
        covered.append(gap <= quote.error + float(row["uncertainty"]))
        assert quote.error <= 5e-4 * unit
    assert max(misses) <= 2e-4
    assert np.median(misses) <= 3e-5
    assert np.mean(covered) >= 0.95


@pytest.mark.one_of_each
@pytest.mark.parametrize("resolution", [1, 2, 3, pytest.param(4, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("recent", [None, "17 19 19 17 19 17 19 19"])
def test_each_resolution_is_within_its_error_of_the_exact_counter(resolution, recent):
    option = warrant(7, 14, 50, {"recent": recent}, paid_at="maturity")
    trade = single(option, MARKET)
    stepper = GaussianStepper(trade.batch(), 16, 6.5)
    values, _ = sweep(stepper, AutomatonStates.of(trade), [Pay(trade, (0.0, 0.0, 1.0), stepper)])
    quote = price(option, MARKET, MarkovChain(resolution=resolution))
    assert abs(quote.value - (stepper.unit * values)[0]) <= quote.error < 0.03 / resolution**2


def test_the_price_does_not_depend_on_what_was_priced_before():
    first = price(warrant(9, 17), MARKET)
    count_chain.cache_clear()
    assert price(warrant(9, 17), MARKET).value == first.value


def test_a_curve_agrees_with_single_prices_and_costs_about_one():
    spots = np.linspace(9, 26, 61)
    curve = with_terms(warrant(), MARKET, spot=spots)
    found = price(*curve)
    for at in (0, 31, 60):
        alone = price(*with_terms(warrant(), MARKET, spot=spots[at]))
        assert found.value[at] == pytest.approx(alone.value, abs=1e-5)
    assert estimate_seconds(*curve) < 1.5 * estimate_seconds(warrant(), MARKET)


@pytest.mark.exhaustive
def test_auto_counts_short_lookbacks_exactly_and_simulates_beyond_the_chains_range():
    methods = [price(warrant(m, n, 70), MARKET).method for m, n in ((3, 5), (30, 60), (30, 64))]
    assert methods == ["quadrature", "markov_chain", "conditional_simulation"]
    with pytest.raises(UnsupportedError, match="up to 63 closes"):
        price(warrant(30, 64), MARKET, "markov_chain")


def test_short_lookbacks_among_long_ones_are_counted_exactly():
    both = price(warrant(np.array([2, 15]), closes=60), MARKET, MarkovChain(resolution=2))
    assert both.value[0] == pytest.approx(price(warrant(2, closes=60), MARKET).value, abs=1e-4)


@pytest.mark.parametrize("clause", [{}, {"recent": "19 17 " * 9}, {"trigger_from": 0.2}])
def test_the_law_from_the_forward_sweep_is_the_backward_sweeps(clause):
    option = warrant(clause=clause)
    law = trigger_law(option, MARKET, [0.25, 0.5])
    sooner = replace(option, maturity=0.25, observations=63)
    backward = [trigger_probability(each, MARKET) for each in (sooner, option)]
    assert 1 - law.survival == pytest.approx(backward, abs=1e-6)


@pytest.mark.parametrize("spot", [14, 18.2])
def test_delta_and_gamma_are_the_slopes_of_the_curve_and_have_small_errors(spot):
    option, market = warrant(paid_at="maturity"), replace(MARKET, spot=spot)
    found = greeks(option, market, only=("delta", "gamma"))
    down, here, up = price(option, replace(market, spot=spot + np.array([-0.02, 0, 0.02]))).value
    assert found.delta == pytest.approx((up - down) / 0.04, rel=2e-3)
    assert found.gamma == pytest.approx((up - 2 * here + down) / 0.02**2, rel=2e-2)
    assert found.errors["delta"] < 2e-3 * abs(found.delta)
    assert found.errors["gamma"] < 2e-2 * abs(found.gamma)


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    "model",
    [
        Merton(jump_rate=1, jump_mean=-0.1, jump_vol=0.15),
        Kou.typical(0.4),
        Cev.typical(0.4),
        Heston.typical(0.4),
    ],
    ids=lambda model: model.name,
)
def test_other_models_agree_with_simulation(model):
    option, market = warrant(10, 20, 42), replace(MARKET, model=model)
    quote, simulated = price(option, market), price(option, market, MonteCarlo(paths=2**16))
    assert quote.method == "markov_chain"
    assert abs(quote.value - simulated.value) <= quote.error + 2 * simulated.error < 0.02


@pytest.mark.parametrize(
    "terms",
    [
        {"right": "put", "strike": 17},
        {"right": "put", "strike": 19, "knock": "in", "clause": {"direction": "down"}},
        {"strike": 17, "clause": {"trigger_from": 0.15}},
    ],
)
def test_american_exercise_agrees_with_the_tree_and_adds_value(terms):
    option = warrant(10, 20, 63, paid_at="maturity", exercise="american", **terms)
    market = replace(MARKET, rate=0.08, dividend=0.02)
    chain, tree = (price(option, market, name) for name in ("markov_chain", "tree"))
    assert abs(chain.value - tree.value) <= chain.error + tree.error < 2e-4 * 16
    assert chain.value > price(replace(option, exercise="european"), market).value + 0.01


def test_an_american_call_with_no_dividend_is_exercised_only_at_the_trigger():
    american = price(warrant(paid_at="maturity", exercise="american"), MARKET)
    forced = price(warrant(), MARKET, ConditionalSimulation(paths=8192))
    assert abs(american.value - forced.value) <= american.error + 2 * forced.error


@pytest.mark.parametrize(
    ("clause", "terms"),
    [
        ({}, {}),
        ({"watch_from": 0.21}, {"paid_at": "maturity"}),
        ({"trigger_from": 0.13, "direction": "down"}, {"knock": "in", "paid_from": 0.5}),
    ],
)
def test_a_sketch_on_fewer_closes_is_within_its_error_and_less_than_half_the_work(clause, terms):
    spots = np.array([12, 17, 18, 19, 24])
    trade = with_terms(warrant(closes=315, clause=clause, **terms), MARKET, spot=spots)
    sketch, best = price(*trade, MarkovChain(resolution=1)), price(*trade)
    assert (abs(sketch.value - best.value) <= sketch.error).all()
    assert (abs(sketch.value - best.value) < 1e-3 * spots).all()
    assert (sketch.error < 5e-3 * spots).all()
    first, second = (estimate_seconds(*trade, MarkovChain(resolution=each)) for each in (1, 2))
    assert first < second / 2


@pytest.mark.one_of_each
@pytest.mark.parametrize("model", [Merton, Kou, Cev, Heston])
def test_a_sketch_is_within_its_error_under_other_models(model):
    trade = warrant(closes=210, paid_at="maturity"), replace(MARKET, model=model.typical(0.4))
    sketch, better = (price(*trade, MarkovChain(resolution=each)) for each in (1, 2))
    assert abs(sketch.value - better.value) <= sketch.error < 0.01 * MARKET.spot


def test_a_sketch_of_a_running_count_looks_at_every_close():
    option = warrant(closes=252, clause={"recent": "19 " * 18 + "17"}, paid_at="maturity")
    market = replace(MARKET, spot=17)
    sketch, best = price(option, market, MarkovChain(resolution=1)), price(option, market)
    assert abs(sketch.value - best.value) <= sketch.error < 0.03


def test_a_sketchs_slope_in_the_window_is_that_of_one_close():
    option = warrant(closes=210, paid_at="maturity")
    sketch, best = (
        greeks(option, MARKET, m, ["window"]) for m in (MarkovChain(resolution=1), "auto")
    )
    assert sketch.window == pytest.approx(best.window, rel=0.05)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("window", "lookback"), [(20, 40), (30, 60), (45, 60), (55, 60)])
def test_the_longest_lookbacks_hold_the_tolerance_beside_the_barrier(window, lookback):
    claim = {"payoff": "cash", "knock": "in", "right": None, "strike": None}
    option = warrant(window, lookback, 3 * lookback // 2, **claim)
    market = replace(MARKET, spot=np.array([17, 18, 18.5, 19.5]))
    quote, finest = price(option, market), price(option, market, MarkovChain(resolution=4))
    assert quote.value == pytest.approx(finest.value, abs=2e-4)
    assert (abs(quote.value - finest.value) <= quote.error + finest.error).all()
