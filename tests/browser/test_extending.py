"""The app can be extended from Dash's documentation, and from its own manual."""

import pytest

from pricing import price, with_terms
from tests.browser.driver import serving, settle, thumb, type_into
from tests.reference import EXAMPLE


@pytest.fixture(scope="module")
def extended(browser):
    with serving(application="tests.browser.extended:server") as url:
        yield url


@pytest.mark.exhaustive
def test_a_figure_from_a_slider_pattern_matching_and_an_upload_pass_the_guards(visit, extended):
    tab = visit("/", url=extended, height=1400)
    assert tab.text_content("#smile .gtitle") == "At 25%"
    tab.press(thumb("vol"), "ArrowRight")
    settle(tab)
    assert tab.text_content("#smile .gtitle") == "At 25.5%"
    type_into(tab, "vol", "23.7")
    assert tab.text_content("#smile .gtitle") == "At 23.7%"
    assert tab.text_content("#priced") == tab.text_content("#price")

    tab.locator("input[type=number]").first.fill("40")
    tab.wait_for_selector("#legs:text-is('42')")

    file = {"name": "closes.bin", "mimeType": "text/plain", "buffer": bytes(range(256)) * 4096}
    tab.set_input_files("#upload input", file)
    tab.wait_for_selector("#uploaded:text-is('1048576')")


@pytest.mark.exhaustive
def test_the_pages_of_the_manual_work_as_released_and_as_written_now(visit, extended):
    def says(**terms):
        return f"{price(*with_terms(EXAMPLE.option, EXAMPLE.market, **terms)).value:.4g}"

    tab = visit("/term", url=extended, height=1400)
    assert tab.text_content("#term-figure-says") == f"The price reaches {says(maturity=2)}."
    tab.press(thumb("years"), "ArrowRight")
    type_into(tab, "vol", "30%")
    assert says(maturity=3, vol=0.3) in tab.text_content("#term-figure-says")
    assert tab.locator("#term-figure .scatterlayer .js-line").count() == 1
    assert "years=3" in tab.evaluate("() => lab.link()")

    tab.click("nav a:text-is('Smile')")
    tab.wait_for_selector("#smile-figure .scatterlayer .js-line", state="attached")
    assert says(vol=0.5) in tab.text_content("#smile-figure-says")
