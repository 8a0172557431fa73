"""The one way in for slow work, which keeps it from starving the price that follows a slider."""

import logging
import selectors
import socket
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from flask import Flask, current_app, g, has_request_context, request
from werkzeug.exceptions import ServiceUnavailable

from dashboard.server.cache import ResultCache, key_of
from dashboard.server.job import Job
from dashboard.settings import Settings
from pricing import InvalidInputError

T = TypeVar("T")

QUICK_SECONDS = 0.08
"""Work of no more than this is not queued."""

OVERRUN = 3
"""A request is stopped once it has taken this many times the limit, whatever its estimates."""

_PATIENCE_SECONDS = 8  # less than a page waits before it takes the connection for lost
_WATCH_SECONDS = 0.05
_SWITCH_SECONDS = 0.0005
_log = logging.getLogger(__name__)


class Busy(ServiceUnavailable):
    """Not a `PricingError`, so that no page shows it as a fact about the contract."""

    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.", retry_after=1)


def install(server: Flask, settings: Settings) -> None:
    server.extensions["gate"] = Gate(settings)
    # NumPy gives up the interpreter hundreds of times in a fast callback, and by default would
    # wait up to 5 ms each time to have it back from slow work.
    sys.setswitchinterval(_SWITCH_SECONDS)


def gated(seconds: float, work: Callable[[], T]) -> T:
    """Do `work`, which is estimated at `seconds` of CPU. A `partial` has its result cached.

    Raises `InvalidInputError` if it is too much, and `Busy` if there is no room for it now.
    """
    return current_app.extensions["gate"].run(seconds, work) if has_request_context() else work()


class Gate:
    """A worker's slots for slow work, the queue for them, and the cache of their results."""

    def __init__(self, settings: Settings) -> None:
        self._limit = settings.work_seconds
        self._slots = ThreadPoolExecutor(settings.slow_slots, thread_name_prefix="slow")
        self._places = threading.BoundedSemaphore(settings.slow_slots + settings.slow_queue)
        self._cache = ResultCache(settings.cache_mb * 1e6)

    def run(self, seconds: float, work: Callable[[], Any]) -> Any:
        if not seconds <= self._limit:
            raise self._too_much(f"This needs about {seconds:,.1f} s of work")
        if seconds <= QUICK_SECONDS:
            return work()
        key = key_of(work)
        if (result := self._cache.get(key)) is not None:
            return result
        if not self._places.acquire(blocking=False):
            _log.warning("Busy: the queue for slow work is full")
            raise Busy
        job = Job(work)
        try:
            return self._watch(job, self._slots.submit(self._do, job, key))
        finally:
            job.stop()
            self._places.release()
            g.slow_seconds = g.get("slow_seconds", 0.0) + job.seconds

    def _do(self, job: Job, key: bytes | None) -> Any:
        """The same work may have been ahead of it in the queue."""
        if (result := self._cache.get(key)) is None:
            result = job.run()
            self._cache.put(key, result)
        return result

    def _watch(self, job: Job, future: Future[Any]) -> Any:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        try:
            while not wait([future], _WATCH_SECONDS).done:
                if _visitor_has_left():
                    _log.debug("Dropped slow work that nobody is waiting for")
                    raise Busy
                if time.monotonic() > deadline and future.cancel():
                    _log.warning("Busy: slow work waited %d s for a slot", _PATIENCE_SECONDS)
                    raise Busy
                if g.get("slow_seconds", 0.0) + job.seconds > OVERRUN * self._limit:
                    _log.warning("Stopped slow work that took far longer than its estimate")
                    raise self._too_much("This takes longer than was estimated")
            return future.result()
        finally:
            future.cancel()

    def _too_much(self, finding: str) -> InvalidInputError:
        return InvalidInputError(
            "work",
            f"{finding}, and the server gives one request {self._limit:g} s. "
            "Choose a lighter contract or settings, or run it in Python.",
        )


def _visitor_has_left() -> bool:
    """A page hangs up on a request that it has replaced, and a proxy passes that on."""
    if "waitress.client_disconnected" in request.environ:
        return request.environ["waitress.client_disconnected"]()
    connection = request.environ.get("gunicorn.socket")
    if type(connection) is not socket.socket:  # another server, or TLS, which allows no peeking
        return False
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(connection, selectors.EVENT_READ)
            return bool(selector.select(0)) and not connection.recv(1, socket.MSG_PEEK)
    except OSError:
        return True
