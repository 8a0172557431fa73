"""The dashboard's speed and weight, on the example, in real Chromium against gunicorn."""

import statistics
from collections.abc import Iterator
from itertools import count
from typing import Any

from benchmarks.harness import Figure, seconds
from dashboard.app import create_app
from dashboard.lanes import callback_body
from tests.browser.driver import chromium, serving, settle

_MOVES = 30

# One move of a held slider, timed until the frame after both the price and the curve have changed.
_MOVE = """async (value) => {
    const slider = document.getElementById("slider-vol");
    const price = document.getElementById("price");
    const before = price.textContent;
    const drawn = new Promise((done) => lab.plot("price-figure").once("plotly_react", done));
    const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    const started = performance.now();
    slider.value = value;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await drawn;
    do await frame(); while (price.textContent === before);
    return performance.now() - started;
}"""


def figures() -> Iterator[Figure]:
    yield Figure("The Price page's fast callback", 1e3 * _callback_seconds(), "ms", 40)
    with serving() as url, chromium() as browser:
        context = browser.new_context(viewport={"width": 1440, "height": 900})
        first, second = (_bytes_of_visit(context, url) for _ in range(2))
        yield Figure("First visit to the Price page", first / 1e6, "MB", 2)
        yield Figure("Second visit", second / 1e3, "kB", 100)
        yield Figure("Slider to painted price and curve, median", _move_ms(context, url), "ms", 100)


def _callback_seconds() -> float:
    client = create_app().server.test_client()
    unseen = (f"{0.25 + move / 1000}" for move in count())  # so that no cache can answer

    def call() -> None:
        body = callback_body("lead", "/", "quote", {"vol": next(unseen)})
        assert b"price-figure" in client.post("/_dash-update-component", json=body).data

    return seconds(call, repeats=_MOVES)


def _bytes_of_visit(context: Any, url: str) -> int:
    """What crosses the network, headers included, until every view of the page has answered."""
    tab = context.new_page()
    sizes: list[int] = []
    network = context.new_cdp_session(tab)
    network.on("Network.loadingFinished", lambda event: sizes.append(event["encodedDataLength"]))
    network.send("Network.enable")
    tab.goto(url)
    settle(tab)
    tab.close()
    return sum(sizes)


def _move_ms(context: Any, url: str) -> float:
    tab = context.new_page()
    tab.goto(url)
    settle(tab)
    return statistics.median(tab.evaluate(_MOVE, 26 + move) for move in range(_MOVES))
