"""Recording what a page sends from Chromium, with no knowledge of its callbacks."""

import random
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

from tests.browser.driver import chromium, settle, type_into
from tests.dashboard.server.classroom import Action, Request, Script
from tests.dashboard.server.servers import HOST

# The range of each parameter, and how it is typed. The last digits are a marker.
_PARAMETERS = {
    "spot": (91, 115, "{:.0f}.{}"),
    "strike": (85, 115, "{:.0f}.{}"),
    "barrier": (75, 89, "{:.0f}.{}"),
    "window": (0.02, 0.25, "{:.2f}{}"),
    "maturity": (0.5, 2, "{:.1f}{}"),
    "rate": (1, 12, "{:.0f}.{}%"),
    "vol": (15, 45, "{:.0f}.{}%"),
}
_WINDOW = {"width": 1440, "height": 900}
_LINGER_MS = 400  # for requests that a page sends only after a pause
_HEADERS = ("content-type", "accept", "user-agent")


def record(port, *, address="/", on_screen="#price", parameters=(*_PARAMETERS,) * 2, **options):
    """Open the page at an `address` and change each parameter.

    The window is 1440 × 900, and is scrolled until `on_screen` is in view. The options are the
    `ranges` of parameters that differ from the opening example's, and the id of the `headline`.
    """
    with ThreadPoolExecutor(1) as thread:  # the caller's thread may have a Playwright of its own
        url = f"http://{HOST}:{port}"
        return thread.submit(_record, url, address, on_screen, parameters, **options).result()


def _record(url, address, on_screen, parameters, ranges=None, headline="price"):
    draw, sent, ranges = random.Random(0), [], _PARAMETERS | (ranges or {})
    with chromium() as browser:
        tab = browser.new_page(viewport=_WINDOW)
        tab.on("request", lambda request: request.url.startswith(url) and sent.append(request))

        def recorded(marker=""):
            settle(tab)
            tab.wait_for_timeout(_LINGER_MS)
            settle(tab)
            action = Action(_requests(sent, url, f'"{headline}":'.encode()), marker)
            sent.clear()
            return action

        tab.goto(url + address)
        arrival = recorded()
        tab.locator(on_screen).scroll_into_view_if_needed()
        recorded()
        changes = []
        for name in parameters:
            low, high, layout = ranges[name]
            marker = "".join(draw.choices("123456789", k=5))
            type_into(tab, name, layout.format(draw.uniform(low, high), marker))
            changes.append(recorded(marker))
            prices = [request for request in changes[-1].requests if request.brings_price]
            assert prices, f"No answer brought the price after a change of {name}."
            assert marker.encode() in prices[0].body, f"The new {name} was not sent as typed."
            expect(tab.locator(on_screen)).to_be_in_viewport()
    return Script(arrival, changes)


def _requests(sent, url, headline):
    """Each request follows the last one that had been answered when it started."""
    sent = [request for request in sent if request.response() and not request.response().finished()]
    starts = [request.timing["startTime"] for request in sent]
    ends = [
        start + request.timing["responseEnd"] for start, request in zip(starts, sent, strict=True)
    ]
    requests = []
    for place, (request, start) in enumerate(zip(sent, starts, strict=True)):
        answered = [before for before in range(place) if ends[before] <= start]
        follows = max(answered, key=ends.__getitem__, default=None)
        is_post = request.method == "POST"
        requests.append(
            Request(
                path=request.url.removeprefix(url),
                body=request.post_data_buffer if is_post else None,
                headers={
                    name: request.headers[name] for name in _HEADERS if name in request.headers
                },
                callback=request.post_data_json["output"] if is_post else "",
                follows=follows,
                delay=max(start - (starts[0] if follows is None else ends[follows]), 0) / 1e3,
                brings_price=headline * (is_post and headline in request.response().body()),
            )
        )
    return requests
