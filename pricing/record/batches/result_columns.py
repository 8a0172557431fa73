"""The columns that pricing adds to a book."""

from collections.abc import Iterable, Sequence
from itertools import product, starmap
from typing import Any

import numpy as np

from pricing.analytics.bonds.greeks import BOND_GREEK_UNITS
from pricing.analytics.risk.batch import GREEK_UNITS
from pricing.contracts.bonds.fields import BOND_FIELDS
from pricing.contracts.fields import FIELDS

RESULT_COLUMNS = ("price", "error", "method", "status", "message")
GREEK_COLUMNS = {name: f"{name}_sensitivity" if name in FIELDS else name for name in GREEK_UNITS}
TRIGGER_COLUMNS = ("trigger_probability", "median_trigger_time")
RISK_COLUMNS = (*GREEK_COLUMNS.values(), *(f"{name}_error" for name in GREEK_COLUMNS.values()))
PAYMENT_TIME = "median_payment_time"
POSITION_VALUE = "position_value"

BOND_FIGURES = ("parity", "premium", "bond_floor", "yield", "closes_to_go", "call_chance")
"""The figures that every list of bonds gains.

`closes_to_go` and `call_chance` belong to the soft call, and `call_chance` is the probability of a
trigger within three months.
"""
BOND_GREEK_COLUMNS = {
    name: f"{name}_sensitivity" if name in BOND_FIELDS else name for name in BOND_GREEK_UNITS
}
BOND_RISK_COLUMNS = (
    *BOND_GREEK_COLUMNS.values(),
    *(f"{name}_error" for name in BOND_GREEK_COLUMNS.values()),
    "implied_vol",
)
ENDING_COLUMNS = {
    ending: f"ends_by_{ending}" for ending in ("call", "put", "conversion", "default", "redemption")
} | {"reset": "is_ever_reset"}
_WORDS = ("method", "status", "message")


def result_columns(
    greeks: bool, trigger: bool, position: bool = False, paid_from: bool = False
) -> tuple[str, ...]:
    """Return the columns that pricing adds to a book of options.

    `position` and `paid_from` say whether the book gives a quantity and a `paid_from`.
    """
    law = (TRIGGER_COLUMNS + (PAYMENT_TIME,) * paid_from) * trigger
    return RESULT_COLUMNS + RISK_COLUMNS * greeks + law + (POSITION_VALUE,) * position


def bond_columns(greeks: bool, trigger: bool, position: bool = False) -> tuple[str, ...]:
    """Return the columns that pricing adds to a list of bonds."""
    asked = BOND_RISK_COLUMNS * greeks + (*ENDING_COLUMNS.values(),) * trigger
    return RESULT_COLUMNS + BOND_FIGURES + asked + (POSITION_VALUE,) * position


def blank_columns(size: int, names: Iterable[str]) -> dict[str, np.ndarray]:
    return {
        name: np.full(size, "", object) if name in _WORDS else np.full(size, np.nan)
        for name in names
    }


def earlier_results(names: Sequence[Any]) -> range:
    """Return the places of the result columns in a book that has been priced before."""
    texts = tuple(map(str, names))
    of_bonds = starmap(bond_columns, product((True, False), repeat=3))
    for wanted in (*of_bonds, *starmap(result_columns, product((True, False), repeat=4))):
        for start in range(len(texts) - len(wanted), -1, -1):
            if texts[start : start + len(wanted)] == wanted:
                return range(start, start + len(wanted))
    return range(0)
