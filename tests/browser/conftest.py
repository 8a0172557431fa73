"""A real Chromium against gunicorn. A console error or a foreign request fails the test.

PARISIAN_CPU_SLOWDOWN=4 makes the browser four times slower, which no test may mind.
"""

import os
import warnings
from collections import defaultdict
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
def hurried(browser):
    with serving(application="tests.browser.hurried:server") as url:
        yield url


@pytest.fixture(scope="session")
def spare_tabs():
    """Used tabs, by their server and options. A new one costs seconds, to compile plotly.js."""
    return defaultdict(list)


@pytest.fixture
def visit(browser, server, spare_tabs):
    """Open an address, and return the tab once it has settled.

    `fresh` or a `script` gives a new browser profile. The `options` are Playwright's.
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
        spares = None if fresh or script else spare_tabs[url, str(options)]
        if spares:
            tab = spares.pop()
        else:
            tab = browser.new_context(**options).new_page()
            tab.faults = watch(tab, url)
            tab.devtools = tab.context.new_cdp_session(tab)
        _throttle(tab, float(os.environ.get("PARISIAN_CPU_SLOWDOWN") or 1))
        tabs.append((tab, spares))
        if script:
            tab.add_init_script(script)
        tab.set_viewport_size({"width": width, "height": height})
        tab.emulate_media(color_scheme=theme, reduced_motion=options.get("reduced_motion", "null"))
        tab.goto(url + address)
        settle(tab)
        return tab

    yield opened
    faults = [fault for tab, _ in tabs for fault in tab.faults]
    for tab, spares in tabs:
        if spares is not None and not tab.is_closed():
            spares.append(_cleaned(tab))
        else:
            tab.context.close()
    assert not faults


def _throttle(tab, rate):
    tab.devtools.send("Emulation.setCPUThrottlingRate", {"rate": rate})


def _cleaned(tab):
    _throttle(tab, 1)  # A throttled tab keeps a core busy even while it is idle.
    tab.unroute_all()
    tab.mouse.up()
    tab.evaluate("() => [localStorage, sessionStorage].forEach((storage) => storage.clear())")
    # `goto` would end the tab's process, and with it the scripts that it has compiled.
    tab.evaluate("() => location.assign('about:blank')")
    tab.wait_for_url("about:blank")
    tab.faults.clear()
    return tab
