"""Prices under jumps, local volatility and stochastic volatility."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import Figure, megabytes, seconds, unit_seconds
from pricing import (
    Cev,
    Consecutive,
    Cumulative,
    Heston,
    Kou,
    Market,
    Merton,
    MonteCarlo,
    Option,
    estimate_seconds,
    price,
)
from pricing.book import parse_record
from pricing.papers.reference import reference_rows

_MARKETS = tuple(
    Market(spot=100, rate=0.05, vol=vol, model=model)
    for vol, model in (
        (0.12, Merton(jump_rate=0.4, jump_mean=-0.12, jump_vol=0.18)),
        (0.15, Kou(jump_rate=3, jump_up_chance=0.2, jump_up=0.04, jump_down=0.1)),
        (0.25, Cev(elasticity=0.5)),
        (0.2, Heston(reversion=2, long_vol=0.2, vol_of_vol=0.3, correlation=-0.7)),
    )
)
_DAILY = tuple(
    Option(right=right, strike=100, maturity=1, knock="out", observations=252, trigger=trigger)
    for right, trigger in (
        ("put", Consecutive(direction="down", barrier=90, window=10 / 252)),
        ("call", Consecutive(direction="up", barrier=120, window=10 / 252)),
        ("put", Cumulative(direction="down", barrier=90, window=20 / 252)),
    )
)
_CONTINUOUS = tuple(replace(option, observations=None) for option in _DAILY)
_NOMINAL_UNIT = 130e-9  # The benchmarks' unit takes this long on the machine that estimates assume.
_SPOTS, _SEEDS = np.linspace(70, 130, 61), 200


def figures() -> Iterator[Figure]:
    yield from _accuracy()
    yield _slowest_estimate()
    cases = [
        (market, "daily fixings", _DAILY, ms)
        for market, ms in zip(_MARKETS, (100, 100, 300, 2000), strict=True)
    ]
    cases += [(market, "a continuous clock", _CONTINUOUS, 300) for market in _MARKETS[:3]]
    memory = 0.0
    for market, clock, options, target in cases:
        times = [seconds(partial(price, option, market), repeats=3) for option in options]
        yield Figure(
            f"{market.model.title}, {clock}: the slowest of three", 1e3 * max(times), "ms", target
        )
        curve = partial(price, options[0], replace(market, spot=_SPOTS))
        yield Figure("A curve over 61 spots", seconds(curve, repeats=3) / times[0], "prices", 2)
        memory = max(memory, megabytes(curve), megabytes(partial(price, options[-1], market)))
    yield Figure("The most memory of any of those", memory, "MB", 200)
    sparse = replace(_DAILY[0], observations=24, trigger=replace(_DAILY[0].trigger, window=1 / 12))
    yield from (_coverage(sparse, market) for market in _MARKETS)
    yield _coverage(_CONTINUOUS[0], _MARKETS[1])


def _coverage(option: Option, market: Market) -> Figure:
    quotes = (price(option, market, MonteCarlo(paths=8192, seed=seed)) for seed in range(_SEEDS))
    values, errors = np.array([(quote.value, quote.error) for quote in quotes]).T
    covered = 100 * float(np.mean(np.abs(values - price(option, market).value) <= errors))
    clock = "24 fixings" if option.observations else "a continuous clock"
    return Figure(f"{market.model.title}, {clock}: 95% intervals that cover", covered, "%", 99, 91)


def _slowest_estimate() -> Figure:
    """Beside its barrier and short of Feller's condition, Heston's series must be refined most."""
    trigger = Consecutive(direction="up", barrier=102, window=10 / 252)
    option = Option(payoff="share", knock="in", maturity=1, observations=252, trigger=trigger)
    model = replace(Heston.typical(0.25), vol_of_vol=0.6)
    trade = option, Market(spot=98, rate=0.04, vol=0.25, model=model)
    nominal = seconds(partial(price, *trade), repeats=1) * _NOMINAL_UNIT / unit_seconds()
    return Figure(
        "A hard Heston trade, over its estimate", nominal / estimate_seconds(*trade), "×", 3
    )


def _accuracy() -> Iterator[Figure]:
    """As a share of the spot or of a payment of 1."""
    rows = [row for row in reference_rows("clauses") if row["model"]]
    for name, models, discrete, tolerance in (
        ("Fixings with jumps", ("merton", "kou"), True, 1e-8),
        ("Fixings under CEV or Heston", ("cev", "heston"), True, 1e-5),
        ("Continuous clocks", ("merton", "kou", "cev"), False, 1e-6),
    ):
        gaps = [
            abs(float(price(*parse_record(row)).value) - float(row["expected"]))
            / (1 if row["payoff"] in ("cash", "digital") else float(row["spot"]))
            for row in rows
            if row["model"] in models and bool(row["observations"]) == discrete
        ]
        yield Figure(f"{name}, worst of {len(gaps)} reference trades", max(gaps), "", tolerance)
