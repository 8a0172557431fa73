"""Stopping long work safely: its loops call `checkpoint`, where no lock is held."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


class Interrupted(BaseException):
    """The work was stopped on request. Like `KeyboardInterrupt`, it passes `except Exception`."""


@contextmanager
def interruptible(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Within this block and this thread, work raises `Interrupted` once `should_stop()` is true.

    `should_stop` may be called every few microseconds, so it must be quick.
    """
    outer = _should_stop.get()
    token = _should_stop.set((lambda: outer() or should_stop()) if outer else should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def checkpoint() -> None:
    """Raise `Interrupted` if an enclosing `interruptible` block asks for it."""
    should_stop = _should_stop.get()
    if should_stop and should_stop():
        raise Interrupted
