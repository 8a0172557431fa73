"""Telling a worker that serves a class from one that serves a visitor or two."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_AT_ONCE = 4  # One page has at most three requests in flight.
_MEMORY_SECONDS = 5.0


class Crowd:
    """Counts the pages' requests that are in progress."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._count, self._crowded_until = 0, 0.0

    @contextmanager
    def joined(self) -> Iterator[bool]:
        """Count one more request, and say whether there have lately been too many at once."""
        with self._lock:
            self._count += 1
            if self._count > _MOST_AT_ONCE:
                self._crowded_until = time.monotonic() + _MEMORY_SECONDS
        try:
            yield time.monotonic() < self._crowded_until
        finally:
            with self._lock:
                self._count -= 1
