"""The dashboard's speed and weight in real Chromium against gunicorn."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.harness import Figure
from dashboard.app import create_app
from dashboard.state.presets import CLAUSES, PRESETS
from tests.browser.driver import chromium, serving, settle, thumb

_MOVES = 40
_VISITS = 7
_DESKTOP = {"width": 1440, "height": 900}

# From the next key press to the end of the frame in which the price and the curve have changed.
_TIME_A_MOVE = """() => {
    const last = (css) => [...document.querySelectorAll(css)].at(-1);
    const curve = "#price-figure .scatterlayer .js-line";
    const shown = () => [last("#price").textContent, last(curve).getAttribute("d")];
    const before = shown();
    window.timed = new Promise((done, fail) => addEventListener("keydown", ({ timeStamp }) => {
        setTimeout(fail, 10000, new Error("The price or the curve did not change."));
        const frame = () => {
            if (shown().some((now, at) => now === before[at])) return requestAnimationFrame(frame);
            const afterPaint = new MessageChannel();
            afterPaint.port1.onmessage = () => done(performance.now() - timeStamp);
            afterPaint.port2.postMessage(null);
        };
        requestAnimationFrame(frame);
    }, { once: true, capture: true }));
}"""


_BARE_APP = """
from dash import Dash, dcc
from werkzeug.serving import make_server
app = Dash(compress=True, include_assets_files=False)  # It would find our assets in this folder.
app.layout = dcc.Graph(figure={"data": [{"x": [1, 2, 3], "y": [1, 3, 2]}]})
server = make_server("127.0.0.1", 0, app.server, threaded=True)
print(server.port, flush=True)
server.serve_forever()
"""


def figures() -> Iterator[Figure]:
    with serving() as url, _bare_dash() as bare_url, chromium() as browser:
        context = browser.new_context(viewport=_DESKTOP)
        first, second = (_bytes_of_visit(context, url) for _ in range(2))
        yield Figure("First visit to the Price page", first / 1e6, "MB", 2)
        yield Figure("Second visit", second / 1e3, "kB", 100)

        link = f"{url}/?{PRESETS['example'].query}"
        visits = [(_load_ms(browser, link), _load_ms(browser, bare_url)) for _ in range(_VISITS)]
        ours, bare = (statistics.median(times) for times in zip(*visits, strict=True))
        yield Figure("A link to its price and chart, first visit", ours, "ms", 2500)
        yield Figure("The same, over a bare Dash page with one graph", ours / bare, "×", 1.25)

        tab = _opened(browser, url)
        bodies: list[bytes] = []
        tab.on("request", lambda request: bodies.append(request.post_data_buffer))
        move = statistics.median(_move_ms(tab, thumb("vol")) for _ in range(_MOVES))
        clauses = (preset for preset in PRESETS.values() if preset.group == CLAUSES)
        slowest = max(_multiple_of_example(browser, url, preset.query) for preset in clauses)
    yield Figure("Requests for one change", len(bodies) / _MOVES, "", 2)
    yield Figure(
        "The server's CPU time for one change", 1e3 * _cpu_seconds(bodies) / _MOVES, "ms", 15
    )
    yield Figure("Slider to painted price and curve, median", move, "ms", 300)
    yield Figure("The same on the slowest clause preset, as a multiple", slowest, "×", 3)


@contextmanager
def _bare_dash() -> Iterator[str]:
    """The address of a Dash app that has one graph and nothing else."""
    command = [sys.executable, "-c", _BARE_APP]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as app:
        assert app.stdout
        try:
            yield f"http://127.0.0.1:{int(app.stdout.readline())}"
        finally:
            app.terminate()


def _load_ms(browser: Any, url: str) -> float:
    """With an empty cache, until the first curve is drawn. The price comes with it."""
    tab = browser.new_page(viewport=_DESKTOP)
    tab.goto(url, wait_until="commit")
    drawn = "() => document.querySelector('.js-line') && performance.now()"
    milliseconds = tab.wait_for_function(drawn).json_value()
    tab.close()
    return milliseconds


def _multiple_of_example(browser: Any, url: str, query: str) -> float:
    """A link's wait for a move, over the example's. They alternate, as a machine's speed drifts."""
    tabs = _opened(browser, f"{url}/?{query}"), _opened(browser, url)
    pairs = [[_move_ms(tab, thumb("vol")) for tab in tabs] for _ in range(7)]
    for tab in tabs:
        tab.close()
    return statistics.median(own / example for own, example in pairs)


def _bytes_of_visit(context: Any, url: str) -> int:
    """What crosses the network, headers included, until every view on the screen has answered."""
    tab = context.new_page()
    sizes: list[int] = []
    network = context.new_cdp_session(tab)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.send("Network.enable")
    tab.goto(url)
    settle(tab)
    tab.close()
    return sum(sizes)


def _opened(browser: Any, url: str) -> Any:
    tab = browser.new_page(viewport=_DESKTOP)
    tab.goto(url)
    tab.wait_for_selector("#price-figure .js-line", state="attached")
    settle(tab)
    return tab


def _move_ms(tab: Any, slider: str) -> float:
    """One step of a slider. The page is then left to finish, so as not to slow the other."""
    tab.focus(slider)
    tab.evaluate(_TIME_A_MOVE)
    tab.keyboard.press("ArrowRight")
    milliseconds = tab.evaluate("() => window.timed")
    settle(tab)
    tab.wait_for_timeout(100)
    return milliseconds


def _cpu_seconds(bodies: list[bytes]) -> float:
    """The page's own requests, answered again in this process."""
    client = create_app().server.test_client()
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
    client.post("/_dash-update-component", data=bodies[0], headers=headers)  # to warm up
    started = time.process_time()
    for body in bodies:
        assert client.post("/_dash-update-component", data=body, headers=headers).status_code == 200
    return time.process_time() - started
