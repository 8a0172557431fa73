"""A class of thirty against the Procfile's own command, on loopback. It takes six minutes."""

import io
import json
import math
import time
import zipfile
from collections.abc import Iterator

from benchmarks.harness import EXAMPLE, MARKET, Figure
from dashboard.lanes import callback_body
from pricing import to_record
from tests.dashboard.server.classroom import CALLBACKS, PAUSE_SECONDS, Tally, hold_class
from tests.dashboard.server.servers import Server, procfile_server

_VISITORS, _ASKERS = 30, 5
_MEMORY_MB = 512
_USABLE_SHARE = 0.6
"""Of a core's time. Much past this, requests begin to queue."""


def figures(minute: float = 60) -> Iterator[Figure]:
    changes = round(_VISITORS * minute / PAUSE_SECONDS)
    with procfile_server() as server:
        yield from _classes(server, changes, minute)
        yield from _endurance(server, changes, minute)
    with procfile_server(cap_megabytes=_MEMORY_MB) as server:
        yield from _refusals(server)


def _classes(server: Server, changes: int, minute: float) -> Iterator[Figure]:
    def held(askers: int, seconds: float) -> Tally:
        return hold_class(
            server.port,
            visitors=_VISITORS,
            askers=askers,
            changes=changes,
            seconds=seconds,
            seed=askers,
        )

    before = server.cpu_seconds()
    plain = held(0, minute)
    seconds_a_change = (server.cpu_seconds() - before) / len(plain.changes)
    yield Figure("30 visitors: fast callbacks, 95th percentile", plain.p95_ms, "ms", 250)
    capacity = _USABLE_SHARE * PAUSE_SECONDS / seconds_a_change
    yield Figure("Visitors that a core serves at 60% load", capacity, "", math.inf, _VISITORS / 2)

    some = held(_ASKERS, minute)
    yield Figure("With five asking for the method table", some.p95_ms, "ms", 1000)
    filled = some.rows.count("filled") / minute
    yield Figure("Rows of the table filled meanwhile", filled, "a second", math.inf, 1)
    everyone = held(_VISITORS, minute / 6)
    yield Figure("With all thirty asking for it", everyone.p95_ms, "ms", 1000)
    errors = sum(len(tally.errors) for tally in (plain, some, everyone))
    yield Figure("Errors in those classes", errors, "", 0)


def _endurance(server: Server, changes: int, minute: float) -> Iterator[Figure]:
    """Ten times the class's changes, with no pause between them."""
    sizes, made, errors = [], 0, 0
    for run in range(10):
        tally = hold_class(
            server.port,
            visitors=_VISITORS,
            askers=_ASKERS,
            changes=changes,
            seconds=minute,
            pause=0,
            seed=100 + run,
        )
        sizes.append(server.megabytes())
        made, errors = made + len(tally.changes), errors + len(tally.errors)
    yield Figure("Length of the long run", made / changes, "classes", math.inf, 10)
    yield Figure("Errors in it", errors, "", 0)
    yield Figure("Memory of all the processes, at most", max(sizes), "MB", _MEMORY_MB)
    yield Figure("Growth from its first tenth to its end", 100 * (sizes[-1] / sizes[0] - 1), "%", 5)


def _refusals(server: Server) -> Iterator[Figure]:
    times, accepted = [], 0
    for path, body in _excessive_requests():
        started = time.perf_counter()
        status, content = server.ask(path, body)
        times.append(time.perf_counter() - started)
        accepted += not (400 <= status < 500 and json.loads(content)["message"])
    name = f"Slowest of {len(times)} refusals, under a {_MEMORY_MB} MB cap"
    yield Figure(name, 1e3 * max(times), "ms", 1000)
    yield Figure("Of those, not refused with a reason", accepted, "", 0)


def _excessive_requests() -> list[tuple[str, object]]:
    record, api, book = to_record(EXAMPLE, MARKET), "/api/v1/price", "/_book/price"
    return [
        (api, record | {"method": "monte_carlo", "paths": 10**9}),
        (api, record | {"method": "tree", "steps": 10**6}),
        (api, record | {"vol": math.nan}),
        (api, record | {"spot": {"a": 1}}),
        (api, b"[" * 50_000),
        (api, b" " * 6_000_000),
        (book, b"spot\n" * 1_200_000),
        (book, _swollen_workbook()),
        (CALLBACKS, b"[" * 50_000),
        (CALLBACKS, callback_body("lead", "/", "quote", {"vol": "0" * 100_000})),
        (CALLBACKS, callback_body("lead", "/", "quote", {}) | {"inputs": 7}),
    ]


def _swollen_workbook() -> bytes:
    """Two megabytes that unpack to two gigabytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(2000):
                sheet.write(b" " * 1_000_000)
    return file.getvalue()
