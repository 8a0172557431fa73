"""Every preset on the Price page. test_presets_explored.py has the other pages."""

from tests.browser.checks import defects_of_presets


def test_every_preset_fills_the_price_page_cleanly(visit):
    assert defects_of_presets(visit("/", width=390)) == {}
