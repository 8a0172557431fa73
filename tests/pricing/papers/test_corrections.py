"""The claims of docs/corrections.md and of the Papers page."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from pricing import price, recursion_terms, single, standard_law, standard_tail, tail_rate
from pricing.black_scholes import vanilla
from pricing.methods.renewal.scaled_trade import ScaledTrade
from pricing.papers import dassios_lim, tung
from pricing.papers.prices import furthest, printed_prices, second_opinions
from tests.reference import BY_ID

TEXT = (Path(__file__).parents[3] / "docs" / "corrections.md").read_text(encoding="utf-8")
TABLE_2 = "Dassios-Lim Table 2"


def stated(value):
    return f"{value:.6f}".replace("-", "−") in TEXT


def largest_gap(entries):
    return max(abs(entry.gap) for entry in entries)


def test_the_counts():
    assert len(printed_prices()) == 48
    assert sum(entry.differs for entry in printed_prices()) == 32
    assert sum(entry.differs for entry in printed_prices(TABLE_2)) == 19


def test_each_row_of_prices_in_the_page_is_an_entry():
    rows = re.findall(r"^\|[^|]+\|[^|]+\| ([\d.]+) \| ([\d.]+) \| ([\d.]+) \|$", TEXT, re.MULTILINE)
    known = {(e.published, round(e.computed, 6), round(e.vanilla, 6)) for e in printed_prices()}
    prices = [tuple(map(float, row)) for row in rows if float(row[0]) > 1]
    assert len(prices) == 7
    assert set(prices) <= known


def test_table_1():
    two, one = dassios_lim.table_1(True), dassios_lim.table_1(False)
    assert [two.computed[1], one.computed[1]] == pytest.approx([1 - 2 / np.pi, 1 - 1 / np.pi])
    assert all(stated(column.computed[at]) for column in (one, two) for at in (1, -1))
    assert (round(two.gaps.min(), 3), round(two.gaps.max(), 3)) == (0.002, 0.006)
    assert one.gaps.min() > 0
    assert round(one.gaps.max(), 5) == 0.00011
    assert max(one.disagreement, two.disagreement) < 1e-10


def test_the_midpoint_rule_gives_the_printed_two_sided_column():
    printed = dassios_lim.table_1(True).published
    assert np.round(dassios_lim.table_1_by_midpoints(), 6).tolist() == printed.tolist()


def test_table_2():
    entries = printed_prices(TABLE_2)
    assert round(largest_gap(entries), 2) == 0.28
    assert [e.market.spot for e in entries if e.published > e.vanilla] == [88] * 4
    assert all(e.computed == pytest.approx(e.vanilla, rel=2.1e-3) for e in entries)
    for entry in entries:
        for method in ("recursion", "asymptotic"):
            found = price(entry.option, entry.market, method).value
            assert found == pytest.approx(entry.computed, abs=2e-6)


def test_remark_5_1():
    assert stated(standard_law(1.5, two_sided=True).density)
    assert stated(1 / (np.pi * np.sqrt(1.5)))
    assert stated(recursion_terms(4, 3, two_sided=True)[2])
    assert stated((2 - 4 * np.arctan(3**-0.5) / np.sqrt(3)) / np.pi**2)
    rate, b = tail_rate(), 0.5
    weight = quad(lambda s: np.exp(rate * s - b * b / (2 * s)) * b / s**1.5, 0, 1)[0]
    tail = np.sqrt(2 / np.pi) * rate * np.exp(-rate * 10) * weight
    assert standard_law(10, two_sided=True, start=b).density == pytest.approx(tail, rel=1e-8)


def test_the_tail_takes_over_by_the_fourth_window():
    times = np.linspace(4, 20, 200)
    law, tail = (each(times, two_sided=True) for each in (standard_law, standard_tail))
    assert law.survival == pytest.approx(tail.survival, abs=2e-7)


def test_section_6_2_needs_its_drift_and_discount():
    row = BY_ID["R020"]
    t = single(row.option, row.market)
    b, m = t.distance(t.barrier), t.drift
    after_a_visit = row.expected - t.spot * ScaledTrade.of(t).unbroken_excursion()[0]

    def knock_out(weight):
        def integrand(s):
            call = vanilla(t.changed(spot=t.barrier, maturity=t.maturity - s))
            return weight(s) * b * np.exp(-b * b / (2 * s)) / np.sqrt(2 * np.pi * s**3) * call

        return quad(integrand, 0, t.window)[0] - after_a_visit

    mended = knock_out(lambda s: np.exp(m * b - (t.rate + m * m / 2) * s))
    assert mended == pytest.approx(printed_prices(TABLE_2)[19].vanilla - row.expected, abs=1e-8)
    assert stated(mended)
    assert stated(knock_out(lambda s: 1))


def test_tungs_simulations():
    simulated = [entry for entry in printed_prices("Tung") if entry.method == "simulation"]
    consecutive = [entry for entry in simulated if entry.option.trigger.kind == "consecutive"]
    assert len(consecutive) == 7
    assert all(e.gap > 0 and abs(e.published / e.vanilla - 1) < 0.011 for e in consecutive)
    assert round(largest_gap(consecutive), 2) == 0.15
    assert largest_gap(set(simulated) - set(consecutive)) < 0.026


def test_tungs_tree_gives_the_printed_values_but_at_one_volatility():
    entries = tung.table_entries("tree")
    gaps = tung.tree_prices(tung.table_trees()) - [entry.published for entry in entries]
    assert (np.abs(gaps) > 1e-3).tolist() == [entry.market.vol == 0.3 for entry in entries]
    assert round(largest_gap(entries), 2) == 0.04


def test_tungs_tree_errs_like_one_over_the_root_of_its_steps():
    steps, runs = tung.figure_trees("4.6")
    errors = tung.figure_entry("4.6").computed - tung.tree_prices(runs["tung"])
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(-0.5, abs=0.1)


@pytest.mark.one_of_each
@pytest.mark.parametrize("figure", ["4.1", "4.2"])
def test_the_adjusted_tree_runs_between_its_roundings_and_below_the_exact_price(figure):
    up, adjusted, down = map(tung.tree_prices, tung.figure_trees(figure)[1].values())
    assert (down <= adjusted + 1e-12).all()
    assert (adjusted <= up + 1e-12).all()
    assert up.max() < tung.figure_entry(figure).computed


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    ("source", "kind"),
    [(TABLE_2, "two_sided_min"), ("Tung Table", "cumulative"), ("Tung Table", "consecutive")],
)
def test_the_methods_agree_with_each_other_and_not_with_the_page(source, kind):
    entry = furthest(source, kind)
    best, *others = second_opinions(entry)
    assert len(others) >= 3
    for quote in others:
        assert quote.value == pytest.approx(best.value, abs=2 * quote.error + best.error + 1e-8)
        assert abs(entry.published - quote.value) > 10 * quote.error
