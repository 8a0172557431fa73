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

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[2]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_SETTLED = """() => document.documentElement.hasAttribute("data-idle")
    && !document.querySelector(".plot[aria-busy]")"""


class NoChromium(Exception):
    pass


@contextmanager
def serving(port=0, **environment):
    """The address of gunicorn on a loopback port (by default a free one), once it answers."""
    with socket.create_server(("127.0.0.1", port)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        options = ["--config", "python:dashboard.gunicorn_config", "--bind"]
        server = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "gunicorn",
                "dashboard.wsgi:server",
                *options,
                f"fd://{listener.fileno()}",
            ],
            cwd=ROOT,
            env={
                "PARISIAN_WORKERS": "1",
                "PARISIAN_LOG_LEVEL": "warning",
                **os.environ,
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
    """Wait until every view has answered and every figure is drawn."""
    wait_until(tab, _SETTLED)
    tab.evaluate("() => new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))")
    wait_until(tab, _SETTLED)


def type_into(tab, key, text):
    tab.fill(f"#box-{key}", text)
    tab.press(f"#box-{key}", "Enter")
    settle(tab)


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
