"""A large book through the command line, in a process of its own so that its memory is known."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil

from benchmarks.harness import Figure
from pricing import KINDS, fields_of

ROWS = 100_000


def mixed_book(rows: int) -> pd.DataFrame:
    """Unrelated continuous European trades of every kind."""
    random = np.random.default_rng(0)

    def between(low: float, high: float) -> np.ndarray:
        return random.uniform(low, high, rows).round(4)

    kind = random.choice([kind for kind in KINDS if kind not in ("rolling", "average")], rows)
    two_clocks = np.isin(kind, [name for name in KINDS if "window2" in fields_of(name)])
    two_levels = np.isin(kind, [name for name in KINDS if "barrier2" in fields_of(name)])
    direction = np.where(two_clocks, "", random.choice(["down", "up"], rows))
    barrier = between(80, 120)
    further = barrier + np.where(direction == "down", -1, 1) * between(5, 30)
    return pd.DataFrame(
        {
            "kind": kind,
            "right": random.choice(["call", "put"], rows),
            "knock": random.choice(["in", "out"], rows),
            "direction": direction,
            "spot": between(90, 110),
            "strike": between(80, 120),
            "barrier": barrier,
            "barrier2": np.where(two_levels, further.round(4), np.nan),
            "window": between(0.01, 0.2),
            "window2": np.where(two_clocks, between(0.01, 0.2), np.nan),
            "maturity": between(0.25, 3),
            "rate": between(-0.01, 0.08),
            "dividend": between(0, 0.04),
            "vol": between(0.1, 0.5),
        }
    )


def _run(rows: int) -> tuple[float, float]:
    """The seconds and the peak megabytes, over all its processes, of pricing a CSV file."""
    with TemporaryDirectory() as folder:
        book, priced = Path(folder, "book.csv"), Path(folder, "priced.csv")
        mixed_book(rows).to_csv(book, index_label="id")
        command = [sys.executable, "-m", "pricing.cli", "price", str(book), "--output", str(priced)]
        started, peak = time.perf_counter(), 0
        with psutil.Popen(command, stderr=subprocess.DEVNULL) as run:
            while run.poll() is None:
                with suppress(psutil.Error):
                    peak = max(peak, sum(each.memory_info().rss for each in (run, *run.children())))
                time.sleep(0.05)
        assert run.returncode == 0
        return time.perf_counter() - started, peak / 1e6


def figures() -> Iterator[Figure]:
    seconds, megabytes = _run(ROWS)
    yield Figure("`parisian price`, 100,000 mixed continuous trades", seconds, "s", 60)
    yield Figure("Its peak memory", megabytes, "MB", 500)
    longer, megabytes = _run(10 * ROWS)
    yield Figure("1,000,000 trades, as a multiple of that time", longer / seconds, "×", 11)
    yield Figure("Their peak memory", megabytes, "MB", 500)
