"""The Greeks of a contract in a market."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from pricing.analytics.bonds.greeks import BOND_GREEK_UNITS, bond_greeks, sweeps_for
from pricing.analytics.risk.batch import GREEK_UNITS, cost_of_greeks, greeks_of_trades
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.limits import checked_choice
from pricing.contracts.option import Option
from pricing.display import Columns, Tabular, columns
from pricing.engine.bonds import cost_of_bonds
from pricing.engine.inputs import flatten, shaped
from pricing.methods import resolve
from pricing.methods.bonds import AnyMethod, for_options
from pricing.methods.bonds.grid import Grid
from pricing.models.market import Market
from pricing.numerics.arrays import Numbers


@dataclass(frozen=True, kw_only=True)
class Greeks(Tabular):
    """Plain derivatives of the price, in the units of `GREEK_UNITS` or `BOND_GREEK_UNITS`.

    A Greek that was not asked for, or that the contract does not have, is None. A Greek that does
    not exist at these terms is NaN, and `notes` says why.

    `errors` holds each Greek's error: a 95% half-width for a simulation, an estimate otherwise, and
    None for a rule of thumb.
    """

    delta: Numbers | None = None
    gamma: Numbers | None = None
    vega: Numbers | None = None
    theta: Numbers | None = None
    rho: Numbers | None = None
    window: Numbers | None = None
    barrier: Numbers | None = None
    spread: Numbers | None = None
    errors: Mapping[str, Numbers | None]
    method: str
    notes: tuple[str, ...] = ()

    index_column = "greek"

    def table(self) -> Columns:
        """A row for each Greek, and for each element of it."""
        parts = [
            columns(greek=name, value=getattr(self, name), error=error, method=self.method)
            for name, error in self.errors.items()
            if getattr(self, name) is not None
        ]
        names = ("greek", "value", "error", "method")
        return {name: [cell for part in parts for cell in part[name].tolist()] for name in names}


def greeks(
    option: Option | Convertible,
    market: Market,
    method: AnyMethod = "auto",
    only: Collection[str] | None = None,
) -> Greeks:
    """Return the sensitivities of a contract's price, each with its error.

    `only` names the Greeks that are wanted, and the default is all. The other arguments, and the
    exceptions, are those of `price`. `GREEK_UNITS` and `BOND_GREEK_UNITS` give the units. A bond's
    delta and gamma are for each share into which it converts, so its delta runs from 0 to about 1.

    No bump crosses a level or resets a clock. On a level, the result is the derivative from beyond
    it. Theta lets a running clock run. `window` moves `window2` too if that was left out. With
    fixings, `window` is the slope over one more fixing. From a window of 0 it is the slope over the
    first day.
    """
    if isinstance(option, Convertible):
        values, errors, notes = bond_greeks(option, market, method, _checked_names(only, option))
        return Greeks(**values, errors=errors, method=Grid.name, notes=notes)
    (trades, shape), method = flatten(option, market), for_options(method)
    tied = np.full(len(trades), getattr(option.trigger, "window2", None) is None)
    found = greeks_of_trades(trades, method, _checked_names(only, option), tied)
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
    option: Option | Convertible,
    market: Market,
    method: AnyMethod = "auto",
    only: Collection[str] | None = None,
) -> float:
    """Return roughly the seconds of CPU that `greeks` needs, without doing that work.

    The arguments are those of `greeks`. Work that would be refused counts for nothing.
    """
    names = _checked_names(only, option)
    if isinstance(option, Convertible):
        return sweeps_for(names) * cost_of_bonds(option, market, method)
    return cost_of_greeks(flatten(option, market)[0], for_options(method), names)


def _checked_names(only: Collection[str] | None, contract: object) -> tuple[str, ...]:
    every = BOND_GREEK_UNITS if isinstance(contract, Convertible) else GREEK_UNITS
    names = every if only is None else (only,) if isinstance(only, str) else only
    return tuple(checked_choice("only", name, every) for name in names)
