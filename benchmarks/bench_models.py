"""Prices under jumps, local volatility and stochastic volatility."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import Figure, megabytes, seconds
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
_SPOTS, _SEEDS = np.linspace(70, 130, 61), 200


def figures() -> Iterator[Figure]:
    yield from _accuracy()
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
    for market, option in [(market, sparse) for market in _MARKETS] + [
        (_MARKETS[1], _CONTINUOUS[0])
    ]:
        exact = price(option, market).value
        quotes = [
            price(option, market, MonteCarlo(paths=8192, seed=seed)) for seed in range(_SEEDS)
        ]
        covered = 100 * np.mean(
            [abs(quote.value - exact) <= (quote.error or 0) for quote in quotes]
        )
        clock = "24 fixings" if option.observations else "a continuous clock"
        yield Figure(
            f"{market.model.title}, {clock}: 95% intervals that cover", float(covered), "%", 99, 91
        )


def _accuracy() -> Iterator[Figure]:
    """As a share of the spot or of a payment of 1."""
    gaps: dict[tuple[str, float], list[float]] = {}
    for row in reference_rows("clauses"):
        if model := row["model"]:
            jumps = model in ("merton", "kou")
            group = (
                ("Continuous", 1e-6)
                if not row["observations"]
                else ("Fixings, jumps", 1e-8)
                if jumps
                else ("Fixings, CEV or Heston", 1e-5)
            )
            gap = abs(price(*parse_record(row)).value - float(row["expected"]))
            gaps.setdefault(group, []).append(
                float(gap) / (1 if row["payoff"] in ("cash", "digital") else float(row["spot"]))
            )
    for (name, tolerance), found in gaps.items():
        yield Figure(
            f"{name}: the worst gap on {len(found)} reference trades", max(found), "", tolerance
        )
