"""Telling a worker that serves a class from one that serves a visitor or two."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

# A page has at most three requests in flight, and the page before it may have left one running.
_MOST_AT_ONCE = 4
_MEMORY_SECONDS = 10.0


class Crowd:
    """Counts the pages' requests that have arrived and are not yet answered."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._count, self._crowded_until = 0, 0.0

    @property
    def is_crowded(self) -> bool:
        """Whether there have lately been more requests at once than one page can send."""
        return time.monotonic() < self._crowded_until

    @contextmanager
    def counting(self) -> Iterator[None]:
        """Count one more request for as long as the block lasts."""
        with self._lock:
            self._count += 1
            if self._count > _MOST_AT_ONCE:
                self._crowded_until = time.monotonic() + _MEMORY_SECONDS
        try:
            yield
        finally:
            with self._lock:
                self._count -= 1
