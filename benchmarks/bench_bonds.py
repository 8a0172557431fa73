"""Convertible bonds: the grid's accuracy and speed, a list of 400, and QuantLib's tree."""

import csv
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from dash import Dash

from benchmarks.harness import Figure, megabytes, seconds, unit_seconds
from dashboard.page import View
from dashboard.pages.convertible import value
from dashboard.state.instruments import BOND
from dashboard.state.link import open_link
from pricing import Convertible, Grid, Market, greeks, parse_bond, price
from pricing.papers.reference import reference_rows
from tests.quantlib import quantlib_convertible

_MARKET = Market(spot=10, rate=0.02, vol=0.35, spread=0.02)
_CALLED = Convertible(
    conversion_price=10,
    maturity=6,
    coupon="0.3% 0.5% 1% 1.5% 1.8% 2%",
    redemption=112,
    convert_from=0.5,
    call_window="15 of 30",
    call_barrier=1.3,
    call_from=0.5,
)
_WHOLE = replace(
    _CALLED,
    put_window="30 closes",
    put_barrier=0.7,
    put_from=4,
    reset_window="15 of 30",
    reset_barrier=0.85,
    reset_probability=0.05,
)
_TREE_STEPS = (50, 100, 200, 400, 800, 1600, 3200, 6400)


def figures() -> Iterator[Figure]:
    yield from _reference_prices()
    for name, bond, most in (("a soft call", _CALLED, 0.4), ("all three clauses", _WHOLE, 1.5)):
        # One sweep gives the values at every spot, and with them delta and gamma.
        curve = replace(_MARKET, spot=np.linspace(5, 16, 61))
        work = partial(greeks, bond, curve, only=("delta", "gamma"))
        yield Figure(
            f"Six years with {name}: the curve", seconds(partial(price, bond, curve), 3), "s", most
        )
        yield Figure("Its delta and gamma along the curve", seconds(work, 3), "s", most)
    yield Figure("Its memory", megabytes(partial(price, _WHOLE, _MARKET)), "MB", 50)
    yield Figure(
        "The page's sketch, slowest preset", 1000 * max(map(_sketch, BOND.presets)), "ms", 150
    )
    yield from _beside_quantlib()
    yield Figure("`parisian bonds`, 400 bonds on two cores", _list_seconds(400), "s", 180)


def _reference_prices() -> Iterator[Figure]:
    rows = reference_rows("convertibles")
    trades = [parse_bond(row) for row in rows]
    expected, uncertainty = (
        np.array([float(row[n]) for row in rows]) for n in ("expected", "uncertainty")
    )
    found = [price(*trade) for trade in trades]
    misses = np.abs([quote.value for quote in found] - expected)
    covered = misses <= [quote.error for quote in found] + uncertainty
    yield Figure(f"`grid`, worst of {len(rows)} reference bonds", misses.max(), "per 100", 0.02)
    yield Figure("Its `error` covers", 100 * covered.mean(), "%", math.inf, 95)
    each = statistics.mean(seconds(partial(price, *trade), 1) for trade in trades)
    yield Figure("Its mean time", each / unit_seconds() / 1e6, "million units", 3)
    found = [price(*trade, "monte_carlo") for trade in trades]
    beyond = np.abs([quote.value for quote in found] - expected) - [quote.error for quote in found]
    yield Figure(
        "`monte_carlo`, worst miss beyond its error", max(beyond.max(), 0), "per 100", 0.05
    )
    yield Figure("Its mean time", statistics.mean(quote.seconds for quote in found), "s", math.inf)


def _sketch(preset: str) -> float:
    Dash(__name__)
    contract = BOND.read(open_link(BOND.presets[preset].query, (), BOND).state).contract
    assert contract is not None
    return seconds(partial(value.quote, View(contract)))


def _beside_quantlib() -> Iterator[Figure]:
    """Each at its quickest setting that stays within 0.01, as all its finer ones do."""
    plain = Convertible(conversion_price=100, maturity=5, coupon=0.08, coupon_frequency=2)
    called = replace(plain, call_price=110, call_from=2, put_dates=[3], put_price=105)
    market = Market(spot=100, rate=0.05, vol=0.2, dividend=0.02)
    for name, bond in (("No call", plain), ("A hard call and a put", called)):
        exact = price(bond, market, Grid(resolution=4)).value
        trees = [partial(quantlib_convertible, bond, market, steps) for steps in _TREE_STEPS]
        grids = [partial(_value, bond, market, Grid(resolution=each)) for each in (2, 3, 4)]
        for method, runs in (("`grid`", grids), ("QuantLib's tree", trees)):
            wrong = [at for at, run in enumerate(runs) if abs(run() - exact) > 0.01]
            quickest = runs[min(max(wrong, default=-1) + 1, len(runs) - 1)]
            yield Figure(f"{name}, within 0.01: {method}", 1000 * seconds(quickest), "ms", math.inf)


def _value(bond: Convertible, market: Market, grid: Grid) -> float:
    return float(price(bond, market, grid).value)


def _list_seconds(size: int) -> float:
    """Every bond has all three clauses, a count, and from half a year to six years left."""
    random = np.random.default_rng(0)
    terms = {name: " ".join(map(str, np.atleast_1d(v))) for name, v in vars(_WHOLE).items() if v}
    with TemporaryDirectory() as folder:
        with (path := Path(folder, "bonds.csv")).open("w", newline="") as file:
            writer = csv.DictWriter(file, [*terms, "spot", "vol", "rate", "spread", "call_count"])
            writer.writeheader()
            for _ in range(size):
                life, spot = random.uniform(0.5, 6), random.uniform(5, 14)
                own = {
                    "maturity": life,
                    "spot": spot,
                    "call_count": random.integers(12) * (spot > 12.5),
                }
                own |= {"put_from": max(life - 2, 0), "convert_from": 0, "call_from": 0}
                writer.writerow(
                    terms | own | {"vol": random.uniform(0.2, 0.6), "rate": 0.02, "spread": 0.03}
                )
        started = time.perf_counter()
        command = [sys.executable, "-m", "pricing.cli", "bonds", str(path)]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - started
