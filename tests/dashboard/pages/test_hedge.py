import json
import re

import numpy as np
import pytest

from dashboard.pages.hedge import page
from dashboard.pages.hedge.figures import spread_figure
from dashboard.state.link import open_link
from dashboard.state.presets import PRESETS
from pricing.analytics import Spread
from tests.dashboard.test_price_and_surface import numbers
from tests.dashboard.views import run_view


def test_the_caption_and_the_commentary_are_read_from_what_is_drawn():
    updates = run_view(page, "replay", rebalance="16")
    figure, script = updates["hedge-figure"], updates["hedge-script"]["data"]
    ends = {t["name"]: numbers(t["y"])[-1] for t in figure["data"] if t.get("yaxis") == "y3"}
    said = re.findall(r"(gains|loses) (\d+\.\d+)", figure["summary"])
    signed = [float(size) * (1 if verb == "gains" else -1) for verb, size in said]
    assert signed == pytest.approx([ends["This option"], ends["Plain barrier"]], abs=0.005)
    assert script["commentary"][0].startswith("Price 95.00: this option buys 0.7")


@pytest.mark.parametrize(
    ("preset", "ending"),
    [("fx", "shares."), ("example", "is a trigger."), ("running", "from the start.")],
)
def test_the_caption_speaks_only_of_triggers_that_are_drawn(preset, ending):
    state = open_link(PRESETS[preset].query).state | {"seed": "124"}
    figure = run_view(page, "replay", **state)["hedge-figure"]
    assert figure["summary"].endswith(ending)
    assert ("breaks even" in figure["summary"]) == (preset == "running")


def test_a_spread_that_does_not_fall_is_explained():
    def said(*pairs):
        found = [
            {n: Spread(np.zeros(50), 0, 0, d) for n, d in zip((4, 16), pair, strict=True)}
            for pair in pairs
        ]
        return spread_figure(found)["summary"]

    assert said((2, 1), (0, 0)).endswith("stays at 0 for the plain barrier.")
    assert said((2, 1), (1, 2)).endswith("On 50 paths, a rise can be chance.")


@pytest.mark.one_of_each
@pytest.mark.parametrize("preset", PRESETS)
def test_every_preset_is_hedged_or_leads_to_a_contract_that_is(preset):
    updates = run_view(page, "replay", **open_link(PRESETS[preset].query).state)
    assert bool(updates["hedge-refusal"]) == (preset in ("share-award", "american"))
    if offer := updates["hedge-refusal"]:
        _, why, _, link = offer
        assert "no quick method" in why.children
        updates = run_view(page, "replay", **open_link(link.href.partition("?")[2]).state)
    assert len(updates["hedge-figure"]["data"]) >= 5
    json.dumps(updates, allow_nan=False)
