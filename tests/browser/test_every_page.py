"""What holds for every page in the registry."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from dashboard.choices import Choice, Toggle
from dashboard.pages import PAGES
from dashboard.presets import PRESETS
from tests.browser.driver import serving, settle

every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.title)

# A figure must have a summary, and either numbers to draw or, in that summary, the reason why not.
_DEFECTS = """() => {
    const shown = (css) => [...document.querySelectorAll(css)].filter((e) => e.checkVisibility());
    const numbers = ({ y = [], z = y }) => Array.from(z, (v) => v?.[0] ?? v).some(Number.isFinite);
    const empty = shown(".figure-card").filter((card) =>
        !card.querySelector("figcaption").textContent || (card.dataset.drawn !== "message"
            && !card.querySelector(".js-plotly-plot")._fullData.some(numbers)));
    return [
        ...empty.map((card) => `empty: ${card.querySelector("h2").textContent}`),
        ...shown("[data-stale]").map((element) => `stale: ${element.id}`),
        ...shown("#app-banner, .status").map((element) => element.textContent),
    ];
}"""

# Everything that a reader sees, but for what depends on how long a calculation took.
_VIEW = """() => ({
    theme: document.documentElement.dataset.theme,
    controls: [...document.querySelectorAll(".control")].filter((c) => c.checkVisibility())
        .map((c) => c.querySelector("[type=text], select, .segments [aria-pressed=true]")?.value
            ?? c.querySelector(".switch").ariaChecked),
    numbers: [...document.querySelectorAll(".stat-value, td.num")]
        .map((element) => element.textContent).filter((text) => !/ m?s$/.test(text)),
    curves: [...document.querySelectorAll(".js-plotly-plot")].filter((p) => p.checkVisibility())
        .map((plot) => plot.data.map(({ name, y, z = y }) => [name, z?.bdata ?? z])),
})"""


@every_page
def test_every_preset_fills_the_page(visit, page):
    tab = visit(page.path)
    for preset in PRESETS:
        tab.select_option("#app-presets", preset, force=True)
        settle(tab)
        assert tab.evaluate(_DEFECTS) == [], preset


@every_page
def test_both_themes_are_accessible_and_nothing_scrolls_sideways(visit, page):
    tab = visit(page.path)
    for theme, width in [("light", 1440), ("dark", 360)]:
        assert tab.get_attribute("html", "data-theme") == theme
        tab.set_viewport_size({"width": width, "height": 900})
        settle(tab)
        found = Axe().run(tab).response["violations"]
        serious = [rule for rule in found if rule["impact"] in ("serious", "critical")]
        assert [(rule["id"], rule["nodes"][0]["html"]) for rule in serious] == []
        assert tab.evaluate("() => document.documentElement.scrollWidth") <= width
        tab.get_by_role("button", name="Dark theme").click()


def test_a_copied_link_gives_the_same_view_in_a_fresh_browser_on_a_new_server(visit, server):
    tab = visit("/?kind=cumulative&vol=0.237", permissions=["clipboard-read", "clipboard-write"])
    tab.get_by_role("button", name="Pin to compare").click()
    tab.select_option("#menu-kind", "consecutive")
    tab.get_by_role("button", name="Dark theme").click()
    views = {}
    for page in PAGES:
        settle(tab)
        tab.get_by_role("navigation").first.get_by_role("link", name=page.title).click()
        settle(tab)
        tab.evaluate("(changes) => lab.set(changes)", _some_other_choice(page))
        settle(tab)
        tab.get_by_role("button", name="Copy link").click()
        link = tab.evaluate("() => navigator.clipboard.readText()")
        views[link.removeprefix(server)] = tab.evaluate(_VIEW)
    assert len(views) == len(PAGES)
    with serving() as restarted:
        for address, view in views.items():
            fresh = visit(address, url=restarted)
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
