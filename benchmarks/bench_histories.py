"""A long file of closes, read and replayed."""

import io
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from benchmarks.harness import Figure, seconds
from pricing import InvalidInputError, Rolling, calendar_named, read_history, replay
from pricing.tables.source import LOCAL

CLOSES = 50_000
_CLAUSE = Rolling(direction="up", barrier=130, window=15 / 252, lookback=30 / 252)


def download(rows: int, american: bool = False) -> bytes:
    """A vendor's seven columns. The American one is newest first, with $ and month-first dates."""
    days = calendar_named().following("1800-01-01", rows).tolist()
    closes = 100 + 30 * np.sin(np.arange(rows) / 40) + np.random.default_rng(0).normal(size=rows)
    date, price = ("{:%m/%d/%Y}", ",${:.2f}") if american else ("{}", ",{:.6f}")
    lines = [
        f"{date.format(day)}{price.format(close) * 5},3714225\n"
        for day, close in zip(days, closes.tolist(), strict=True)
    ]
    head = "Date,Open,High,Low,Close,Adj Close,Volume\n"
    return "".join([head, *(lines[::-1] if american else lines)]).encode()


def _seconds(content: bytes, repeats: int) -> float:
    return seconds(lambda: replay(_CLAUSE, read_history(io.BytesIO(content))), repeats)


def figures() -> Iterator[Figure]:
    short = _seconds(download(CLOSES), 5)
    yield Figure("50,000 closes, read and replayed", short, "s", 1)
    yield Figure("With $ and month-first dates", _seconds(download(CLOSES, True), 3), "s", 1)
    longer = _seconds(download(10 * CLOSES), 3)
    yield Figure("500,000 closes, as a multiple of the first", longer / short, "×", 11)
    too_long = b"Date,Close\n" + b"2026-12-18,100.5\n" * (5 * LOCAL.rows)

    def refuse() -> None:
        with suppress(InvalidInputError):
            read_history(io.BytesIO(too_long))

    yield Figure("Refusing 5,000,000 closes, five times the limit", seconds(refuse, 1), "s", 2)
