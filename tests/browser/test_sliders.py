"""The sliders under a finger, and from end to end."""

import pytest

from pricing import KINDS
from tests.browser.driver import choose, linked, settle, thumb, unfold, wait_until

PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}
_ANSWERED = "() => !document.querySelector('#sentence[data-stale]')"
_KEEP_ERRORS = """() => {
    window.errors = new Set();
    new MutationObserver(() => {
        for (const { textContent } of document.querySelectorAll(".problem, .status, #app-banner")) {
            if (textContent) errors.add(textContent);
        }
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


class Finger:
    def __init__(self, tab):
        self.session = tab.context.new_cdp_session(tab)

    def _send(self, kind, *points):
        points = [{"x": x, "y": y} for x, y in points]
        self.session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    def press(self, x, y):
        self.at = x, y
        self._send("touchStart", self.at)

    def move(self, x, y, steps=3):
        (x0, y0), self.at = self.at, (x, y)
        for step in range(1, steps + 1):
            self._send("touchMove", (x0 + (x - x0) * step / steps, y0 + (y - y0) * step / steps))

    def lift(self):
        self._send("touchEnd")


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


@pytest.mark.parametrize(
    ("address", "within"), [("/", "aside"), ("/learn", "#spike"), ("/paths", "main")]
)
def test_a_vertical_swipe_from_any_track_or_thumb_scrolls_and_changes_nothing(
    visit, address, within
):
    tab = visit(address, **PHONE)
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


def test_a_tap_on_a_track_moves_the_slider_there(visit):
    tab = visit("/", **PHONE)
    tab.touchscreen.tap(*point_on(tab, "#slider-maturity .dash-slider-track", 0.5))
    wait_until(tab, "() => lab.state.maturity !== '1'")
    settle(tab)
    assert float(linked(tab)["maturity"]) == pytest.approx(1.5, abs=0.05)


# An average is slow to simulate. tests/dashboard/test_panel.py tries the ends of its sliders.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "average"])
def test_every_slider_dragged_from_end_to_end_shows_no_error(visit, kind):
    tab = visit(f"/?kind={kind}", **PHONE)
    for key in ("elapsed", "dividend"):
        unfold(tab, key)
    tab.evaluate(_KEEP_ERRORS)
    finger, ids = Finger(tab), sliders_of(tab)
    assert len(ids) >= 9
    ids.remove("slider-watch_from")  # held at zero unless elapsed lands exactly on zero again
    for id in ids:
        key = id.removeprefix("slider-")
        home = point_on(tab, thumb(key))
        finger.press(*home)
        finger.move(home[0] + 20, home[1], steps=1)
        for x, end in ((389, "Max"), (1, "Min")):
            finger.move(x, home[1], steps=1)
            slider = f"document.querySelector('{thumb(key)}')"
            wait_until(tab, f"() => {slider}.ariaValueNow === {slider}.ariaValue{end}", seconds=10)
            wait_until(tab, f"() => parseFloat(lab.state.{key}) === +{slider}.ariaValueNow")
            wait_until(tab, _ANSWERED)
        finger.move(*home, steps=1)
        finger.lift()
    settle(tab)
    assert tab.evaluate("() => [...errors]") == []


@pytest.mark.parametrize(("kind", "end"), [("double_barrier", "max"), ("hit_min", "min")])
def test_a_played_barrier_turns_back_at_the_other_level(visit, kind, end):
    tab = visit("/", height=1000)
    choose(tab, "kind", kind)
    other = float(linked(tab)["barrier2"])
    assert float(tab.get_attribute(thumb("barrier"), f"aria-value{end}")) == other
    tab.evaluate(_KEEP_ERRORS)
    tab.press(thumb("barrier"), "End")
    tab.click("#control-barrier .play")
    near = f"Math.abs(lab.state.barrier - {other})"
    wait_until(tab, f"() => {near} < 3")
    wait_until(tab, f"() => {near} > 6")
    tab.click("#control-barrier .play")
    settle(tab)
    assert tab.evaluate("() => [...errors]") == []
