"""Jumps, local volatility and stochastic volatility."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql

from pricing import (
    METHODS,
    CalculationError,
    FourierSeries,
    InvalidInputError,
    MonteCarlo,
    UnsupportedError,
    compare,
    greeks,
    joint_density,
    median_trigger_time,
    price,
    sample_path,
    simulate,
    solve,
    trigger_law,
    trigger_probability,
    vanilla_price,
    with_terms,
)
from pricing.analytics import implied_vols, matched_markets
from pricing.book import parse_record
from pricing.methods.refined import Pass
from pricing.papers.reference import reference_rows
from tests.contracts import CONTINUOUS_KINDS, contract
from tests.prices import assert_simulation_finds

MODELS = {
    "merton": {"jump_rate": 1.5, "jump_mean": -0.1, "jump_vol": 0.15},
    "kou": {"jump_rate": 3, "jump_up_chance": 0.3, "jump_up": 0.05, "jump_down": 0.1},
    "cev": {"elasticity": 0.4},
    "heston": {"reversion": 2, "long_vol": 0.28, "vol_of_vol": 0.4, "correlation": -0.6},
}
LIMITS = {
    "merton": {"jump_rate": 0},
    "kou": {"jump_up": 0, "jump_down": 0},
    "cev": {"elasticity": 1},
    "heston": {"vol_of_vol": 0, "long_vol": 0.25},
}
ROWS = [row for row in reference_rows("clauses") if row["model"]]
each_model = pytest.mark.parametrize("model", MODELS)
each_style = pytest.mark.parametrize(
    ("model", "observations"),
    [pair for pair in itertools.product(MODELS, [None, 24]) if pair != ("heston", None)],
)


def under(model, kind="consecutive", **terms):
    return contract(kind, **{"model": model} | MODELS[model] | terms)


def tolerance(model, discrete):
    return 1e-6 if not discrete else 1e-8 if model in ("merton", "kou") else 1e-5


def assert_agree(one, other, widths=2):
    assert abs(one.value - other.value) <= widths * (one.error + other.error)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_reference_prices(row):
    trade, unit = parse_record(row), 1 if row["payoff"] in ("cash", "digital") else 100
    exact = price(*trade)
    gap = abs(exact.value - float(row["expected"])) - float(row["uncertainty"])
    assert METHODS[exact.method].family == "spectral"
    assert (
        max(gap, 0)
        <= exact.error
        <= 1.01 * tolerance(row["model"], row["observations"]) * (unit + trade[0].rebate)
    )


@pytest.mark.one_of_each("model", "kind", "payoff")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["id"])
def test_reference_prices_by_simulation(row):
    assert_simulation_finds(float(row["expected"]), *parse_record(row), paths=8192, within=0.05)


@pytest.mark.parametrize("method", ["finite_elements", "fourier_series"])
@pytest.mark.parametrize(
    ("model", "terms", "expected"),
    [
        (
            "merton",
            {"vol": 0.12, "jump_rate": 0.4, "jump_mean": -0.12, "jump_vol": 0.18},
            [0.59639468, 3.81262042, 0.70626308],
        ),
        (
            "kou",
            {"vol": 0.15, "jump_up_chance": 0.2, "jump_up": 0.04},
            [0.37752831, 2.12403030, 0.50629370],
        ),
    ],
)
def test_the_prices_of_kirkbys_proj(model, terms, expected, method):
    terms = terms | {"spot": 100, "rate": 0.05, "observations": 252, "window": 10 / 252}
    trades = (
        under(model, right="put", **terms),
        under(model, direction="up", barrier=120, **terms),
        under(model, "cumulative", **terms | {"right": "put", "window": 20 / 252}),
    )
    assert [price(*trade, method).value for trade in trades] == pytest.approx(expected, abs=2e-8)


@each_style
@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"kind": "cumulative", "paid_at": "trigger", "right": "put", "rebate": 2},
        {"window": 0, "knock": "in", "payoff": "digital", "paid_at": "trigger", "strike": 85},
        {"spot": 87, "elapsed": 1 / 24, "maturity": 1 / 6, "strike": 85},
        {"watch_from": 0.25, "direction": "up", "barrier": 105},
    ],
    ids=str,
)
def test_each_model_is_black_scholes_in_its_limit(model, observations, terms):
    terms = terms | {"observations": observations}
    limit = price(*under(model, **terms | LIMITS[model]))
    assert_agree(limit, price(*contract(**terms)), widths=1)
    assert limit.error <= 110 * tolerance(model, observations)


@pytest.mark.one_of_each("model", "observations")
@each_style
def test_a_share_is_worth_its_forward(model, observations):
    terms = {"payoff": "share", "dividend": 0.03, "observations": observations}
    both = [price(*under(model, knock=knock, **terms)) for knock in ("in", "out")]
    forward = 95 * np.exp(-0.03)
    assert sum(q.value for q in both) == pytest.approx(forward, abs=sum(q.error for q in both))
    ends = simulate(*under(model, **terms), paths=20_000, steps=16).final_prices * np.exp(-0.1)
    assert abs(ends.mean() - forward) < 4 * ends.std() / np.sqrt(len(ends))


def quantlib_vanilla(model, right, strike, days, terms):
    today = ql.Settings.instance().evaluationDate
    rate, dividend = (
        ql.YieldTermStructureHandle(ql.FlatForward(today, r, ql.Actual365Fixed()))
        for r in (0.1, terms["dividend"])
    )
    market = rate, dividend, ql.QuoteHandle(ql.SimpleQuote(95)), terms["vol"] ** 2
    if model == "cev":  # QuantLib's has no drift
        alpha = terms["vol"] * 95 ** (1 - terms["elasticity"])
        engine = ql.AnalyticCEVEngine(95, alpha, terms["elasticity"], rate)
    elif model == "heston":
        variance = terms["reversion"], terms["long_vol"] ** 2, terms["vol_of_vol"]
        process = ql.HestonProcess(*market, *variance, terms["correlation"])
        engine = ql.AnalyticHestonEngine(ql.HestonModel(process), 1e-12, 100_000)
    else:  # Bates's model, with a variance that stays put
        jumps = terms["jump_rate"], terms["jump_mean"], terms["jump_vol"]
        process = ql.BatesProcess(*market, 1.0, market[-1], 1e-4, 0.0, *jumps)
        engine = ql.BatesEngine(ql.BatesModel(process), 192)
    payoff = ql.PlainVanillaPayoff(getattr(ql.Option, right.title()), strike)
    option = ql.VanillaOption(payoff, ql.EuropeanExercise(today + days))
    option.setPricingEngine(engine)
    return option.NPV()


@pytest.mark.parametrize(
    ("model", "terms"),
    [
        ("merton", {}),
        ("cev", {"dividend": 0.1}),
        ("cev", {"dividend": 0.1, "elasticity": 0.97}),
        ("cev", {"dividend": 0.1, "elasticity": 0, "vol": 0.7}),
        ("heston", {}),
        ("heston", {"vol_of_vol": 1.5, "reversion": 0.3, "correlation": 0.5}),
    ],
    ids=str,
)
def test_vanillas_are_quantlibs(model, terms):
    terms = MODELS[model] | {"vol": 0.25, "dividend": 0.02} | terms
    for right, strike, days in itertools.product(["call", "put"], [60, 100, 140], [30, 1000]):
        ours = vanilla_price(
            *under(model, right=right, strike=strike, maturity=days / 365, **terms)
        )
        assert ours == pytest.approx(quantlib_vanilla(model, right, strike, days, terms), abs=1e-6)


@pytest.mark.one_of_each("model", "kind")
@each_model
@pytest.mark.parametrize("kind", [*CONTINUOUS_KINDS[2:], "rolling"])
def test_every_kind_with_fixings_agrees_with_simulation(model, kind):
    terms = {"observations": 24, "paid_at": "trigger", "rebate": 1, "recent": "92 89 95"}
    trade = under(model, kind, **terms | ({"lookback": 5 / 24} if kind == "rolling" else {}))
    assert_agree(price(*trade), price(*trade, MonteCarlo(paths=16_384)))


@pytest.mark.one_of_each("model", "terms")
@pytest.mark.parametrize("model", ["merton", "kou", "cev"])
@pytest.mark.parametrize("terms", [{}, {"watch_from": 0.3}, {"window": 0}], ids=str)
def test_a_payment_at_a_continuous_trigger_agrees_with_simulation(model, terms):
    trade = under(model, right="put", knock="in", paid_at="trigger", **terms)
    assert_agree(price(*trade), price(*trade, MonteCarlo(paths=32_768)))


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", CONTINUOUS_KINDS[2:])
def test_jumps_of_no_size_leave_every_continuous_kind_as_it_was(kind):
    terms = {"right": "put", "paid_at": "trigger", "watch_from": 0.1}
    trade = under("merton", kind, jump_rate=8, jump_mean=0, jump_vol=0, **terms)
    assert_agree(price(*trade, MonteCarlo(paths=8192)), price(*contract(kind, **terms)))


@pytest.mark.parametrize(
    ("kind", "single"), [("hit_min", {"window": 0, "barrier": 80}), ("double_barrier", {})]
)
def test_with_one_level_out_of_play_two_levels_are_one_under_jumps(kind, single):
    terms = {"right": "put", "knock": "in", "paid_at": "trigger"}
    idle = {"window": 0.999} if single else {"barrier2": 1e4}
    simulated = price(*under("merton", kind, **terms | idle), MonteCarlo(paths=8192))
    assert_agree(simulated, price(*under("merton", **terms | single)))


@pytest.mark.exhaustive
def test_heston_without_the_feller_condition_says_how_sure_it_is():
    trade = under(
        "heston", vol_of_vol=1.0, reversion=1, observations=12, direction="up", barrier=110
    )
    quote = price(*trade)
    assert_agree(quote, price(*trade, MonteCarlo(paths=65_536)))
    assert quote.error < 0.02


HIGH_VARIANCE_TODAY = {"vol": 0.38, "long_vol": 0.13, "vol_of_vol": 0.87, "correlation": -0.83}


def test_heston_is_stable_where_a_high_variance_falls_to_near_zero():
    trade = under("heston", right="put", observations=6, window=0.5, **HIGH_VARIANCE_TODAY)
    quote = price(*trade, FourierSeries(resolution=3))
    assert quote.error < 0.05
    assert_agree(quote, price(*trade, MonteCarlo(paths=8192)))


def test_a_series_that_diverges_gives_no_price(monkeypatch):
    def diverging(self, trades, amounts, resolution, law):
        return Pass(0.1, lambda: np.full((1, len(trades)), 10.0**resolution))

    monkeypatch.setattr(FourierSeries, "one_pass", diverging)
    with pytest.raises(CalculationError, match="did not converge"):
        price(*under("heston", observations=4), "fourier_series")


@pytest.mark.one_of_each("model", "observations")
@each_style
def test_a_curve_is_its_points(model, observations):
    spots, terms = np.linspace(80, 120, 21), {"observations": observations, "elapsed": 1 / 24}
    curve = price(*under(model, spot=spots, **terms))
    for at in (0, 4, 13):
        point = price(*under(model, spot=spots[at], **terms))
        assert abs(curve.value[at] - point.value) <= curve.error[at] + point.error


@pytest.mark.one_of_each
@each_style
def test_greeks_are_those_of_black_scholes_in_the_limit(model, observations):
    terms = {"observations": observations, "spot": 88, "elapsed": 1 / 24, "window": 1 / 8}
    found, exact = greeks(*under(model, **terms | LIMITS[model])), greeks(*contract(**terms))
    for name in found.errors.keys() - ({"vega"} if model == "heston" else set()):
        gap = abs(getattr(found, name) - getattr(exact, name))
        assert gap <= found.errors[name] + exact.errors[name], name
        assert gap <= 2e-3 * abs(getattr(exact, name)), name


def test_cevs_delta_keeps_the_local_volatility_function():
    def at(spot):
        return price(*under("cev", spot=spot, vol=0.25 * (spot / 95) ** -0.6)).value

    delta = greeks(*under("cev"), only="delta").delta
    assert delta == pytest.approx((at(95.1) - at(94.9)) / 0.2, rel=1e-4)


@each_model
def test_theta_of_a_triggered_option_is_its_vanillas(model):
    option, market = under(model, observations=12, knock="in", elapsed=0.5)
    later, sooner = (vanilla_price(replace(option, maturity=t), market) for t in (0.999, 1.001))
    assert greeks(option, market, only="theta").theta == pytest.approx(
        (later - sooner) / 2e-3, rel=1e-4
    )


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    ("model", "field", "given"),
    [
        ("merton", "barrier", 88),
        ("kou", "vol", 0.3),
        ("cev", "window", 0.25),
        ("heston", "barrier", 88),
    ],
)
def test_solve_finds_the_input_again(model, field, given):
    trade = under(model, observations=4, window=0.5)
    target = price(*with_terms(*trade, **{field: given})).value
    assert pytest.approx(given, rel=1e-4, abs=1e-4) in solve(*trade, field, target).roots


@pytest.mark.one_of_each("model", "observations", "kind")
@each_style
@pytest.mark.parametrize("kind", ["consecutive", "cumulative", "double_barrier"])
def test_the_law_is_that_of_simulated_triggers(model, observations, kind):
    trade = under(model, kind, observations=observations, spot=88, elapsed=1 / 24, maturity=0.5)
    times = np.array([0.02, 0.1, 0.25, 0.5])
    law = trigger_law(*trade, times)
    triggers = simulate(*trade, paths=10_000, seed=1, steps=50).trigger_times
    assert law.survival == pytest.approx(
        (triggers[:, None] > times + 1e-12).mean(axis=0), abs=0.022
    )
    assert 1 - law.survival[-1] == pytest.approx(trigger_probability(*trade), abs=2 * law.error[-1])


@pytest.mark.exhaustive
@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
@pytest.mark.parametrize("terms", [{}, {"spot": 88, "elapsed": 0.03}, {"watch_from": 0.2}], ids=str)
def test_a_continuous_law_is_that_of_black_scholes_in_the_limit(kind, terms):
    times, plain = [0, 0.06, 0.12, 0.3, 1.5], contract(kind, **terms)
    limit = under("cev", kind, elasticity=1, **terms)
    found, exact = trigger_law(*limit, times), trigger_law(*plain, times)
    assert found.survival == pytest.approx(exact.survival, abs=1e-6)
    assert found.density == pytest.approx(exact.density, rel=1e-4, abs=1e-5)
    assert np.ravel(found.atoms) == pytest.approx(np.ravel(exact.atoms), abs=1e-4)
    assert median_trigger_time(*limit) == pytest.approx(median_trigger_time(*plain), abs=1e-4)


@each_style
def test_a_sample_path_is_one_of_the_simulated(model, observations):
    trade = under(model, observations=observations, watch_from=0.25)
    sample = simulate(*trade, paths=6)
    for index in range(6):
        path = sample_path(*trade, index=index)
        assert path.verdict.trigger_time == pytest.approx(sample.trigger_times[index])
        assert path.prices[-1] == pytest.approx(sample.final_prices[index])
        assert len(path.times) > 380
        assert (np.diff(path.times) >= 0).all()


@pytest.mark.parametrize("observations", [None, 24])
def test_a_path_shows_its_jumps(observations):
    path = sample_path(
        *under("merton", jump_rate=6, jump_mean=-0.3, jump_vol=0, observations=observations)
    )
    times, before, after = path.jumps.T
    falls = np.flatnonzero(np.diff(np.log(path.prices)) < -0.2)
    assert after / before == pytest.approx(np.exp(-0.3))
    assert len(times)
    assert path.times[falls] == pytest.approx(times, abs=1 / 380)
    assert path.prices[falls] == pytest.approx(before)


@pytest.mark.one_of_each
@each_model
def test_other_methods_refuse_and_name_one_that_applies(model):
    outcomes = compare(*under(model, observations=4))
    priced = {name for name, each in outcomes.items() if not isinstance(each, UnsupportedError)}
    assert {"monte_carlo"} < priced <= {"finite_elements", "fourier_series", "monte_carlo"}
    assert all(
        any(name in str(outcomes[other]) for name in priced) for other in outcomes.keys() - priced
    )
    with pytest.raises(UnsupportedError, match="Set exercise to european"):
        price(*under(model, exercise="american", observations=4))
    with pytest.raises(UnsupportedError):
        joint_density(*under(model), [100])


@pytest.mark.parametrize("work", [price, greeks, simulate, sample_path, trigger_probability])
def test_heston_asks_for_fixings(work):
    with pytest.raises(UnsupportedError, match="Give observations"):
        work(*under("heston"))


@pytest.mark.parametrize(
    ("model", "field", "given"),
    [
        ("merton", "jump_rate", -1),
        ("kou", "jump_up", 1),
        ("cev", "elasticity", 1.2),
        ("heston", "correlation", -1.5),
        ("kou", "jump_down", None),
    ],
)
def test_a_parameter_out_of_range_is_named(model, field, given):
    with pytest.raises(InvalidInputError, match=f"{field} is .* Give a value from"):
        under(model, **{field: given})


@pytest.mark.parametrize("start", [contract(), under("kou", vol=0.08), contract(payoff="cash")])
def test_matched_markets_agree_on_the_vanilla_and_not_on_the_smile(start):
    option, market = start
    markets, call = (
        matched_markets(option, market),
        replace(option, payoff="vanilla", right="call", strike=option.strike or 95),
    )
    assert markets[market.model.name] is market
    for name, other in markets.items():
        assert vanilla_price(call, other) == pytest.approx(vanilla_price(call, market), abs=1e-8)
        low, high = implied_vols(option, other, np.array([80.0, 110.0]))
        assert low > high + 0.005 or name == "black_scholes"
