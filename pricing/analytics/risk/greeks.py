"""The Greeks of an option in a market."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from pricing.analytics.risk.batch import GREEK_UNITS, cost_of_greeks, greeks_of_trades
from pricing.contracts.limits import checked_choice
from pricing.contracts.option import Option
from pricing.engine.inputs import flatten, shaped
from pricing.methods import resolve
from pricing.methods.base import Method
from pricing.models.market import Market
from pricing.numerics.arrays import Numbers


@dataclass(frozen=True, kw_only=True)
class Greeks:
    """Plain derivatives of the price, in the units of `GREEK_UNITS`. One not asked for is None.

    `errors` holds each one's error: a 95% half-width for a simulation, an estimate otherwise, and
    None for a rule of thumb. A Greek that does not exist is NaN, and `notes` says why.
    """

    delta: Numbers | None = None
    gamma: Numbers | None = None
    vega: Numbers | None = None
    theta: Numbers | None = None
    rho: Numbers | None = None
    window: Numbers | None = None
    barrier: Numbers | None = None
    errors: Mapping[str, Numbers | None]
    method: str
    notes: tuple[str, ...] = ()


def greeks(
    option: Option,
    market: Market,
    method: str | Method = "auto",
    only: Collection[str] | None = None,
) -> Greeks:
    """All the Greeks, or `only` those named. Numeric fields may be arrays, which broadcast.

    No bump crosses a level or resets a clock. On a level, the result is the derivative from beyond
    it. Theta lets a running clock run. `window` moves `window2` too if that was left out. With
    fixings it is the slope over one more fixing, and from a window of 0 over the first day.
    """
    trades, shape = flatten(option, market)
    tied = np.full(len(trades), getattr(option.trigger, "window2", None) is None)
    found = greeks_of_trades(trades, method, _checked_names(only), tied)
    if found.problems:
        raise found.problems[min(found.problems)]
    rule_of_thumb = getattr(resolve(method), "rule_of_thumb", False)
    return Greeks(
        **{name: shaped(values, shape) for name, values in found.values.items()},
        errors={
            name: None if rule_of_thumb else shaped(errors, shape)
            for name, errors in found.errors.items()
        },
        notes=tuple(dict.fromkeys(note for notes in found.notes.values() for note in notes)),
        method=", ".join(dict.fromkeys(found.method.tolist())),
    )


def estimate_greeks_seconds(
    option: Option,
    market: Market,
    method: str | Method = "auto",
    only: Collection[str] | None = None,
) -> float:
    """Roughly the seconds of CPU that `greeks` needs, found without doing that work."""
    return cost_of_greeks(flatten(option, market)[0], method, _checked_names(only))


def _checked_names(only: Collection[str] | None) -> tuple[str, ...]:
    names = GREEK_UNITS if only is None else (only,) if isinstance(only, str) else only
    return tuple(checked_choice("only", name, GREEK_UNITS) for name in names)
