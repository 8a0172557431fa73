"""Dragging a line, drawing a path and replaying a hedge: by mouse, by touch and by keyboard."""

import re
from pathlib import Path

import pytest

from tests.browser.checks import violations
from tests.browser.driver import (
    PHONE,
    choose,
    linked,
    look_at,
    settle,
    shown_price,
    slow_down,
    stroke,
    type_into,
    wait_until,
)

_PLACES = """([id, points]) => {
    const plot = lab.byId(id).querySelector(".js-plotly-plot");
    const { left, top, width, height } = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const share = (value, { range: [low, high] }) => (value - low) / (high - low);
    const { xaxis, yaxis } = plot.layout;
    return points.map(([x, y]) =>
        [left + width * share(x, xaxis), top + height * (1 - share(y, yaxis))]);
}"""
_LINE = """(name) => document.querySelector("#price-figure .js-plotly-plot")
    .layout.shapes.find((shape) => shape.name === name).x0"""
each_pointer = pytest.mark.parametrize("device", [{}, PHONE], ids=["mouse", "touch"])


def trace(tab, figure, *points):
    """Press, move through points of a figure's own axes, and let go."""
    stroke(tab, *tab.evaluate(_PLACES, [figure, points]))
    settle(tab)


@pytest.mark.exhaustive
@each_pointer
def test_a_dragged_line_gives_the_price_of_the_same_value_typed(visit, device):
    tab = visit("/", **device)
    moves = {"barrier": (90, 82), "strike": (100, 108), "spot": (95, 91)}
    for key, (start, end) in moves.items():
        trace(tab, "price-figure", (start, 15), (end, 16))
        assert float(linked(tab)[key]) == tab.evaluate(_LINE, key) == pytest.approx(end, abs=1)
    dragged, values = shown_price(tab), linked(tab)
    assert tab.evaluate("() => scrollY") == 0

    tab.evaluate("() => lab.reset()")
    settle(tab)
    for key in moves:
        type_into(tab, key, values[key])
    assert (shown_price(tab), linked(tab)) == (dragged, values)

    choose(tab, "against", "window")
    trace(tab, "price-figure", (21, 5), (63, 5))
    assert 252 * float(linked(tab)["window"]) == pytest.approx(63, abs=2)
    assert linked(tab)["against"] == "window"


@pytest.mark.exhaustive
def test_the_arrow_keys_choose_a_line_and_move_it(visit):
    tab = visit("/")
    tab.focus("#price-figure-card .plot")
    for key in ("ArrowLeft", "ArrowDown", "ArrowRight", "ArrowDown", "ArrowLeft"):
        tab.keyboard.press(key)
        settle(tab)
    assert linked(tab).items() >= {"barrier": "89.5", "strike": "100.5", "spot": "94.5"}.items()
    assert "spot" in tab.text_content("#app-toast")


@pytest.mark.exhaustive
@each_pointer
def test_a_drawn_path_fills_the_clock_and_is_in_the_link(visit, server, device):
    tab = visit("/paths", **device)
    choose(tab, "path", "drawn")
    look_at(tab, "#path-figure")
    trace(tab, "path-figure", (5, 95), (40, 82), (100, 82), (140, 112), (245, 112))
    wait_until(tab, "() => lab.byId('path-figure-says').textContent.includes('is knocked out')")
    wait_until(tab, "() => !lab.dragging")
    trace(tab, "path-figure", (5, 96), (80, 99), (150, 112))
    wait_until(tab, "() => lab.byId('path-figure-says').textContent.includes('never knocked out')")
    said, link = tab.text_content("#path-figure-says"), tab.evaluate("() => lab.link()")
    assert float(said.rstrip(".").split()[-1]) == pytest.approx(12, abs=1)
    tab.goto(link)
    settle(tab)
    assert tab.text_content("#path-figure-says") == said


@pytest.mark.exhaustive
def test_a_thousand_more_come_at_a_tap(visit):
    tab = visit("/paths", **PHONE)
    tab.get_by_role("button", name="A thousand more").tap()
    look_at(tab, "#cloud-figure")
    assert tab.text_content("#cloud-figure-says").startswith("1,010 paths.")


@pytest.mark.exhaustive
def test_a_path_is_typed_and_a_thousand_more_come_by_keyboard(visit):
    tab = visit("/paths?path=drawn")
    type_into(tab, "points", "10:90 20:80 60:80 100:120")
    assert "The clock is full on day 31" in tab.text_content("#path-figure-says")
    type_into(tab, "points", "20:85 10:90")
    assert "in order of day" in tab.text_content("#message-points")
    tab.get_by_role("button", name="Clear").press("Enter")
    tab.get_by_role("button", name="A thousand more").press("Enter")
    look_at(tab, "#cloud-figure")
    assert tab.text_content("#cloud-figure-says").startswith("1,010 paths. Pays: 454.")


@pytest.mark.one_of_each
@pytest.mark.parametrize("how", ["click", "tap", "press"])
def test_a_hedge_is_replayed(visit, how):
    tab = visit("/hedge", **(PHONE if how == "tap" else {}))

    def use(selector, key="Enter"):
        getattr(tab.locator(selector), how)(*[key] * (how == "press"))

    first = tab.text_content("#hedge-figure-says")
    use("#choice-rebalance input[value='4']", "Space")
    settle(tab)
    assert tab.text_content("#hedge-figure-says") != first
    slow_down(tab, "hedge-play")
    use("#hedge-play")
    wait_until(tab, "() => lab.byId('hedge-commentary').checkVisibility()")
    use("#hedge-play")
    told = tab.text_content("#hedge-commentary")
    assert re.search("option (buys|sells) .* barrier (buys|sells)", told)
    named = tab.locator("#hedge-figure .legendtext").all_text_contents()
    assert named == ["This option", "Plain barrier"]
    use("#hedge-player [data-add]")
    wait_until(tab, "() => lab.byId('hedge-title').textContent.endsWith('path 11')")


@pytest.mark.exhaustive
def test_the_menu_the_qr_code_and_a_picture_with_its_terms(visit):
    tab = visit("/?vol=0.3&against=vol")
    tab.get_by_role("button", name="Explore").press("Enter")
    assert tab.is_visible("nav a:text-is('Hedge')")
    tab.keyboard.press("Escape")
    assert not tab.is_visible("nav a:text-is('Hedge')")

    tab.get_by_role("button", name="QR code").click()
    tab.wait_for_selector("#app-qr img")
    assert "Phones cannot reach" in tab.inner_text("#app-qr")
    tab.get_by_role("button", name="Close").click()
    assert not tab.is_visible("#app-qr")

    with tab.expect_download() as started:
        tab.get_by_role("button", name="SVG").first.click()
    picture = Path(started.value.path()).read_text("utf-8")
    for text in ("Price against volatility", "A call struck at 100", "σ 30%", "This option"):
        assert text in picture
    assert "Drag" not in picture

    tab.click("#choice-against")
    tab.wait_for_selector(".dash-dropdown-content")
    assert violations(tab, "#control-against") == []
