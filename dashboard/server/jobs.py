"""Each request's work: its CPU limit, its priority, its place in the work queue and its cache.

Work runs in the request's own thread, and stops only at the checkpoints of `pricing`. So it is
charged only its own CPU, and is never stopped inside a lock, an import or a `finally`.
"""

import logging
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar

from flask import Flask, g, has_request_context, request

from dashboard.server.cache import ResultCache, key_of
from dashboard.server.connection import client_disconnected
from dashboard.server.crowd import Crowd
from dashboard.server.scheduler import Scheduler
from dashboard.server.work_queue import Busy, WorkQueue
from dashboard.settings import Settings
from pricing import Interrupted, InvalidInputError, interruptible

T = TypeVar("T")

QUICK_SECONDS = 0.08
"""Work estimated at no more than this starts without queuing."""

URGENT_SECONDS = 0.6
"""The same for urgent work. Its request keeps its place until it has used twice this much CPU."""

UNQUEUED_SECONDS = 0.5
"""A request that has used this much CPU joins the queue, whatever its estimates said."""

OVERRUN = 3
"""A request is stopped once it has used this many times `work_seconds` of CPU."""

_SHORT_SECONDS = 0.03
"""Work that has used or is estimated at more CPU than this lets shorter requests go first."""

GIVE_WAY_SECONDS = 1.0
"""The longest that such work waits for them, so that a busy server cannot starve it."""

STALLED_SECONDS = 10.0
"""A page's secondary work is given up once it has waited this long in all. The page asks again."""

_CHECK_SECONDS = 0.005
_CALLBACKS = "/_dash-update-component"
_log = logging.getLogger(__name__)


def install(server: Flask, settings: Settings) -> None:
    """Run every view as a `Job`. Its hook answers the request, so install other hooks first."""
    queue = WorkQueue(settings.slow_slots, settings.slow_queue)
    cache = ResultCache(settings.cache_mb * 1e6)
    scheduler, crowd = Scheduler(), Crowd()

    @server.before_request
    def dispatch_as_job() -> Any:
        """The limits cover the whole view, including calls to `pricing` that do not use `gated`."""
        g.job = job = Job(settings.work_seconds, scheduler, queue, cache, crowd)
        with job.resources, interruptible(job.should_stop):
            if request.path.endswith(_CALLBACKS):  # A request that waits for its turn counts too.
                job.resources.enter_context(crowd.counting())
            job.resources.callback(scheduler.end_turn)
            scheduler.wait_for_turn()
            return job.run(0, server.dispatch_request)


def gated(seconds: float, work: Callable[[], T], urgent: bool = False) -> T:
    """Do `work`, which is estimated at `seconds` of CPU. A slow `partial` has its result cached.

    If it is `urgent`, as a headline price is, a crowded worker does not refuse it, and its request
    no longer gives way to later ones.
    Raises `InvalidInputError` if it is too much for one request, and `Busy` if it gets no turn.
    Outside a request, it just does the work.
    """
    return g.job.run(seconds, work, urgent) if has_request_context() and "job" in g else work()


def join_crowd() -> bool:
    """Mark this request as a page's, and say whether the worker is crowded with such requests.

    If it is, the request's slow work is refused with `Busy` unless it is urgent or can start now.
    """
    return has_request_context() and "job" in g and g.job.join_crowd()


def claim_slot() -> None:
    """Take a slot in the queue for the rest of this request, or raise `Busy` if none is free."""
    if has_request_context() and "job" in g:
        g.job.take_slot(may_wait=False)


def keep_place() -> None:
    """Mark this request as interactive, so that it never gives way to one that came later."""
    if has_request_context() and "job" in g:
        g.job.keep_place()


def give_way() -> None:
    """Mark this request as background work, so that interactive ones go first."""
    if has_request_context() and "job" in g:
        g.job.give_way()


class Job:
    """The work of one request. Once it has a slot in the queue, it keeps it to the end."""

    def __init__(
        self, limit: float, scheduler: Scheduler, queue: WorkQueue, cache: ResultCache, crowd: Crowd
    ) -> None:
        self.resources = ExitStack()
        self._limit, self._scheduler, self._queue, self._cache = limit, scheduler, queue, cache
        self._crowd, self._is_crowded = crowd, False
        self._cpu_at_start = time.thread_time()
        self._next_check = 0.0
        self._arrived = time.monotonic()
        self._is_long = self._is_urgent = self._has_slot = self._is_of_a_page = False
        self._stopped_by: Exception | None = None

    def run(self, seconds: float, work: Callable[[], Any], urgent: bool = False) -> Any:
        if not seconds <= self._limit:
            raise self._too_much(f"This needs about {seconds:,.1f} s of work")
        self._is_urgent |= urgent
        self._is_long |= seconds > _SHORT_SECONDS
        try:
            return work() if seconds <= QUICK_SECONDS else self._run_slow(seconds, work, urgent)
        except Interrupted:
            if self._stopped_by is None:  # the work has an `interruptible` block of its own
                raise
            raise self._stopped_by from None

    def join_crowd(self) -> bool:
        self._is_of_a_page = True
        self._is_crowded = self._crowd.is_crowded
        return self._is_crowded

    def keep_place(self) -> None:
        self._is_urgent = True

    def give_way(self) -> None:
        self._is_long = True
        self._scheduler.wait_for_turn(GIVE_WAY_SECONDS)

    def should_stop(self) -> bool:
        """Called at every checkpoint, so it does its checks only now and then."""
        if self._stopped_by is None and time.monotonic() >= self._next_check:
            try:
                self._check()
            except (Busy, InvalidInputError) as refusal:
                self._stopped_by = refusal
            self._next_check = time.monotonic() + _CHECK_SECONDS
        return self._stopped_by is not None

    def _check(self) -> None:
        used = time.thread_time() - self._cpu_at_start
        if used > OVERRUN * self._limit:
            _log.warning("Stopped work that took far longer than its estimate")
            raise self._too_much("This takes longer than was estimated")
        if self._is_urgent and not self._has_slot and used < 2 * URGENT_SECONDS:
            # Asking again renews the turn. Only requests that arrived earlier can take it.
            return self._scheduler.wait_for_turn(self._arrived - time.monotonic())
        waited = time.monotonic() - self._arrived - used
        if self._is_of_a_page and not self._is_urgent and waited > STALLED_SECONDS:
            raise Busy
        if used > UNQUEUED_SECONDS:
            self.take_slot()
        if self._has_slot:
            _check_client()
        if self._is_long or used > _SHORT_SECONDS:
            self._scheduler.wait_for_turn(GIVE_WAY_SECONDS)

    def _run_slow(self, seconds: float, work: Callable[[], Any], urgent: bool) -> Any:
        key = key_of(work)
        if (result := self._cache.get(key)) is None:
            if not (urgent and seconds <= URGENT_SECONDS):
                self.take_slot(may_wait=urgent or not self._is_crowded)
            if (result := self._cache.get(key)) is None:  # a job ahead may have done the same work
                result = work()
                self._cache.put(key, result)
        return result

    def take_slot(self, may_wait: bool = True) -> None:
        if not self._has_slot:
            self._scheduler.end_turn()
            self.resources.enter_context(self._queue.slot(_check_client, may_wait))
            self._has_slot = True
            self._scheduler.wait_for_turn(GIVE_WAY_SECONDS)
            _check_client()

    def _too_much(self, finding: str) -> InvalidInputError:
        return InvalidInputError(
            "work",
            f"{finding}, and the server gives one request {self._limit:g} s. "
            "Choose a lighter contract or settings, or run it in Python.",
        )


def _check_client() -> None:
    if client_disconnected(request.environ):
        _log.debug("Dropped slow work that nobody is waiting for")
        raise Busy
