"""Every slider of every kind and model, from end to end."""

import numpy as np
import pytest

from dashboard.app import create_app
from dashboard.components.panel_props import Change, panel_props
from dashboard.settings import Settings
from dashboard.state.inputs import read_boxes
from dashboard.state.link import open_link
from dashboard.state.presets import PRESETS
from pricing import FIELDS, KINDS, price
from tests.dashboard.callbacks import CALLBACKS, answer_in, view_body

MODELS = [*FIELDS["model"].choices][1:]
EACH_KIND = [f"kind={kind}" for kind in KINDS]
DATED = "valuation_date=2026-12-18&expiry=2027-01-18&calendar=NYSE&observations=daily&window=5d"


def moves(state, basis, moved="", steps=2):
    """The key and the state for evenly spread places of each slider, both ends among them."""
    props = panel_props(state, read_boxes(state), Change(moved, True, read_boxes(basis)))
    for id, slider in props.items():
        if (key := id.removeprefix("slider-")) != id:
            low, high, step = (slider[part] for part in ("min", "max", "step"))
            between = low + step * np.unique(np.linspace(0, (high - low) // step, steps).round())
            for place in (low, *between[1:-1].round(10), high):
                yield key, state | {key: f"{place}{props[f'control-{key}']['data-suffix']}"}


CONTRACTS = [
    *(f"{kind}&direction=up" for kind in EACH_KIND),
    *(f"model={model}" for model in MODELS),
]


@pytest.mark.one_of_each
@pytest.mark.parametrize(
    "query",
    [
        *CONTRACTS,
        *(pytest.param(preset.query, marks=pytest.mark.exhaustive) for preset in PRESETS.values()),
    ],
)
def test_every_place_is_a_contract(query):
    basis = open_link(query).state
    assert all(read_boxes(state).contract for _, state in moves(basis, basis, steps=12))


@pytest.mark.one_of_each
@pytest.mark.parametrize("query", CONTRACTS)
def test_so_are_the_ends_of_the_others_from_each_end(query):
    basis = open_link(query).state
    for key, state in moves(basis, basis):
        assert all(read_boxes(further).contract for _, further in moves(state, basis, key))


@pytest.fixture(scope="module")
def client():
    return create_app(Settings(log_level="error")).server.test_client()


@pytest.mark.one_of_each
@pytest.mark.parametrize("query", [*EACH_KIND, DATED])
def test_the_price_page_answers_each_end_of_a_drag_with_no_error(client, query):
    basis = open_link(query).state
    for key, state in moves(basis, basis):
        body = view_body("quote", state, changed=key, slider=True, basis=basis)
        reply, _ = answer_in(client.post(CALLBACKS, json=body).data)
        assert (reply.get("problem"), reply["form"]["valid"]) == (None, True), state


@pytest.mark.one_of_each
@pytest.mark.parametrize("model", MODELS)
def test_each_end_of_a_models_sliders_has_a_price(model):
    basis = open_link(f"model={model}&observations=12").state
    for key, state in moves(basis, basis):
        contract = read_boxes(state).contract
        if key in contract.market.model.usual:
            quote = price(contract.option, contract.market)
            assert 0 <= quote.error < 0.1 * quote.value, state
