"""Many visitors, each replaying a script of requests. One thread serves them all, to stay light."""

import asyncio
import random
import re
import statistics
import time
import zlib
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from tests.dashboard.server.servers import HOST

PAUSE_SECONDS = 2.0
_CONNECTIONS = 6  # a browser's limit for one host
_TIMEOUT_SECONDS = 30
_RETRY_SECONDS = 1.0
_TRIES = 10
_BUSY = re.compile(rb'"retry":true|The server is busy')


@dataclass(frozen=True)
class Request:
    """It is sent `delay` seconds after the answer to request number `follows`, if there is one."""

    path: str
    body: bytes | None
    headers: dict[str, str] = field(default_factory=dict)
    callback: str = ""
    follows: int | None = None
    delay: float = 0.0
    brings_price: bytes = b""
    """If its answer has the headline number, the key under which it comes."""

    @property
    def lane(self):
        """A page sends a view's new sketch without waiting for its slow refinement."""
        return "slow" if b'"queue":"slow"' in (self.body or b"") else self.callback or self.path


@dataclass(frozen=True)
class Action:
    """The requests that one action causes. `marker` is the last digits of the value it types."""

    requests: list[Request]
    marker: str = ""


@dataclass(frozen=True)
class Script:
    arrival: Action
    changes: list[Action]


@dataclass
class Tally:
    """`waits` has the seconds that each action took: in `hold_class`, until its price came."""

    waits: list[float] = field(default_factory=list)
    answered: int = 0
    busy: int = 0
    errors: list[str] = field(default_factory=list)

    @property
    def p95_ms(self):
        return 1e3 * statistics.quantiles(self.waits, n=20)[-1]


def arrive(port, script, *, visitors, seconds):
    """The visitors open the page with empty caches, at random moments within `seconds`."""

    async def attend(visitor):
        await asyncio.sleep(visitor.random.uniform(0, seconds))
        started = time.monotonic()
        await asyncio.gather(*visitor.start(script.arrival))
        visitor.tally.waits.append(time.monotonic() - started)

    return _run(attend, port, script, visitors, seed=0)


def hold_class(port, script, *, visitors, seconds, pause=PAUSE_SECONDS, seed=0):
    """For `seconds`, each visitor makes a change every `pause` seconds.

    A change waits for the price of the one before, as on the page. Its wait still counts from when
    it was due, and changes that fall due meanwhile are merged into it.
    """
    end = time.monotonic() + seconds

    async def attend(visitor):
        turn = visitor.random.randrange(len(script.changes))
        due = time.monotonic() + visitor.random.uniform(0, pause)
        while due < end:
            await asyncio.sleep(due - time.monotonic())
            started, change = time.monotonic(), script.changes[turn % len(script.changes)]
            tasks = zip(change.requests, visitor.start(change), strict=True)
            await next(task for request, task in tasks if request.brings_price)
            visitor.tally.waits.append(time.monotonic() - due)
            due += pause * (1 + (started - due) // pause)
            turn += 1

    return _run(attend, port, script, visitors, seed)


def rush(port, script, *, visitors, changes, seconds, seed=0):
    """Each visitor makes `changes`, each as soon as the last is answered, for at most `seconds`."""
    end = time.monotonic() + seconds

    async def attend(visitor):
        for _ in range(changes):
            if (started := time.monotonic()) < end:
                await asyncio.gather(*visitor.start(visitor.random.choice(script.changes)))
                visitor.tally.waits.append(time.monotonic() - started)

    return _run(attend, port, script, visitors, seed)


def _run(attend, port, script, visitors, seed):
    tally = Tally()

    async def visit(number):
        async with asyncio.TaskGroup() as tasks:
            visitor = _Visitor(port, script, tally, tasks, random.Random(f"{seed} {number}"))
            await attend(visitor)
            if visitor.action:
                await asyncio.wait(visitor.action, timeout=PAUSE_SECONDS)
            visitor.action = None
        for _, writer in visitor.idle:
            writer.close()

    async def everyone():
        await asyncio.gather(*map(visit, range(visitors)))

    with ThreadPoolExecutor(1) as thread:  # the caller's thread may have an event loop already
        thread.submit(asyncio.run, everyone()).result()
    return tally


class _Visitor:
    def __init__(self, port, script, tally, tasks, random):
        self.port, self.tally, self.tasks, self.random = port, tally, tasks, random
        self.idle, self.connections = [], asyncio.Semaphore(_CONNECTIONS)
        self.in_flight = defaultdict(asyncio.Lock)  # one request at a time in each lane
        self.action = None
        # Its own digits in place of each marker make its contracts unlike anyone else's.
        self.digits = {change.marker.encode(): self._new_digits() for change in script.changes}
        self.markers = re.compile(b"|".join(self.digits))

    def _new_digits(self):
        return b"%05d" % self.random.randrange(100_000)

    def start(self, action):
        """A task for each request. Those of the last action that are not yet sent never will be."""
        self.action = tasks = []
        if action.marker:
            self.digits[action.marker.encode()] = self._new_digits()
        for request in action.requests:
            tasks.append(self.tasks.create_task(self._follow(request, tasks)))
        return tasks

    async def _follow(self, request, action):
        """Whether the request was answered."""
        if request.follows is not None and not await action[request.follows]:
            return False
        await asyncio.sleep(request.delay)
        for _ in range(_TRIES):
            try:
                async with self.in_flight[request.lane], self.connections:
                    if self.action is not action:
                        return False
                    status, content = await asyncio.wait_for(
                        self._exchange(request), _TIMEOUT_SECONDS
                    )
            except (OSError, EOFError) as failure:
                self.tally.errors.append(f"{request.path}: {failure!r}")
                return False
            if status == 503 or _BUSY.search(content):
                self.tally.busy += 1
                await asyncio.sleep(_RETRY_SECONDS)
            elif status >= 400 or request.brings_price not in content:
                self.tally.errors.append(f"{request.path}: {status} {content[:200]!r}")
                return False
            else:
                self.tally.answered += 1
                return True
        return False

    async def _exchange(self, request):
        body = self.markers.sub(lambda marker: self.digits[marker[0]], request.body or b"")
        headers = {"Host": HOST, "Accept-Encoding": "gzip", "Content-Length": len(body)}
        lines = [f"{'GET' if request.body is None else 'POST'} {request.path} HTTP/1.1"]
        lines += [f"{name}: {value}" for name, value in (headers | request.headers).items()]
        message = "\r\n".join([*lines, "", ""]).encode() + body
        while True:
            reused = bool(self.idle)
            reader, writer = (
                self.idle.pop() if reused else await asyncio.open_connection(HOST, self.port)
            )
            try:
                writer.write(message)
                head = (await reader.readuntil(b"\r\n\r\n")).lower()
                length = re.search(rb"content-length: (\d+)", head)
                content = await reader.readexactly(int(length[1]) if length else 0)
                break
            except BaseException as failure:
                writer.close()
                # The server may have closed an idle connection. A browser then tries another.
                if not (reused and isinstance(failure, ConnectionError | EOFError)):
                    raise
        self.idle.append((reader, writer))
        if request.body is None:
            content = b""
        elif b"content-encoding: gzip" in head:
            content = zlib.decompress(content, wbits=31)
        return int(head.split()[1]), content
