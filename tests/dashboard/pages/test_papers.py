import json
from urllib.parse import parse_qsl, urlsplit

import pytest
from dash import Dash, dcc
from plotly.utils import PlotlyJSONEncoder

from dashboard.callbacks.figures import figure_ids
from dashboard.pages.papers import page
from dashboard.state.contract import read_contract
from pricing import price, trigger_probability
from tests.dashboard.reading import find_all, text_of
from tests.dashboard.views import run_view


def links(component):
    """Each link's number, with the contract that it opens."""
    for link in find_all(component, dcc.Link):
        contract = read_contract(dict(parse_qsl(urlsplit(link.href).query))).contract
        yield float(text_of(link)), (contract.option, contract.market)


@pytest.mark.parametrize(
    ("view", "table", "count"), [("tables", "table-2", 24), ("table_4_1", "table-4-1", 10)]
)
def test_each_computed_price_opens_its_contract(view, table, count):
    found = list(links(run_view(page, view)[table]))
    assert len(found) == count
    for shown, trade in found:
        assert price(*trade).value == pytest.approx(shown, abs=5e-5)


def test_each_survival_opens_a_contract_with_that_chance():
    found = list(links(run_view(page, "tables")["table-1"]))
    assert len(found) == 36
    for shown, trade in found:
        assert 1 - trigger_probability(*trade) == pytest.approx(shown, abs=5e-7)


def test_the_large_differences_are_marked():
    text = json.dumps(run_view(page, "tables")["table-2"], cls=PlotlyJSONEncoder)
    assert text.count("marked") == 19


@pytest.mark.exhaustive
def test_the_views_draw_every_figure():
    updates = {}
    for name, view in page.views.items():
        for step in range(view.steps):
            updates |= run_view(page, name, step=step)
    Dash(__name__)
    figures = list(figure_ids(page.layout()))
    assert len(figures) == 9
    assert all(updates[id]["data"] for id in figures)
