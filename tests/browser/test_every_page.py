"""What holds for every page in the registry."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from dashboard.choices import Choice, Toggle
from dashboard.pages import PAGES
from dashboard.state.presets import CLAUSES, PRESETS
from tests.browser.driver import choose, look_everywhere, serving, settle

# Each clause takes seconds to simulate. tests/dashboard/test_clauses.py draws shorter ones.
_PRESETS = [key for key, preset in PRESETS.items() if preset.group != CLAUSES]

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
        .map((c) => c.querySelector("[type=text], :checked")?.value
            ?? c.querySelector(".dash-dropdown")?.textContent),
    numbers: [...document.querySelectorAll(".stat-value, td.num")]
        .map((element) => element.textContent).filter((text) => !/ m?s$/.test(text)),
    curves: [...document.querySelectorAll(".js-plotly-plot")].filter((p) => p.checkVisibility())
        .map((plot) => plot.data.map(({ name, y, z = y }) => [name, z?.bdata ?? z])),
})"""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.title)
def test_a_page_is_accessible_in_both_themes_and_filled_by_the_presets(visit, page):
    tab = visit(page.path, width=1100, height=500)
    look_everywhere(tab)
    assert _serious_violations(tab) == []

    tab.get_by_role("button", name="Dark theme").click()
    tab.set_viewport_size({"width": 360, "height": 640})
    settle(tab)
    assert tab.get_attribute("html", "data-theme") == "dark"
    assert _serious_violations(tab) == []
    assert tab.evaluate("() => document.documentElement.scrollWidth") <= 360

    tab.set_viewport_size({"width": 900, "height": 500})
    look_everywhere(tab)
    for preset in _PRESETS if page.panel else ["american"]:  # without a panel, none is drawn
        tab.evaluate("(value) => dash_clientside.set_props('app-presets', {value})", preset)
        settle(tab)
        look_everywhere(tab)
        assert tab.evaluate(_DEFECTS) == [], preset


def _serious_violations(tab):
    # A figure is one image with a summary, so its thousands of SVG nodes are not visited.
    found = Axe().run(tab, context={"exclude": [[".plot svg"]]}).response["violations"]
    serious = [rule for rule in found if rule["impact"] in ("serious", "critical")]
    return [(rule["id"], rule["nodes"][0]["html"]) for rule in serious]


def test_a_copied_link_gives_the_same_view_in_a_fresh_browser_on_a_new_server(visit, server):
    tab = visit("/?kind=cumulative&vol=0.237", height=500)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.get_by_role("button", name="Pin to compare").click()
    choose(tab, "kind", "consecutive")
    tab.get_by_role("button", name="Dark theme").click()
    views = {}
    for page in PAGES:
        settle(tab)
        tab.get_by_role("navigation").first.get_by_role("link", name=page.title).click()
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
