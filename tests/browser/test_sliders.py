"""The sliders under a finger, and from end to end.

tests/dashboard/test_sliders.py tries every kind and model, and every step, without a browser.
"""

from urllib.parse import urlencode

import pytest

from dashboard.components.panel import control_fields, has_slider
from dashboard.state.link import open_link
from pricing import FIELDS
from tests.browser.driver import (
    PHONE,
    Finger,
    choose,
    go_to,
    linked,
    settle,
    thumb,
    unfold,
    wait_until,
)
from tests.browser.test_panel import panel_alone

_ANSWERED = "() => document.documentElement.hasAttribute('data-idle')"
_KEEP_ERRORS = """() => {
    window.errors = new Set();
    new MutationObserver(() => {
        for (const { textContent } of document.querySelectorAll(".problem, .status, #app-banner")) {
            if (textContent) errors.add(textContent);
        }
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


def point_on(tab, selector, share=0.5):
    """A point along an element, once that is in the middle of what scrolls."""
    tab.locator(selector).evaluate("(element) => element.scrollIntoView({block: 'center'})")
    box = tab.locator(selector).bounding_box()
    return box["x"] + share * box["width"], box["y"] + box["height"] / 2


def sliders_of(tab):
    shown = "[...document.querySelectorAll('.control:not([hidden]) .dash-slider-container')]"
    return tab.evaluate(f"() => {shown}.filter((s) => s.checkVisibility()).map((s) => s.id)")


def places(tab):
    return tab.locator("[role=slider]").evaluate_all("(all) => all.map((s) => s.ariaValueNow)")


@pytest.mark.exhaustive
def test_under_a_finger_a_vertical_swipe_scrolls_and_a_tap_moves_the_slider(visit):
    tab = panel_alone(visit, **PHONE)
    swipe_from_every_slider(tab, "aside")
    tab.touchscreen.tap(*point_on(tab, "#slider-maturity .dash-slider-track", 0.5))
    wait_until(tab, "() => lab.state.maturity !== '1'")
    settle(tab)
    assert float(linked(tab)["maturity"]) == pytest.approx(1.5, abs=0.05)
    for page, within in (("Learn", "#spike"), ("Paths", "main")):
        go_to(tab, page)
        tab.wait_for_selector(f"#page-{page.lower()} .dash-slider-track", state="attached")
        tab.evaluate("() => (lab.byId('app-main').hidden = false)")
        settle(tab)
        swipe_from_every_slider(tab, within)


def swipe_from_every_slider(tab, within):
    finger, before = Finger(tab), (linked(tab), places(tab))
    ids = [id for id in sliders_of(tab) if tab.locator(f"{within} #{id}").count()]
    assert ids
    for id in ids:
        for part, share in ((".dash-slider-track", 0.9), ("[role=slider]", 0.8)):
            x, y = point_on(tab, f"#{id} {part}", share)
            towards = 1 if id == ids[-1] and within == "aside" else -1  # where there is room
            finger.press(x, y)
            finger.move(x + 4, y + towards * 45, steps=5)
            wait_until(tab, f"() => Math.abs({_middle(id)} - {y}) > 10", seconds=10)
            tab.wait_for_timeout(100)  # a finger that has come to rest does not fling the page
            finger.lift()
    settle(tab)
    assert (linked(tab), places(tab)) == before


def _middle(id):
    return f"(({{ top, bottom }}) => (top + bottom) / 2)(lab.byId('{id}').getBoundingClientRect())"


@pytest.mark.exhaustive
def test_every_slider_dragged_from_end_to_end_shows_no_error(visit):
    tab = panel_alone(visit, **PHONE)
    tab.evaluate(_KEEP_ERRORS)
    finger, left = Finger(tab), {name for name, f in control_fields().items() if has_slider(f)}
    kinds = ({"kind": kind} for kind in ("consecutive", "double_barrier", "rolling"))
    for chosen in (*kinds, *({"model": model} for model in FIELDS["model"].choices)):
        state = open_link(urlencode(chosen)).state
        for key in sorted(left & state.keys()):
            tab.evaluate("(state) => lab.set(state)", dict.fromkeys(control_fields()) | state)
            settle(tab)
            unfold(tab, key)
            drag_to_both_ends(tab, finger, key)
            left.remove(key)
    assert (left, tab.evaluate("() => [...errors]")) == (set(), [])


def drag_to_both_ends(tab, finger, key):
    x, y = point_on(tab, thumb(key))
    finger.press(x, y)
    finger.move(x + 20, y, steps=1)
    slider = f"document.querySelector('{thumb(key)}')"
    for x, end in ((389, "Max"), (1, "Min")):
        finger.move(x, y, steps=1)
        wait_until(tab, f"() => {slider}.ariaValueNow === {slider}.ariaValue{end}", seconds=10)
        wait_until(tab, f"() => parseFloat(lab.state.{key}) === +{slider}.ariaValueNow")
        wait_until(tab, _ANSWERED)
    finger.lift()


@pytest.mark.exhaustive
@pytest.mark.parametrize(("kind", "end"), [("double_barrier", "max"), ("hit_min", "min")])
def test_a_played_barrier_turns_back_at_the_other_level(visit, kind, end):
    tab = panel_alone(visit)
    choose(tab, "kind", kind)
    other = float(linked(tab)["barrier2"])
    assert float(tab.get_attribute(thumb("barrier"), f"aria-value{end}")) == other
    tab.evaluate(_KEEP_ERRORS)
    tab.press(thumb("barrier"), "End")
    tab.evaluate("() => lab.play(document.querySelector('#control-barrier .play'), 2000)")
    near = f"Math.abs(lab.state.barrier - {other})"
    wait_until(tab, f"() => {near} < 3")
    wait_until(tab, f"() => {near} > 6")
    tab.click("#control-barrier .play")
    settle(tab)
    assert tab.evaluate("() => [...errors]") == []
