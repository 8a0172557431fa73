"""Every preset on each further page that shows the panel's contract, at a phone's width."""

import pytest

from dashboard.pages import PAGES
from tests.browser.checks import defects_of_presets


@pytest.mark.parametrize("page", [p for p in PAGES[1:] if p.panel], ids=lambda page: page.title)
def test_every_preset_fills_the_page_cleanly(visit, page):
    assert defects_of_presets(visit(page.path, width=390)) == {}
