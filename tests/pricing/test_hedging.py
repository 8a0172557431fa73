import numpy as np
import pytest

from pricing import UnsupportedError, from_record, greeks, price, sample_path, simulate, with_terms
from pricing.analytics import estimate_hedge_seconds, hedges
from tests.pricing.test_drawn_paths import TERMS

CASES = [
    {},
    {"direction": "up", "barrier": 120, "window": 0.05, "dividend": 0.08},
    {"kind": "cumulative", "knock": "in", "right": "put", "elapsed": 0.05},
    {"spot": 92, "rebate": 3, "paid_at": "trigger"},
    {"kind": "hit_max", "barrier2": 85},
    {"observations": 64, "rebate": 2, "watch_from": 0.2},
    {"kind": "rolling", "observations": 64, "window": 0.12, "lookback": 0.25, "paid_at": "trigger"},
    {"kind": "two_sided_max", "direction": None, "barrier": 100, "knock": "in"},
    {"kind": "double_barrier", "direction": None, "barrier2": 125},
]


def contract(**terms):
    return from_record(TERMS | terms)


@pytest.mark.one_of_each
@pytest.mark.parametrize("terms", CASES, ids=str)
def test_the_mean_profit_is_zero_and_the_spread_falls_as_the_hedge_is_set_more_often(terms):
    for hedge in hedges(*contract(**terms), dates=64, paths=200, seed=1):
        spreads = [hedge.spread(count) for count in (4, 16, 64)]
        assert all(abs(each.mean) <= 1.7 * each.error for each in spreads)  # 3.3 standard errors
        rare, often, most = (each.deviation for each in spreads)
        assert rare > often > most


@pytest.mark.exhaustive
def test_the_spread_for_a_vanilla_halves_with_four_times_the_trades():
    own, _ = hedges(*contract(window=2), dates=256, paths=1000, seed=1)
    spreads = np.array([own.spread(count).deviation for count in (16, 64, 256)])
    assert spreads[:-1] / spreads[1:] == pytest.approx(2, rel=0.1)


@pytest.mark.one_of_each
@pytest.mark.parametrize("terms", [*CASES, {"spot": 88, "elapsed": 0.1}], ids=str)
def test_it_starts_from_the_price_and_delta_and_ends_on_the_simulations_payoff(terms):
    trade = contract(**terms)
    own, _ = hedges(*trade, dates=4, paths=20, seed=2)
    assert own.owed[:, 0] == pytest.approx(price(*trade).value)
    assert own.deltas[:, 0] == pytest.approx(greeks(*trade, only=["delta"]).delta, abs=2e-4)
    assert own.owed[:, -1] == pytest.approx(simulate(*trade, paths=20, seed=2).present_values)
    assert own.trades(4).sum(axis=1) == pytest.approx(0)


@pytest.mark.parametrize("kind", ["consecutive", "cumulative"])
def test_a_delta_on_the_way_knows_the_clock(kind):
    trade = contract(kind=kind, spot=91)
    own, _ = hedges(*trade, dates=16, paths=6, seed=4)
    running = 0
    for index, when in enumerate(own.trigger_times):
        (clock,) = sample_path(*trade, seed=4, index=index).verdict.clocks
        for step in np.flatnonzero(own.times < min(when, 1)):
            time, spot = own.times[step], own.prices[index, step]
            elapsed = np.interp(time, clock.times, clock.readings)
            then = with_terms(*trade, spot=spot, maturity=1 - time, elapsed=elapsed)
            assert own.owed[index, step] == pytest.approx(np.exp(-0.05 * time) * price(*then).value)
            running += elapsed > 0
    assert running > 5


@pytest.mark.parametrize(("window", "lookback", "closeness"), [(3, 5, 1e-5), (8, 16, 0.15)])
def test_a_value_on_the_way_knows_the_pattern_of_the_closes(window, lookback, closeness):
    """A long lookback's state is the chain's, which stands for many patterns."""
    clause = {"kind": "rolling", "window": window / 40, "lookback": lookback / 40}
    trade = contract(**clause, observations=40, spot=92)
    own, _ = hedges(*trade, paths=24, seed=4)
    counting = 0
    for index, when in enumerate(own.trigger_times):
        for close in (6, 20) if when > 0.5 else ():
            closes, time = own.prices[index, 1 : close + 1], close / 40
            left = {"maturity": 1 - time, "observations": 40 - close}
            then = price(*with_terms(*trade, spot=closes[-1], recent=closes, **left)).value
            assert own.owed[index, close] == pytest.approx(
                np.exp(-0.05 * time) * then, abs=closeness
            )
            counting += (closes[-lookback:] <= 90).any()
    assert counting >= 3


@pytest.mark.parametrize(
    ("terms", "remedy"),
    [
        ({"kind": "average", "observations": 12}, "Count closes"),
        ({"exercise": "american"}, "Use European"),
        ({"watch_from": 0.1}, "Give it fixings"),
    ],
)
def test_a_contract_with_no_quick_delta_is_refused_with_the_remedy(terms, remedy):
    with pytest.raises(UnsupportedError, match=remedy):
        estimate_hedge_seconds(*contract(**terms), dates=4, paths=1)
