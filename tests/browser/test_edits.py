"""What the user said stays as they said it, and whatever leaves the page is what is on it."""

from urllib.parse import urlsplit

import pytest

from dashboard.state.presets import PRESETS
from tests.browser.driver import (
    PHONE,
    go_to,
    linked,
    look_at,
    settle,
    shown_price,
    thumb,
    type_into,
    without_failed_requests,
)

WARRANT = f"/?{PRESETS['warrant'].query}"
_CALLBACKS = "**/_dash-update-component*"


@pytest.mark.exhaustive
def test_daily_closes_stay_daily_and_a_count_stays_a_count(visit):
    tab = visit(WARRANT, height=500)
    for key, text in (("spot", "10"), ("maturity", "5"), ("rate", "4%"), ("vol", "40%")):
        type_into(tab, key, text)
    assert shown_price(tab) == pytest.approx(2.99, abs=0.005)
    tab.focus(thumb("window"))
    tab.keyboard.press("ArrowRight")
    settle(tab)
    assert (linked(tab)["window"], linked(tab)["lookback"]) == ("21 closes", "30 closes")
    type_into(tab, "window", "20 of 30")
    tab.press(thumb("window"), "ArrowRight")
    settle(tab)
    assert tab.input_value("#box-window") == "21 of 30"


@pytest.mark.exhaustive
def test_working_back_from_its_own_price_gives_the_volatility_back(visit):
    tab = visit(WARRANT)
    vol = float(tab.input_value("#box-vol").rstrip("%"))
    look_at(tab, "#solve")
    type_into(tab, "target", f"${tab.text_content('#price')}")
    tab.wait_for_selector("#roots button")
    found = [float(each[4:-1]) for each in tab.locator("#roots button").all_text_contents()]
    assert min(abs(each - vol) for each in found) < 0.05


@pytest.mark.exhaustive
def test_a_link_and_the_python_are_of_what_was_just_typed(visit):
    tab = visit("/", height=500)
    tab.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.click("#box-strike", click_count=3)
    tab.keyboard.type("111.50")
    tab.click("#app-copy")
    tab.wait_for_selector("#app-toast:text-is('Link copied')")
    assert "strike=111.5&" in tab.evaluate("() => navigator.clipboard.readText()")
    tab.fill("#box-strike", "107")
    tab.click("#app-show-python")
    tab.wait_for_selector("#app-code:has-text('strike=107')")
    tab.keyboard.press("Escape")
    tab.fill("#box-strike", "-1")
    tab.click("#app-copy")
    tab.wait_for_selector("#app-toast:has-text('Strike')")


@pytest.mark.exhaustive
def test_the_price_comes_back_after_one_lost_answer(visit):
    tab = visit("/", height=500)
    tab.route(_CALLBACKS, lambda route: route.abort(), times=1)
    type_into(tab, "strike", "105")
    type_into(tab, "strike", "100")
    assert shown_price(tab) == 10.3685
    tab.faults[:] = without_failed_requests(tab.faults)


@pytest.mark.exhaustive
@pytest.mark.parametrize("device", [PHONE, {}], ids=["phone", "desktop"])
def test_the_density_the_surface_and_the_methods_are_one_click_away(visit, device):
    tab = visit("/?kind=cumulative", **device)
    for name, path in (("Density", "/stopping-time"), ("Surface", "/surface"), ("Methods", "/")):
        link = tab.locator(".price-onward").get_by_role("link", name=name)
        assert link.bounding_box()["y"] < 300
        link.click()
        settle(tab)
        assert (urlsplit(tab.url).path, linked(tab)["kind"]) == (path, "cumulative")
        if path != "/":
            tab.go_back()
            settle(tab)
    assert 0 <= tab.locator("#methods").bounding_box()["y"] < tab.viewport_size["height"]


@pytest.mark.exhaustive
def test_a_menu_in_the_dock_shows_its_choices(visit):
    tab = visit("/", **PHONE)
    tab.click("#choice-kind")
    assert tab.locator(".dash-dropdown-content").bounding_box()["height"] > 250


@pytest.mark.exhaustive
def test_guesses_outlast_a_visit_to_another_page(visit):
    tab = visit("/learn")
    tab.locator("[id^=choice-guess] input").first.click()
    settle(tab)
    guesses = {key: text for key, text in linked(tab).items() if key.startswith("guess")}
    for title in ("Price", "Learn"):
        go_to(tab, title)
        settle(tab)
    assert guesses
    assert guesses.items() <= linked(tab).items()
