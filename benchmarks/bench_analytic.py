"""The speed of `laplace` and `occupation`: one price, a surface and a book."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import EVERY_KIND, EXAMPLE, MARKET, Figure, seconds, unit_seconds
from pricing import fields_of, price, price_book, with_terms

_BOOK_SIZE = 20_000


def unrelated_trades(kind: str) -> pd.DataFrame:
    """Trades that share nothing, spread like the typical reference trades."""
    random = np.random.default_rng(1)
    between = partial(random.uniform, size=_BOOK_SIZE)
    either = partial(random.choice, size=_BOOK_SIZE)
    vol, maturity = between(0.1, 0.6), between(0.25, 3)
    spread, direction = vol * np.sqrt(maturity), either(["down", "up"])
    trades = pd.DataFrame(
        {
            "kind": kind,
            "right": either(["call", "put"]),
            "knock": either(["in", "out"]),
            "direction": direction,
            "spot": 100.0,
            "strike": 100 * np.exp(spread * between(-0.8, 0.8)),
            "barrier": 100
            * np.exp(np.where(direction == "up", spread, -spread) * between(-0.3, 0.7)),
            "window": maturity * np.exp(between(np.log(0.01), np.log(0.6))),
            "maturity": maturity,
            "rate": between(-0.01, 0.1),
            "dividend": between(0, 0.05),
            "vol": vol,
        }
    )
    used = fields_of(kind)
    if "window2" in used:
        trades["window2"] = maturity * np.exp(between(np.log(0.01), np.log(0.6)))
    if "barrier2" in used:
        outward = np.where((direction == "up") | ("direction" not in used), spread, -spread)
        trades["barrier2"] = trades["barrier"] * np.exp(outward * between(0.1, 1))
    return trades[[name for name in trades if name in used]]


def figures() -> Iterator[Figure]:
    unit = unit_seconds()
    scalar = seconds(lambda: price(EXAMPLE, MARKET), repeats=501)
    yield Figure("One price, on the example", scalar * 1e3, "ms", 2)
    yield Figure(f"The same, at {unit * 1e9:.0f} ns a unit", scalar / unit, "units", 4000)
    spots, windows = np.linspace(70, 130, 60)[:, None], np.linspace(1 / 252, 0.5, 60)
    for option, allowance in zip(EVERY_KIND, (1, 3), strict=False):
        kind = option.trigger.kind
        surface = seconds(
            partial(price, *with_terms(option, MARKET, spot=spots, window=windows)), 11
        )
        yield Figure(f"60 × 60 surface over spot and window, {kind}", surface * 1e3, "ms", 150)
        yield Figure("The same, a point", surface / 3600 / unit, "units", 78 * allowance)
        book = seconds(partial(price_book, unrelated_trades(kind)), repeats=3) / _BOOK_SIZE
        yield Figure(
            f"20,000 unrelated {kind} trades, a trade", book / unit, "units", 390 * allowance
        )
    for option in EVERY_KIND[2:]:
        kind = option.trigger.kind
        book = seconds(partial(price_book, unrelated_trades(kind)), repeats=3) / _BOOK_SIZE
        yield Figure(
            f"20,000 unrelated {kind} trades, a trade", book / unit_seconds(), "units", 400
        )
    month, day = (
        np.array(
            [
                seconds(partial(price, *with_terms(option, MARKET, window=window)), repeats=21)
                for option in EVERY_KIND
            ]
        )
        for window in (1 / 12, 1 / 252)
    )
    yield Figure("Slowest kind, one-month window", month.max() * 1e3, "ms", 20)
    yield Figure("One-day against one-month window, worst kind", (day / month).max(), "×", 25)
