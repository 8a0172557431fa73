"""Visitors who change a parameter on the Price page, sending what its scripts would send."""

import gzip
import http.client
import json
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

from dashboard.lanes import callback_body
from tests.dashboard.server.servers import HOST

CALLBACKS = "/_dash-update-component"
PAUSE_SECONDS = 2.0
_HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
_RANGES = {
    "spot": (85, 115),
    "strike": (85, 115),
    "barrier": (75, 94),
    "window": (0.02, 0.25),
    "maturity": (0.5, 2),
    "rate": (0, 0.12),
    "vol": (0.15, 0.45),
}


@dataclass
class Tally:
    """The times of the fast callbacks, and what became of each change, row and failure."""

    changes: list[float] = field(default_factory=list)
    fast: list[float] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @property
    def p95_ms(self):
        return 1e3 * statistics.quantiles(self.fast, n=20)[-1]


def opening_body(path="/", query=""):
    body = callback_body("open", path, "", {})
    body["inputs"][0]["value"] = {"path": path, "query": query}
    return body


def reply_in(content):
    [reply] = json.loads(content)["response"].values()
    return reply["data"]


def hold_class(port, *, visitors, changes, seconds, askers=0, pause=PAUSE_SECONDS, seed=0):
    """Until there have been `changes` in all, or for `seconds`. `askers` want the method table."""
    tally, end = Tally(), time.monotonic() + seconds

    def attend(number):
        draw = random.Random(f"{seed} {number}")
        due = time.monotonic() + draw.uniform(0, pause)
        with closing(http.client.HTTPConnection(HOST, port, timeout=10)) as connection:
            visitor = _Visitor(connection, tally, asks=number < askers)
            while max(due, time.monotonic()) < end and len(tally.changes) < changes:
                time.sleep(max(due - time.monotonic(), 0))
                name = draw.choice(list(_RANGES))
                visitor.change(name, f"{draw.uniform(*_RANGES[name]):.5f}")
                due += pause

    with ThreadPoolExecutor(visitors) as threads:
        list(threads.map(attend, range(visitors)))
    return tally


class _Visitor:
    def __init__(self, connection, tally, asks):
        self.connection, self.tally, self.asks = connection, tally, asks
        self.state, self.views = {}, []

    def change(self, name, text):
        """Every fast view, then the slow ones for as long as the next change is not due."""
        started = time.monotonic()
        self.tally.changes.append(started)
        try:
            if not self.views:
                opened = self._post(opening_body())
                self.state, self.views = opened["state"], opened["page"]["views"]
            self.state[name] = text
            for place, view in enumerate(view for view in self.views if not view["slow"]):
                self._fast("fast" if place else "lead", view)
            for view in self.views:
                if view["slow"] and (self.asks or view["name"] != "methods"):
                    self._slow(view, started + PAUSE_SECONDS)
        except (OSError, http.client.HTTPException) as failure:
            self.tally.errors.append(repr(failure))
            self.connection.close()

    def _fast(self, lane, view):
        started = time.monotonic()
        reply = self._post(callback_body(lane, "/", view["name"], self.state))
        self.tally.fast.append(time.monotonic() - started)
        if "problem" in reply:
            self.tally.errors.append(reply["problem"])

    def _slow(self, view, replaced_at):
        for step in range(view["steps"]):
            if (patience := replaced_at - time.monotonic()) <= 0:
                return
            try:
                reply = self._post(
                    callback_body("slow", "/", view["name"], self.state, step), patience
                )
            except TimeoutError:
                self.connection.close()
                return self.tally.rows.append("replaced")
            if reply.get("retry"):
                return self.tally.rows.append("busy")
            if "problem" in reply:
                self.tally.errors.append(reply["problem"])
            if "updates" not in reply:
                return
            if view["name"] == "methods":
                self.tally.rows.append("filled")

    def _post(self, body, patience=10):
        self.connection.request("POST", CALLBACKS, json.dumps(body).encode(), _HEADERS)
        self.connection.sock.settimeout(patience)
        response = self.connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise http.client.HTTPException(response.status)
        packed = response.getheader("Content-Encoding") == "gzip"
        return reply_in(gzip.decompress(content) if packed else content)
