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


@pytest.fixture
def visit(browser, server):
    """Open an address in a fresh browser profile, and return the tab once it has settled.

    `tab.faults` lists what would fail the test; one that provokes errors on purpose clears it.
    """
    tabs = []

    def opened(
        address="/", width=1440, height=900, theme="light", url=server, script="", **options
    ):
        viewport = {"width": width, "height": height}
        tab = browser.new_context(viewport=viewport, color_scheme=theme, **options).new_page()
        tab.faults = watch(tab, url)
        tabs.append(tab)
        if script:
            tab.add_init_script(script)
        tab.goto(url + address)
        settle(tab)
        return tab

    yield opened
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in tabs:
        tab.context.close()
    assert not faults
