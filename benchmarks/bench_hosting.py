"""A lecture hall against the Procfile's own command, on loopback. It takes about 15 minutes.

The visitors replay what a page sent in Chromium a moment before, each with its own terms.
"""

import io
import json
import math
import time
import zipfile
from collections.abc import Iterator

import xlsxwriter

from benchmarks.harness import EXAMPLE, MARKET, Figure
from dashboard.state.presets import PRESETS
from pricing import to_record
from tests.dashboard.server.classroom import PAUSE_SECONDS, Script, Tally, arrive, hold_class, rush
from tests.dashboard.server.recording import record
from tests.dashboard.server.servers import Server, procfile_server
from tests.dashboard.server.tutorial import CALLBACKS

_HALL, _SEMINAR, _CROWD = 100, 30, 300
_MEMORY_MB = 512
_RUNS = 10
_RATES = {"rate": (1, 8, "{:.0f}.{}%"), "vol": (25, 55, "{:.0f}.{}%")}
_PRESETS = {
    "warrant": {"spot": (9, 16, "{:.0f}.{}"), "barrier": (16, 21, "{:.0f}.{}"), **_RATES},
    "share-award": {"spot": (40, 60, "{:.0f}.{}"), "barrier": (60, 75, "{:.0f}.{}"), **_RATES},
}
"""For each preset, the range of each term that its visitors change, and how they type it."""
_USABLE_SHARE = 0.6
"""Of a core's time. Much past this, requests begin to queue."""


def figures(minute: float = 60) -> Iterator[Figure]:
    with procfile_server() as server:
        top, table = record(server.port), record(server.port, on_screen="#methods")
        with server.sampling_memory() as sizes:
            yield from _hall(server, top, minute)
            yield from _seminar(server, table, minute)
            yield from _crowd(server, top, minute)
            yield from _endurance(server, top, minute)
        yield Figure("Memory of all the processes, at its peak", max(sizes), "MB", _MEMORY_MB)
        yield Figure("Faults in the server's log", server.log.read_text().count("[ERROR]"), "", 0)
    yield from classes(minute)
    with procfile_server(cap_megabytes=_MEMORY_MB) as server:
        yield from _refusals(server)


def classes(minute: float = 60) -> Iterator[Figure]:
    """A class on each of the slowest presets, and a hall on the Surface page."""
    with procfile_server() as server, server.sampling_memory() as sizes:
        for key, ranges in _PRESETS.items():
            address = f"/?{PRESETS[key].query}"
            script = record(server.port, address=address, parameters=[*ranges] * 2, ranges=ranges)
            tally = hold_class(server.port, script, visitors=_SEMINAR, seconds=minute, pause=2.5)
            name = f"{_SEMINAR} visitors on the {key}: the price, 95th percentile"
            yield Figure(name, tally.p95_ms, "ms", 1000)
            yield Figure("Errors", len(tally.errors), "", 0)
            yield Figure("Answers that were put off", _busy_percent(tally), "%", math.inf)
            yield Figure("Memory so far, at its peak", max(sizes), "MB", _MEMORY_MB)
        shown = {"on_screen": "#surface-figure", "headline": "surface-value"}
        script = record(server.port, address="/surface", **shown)
        tally = hold_class(server.port, script, visitors=_HALL, seconds=minute)
        name = f"{_HALL} visitors on the Surface page: 95th percentile"
        yield Figure(name, tally.p95_ms, "ms", 3000)
        yield Figure("Errors", len(tally.errors), "", 0)
    yield Figure("Memory of all the processes in these runs", max(sizes), "MB", _MEMORY_MB)


def _hall(server: Server, script: Script, minute: float) -> Iterator[Figure]:
    arrivals = arrive(server.port, script, visitors=_HALL, seconds=minute / 6)
    name = f"{_HALL} visitors open the page within {minute / 6:.0f} s: 95th percentile"
    yield Figure(name, arrivals.p95_ms, "ms", math.inf)
    cpu_before = server.cpu_seconds()
    tally = hold_class(server.port, script, visitors=_HALL, seconds=minute)
    cpu_a_change = (server.cpu_seconds() - cpu_before) / len(tally.waits)
    yield Figure(f"{_HALL} visitors: the price, 95th percentile", tally.p95_ms, "ms", 250)
    yield Figure("Errors or busy answers", _failures(arrivals) + _failures(tally), "", 0)
    yield Figure("Requests for a change", tally.answered / len(tally.waits), "", math.inf)
    yield Figure("CPU for a change", 1e3 * cpu_a_change, "ms", math.inf)
    capacity = _USABLE_SHARE * PAUSE_SECONDS / cpu_a_change
    yield Figure("Visitors that a core serves at 60% load", capacity, "", math.inf, 15)


def _seminar(server: Server, script: Script, minute: float) -> Iterator[Figure]:
    tally = hold_class(server.port, script, visitors=_SEMINAR, seconds=minute, seed=1)
    name = f"{_SEMINAR} with the method table on screen: the price, 95th percentile"
    yield Figure(name, tally.p95_ms, "ms", 400)
    yield Figure("Errors", len(tally.errors), "", 0)
    yield Figure("Answers that were busy", _busy_percent(tally), "%", math.inf)


def _crowd(server: Server, script: Script, minute: float) -> Iterator[Figure]:
    tally = hold_class(server.port, script, visitors=_CROWD, seconds=minute, seed=2)
    yield Figure(f"{_CROWD} visitors: the price, 95th percentile", tally.p95_ms, "ms", math.inf)
    yield Figure("Errors", len(tally.errors), "", 0)
    yield Figure("Answers that were busy", _busy_percent(tally), "%", math.inf)


def _endurance(server: Server, script: Script, minute: float) -> Iterator[Figure]:
    """Each run makes the changes of the hall's minute, as fast as the server answers them."""
    sizes, errors, made = [], 0, 0
    for run in range(_RUNS):
        changes = round(minute / PAUSE_SECONDS)
        tally = rush(
            server.port, script, visitors=_HALL, changes=changes, seconds=2 * minute, seed=10 + run
        )
        sizes.append(server.megabytes())
        errors += len(tally.errors)
        made += len(tally.waits)
    yield Figure("Length of the long run", made / (_HALL * changes), "halls", math.inf, _RUNS)
    yield Figure("Errors", errors, "", 0)
    yield Figure("Memory at its end", sizes[-1], "MB", _MEMORY_MB)
    yield Figure("Growth from its first tenth to its end", 100 * (sizes[-1] / sizes[0] - 1), "%", 5)


def _failures(tally: Tally) -> int:
    return len(tally.errors) + tally.busy


def _busy_percent(tally: Tally) -> float:
    return 100 * tally.busy / (tally.busy + tally.answered)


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
    trade, api, book = to_record(EXAMPLE, MARKET), "/api/v1/price", "/_book/price"
    return [
        (api, trade | {"method": "monte_carlo", "paths": 10**9}),
        (api, trade | {"method": "tree", "steps": 10**6}),
        (api, trade | {"vol": math.nan}),
        (api, trade | {"spot": {"a": 1}}),
        (api, b"[" * 50_000),
        (api, b" " * 6_000_000),
        (book, b"spot\n" * 1_200_000),
        (book, _swollen_workbook()),
        (book, _repeated_note()),
        (CALLBACKS, b"[" * 50_000),
        (CALLBACKS, b"[" + b"{}," * 2_000_000 + b"0]"),
        (CALLBACKS, b" " * 8_000_000),
        (CALLBACKS, {"inputs": 7}),
    ]


def _repeated_note() -> bytes:
    """Valid rows that share one long note, which a workbook stores once: 600 MB when expanded."""
    file, trade = io.BytesIO(), to_record(EXAMPLE, MARKET) | {"note": "x" * 31_500}
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        for at, row in enumerate([list(trade), *[list(trade.values())] * 19_000]):
            sheet.write_row(at, 0, row)
    return file.getvalue()


def _swollen_workbook() -> bytes:
    """Two megabytes that unpack to two gigabytes."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
        with archive.open("xl/worksheets/sheet1.xml", "w") as sheet:
            for _ in range(2000):
                sheet.write(b" " * 1_000_000)
    return file.getvalue()
