"""The Surface page's camera, and its fallback."""

import pytest

from tests.browser.driver import settle, type_into

_EYE = """() => document.querySelector("#surface-figure .js-plotly-plot")
    ._fullLayout.scene._scene.getCamera().eye"""
_NO_WEBGL = """{
    const original = HTMLCanvasElement.prototype.getContext;
    HTMLCanvasElement.prototype.getContext = function (kind, ...others) {
        return kind.includes("webgl") ? null : original.call(this, kind, ...others);
    };
}"""


@pytest.mark.exhaustive
def test_a_turned_and_zoomed_camera_survives_an_update(visit):
    tab = visit("/surface", width=1000, height=700)
    start = tab.evaluate(_EYE)
    tab.hover("#surface-figure")
    tab.mouse.down()
    tab.mouse.move(800, 450, steps=3)
    tab.mouse.up()
    tab.mouse.wheel(0, -200)
    tab.wait_for_timeout(600)
    moved, value = tab.evaluate(_EYE), tab.text_content("#surface-value")
    assert moved != pytest.approx(start, abs=0.05)
    type_into(tab, "vol", "40%")
    assert tab.text_content("#surface-value") != value
    assert tab.evaluate(_EYE) == pytest.approx(moved, abs=0.01)
    tab.get_by_role("button", name="Reset zoom").click()
    settle(tab)
    assert tab.evaluate(_EYE) == pytest.approx(start, abs=0.01)
    type_into(tab, "vol", "30%")
    assert tab.evaluate(_EYE) == pytest.approx(start, abs=0.01)
    assert not tab.is_visible("#surface-figure-reset")
    tab.set_viewport_size({"width": 390, "height": 700})  # a camera left alone fits the new frame
    settle(tab)
    resized = tab.evaluate(_EYE)
    tab.reload()
    settle(tab)
    assert resized == pytest.approx(tab.evaluate(_EYE), abs=0.01)


def test_without_webgl_the_surface_is_a_heat_map(visit):
    tab = visit("/surface", script=_NO_WEBGL)
    assert tab.evaluate("() => lab.props('surface-figure').figure.data[0].type") == "contour"
    assert tab.is_visible("#surface-flat")
