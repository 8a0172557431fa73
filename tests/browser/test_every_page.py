"""What holds for every page in the registry."""

import pytest

from dashboard.choices import Choice, Toggle
from dashboard.pages import PAGES
from dashboard.state.instruments import OPTION
from tests.browser.checks import defects, violations
from tests.browser.driver import look_everywhere, serving, settle

_FIRST_PLOT = """() => [...document.querySelectorAll(".plot")]
    .find((plot) => plot.checkVisibility())?.getBoundingClientRect()"""

# Everything that a reader sees, but for what depends on how long a calculation took.
_VIEW = """() => ({
    theme: document.documentElement.dataset.theme,
    controls: [...document.querySelectorAll(".control")].filter((c) => !c.closest("[hidden]"))
        .map((c) => c.querySelector("[type=text], :checked")?.value
            ?? c.querySelector(".dash-dropdown")?.textContent),
    numbers: [...document.querySelectorAll(".stat-value, td.num")]
        .map((element) => element.textContent).filter((text) => !/ m?s$/.test(text)),
    curves: [...document.querySelectorAll(".js-plotly-plot")].filter((p) => p.checkVisibility())
        .map((plot) => plot.data.map(({ name, y, z = y }) => [name, z?.bdata ?? z])),
})"""


@pytest.fixture(scope="module")
def another(browser):
    """A second server, which knows nothing of what the first has been asked."""
    with serving(application="tests.browser.hurried:server") as url:
        yield url


@pytest.mark.exhaustive
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.title)
def test_a_page_fills_a_projector_and_its_link_gives_a_phone_the_same_view(
    visit, hurried, another, page
):
    pin = "kind%3Dcumulative" if page.instrument is OPTION else "call_barrier%3D1.5"
    query = f"present=1&vol=0.237&pin={pin}"
    tab = visit(f"{page.path}?{query}", width=1280, height=720, url=hurried)
    if plot := tab.evaluate(_FIRST_PLOT):
        assert plot["height"] >= 400
        assert 0 < plot["top"] < plot["bottom"] <= 720
    assert violations(tab) == []  # while the cards below still wait to be seen

    tab.keyboard.press("Escape")
    tab.evaluate("(changes) => lab.set(changes)", _some_other_choice(page))
    settle(tab)
    look_everywhere(tab)
    assert defects(tab) == []

    view = tab.evaluate(_VIEW)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.get_by_role("button", name="Dark theme").click()
    tab.get_by_role("button", name="Copy link").click()
    tab.wait_for_selector("#app-toast:text-is('Link copied')")
    link = tab.evaluate("() => navigator.clipboard.readText()")
    phone = visit(
        link.removeprefix(hurried),
        width=360,
        url=another if page.choices or page.panel else hurried,
    )
    look_everywhere(phone)
    assert phone.evaluate(_VIEW) == view | {"theme": "dark"}
    assert defects(phone) == []


@pytest.mark.exhaustive
def test_the_check_sees_labels_that_overlap_or_are_cut_off(visit):
    tab = visit("/learn")
    labels = [{"x": x, "y": 85, "text": f"Label {x}", "showarrow": False} for x in (30, 31, 60)]
    labels[-1] |= {"xanchor": "left"}
    plot = tab.locator("#spike-figure .js-plotly-plot")
    plot.evaluate("(plot, annotations) => Plotly.relayout(plot, {annotations})", labels)
    found = set(defects(tab, "#spike"))
    assert "overlap in spike-figure: Label 31 and Label 30" in found
    assert "cut off in spike-figure: Label 60" in found


def _some_other_choice(page):
    for choice in reversed(page.choices):
        if isinstance(choice, Choice):
            return {choice.key: next(v for v in choice.options if v != choice.default_text)}
        if isinstance(choice, Toggle):
            return {choice.key: str(int(not choice.default))}
    return {}
