import numpy as np
import pytest

from pricing import (
    InvalidInputError,
    UnsupportedError,
    joint_density,
    price,
    simulate,
    trigger_law,
    trigger_probability,
)
from pricing.papers.reference import reference_rows
from tests.contracts import CONTINUOUS_KINDS, contract, random_terms

RUNNING = {"spot": 87, "window": 0.15, "elapsed": 0.04}
TIMES = np.arange(1, 9) / 8


@pytest.mark.parametrize(("kind", "column"), [("consecutive", "one"), ("two_sided_min", "two")])
def test_survival_of_standard_brownian_motion(kind, column):
    rows = reference_rows("survival")
    standard = contract(kind, spot=90, window=1, vol=1, rate=0.5)
    law = trigger_law(*standard, [float(row["t"]) for row in rows])
    assert law.survival == pytest.approx([float(row[f"{column}_sided"]) for row in rows], abs=1e-9)


@pytest.mark.one_of_each
@pytest.mark.parametrize("terms", [{}, RUNNING], ids=["fresh", "running"])
@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_survival_against_simulation_and_density_against_survival(kind, terms):
    trade = contract(kind, **terms)
    law = trigger_law(*trade, TIMES)
    times = simulate(*trade, paths=20_000, steps=32).trigger_times
    assert law.survival == pytest.approx([(times > t).mean() for t in TIMES], abs=4 * 0.5 / 141)
    earlier, later = (trigger_law(*trade, TIMES + shift).survival for shift in (-1e-6, 1e-6))
    assert law.density == pytest.approx((earlier - later) / 2e-6, abs=2e-3 * law.density.max())


@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_the_atom_of_a_running_clock(kind):
    trade = contract(kind, **RUNNING)
    atoms = trigger_law(*trade, [1.0]).atoms
    times = simulate(*trade, paths=20_000, steps=4, horizon=0.11 * 4).trigger_times
    assert [time for time, _ in atoms] == pytest.approx([0.11] * (kind != "two_sided_max"))
    assert sum(mass for _, mass in atoms) == pytest.approx(
        (np.abs(times - 0.11) < 1e-9).mean(), abs=4 * 0.5 / 141
    )


def test_a_trigger_already_past_is_an_atom_at_zero():
    law = trigger_law(*contract(spot=85, elapsed=1), [0, 1])
    assert law.atoms == ((0.0, 1.0),)
    assert not law.survival.any()
    assert not law.density.any()


@pytest.mark.parametrize("kind", CONTINUOUS_KINDS)
def test_chances_over_the_whole_range(kind):
    chance = trigger_probability(*contract(kind, **random_terms(kind, "down", count=100, seed=9)))
    assert np.all((chance >= 0) & (chance <= 1))
    assert np.ptp(chance) > 0.9


@pytest.mark.one_of_each
@pytest.mark.parametrize("kind", ["hit_min", "hit_max", "double_barrier"])
def test_the_joint_density_prices_the_option_and_matches_simulation(kind):
    option, market = contract(kind, knock="in", **RUNNING)
    edges = np.linspace(100, 400, 3001)
    prices = (edges[1:] + edges[:-1]) / 2
    mass = joint_density(option, market, prices) * np.diff(edges)
    assert np.exp(-0.1) * mass @ (prices - 100) == pytest.approx(price(option, market).value, 1e-4)
    sample = simulate(option, market, paths=20_000, steps=32)
    seen = np.isfinite(sample.trigger_times) & (sample.final_prices > 100)
    assert mass.sum() == pytest.approx(seen.mean(), abs=4 * 0.5 / 141)


def test_refusals():
    with pytest.raises(UnsupportedError, match="continuous clock"):
        joint_density(*contract(observations=52), [100])
    with pytest.raises(InvalidInputError, match="times"):
        trigger_law(*contract(), [-1])
    with pytest.raises(InvalidInputError, match="one trade"):
        trigger_law(*contract(spot=np.array([90.0, 95.0])), [1])
