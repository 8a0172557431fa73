"""Starting the real server and a real Chromium, and waiting for a page to finish."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
PHONE = {"width": 390, "height": 844, "has_touch": True, "is_mobile": True}
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Dash fetches the code of a menu or an upload late, and an upload may hold the whole page.
# A menu is a `select` in version 0.1, which the benchmarks also open.
_SETTLED = """() => document.documentElement.hasAttribute("data-idle")
    && document.querySelector("main h1")
    && [...document.querySelectorAll(".menu")]
        .every((menu) => !menu.firstChild || menu.querySelector(".dash-dropdown, select"))
    && !document.querySelector("._dash-loading-callback, .dash-graph--pending")"""


class NoChromium(Exception):
    pass


@contextmanager
def serving(port=0, root=ROOT, application="dashboard.wsgi:server", **environment):
    """The address of gunicorn on a loopback port (by default a free one), once it answers."""
    with socket.create_server(("127.0.0.1", port)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        options = ["--config", "python:dashboard.gunicorn_config", "--bind"]
        server = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "gunicorn",
                application,
                *options,
                f"fd://{listener.fileno()}",
            ],
            cwd=root,
            env={
                "PARISIAN_WORKERS": "1",
                "PARISIAN_LOG_LEVEL": "warning",
                **os.environ,
                "PYTHONPATH": str(root),
                **environment,
            },
            pass_fds=[listener.fileno()],
        )
    try:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        direct.open(url + environment.get("PARISIAN_PREFIX", "/"), timeout=60).close()
        yield url
    finally:
        server.send_signal(signal.SIGINT)  # gunicorn's quick stop
        server.wait()


@contextmanager
def chromium():
    """The browser named by PARISIAN_CHROMIUM, or one on PATH, or Playwright's own."""
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", "chrome")
        given = os.environ.get("PARISIAN_CHROMIUM")
        candidates = [given] if given else [*names, playwright.chromium.executable_path]
        path = next(filter(None, map(shutil.which, candidates)), None)
        if path is None:
            raise NoChromium("No Chromium found: put one on PATH or name it in PARISIAN_CHROMIUM.")
        arguments = [*_QUIET, "--enable-unsafe-swiftshader"]  # WebGL on a machine with no GPU
        browser = playwright.chromium.launch(executable_path=path, args=arguments)
        try:
            yield browser
        finally:
            browser.close()


def wait_until(tab, condition, seconds=90):
    """Poll a JavaScript function. Playwright's own polling needs `eval`, which the page forbids."""
    polling = f"""async (deadline) => {{
        for (deadline += Date.now(); Date.now() < deadline; ) {{
            if (({condition})()) return true;
            await new Promise((later) => setTimeout(later, 20));
        }}
    }}"""
    if not tab.evaluate(polling, 1000 * seconds):
        raise TimeoutError(f"{tab.url} never satisfied {condition}")


def settle(tab):
    """Wait until every view on the screen has answered and every figure is drawn."""
    for _ in range(2):  # Dash hands a change on in a later task, and a scroll is seen a frame later
        tab.evaluate("() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))")
        wait_until(tab, _SETTLED)


def look_at(tab, selector):
    tab.locator(selector).first.evaluate("(element) => element.scrollIntoView({block: 'center'})")
    settle(tab)


def look_everywhere(tab):
    """Make the window as tall as the page, so that every view is on the screen."""
    size = tab.viewport_size
    while (height := tab.evaluate("() => document.documentElement.scrollHeight")) > size["height"]:
        size = {"width": size["width"], "height": height + 1000}
        tab.set_viewport_size(size)
        settle(tab)


def unfold(tab, key):
    """Open the heading that a control of the panel is folded under, if it is."""
    for heading in tab.locator(f"details:not([open]):has(#control-{key}) summary").all():
        heading.click()
    if tab.locator(f"#control-{key}:not([hidden])").count():  # its parts come when it is first seen
        tab.wait_for_selector(f"#control-{key} > *", state="attached")


def type_into(tab, key, text):
    unfold(tab, key)
    tab.fill(f"#box-{key}", text)
    tab.press(f"#box-{key}", "Enter")
    settle(tab)


def pick(tab, menu, value):
    """Choose from a menu by its selector, without waiting for the result."""
    tab.click(menu)
    tab.click(f".dash-dropdown-content label:has(input[value='{value}'])")


def choose(tab, key, value):
    unfold(tab, key)
    if tab.locator(f"#control-{key}.menu").count():
        pick(tab, f"#choice-{key}", value)
    else:
        tab.click(f"#choice-{key} input[value='{value}']")
    settle(tab)


def go_to(tab, title):
    """Open a page from the menu, without waiting for it."""
    link = f"a:text-is('{title}')"
    if not tab.is_visible(f".app-header nav {link}"):
        tab.click(f"#app-menu:visible, .app-header nav button:has(+ div > {link}):visible")
    tab.click(f".app-header nav {link}")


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


def stroke(tab, start, *onward):
    """Press, move through some points and let go: by finger if the tab has one."""
    if tab.evaluate("() => navigator.maxTouchPoints"):
        finger = Finger(tab)
        finger.press(*start)
        for point in onward:
            finger.move(*point)
        finger.lift()
    else:
        tab.mouse.move(*start)
        tab.mouse.down()
        for point in onward:
            tab.mouse.move(*point, steps=3)
        tab.mouse.up()


def slow_down(tab, play_button):
    """So that no machine, however busy, reaches the end before a test can pause."""
    tab.evaluate("(id) => (lab.byId(id).dataset.play = 100_000)", play_button)


def thumb(key):
    return f"#slider-{key} [role=slider]"


def linked(tab):
    """The keys of the page's link."""
    return dict(parse_qsl(urlsplit(tab.evaluate("() => lab.link()")).query))


def shown_price(tab):
    return float(tab.text_content("#price").replace(",", ""))


def watch(tab, url):
    """A list that gathers the tab's console errors, and its requests to anywhere but `url`."""
    faults = []

    def check(request):
        if not request.url.startswith((f"{url}/", "data:", "blob:")):
            faults.append(f"request to {request.url}")

    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(error.stack or error.message))
    tab.on("request", check)
    return faults


def without_failed_requests(faults):
    """The faults other than Chromium's and Dash's reports of a request that a test made fail."""
    reports = ("Failed to load resource", "Callback failed", "Callback error updating")
    return [fault for fault in faults if not any(report in fault for report in reports)]
