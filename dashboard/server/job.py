"""Work that one thread does and another can stop."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextvars import copy_context
from typing import Any


class Stopped(BaseException):
    """Raised inside the work. Like `KeyboardInterrupt`, it passes `except Exception`."""


class Job:
    def __init__(self, work: Callable[[], Any]) -> None:
        self._work = work
        self._context = copy_context()
        self._lock = threading.Lock()
        self._thread: int | None = None
        self._started: float | None = None
        self._stopped = False

    @property
    def seconds(self) -> float:
        """The CPU time of the whole process since the work began: at least the work's own."""
        return 0.0 if self._started is None else time.process_time() - self._started

    def run(self) -> Any:
        try:
            with self._lock:
                if self._stopped:
                    raise Stopped
                self._thread, self._started = threading.get_ident(), time.process_time()
            return self._context.run(self._work)
        finally:
            with self._lock:
                self._thread = None
                _raise_in(threading.get_ident(), None)  # a late stop must not hit the next job

    def stop(self) -> None:
        """End the work at its next line of Python, so that no method has to poll for this."""
        with self._lock:
            while self._thread is not None and _is_importing(self._thread):
                time.sleep(0.01)  # half an import could leave its package broken for good
            if self._thread is not None and not self._stopped:
                _raise_in(self._thread, ctypes.py_object(Stopped))
            self._stopped = True


def _is_importing(thread: int) -> bool:
    stack = traceback.walk_stack(sys._current_frames()[thread])
    return any(frame.f_code.co_filename.startswith("<frozen importlib") for frame, _ in stack)


def _raise_in(thread: int, exception: object) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), exception)
