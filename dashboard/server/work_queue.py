"""The queue that keeps slow work from starving the price that follows a slider."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from werkzeug.exceptions import ServiceUnavailable

_MAX_WAIT_SECONDS = 8  # less than a page waits before it reports a lost connection
_POLL_SECONDS = 0.05
_log = logging.getLogger(__name__)


class Busy(ServiceUnavailable):
    """The server has no room for this work now.

    This is not a `PricingError`, so that no page shows it as a fact about the contract.
    """

    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.", retry_after=1)


class WorkQueue:
    """First come, first served: `slots` threads run, and up to `waiting` more wait their turn."""

    def __init__(self, slots: int, waiting: int) -> None:
        self._slots, self._capacity = slots, slots + waiting
        self._tickets: list[object] = []
        self._changed = threading.Condition()

    @contextmanager
    def slot(self, check_wanted: Callable[[], None], may_wait: bool = True) -> Iterator[None]:
        """Wait for a slot, or raise `Busy`. `check_wanted` can end the wait by raising."""
        ticket, deadline = object(), time.monotonic() + _MAX_WAIT_SECONDS
        with self._changed:
            if len(self._tickets) >= self._slots and not may_wait:
                raise Busy
            if len(self._tickets) >= self._capacity:
                _log.warning("Busy: the queue for slow work is full")
                raise Busy
            self._tickets.append(ticket)
        try:
            while not self._reaches_front(ticket):
                check_wanted()
                if time.monotonic() > deadline:
                    _log.warning("Busy: slow work waited %d s for a slot", _MAX_WAIT_SECONDS)
                    raise Busy
            yield
        finally:
            with self._changed:
                self._tickets.remove(ticket)
                self._changed.notify_all()

    def _reaches_front(self, ticket: object) -> bool:
        with self._changed:
            return self._changed.wait_for(
                lambda: ticket in self._tickets[: self._slots], _POLL_SECONDS
            )
