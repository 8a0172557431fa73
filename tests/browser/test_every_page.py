"""What holds for every page in the registry."""

import pytest

from dashboard.choices import Choice, Toggle
from dashboard.pages import PAGES
from tests.browser.checks import defects
from tests.browser.driver import choose, go_to, look_everywhere, serving, settle

_FIRST_PLOT = """() => [...document.querySelectorAll(".plot")]
    .find((plot) => plot.checkVisibility())?.getBoundingClientRect()"""

# Everything that a reader sees, but for what depends on how long a calculation took.
_VIEW = """() => ({
    theme: document.documentElement.dataset.theme,
    controls: [...document.querySelectorAll(".control")].filter((c) => c.checkVisibility())
        .map((c) => c.querySelector("[type=text], :checked")?.value
            ?? c.querySelector(".dash-dropdown")?.textContent),
    numbers: [...document.querySelectorAll(".stat-value, td.num")]
        .map((element) => element.textContent).filter((text) => !/ m?s$/.test(text)),
    curves: [...document.querySelectorAll(".js-plotly-plot")].filter((p) => p.checkVisibility())
        .map((plot) => plot.data.map(({ name, y, z = y }) => [name, z?.bdata ?? z])),
})"""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.title)
def test_a_page_fills_a_projector_and_is_clean_in_both_themes(visit, page):
    tab = visit(f"{page.path}?present=1", width=1280, height=720)
    if plot := tab.evaluate(_FIRST_PLOT):
        assert plot["height"] >= 400
        assert 0 < plot["top"] < plot["bottom"] <= 720

    tab.keyboard.press("Escape")
    look_everywhere(tab)
    assert defects(tab) == []

    tab.get_by_role("button", name="Dark theme").click()
    tab.set_viewport_size({"width": 360, "height": tab.viewport_size["height"]})
    settle(tab)
    look_everywhere(tab)
    assert tab.get_attribute("html", "data-theme") == "dark"
    assert defects(tab) == []


def test_a_copied_link_gives_the_same_view_in_a_fresh_browser_on_a_new_server(visit, server):
    tab = visit("/?kind=cumulative&vol=0.237", height=500)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.get_by_role("button", name="Pin to compare").click()
    choose(tab, "kind", "consecutive")
    tab.get_by_role("button", name="Dark theme").click()
    views = {}
    for page in PAGES:
        settle(tab)
        go_to(tab, page.title)
        settle(tab)
        tab.evaluate("(changes) => lab.set(changes)", _some_other_choice(page))
        settle(tab)
        look_everywhere(tab)
        tab.get_by_role("button", name="Copy link").click()
        settle(tab)
        link = tab.evaluate("() => navigator.clipboard.readText()")
        views[link.removeprefix(server)] = tab.evaluate(_VIEW)
    assert len(views) == len(PAGES)
    with serving() as restarted:
        fresh = visit("/nowhere", url=restarted, height=500)
        for address, view in views.items():
            fresh.goto(restarted + address)
            settle(fresh)
            look_everywhere(fresh)
            assert not fresh.is_visible("#app-notice")
            assert fresh.evaluate(_VIEW) == view, address
        fresh.close()


def _some_other_choice(page):
    for choice in reversed(page.choices):
        if isinstance(choice, Choice):
            return {choice.key: next(v for v in choice.options if v != choice.default_text)}
        if isinstance(choice, Toggle):
            return {choice.key: str(int(not choice.default))}
    return {}
