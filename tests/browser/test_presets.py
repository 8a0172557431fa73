"""Every preset on each page that shows the panel's contract, at a phone's width."""

import pytest

from dashboard.pages import PAGES
from dashboard.state.presets import PRESETS
from tests.browser.checks import defects
from tests.browser.driver import look_everywhere, settle

_PAGES = [page for page in PAGES if page.panel]
_ADDRESSES = {"/surface": "/surface?style=heat"}  # the labels of a 3D scene cannot be measured


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", _PAGES, ids=lambda page: page.title)
def test_a_preset_fills_the_page_cleanly(visit, hurried, page):
    tab, found = visit(_ADDRESSES.get(page.path, page.path), width=390, url=hurried), {}
    for preset in PRESETS:
        tab.evaluate("(value) => dash_clientside.set_props('app-presets', {value})", preset)
        settle(tab)
        look_everywhere(tab)
        found[preset] = defects(tab, "main")
    assert {preset: listed for preset, listed in found.items() if listed} == {}
