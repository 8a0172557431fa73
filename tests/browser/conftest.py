"""A real Chromium against gunicorn. A console error or a foreign request fails the test."""

import os
import warnings
from contextlib import ExitStack

import pytest

from tests.browser.driver import NoChromium, chromium, serving, settle, watch


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(chromium())
        except NoChromium as missing:
            if os.environ.get("CI"):
                pytest.fail(str(missing))
            warnings.warn(f"THE BROWSER TESTS DID NOT RUN. {missing}", stacklevel=1)
            pytest.skip(str(missing))


@pytest.fixture(scope="session")
def server(browser):
    with serving() as url:
        yield url


@pytest.fixture(scope="session")
def spare_tabs():
    """Tabs that earlier tests have finished with. A new one costs seconds, to compile plotly.js."""
    return []


@pytest.fixture
def visit(browser, server, spare_tabs):
    """Open an address, and return the tab once it has settled.

    `fresh`, another `url`, a `script` or any of Playwright's options gives a new browser profile.
    `tab.faults` lists what would fail the test; one that provokes errors on purpose clears it.
    """
    tabs = []

    def opened(
        address="/",
        width=1440,
        height=900,
        theme="light",
        url=server,
        script="",
        fresh=False,
        **options,
    ):
        ordinary = url == server and not (fresh or script or options)
        if ordinary and spare_tabs:
            tab = spare_tabs.pop()
        else:
            tab = browser.new_context(**options).new_page()
            tab.faults = watch(tab, url)
        tabs.append((tab, ordinary))
        if script:
            tab.add_init_script(script)
        tab.set_viewport_size({"width": width, "height": height})
        tab.emulate_media(color_scheme=theme, reduced_motion=options.get("reduced_motion", "null"))
        tab.goto(url + address)
        settle(tab)
        return tab

    yield opened
    faults = [fault for tab, _ in tabs for fault in tab.faults]
    for tab, ordinary in tabs:
        if ordinary and not tab.is_closed():
            spare_tabs.append(_cleaned(tab, server))
        else:
            tab.context.close()
    assert not faults


def _cleaned(tab, server):
    tab.unroute_all()
    tab.mouse.up()
    tab.goto(f"{server}/assets/icons/logo.svg")
    tab.evaluate("() => localStorage.clear()")
    tab.faults.clear()
    return tab
