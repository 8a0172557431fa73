"""Every preset on each page that shows the panel's contract, at a phone's width.

An ordinary run shares the presets out among the pages, so that it sees each page and each preset.
`make test-all` tries every pair.
"""

import pytest

from dashboard.pages import PAGES
from dashboard.state.presets import PRESETS
from tests.browser.checks import defects
from tests.browser.driver import look_everywhere, settle

_PAGES = [page for page in PAGES if page.panel]
_ADDRESSES = {"/surface": "/surface?style=heat"}  # the labels of a 3D scene cannot be measured


def _cases():
    for at, page in enumerate(_PAGES):
        own = list(PRESETS)[at :: len(_PAGES)]
        rest = [preset for preset in PRESETS if preset not in own]
        yield pytest.param(page, own, id=page.title)
        yield pytest.param(page, rest, id=f"{page.title}-rest", marks=pytest.mark.exhaustive)


@pytest.mark.parametrize(("page", "presets"), list(_cases()))
def test_a_preset_fills_the_page_cleanly(visit, hurried, page, presets):
    tab, found = visit(_ADDRESSES.get(page.path, page.path), width=390, url=hurried), {}
    for preset in presets:
        tab.evaluate("(value) => dash_clientside.set_props('app-presets', {value})", preset)
        settle(tab)
        look_everywhere(tab)
        found[preset] = defects(tab, "main")
    assert {preset: listed for preset, listed in found.items() if listed} == {}
