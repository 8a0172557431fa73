"""Running one request at a time in a worker, with short ones ahead of long ones.

Left alone, threads share the GIL equally and waste much of the CPU in passing it around. A price
would then take as many times longer as there are other requests in progress.
"""

import threading
import time

LEASE_SECONDS = 0.1


class Scheduler:
    """The waiting thread with the earliest deadline runs next.

    A turn is a lease. A thread that sleeps, or computes without asking again, loses its turn
    after `LEASE_SECONDS` and goes on beside the next one, so it can never block the worker.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._deadlines: dict[threading.Condition, float] = {}
        self._running: int | None = None
        self._lease_end = 0.0

    def wait_for_turn(self, delay: float = 0.0) -> None:
        """End this thread's turn, and wait behind every thread whose deadline is earlier.

        This thread's deadline is `delay` seconds from now.
        """
        woken = threading.Condition(self._lock)
        with self._lock:
            self._deadlines[woken] = time.monotonic() + delay
            self._end_turn()
            while True:
                lease_left = self._lease_end - time.monotonic()
                if self._next() is woken and lease_left <= 0:
                    break
                woken.wait(lease_left if self._next() is woken else None)
            del self._deadlines[woken]
            self._running = threading.get_ident()
            self._lease_end = time.monotonic() + LEASE_SECONDS
            self._wake_next()  # The next waiter must time the new lease.

    def end_turn(self) -> None:
        with self._lock:
            self._end_turn()

    def _end_turn(self) -> None:
        if self._running == threading.get_ident():
            self._running, self._lease_end = None, 0.0
            self._wake_next()

    def _next(self) -> threading.Condition | None:
        return min(self._deadlines, key=self._deadlines.__getitem__, default=None)

    def _wake_next(self) -> None:
        if waiter := self._next():
            waiter.notify()
