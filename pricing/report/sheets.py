"""A report's findings as tables, from which its workbook and its DataFrames are made."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.option import Option
from pricing.engine.inputs import to_record
from pricing.models.market import Market
from pricing.notation.schema import BONDS
from pricing.record.header.column_map import AS_GIVEN
from pricing.record.terms.gathering import IS_READ
from pricing.report.valuation import Findings, ReportPlan, place_of, quantities_of
from pricing.tables.writing import as_text
from pricing.words import bond_market_terms, bond_sentence, market_terms, sentence

MONEY = "#,##0.00;(#,##0.00)"
_WHOLE_MONEY, _QUANTITY = "#,##0;(#,##0)", "#,##0.####;(#,##0.####)"
_ERROR, _YEARS, _CHANCE = "[<0.00001]0.0E+00;0.00000", "0.000", "0.00%"


class SheetColumn(NamedTuple):
    """A column of a sheet. `width` is in characters.

    A column with no `number_format` holds text, which is wrapped.
    """

    title: str
    width: float
    number_format: str = ""


class Block(NamedTuple):
    """One table of a sheet. If `has_total`, its last row is the total."""

    columns: Sequence[SheetColumn]
    rows: list[list[Any]]
    has_total: bool = False


def money_format(plan: ReportPlan) -> str:
    """Return a number format: whole units for large totals, and otherwise five digits or more."""
    largest = max(abs(each.value) for each in plan.instruments)
    return _WHOLE_MONEY if largest >= 1e5 else MONEY if largest >= 100 else _decimals(largest, 5)


def _decimals(size: float, digits: int) -> str:
    places = "0" * min(max(digits - 1 - math.floor(math.log10(size or 1.0)), 2), 10)
    return f"#,##0.{places};(#,##0.{places})"


def _quantity_format(plan: ReportPlan) -> str:
    return _QUANTITY if np.nan_to_num(quantities_of(plan.book) % 1).any() else _WHOLE_MONEY


def _names(plan: ReportPlan) -> dict[int, str]:
    return {row: each.name for each in plan.instruments[:-1] for row in each.rows}


def summary(findings: Findings) -> Block:
    plan, rows, money = findings.plan, [], money_format(findings.plan)
    quantities = quantities_of(plan.book)
    for each in plan.instruments:
        checks = [(quantities[row], findings.checks[row]) for row in each.counted]
        second = sum(held * check.value for held, check in checks)
        second_error = sum(abs(held) * check.error for held, check in checks)
        verdicts = {findings.verdict(row) for row in each.counted}
        verdict = next((word for word in ("NO", "not checked", "yes") if word in verdicts), "")
        figures = [each.quantity, each.value, each.error, second, second_error]
        figures = figures if each.counted else [math.nan] * len(figures)
        rows.append([each.name, len(each.counted), each.left_out, *figures, verdict])
    if total := plan.instruments[-1].left_out:
        rows[-1][0] = f"Total, leaving out {total:,} of {len(plan.table):,} rows"
    columns = [
        SheetColumn("Instrument", 30),
        SheetColumn("Tranches", 10, "#,##0"),
        SheetColumn("Rows left out", 10, "#,##0"),
        SheetColumn("Quantity", 15, _quantity_format(plan)),
        SheetColumn("Value", 17, money),
        SheetColumn("Error", 13, money),
        SheetColumn("Second value", 17, money),
        SheetColumn("Second error", 13, money),
        SheetColumn("Methods agree", 11),
    ]
    return Block(columns, rows, has_total=True)


def flags(findings: Findings) -> list[str]:
    """List what a reader of the totals must know, the file's own warnings first."""
    plan, names = findings.plan, _names(findings.plan)
    of_rows = (f"Row {plan.table.lines[r]} ({names[r]}). {text}" for r, text in findings.flags())
    return [*plan.warnings, *of_rows]


def tranches(findings: Findings) -> Block:
    plan, is_bonds = findings.plan, findings.plan.column_map.schema is BONDS
    names, quantities, money = _names(plan), quantities_of(plan.book), money_format(plan)
    each = _decimals(max((one.value for one in plan.tranches.values()), default=1.0), 5)
    event = "call" if is_bonds else "trigger"
    columns = [
        SheetColumn("Row", 5, "0"),
        SheetColumn("Instrument", 14),
        SheetColumn("Terms", 46),
        SheetColumn("Quantity", 11, _quantity_format(plan)),
        SheetColumn("Value per 100" if is_bonds else "Value each", 11, each),
        SheetColumn("Error", 9, _ERROR),
        SheetColumn("Method", 13),
        SheetColumn("Value", 14, money),
        SheetColumn(f"Chance of a {event}", 9, _CHANCE),
        SheetColumn("Error of the chance", 9, "0.000%"),
        SheetColumn(f"Median years to a {event}", 9, _YEARS),
        SheetColumn("Error of the median", 9, _YEARS),
        SheetColumn("Median years to payment", 9, _YEARS),
        SheetColumn("Second value", 11, each),
        SheetColumn("Second error", 9, _ERROR),
        SheetColumn("Second method", 13),
        SheetColumn("Methods agree", 9),
    ]
    rows, labels = [], _labels(plan)
    for row, line in enumerate(plan.table.lines):
        said = [f"{labels[row]}:"] if labels else []
        said += [_words(*plan.contracts[row])] if row in plan.contracts else []
        said += ["Refused:"] * (row in plan.priced.problems) + [_message(plan, row)]
        figures: list[Any] = [None] * (len(columns) - 5) + ["refused"]
        if tranche := plan.tranches.get(row):
            check = findings.checks[row]
            said += check.notes
            figures = [
                *(tranche.value, tranche.error, _spaced(tranche.method)),
                quantities[row] * tranche.value,
                *(vars(check.timing).values() if check.timing else [None] * 5),
                *(check.value, check.error, _spaced(getattr(check.method, "name", ""))),
                findings.verdict(row),
            ]
        rows.append([line, names[row], " ".join(filter(None, said)), quantities[row], *figures])
    return Block(columns, rows)


def _labels(plan: ReportPlan) -> list[str]:
    """Return the cells of the first unread column that gives each row a short, distinct name.

    The list is empty if there is no such column.
    """
    for at in plan.column_map.unread:
        texts = [as_text(cell).strip() for cell in plan.table.columns[at]]
        is_name = len(set(texts)) == len(texts) and all(0 < len(text) <= 40 for text in texts)
        if is_name and at != place_of(plan.by, plan.table.names):
            return texts
    return []


def _message(plan: ReportPlan, row: int) -> str:
    """Return a row's message, less the notes that its description in words makes needless."""
    message: str = plan.priced.columns["message"][row]
    for note in plan.book.notes.get(row, ()):
        if note.endswith(IS_READ) or note == plan.column_map.conventions.day_note:
            message = message.replace(note, "")
    return " ".join(message.split())


def _spaced(method: str) -> str:
    return method.replace("_", " ")


def _words(contract: Option | Convertible, market: Market) -> str:
    if isinstance(contract, Convertible):
        return f"{bond_sentence(contract, market)} {bond_market_terms(contract, market)}"
    return f"{sentence(contract, market)} {market_terms(market)}"


def scenario_labels(plan: ReportPlan, rows: Sequence[int]) -> tuple[list[str], list[str]]:
    """Label the grid's spots and volatilities, with their levels if these rows share them."""
    markets, scenarios = [plan.tranches[row].market for row in rows], plan.scenarios
    spots, vols = ({float(getattr(each, name)) for each in markets} for name in ("spot", "vol"))
    by_spot = [f"{100 * change:+.6g}%" if change else "Today" for change in scenarios.spots]
    by_vol = [f"{100 * change:+.6g} points" if change else "Today" for change in scenarios.vols]
    if len(spots) == 1:
        levels = spots.pop() * (1 + np.array(scenarios.spots))
        pairs = zip(levels, by_spot, strict=True)
        by_spot = [f"{level:,.6g} ({said.lower()})" for level, said in pairs]
    if len(vols) == 1:
        levels = 100 * (vols.pop() + np.array(scenarios.vols))
        pairs = zip(levels, by_vol, strict=True)
        by_vol = [f"{level:.6g}% ({said.lower()})" for level, said in pairs]
    return by_spot, by_vol


def sensitivities(findings: Findings) -> Iterator[tuple[str, Block]]:
    """Yield a heading and a grid for each instrument, and for the total if there are several."""
    plan = findings.plan
    shown = list(zip(plan.instruments, findings.grids, strict=True))
    for each, (values, errors) in shown if len(shown) > 2 else shown[:1]:
        if not each.counted:
            continue
        spots, vols = scenario_labels(plan, each.counted)
        columns = [
            SheetColumn("Spot \\ volatility", 22),
            *(SheetColumn(v, 19, money_format(plan)) for v in vols),
        ]
        lacking = f", leaving out {each.left_out:,} of {len(each.rows):,} rows" * bool(
            each.left_out
        )
        largest = float(f"{np.nan_to_num(errors).max():.2g}")
        heading = f"{each.name}{lacking} (largest error {largest:,.15g})"
        rows = [[spot, *row] for spot, row in zip(spots, values.tolist(), strict=True)]
        yield heading, Block(columns, rows)


def inputs(plan: ReportPlan) -> Block:
    """Lay out each row as it was read, which can be priced again, and then as it was given."""
    table, column_map = plan.table, plan.column_map
    records = {row: _record(*contract) for row, contract in plan.contracts.items()}
    read = {
        name: [records.get(row, {}).get(name) for row in range(len(table))]
        for name in column_map.schema.terms
        if any(name in record for record in records.values())
        or (not records and name in column_map.schema.needed)
    }
    if plan.book.has_positions:
        read["quantity"] = quantities_of(plan.book).tolist()
    pairs: list[tuple[str, Sequence[Any]]] = list(read.items())
    at = place_of(plan.by, table.names)
    if at in column_map.unread and at not in column_map.mapped and at not in column_map.flagged:
        pairs.insert(0, (as_text(table.names[at]), list(table.columns[at])))
    pairs.append((f"{AS_GIVEN}row", list(table.lines)))
    for at in column_map.kept:
        heading = as_text(table.names[at]).removeprefix(AS_GIVEN)
        pairs.append((f"{AS_GIVEN}{heading}", list(table.columns[at])))
    columns = [
        SheetColumn(
            title,
            min(max(9, *(len(as_text(c)) + 1 for c in (*title.split(), *cells))), 20),
            "General",
        )
        for title, cells in pairs
    ]
    return Block(columns, [list(row) for row in zip(*(cells for _, cells in pairs), strict=True)])


def _record(contract: Option | Convertible, market: Market) -> dict[str, Any]:
    terms = to_record(contract, market)
    if isinstance(contract, Option):
        terms.setdefault("observations", "continuous")
    return {name: _cell(value) for name, value in terms.items()}


def _cell(value: Any) -> Any:
    """Write a list of closes, dates or coupons with every digit, as a book takes it."""
    return " ".join(map(repr, value)) if isinstance(value, tuple) else value
