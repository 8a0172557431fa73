"""What a report says of how it was made, so that another valuer could make it again."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import pricing
from pricing.methods import AUTO, METHODS
from pricing.methods.bonds import BOND_METHODS
from pricing.methods.bonds.monte_carlo import REGRESSION_BIAS
from pricing.notation.schema import BONDS
from pricing.report.sheets import Block, SheetColumn
from pricing.report.valuation import Findings

_CONVENTIONS = {
    "Values": "They are risk-neutral, in the spot's currency. A row's value is its quantity "
    "times its value each. A book without quantities holds one of each row. Figures in brackets "
    "are negative.",
    "Times and rates": "Times are in years. Rates, dividend yields and volatilities are annual and "
    "flat, and rates are compounded continuously. Fixings are evenly spaced, with the last at "
    "maturity.",
    "Errors": "An error is that of the calculation, and not of the model or its inputs. For a "
    "simulation it is the 95% half-width, and otherwise the method's own estimate. A total's error "
    "is the sum of its rows' errors.",
    "Agreement": "Two methods agree if they differ by no more than the sum of their errors. One "
    "simulation in twenty misses by chance, so one that misses is run once more with seed 1, and "
    "the row says so.",
    "Sensitivity": "Every row's spot changes by the same share, and its volatility by the same "
    "points. Strikes, barriers and past closes stay as they are. Each figure is today's value plus "
    "the change that the grid's method finds. A blank has no price.",
}
_OF_OPTIONS = {
    "Chance and median": "Both are risk-neutral. The median time is over the paths that trigger by "
    "maturity, and is the derived service period. The time to payment is the later of that and "
    "paid_from. They come from the best method that gives the law of the trigger.",
    "Not modelled": "Forfeiture, dilution, a change of control, a discount for lack of "
    "marketability, the issuer's credit, taxes, dividends on set dates, and rates or volatilities "
    "that change with the term. Each tranche is valued on its own, so none may depend on another.",
}
_OF_BONDS = {
    "Bonds": "A value is per 100 of face and includes accrued interest, so a quantity counts "
    f"hundreds of face. The second error includes {REGRESSION_BIAS} for the simulation's choices.",
    "Chance and median": "They are those of the bond's ending by a call, risk-neutral, whether or "
    "not the holder answers it by converting.",
    "Not modelled": "Make-whole payments, notice periods, dilution, taxes, dividends on set dates, "
    "and rates, spreads or volatilities that change with the term or with the share price.",
}


def method_sheet(findings: Findings) -> Block:
    plan, column_map = findings.plan, findings.plan.column_map
    is_bonds = column_map.schema is BONDS
    set_for_all = column_map.instructions.default_cells()
    reading = [
        *column_map.describe(),
        *(f"Rows without {name} were given {text}." for name, text in set_for_all.items()),
        column_map.conventions.day_note,
    ]
    again = f"parisian {'bonds' if is_bonds else 'price'} REPORT.xlsx --sheet Inputs"
    again += f" --method {plan.method}" * (plan.method != AUTO)
    rows = [
        ("Program", f"Parisian Lab {pricing.__version__}"),
        ("Book", f"{plan.source or 'A table'}, with {len(plan.table):,} rows"),
        ("How it was read", " ".join(reading)),
        ("To price it again", again),
        *_methods(findings, BOND_METHODS if is_bonds else METHODS),
        *(_CONVENTIONS | (_OF_BONDS if is_bonds else _OF_OPTIONS)).items(),
    ]
    return Block(
        [SheetColumn("Subject", 22), SheetColumn("Detail", 105)], [list(row) for row in rows]
    )


def _methods(findings: Findings, registered: Any) -> Iterator[tuple[str, str]]:
    """Yield a line for each use of a method, with its settings and the rows that it priced."""
    plan = findings.plan
    lines: dict[str, dict[Any, list[int]]] = {}
    for row, tranche in plan.tranches.items():
        first, on_grid = registered.get(tranche.method, tranche.method), plan.sweep_of(row)[0]
        uses = {
            "Method": first,
            "Second method": findings.checks[row].method,
            "The grid's method": first if on_grid == AUTO else on_grid,
        }
        for use, method in uses.items():
            lines.setdefault(use, {}).setdefault(method, []).append(plan.table.lines[row])
    for use, by_method in lines.items():
        for method, numbers in by_method.items():
            if method is not None:
                yield use, f"{_rows(numbers)}: {_described(method)}"


def _rows(numbers: list[int]) -> str:
    more = f" and {len(numbers) - 40:,} more" * (len(numbers) > 40)
    return f"Row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:40]))}{more}"


def _described(method: Any) -> str:
    if isinstance(method, str):
        return f"{method}. The terms leave a value that has a formula."
    values = {field.name: getattr(method, field.name) for field in fields(method)}
    settings = (f"{name} {'by default' if v is None else v}" for name, v in values.items())
    return f"{', '.join([method.name, *settings])}. {method.summary}"
