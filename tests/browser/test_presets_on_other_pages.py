"""Every preset on each further page that shows the panel's contract, at a phone's width."""

import pytest

from dashboard.pages import PAGES
from tests.browser.checks import defects_of_presets

_ADDRESSES = {"/surface": "/surface?style=heat"}  # the labels of a 3D scene cannot be measured


@pytest.mark.parametrize("page", [p for p in PAGES[1:] if p.panel], ids=lambda page: page.title)
def test_every_preset_fills_the_page_cleanly(visit, hurried, page):
    address = _ADDRESSES.get(page.path, page.path)
    assert defects_of_presets(visit(address, width=390, url=hurried)) == {}
