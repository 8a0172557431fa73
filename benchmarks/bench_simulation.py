"""The simulations' speed and memory, and how often their intervals cover the price."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.harness import EXAMPLE, MARKET, Figure, megabytes, seconds
from pricing import (
    Consecutive,
    Cumulative,
    DoubleBarrier,
    ExactSimulation,
    HitMax,
    HitMin,
    MonteCarlo,
    Option,
    Rolling,
    TwoSidedMax,
    TwoSidedMin,
    price,
)

_MONTH, _DAY = 1 / 12, 1 / 252
_SEEDS = 200


def _contracts(window: float) -> dict[str, Option]:
    triggers = (
        Consecutive(direction="down", barrier=90, window=window),
        Cumulative(direction="down", barrier=90, window=window),
        TwoSidedMin(barrier=90, window=window),
        TwoSidedMax(barrier=90, window=window),
        DoubleBarrier(barrier=90, barrier2=110, window=window),
        HitMin(direction="down", barrier=90, barrier2=84, window=window),
        HitMax(direction="down", barrier=90, barrier2=84, window=window),
    )
    return {trigger.kind: replace(EXAMPLE, trigger=trigger) for trigger in triggers}


def figures() -> Iterator[Figure]:
    yield from _at_defaults(MonteCarlo(), milliseconds=1000, percent=0.5)
    yield from _at_defaults(ExactSimulation(), milliseconds=200, percent=0.1)
    clause = Rolling(direction="down", barrier=90, window=20 * _DAY, lookback=30 * _DAY)
    work = partial(price, replace(EXAMPLE, trigger=clause, observations=252), MARKET, "monte_carlo")
    yield Figure("`monte_carlo`, 20 of 30 daily fixings", 1e3 * seconds(work, 3), "ms", 1000)
    for kind in ("consecutive", "cumulative", "hit_min"):
        yield _coverage(MonteCarlo, kind)
    for kind in ("consecutive", "cumulative", "two_sided_max"):
        yield _coverage(ExactSimulation, kind)


def _at_defaults(
    method: MonteCarlo | ExactSimulation, milliseconds: float, percent: float
) -> Iterator[Figure]:
    name, work = f"`{method.name}`", partial(price, EXAMPLE, MARKET, method)
    quote = work()
    assert quote.error is not None
    yield Figure(f"{name}, the example", 1e3 * seconds(work), "ms", milliseconds)
    yield Figure(f"{name}, its half-width", float(100 * quote.error / quote.value), "%", percent)

    def runs(window: float) -> list[partial]:
        kinds, options = sorted(method.covers["continuous"]), _contracts(window)
        return [partial(price, options[kind], MARKET, method) for kind in kinds]

    month, day = ([seconds(run, 1) for run in runs(window)] for window in (_MONTH, _DAY))
    slowdown = max(short / long for short, long in zip(day, month, strict=True))
    yield Figure(f"{name}, slowest kind", 1e3 * max(month), "ms", 1000)
    yield Figure(f"{name}, most memory", max(map(megabytes, runs(_MONTH))), "MB", 200)
    yield Figure(f"{name}, one-day against one-month window, worst kind", slowdown, "×", 25)


def _coverage(method: type[MonteCarlo | ExactSimulation], kind: str) -> Figure:
    option = _contracts(_MONTH)[kind]
    right = price(option, MARKET).value
    quotes = (price(option, MARKET, method(paths=2**15, seed=seed)) for seed in range(_SEEDS))
    values, errors = np.array([(quote.value, quote.error) for quote in quotes]).T
    covered = np.count_nonzero(np.abs(values - right) <= errors)
    name = f"`{method.name}`, 95% intervals that cover, {kind}, {_SEEDS} seeds"
    return Figure(name, 100 * int(covered) / _SEEDS, "%", at_most=99, at_least=91)
