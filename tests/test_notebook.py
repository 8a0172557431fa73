"""Results as tables, the pages' figures without a server, and the example notebook."""

from dataclasses import replace
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient

import pricing as pl
from dashboard import plots
from tests.pricing.book.books import PRICE, RECORD

OPTION, MARKET = pl.parse_record(RECORD)
BOND = pl.Convertible(conversion_price=90, maturity=0.5, call_window="3 of 5", call_barrier=1.3)
CLAUSE = pl.Rolling(direction="up", barrier=11, window=pl.closes(2), lookback=pl.closes(3))
CLOSES = pd.Series([10, 11.5, 10.5, 12, 9], pd.bdate_range("2025-03-03", periods=5))


@pytest.mark.parametrize(
    ("result", "rows", "says"),
    [
        (lambda: pl.price(OPTION, MARKET), 1, "10.36845"),
        (
            lambda: pl.price(OPTION, replace(MARKET, spot=[[90], [95]], vol=[0.2, 0.25])),
            4,
            "10.36845",
        ),
        (lambda: pl.price(OPTION, MARKET, "implied_barrier"), 1, "implied_barrier"),
        (lambda: pl.greeks(OPTION, MARKET, only=["delta", "vega"]), 2, "0.7646838"),
        (lambda: pl.trigger_law(OPTION, MARKET, [0.1, 0.5]), 2, "0.6645023"),
        (lambda: pl.trigger_timing(OPTION, MARKET), 1, "0.46835"),
        (lambda: pl.replay(CLAUSE, CLOSES), 5, "It triggered on 2025-03-06"),
        (lambda: pl.compare(OPTION, MARKET), len(pl.METHODS), "No price from occupation"),
        (lambda: pl.bond_value(BOND, MARKET), 8, "bond_floor"),
        (lambda: pl.term_values(BOND, MARKET), 5, "conversion"),
        (lambda: pl.endings(BOND, MARKET), 127, "redemption"),
        (lambda: pl.standings(BOND, MARKET), 1, "117"),
    ],
)
def test_a_result_prints_displays_and_becomes_a_frame(result, rows, says):
    found = result()
    assert len(found.to_frame()) == rows
    assert says in str(found)
    assert says in found._repr_html_()


def test_a_frame_has_every_digit_and_a_comparison_is_still_a_dict():
    found = pl.compare(OPTION, MARKET)
    assert isinstance(found, dict)
    assert found.to_frame()["value"]["laplace"] == found["laplace"].value
    assert found.to_frame()["reason"]["occupation"] == str(found["occupation"])


def test_a_note_is_text_in_a_notebook():
    assert "<script>" not in pl.Quote(1.0, 0.0, "<script>", 0.0, ("<script>",))._repr_html_()


def points(figure, name):
    trace = next(trace for trace in figure.data if trace.name == name)
    return np.array(trace.x), np.array(trace.y)


@pytest.mark.parametrize(
    ("term", "in_one"), [("spot", 1), ("window", 252), ("strike", 1), ("rate", 100)]
)
def test_a_curve_is_the_price_against_any_term(term, in_one):
    x, y = points(plots.price_curve(OPTION, MARKET, term), "This option")
    assert y == pytest.approx(pl.price(*pl.with_terms(OPTION, MARKET, **{term: x / in_one})).value)
    assert np.isclose(y, PRICE).any()


def test_the_other_figures_hold_the_packages_numbers_in_plain_colours():
    figures = surface, density, bond, history = (
        plots.surface(OPTION, MARKET, "spot", "strike"),
        plots.trigger_density(OPTION, MARKET),
        plots.bond_curve(BOND, MARKET),
        plots.history(CLAUSE, CLOSES),
    )
    grid = surface.data[0]
    at = pl.with_terms(OPTION, MARKET, spot=grid.x[9], strike=grid.y[3])
    assert grid.z[3][9] == pytest.approx(pl.price(*at).value)
    times, values = density.data[0].x[50:60], density.data[0].y[50:60]
    assert values == pytest.approx(pl.trigger_law(OPTION, MARKET, times).density)
    spots, values = points(bond, "This bond")
    assert values == pytest.approx(pl.price(BOND, replace(MARKET, spot=spots)).value)
    assert list(points(history, "Trigger")[0]) == ["2025-03-06"]
    assert not any("var(" in figure.to_json() for figure in figures)


def test_a_figure_that_cannot_be_drawn_says_why():
    with pytest.raises(pl.InvalidInputError, match="against is 'colour'"):
        plots.price_curve(OPTION, MARKET, "colour")
    with pytest.raises(pl.InvalidInputError, match="no dates"):
        plots.history(CLAUSE, CLOSES.reset_index(drop=True))


@pytest.mark.exhaustive
def test_the_example_notebook_runs():
    notebook = nbformat.read(Path(__file__).parents[1] / "examples" / "paper_to_bond.ipynb", 4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output for output in outputs if output.output_type == "stream"] == []
    shown = [output.data for output in outputs]
    assert "10.36845" in shown[0]["text/html"]
    assert sum("application/vnd.plotly.v1+json" in each for each in shown) == 3
