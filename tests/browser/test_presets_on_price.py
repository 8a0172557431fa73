"""Every preset on the Price page, at a phone's width. It is a file apart, for a second worker."""

from tests.browser.checks import defects_of_presets


def test_every_preset_fills_the_price_page_cleanly(visit, hurried):
    assert defects_of_presets(visit("/", width=390, url=hurried)) == {}
