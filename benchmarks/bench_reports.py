"""`parisian report` on three tranches of five years, with its 7 × 5 grid, on all the cores."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure

_HEADER = "kind,window,barrier,payoff,knock,paid_at,direction,maturity,observations,spot,rate,vol"
_CLAUSES = {"20 of 30 closes": "rolling,20 of 30", "a 20-day average": "average,20 closes"}


def figures() -> Iterator[Figure]:
    for name, clause in _CLAUSES.items():
        rows = [f"{clause},{at},share,in,trigger,up,5,daily,10,4%,45%" for at in (12.5, 15, 17.5)]
        with TemporaryDirectory() as folder:
            (book := Path(folder, "book.csv")).write_text("\n".join([_HEADER, *rows]))
            command = ["-m", "pricing.cli", "report", book, "--output", Path(folder, "report.xlsx")]
            started = time.perf_counter()
            subprocess.run([sys.executable, *map(str, command)], check=True, capture_output=True)
            yield Figure(f"Three tranches on {name}", time.perf_counter() - started, "s", 30)
