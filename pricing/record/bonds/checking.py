"""From a table to valid bonds, and the reason for each row that is not one."""

import math
from typing import Any

import numpy as np

from pricing.analytics.bonds.clauses import closes_to_go
from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import BOND_FIELDS, MARKET_FIELDS, STARTS
from pricing.contracts.bonds.trade import FACE, BondTrade
from pricing.engine.bonds import single_bond
from pricing.errors import InvalidInputError, UnsupportedError
from pricing.models.market import Market
from pricing.notation.values import FREQUENCIES
from pricing.numerics.interruption import checkpoint
from pricing.record.batches.bonds import BondBatch
from pricing.record.bonds.dates import settle_dates
from pricing.record.bonds.vendors import read_levels, read_windows
from pricing.record.checked import Book
from pricing.record.columns import Column
from pricing.record.header.column_map import ColumnMap
from pricing.record.terms.gathering import gather
from pricing.record.terms.positions import sign_quantities
from pricing.record.terms.schedule import resolve_schedule
from pricing.tables.table import Table

_DAILY = FREQUENCIES["daily"]
_NEEDS = {"vol": "vol=30%", "rate": "rate=2%"}


def check_bonds(table: Table, column_map: ColumnMap) -> Book:
    """Read and check every row. This is the one parser of a bond's record."""
    book = gather(table, column_map)
    read_levels(book)
    assumed = read_windows(book, table, column_map)
    _default_to_daily(book)
    resolve_schedule(book, column_map, STARTS)
    if book.has_positions:
        sign_quantities(book)
    for field in BOND_FIELDS.values():
        book.check_field(field, np.ones(book.size, dtype=bool))
    if column_map.own_columns:
        remedy = column_map.instructions.how_to_set("coupon")
        text = f"No coupon is given, so none is paid. Give it in a column, or with {remedy}."
        book.doubt(~book.fields["coupon"].given, "coupon", text)
    for row in np.flatnonzero(book.fields["model"].is_set("model")).tolist():
        book.problems.setdefault(
            row, UnsupportedError("A bond's share follows Black-Scholes. Leave model out.")
        )
    columns = {name: column.read_as(name) for name, column in book.fields.items()}
    book.figures = {
        name: np.full(book.size, np.nan) for name in ("parity", "premium", "closes_to_go")
    }
    for row in range(book.size):
        checkpoint()
        terms = {name: values[row] for name, values in columns.items() if values[row] is not None}
        if assumed[row]:
            terms.setdefault("call_from", terms.get("convert_from", 0.0))
        _add_bond(book, row, terms)
    if column_map.instructions.strict:
        book.refuse_doubtful(np.ones(book.size, dtype=bool))
        book.batches = [batch for batch in book.batches if batch[0][0] not in book.problems]
    _advise(book, column_map)
    return book


def _default_to_daily(book: Book) -> None:
    """Make the closes daily unless a row says otherwise, and refuse continuous ones."""
    frequency = book.indirect.setdefault("observations", Column.empty(book.size))
    for row in np.flatnonzero(frequency.values == 0).tolist():
        frequency.refuse(row, "observations is continuous, but a bond counts closes. Write daily.")
    frequency.put(~book.gives("observations"), _DAILY, "frequency")


def _add_bond(book: Book, row: int, terms: dict[str, Any]) -> None:
    """Work out the figures that need no pricing, and add the row to those to be priced."""
    if {"spot", "conversion_price"} <= terms.keys():
        parity = book.figures["parity"][row] = FACE * terms["spot"] / terms["conversion_price"]
        book.figures["premium"][row] = terms.get("bond_price", math.nan) / (parity or math.nan) - 1
    market = {name: terms.pop(name) for name in MARKET_FIELDS if name in terms}
    is_faulty = any(
        row in book.fields[name].faults for name in BOND_FIELDS if name not in MARKET_FIELDS
    )
    if is_faulty or "conversion_price" not in terms:
        return
    try:
        is_whole = "maturity" in terms
        if not is_whole:  # The count still says how many closes are to go.
            terms = {
                n: v for n, v in terms.items() if n not in ("coupon", "put_dates", "observations")
            }
            terms["maturity"] = BOND_FIELDS["maturity"].limit.high
        else:
            settle_dates(book, row, terms)
        bond = Convertible(**{name: terms[name] for name in BOND_FIELDS if name in terms})
        unpriced = BondTrade(bond, math.nan, math.nan, math.nan, math.nan, math.nan)
        if call := unpriced.clauses.get("call"):
            to_go = closes_to_go(call, unpriced.closes)
            book.figures["closes_to_go"][row] = math.nan if to_go is None else to_go
        if is_whole:
            book.bonds[row] = {n: v for n, v in (vars(bond) | market).items() if v is not None}
        if row not in book.problems:
            book.batches.append((np.array([row]), BondBatch(single_bond(bond, Market(**market)))))
    except InvalidInputError as problem:
        book.refuse(row, problem.field, problem.message)


def _advise(book: Book, column_map: ColumnMap) -> None:
    """Tell each refused row, once, what it would gain from the terms that no column gives."""
    if not column_map.own_columns:
        return
    absent = [name for name in _NEEDS if name in column_map.missing]
    singly = {BOND_FIELDS[name].missing().message for name in absent}
    for row, problem in book.problems.items():
        field = getattr(problem, "field", "")
        more = [fault for fault in book.more_faults.get(row, ()) if fault not in singly]
        if field in absent:
            book.problems[row] = InvalidInputError(field, _gain(column_map, absent))
        else:
            more += [column_map.advice(field)] if field in column_map.missing else []
            more += [_gain(column_map, absent)] if absent else []
        book.more_faults[row] = tuple(more)


def _gain(column_map: ColumnMap, absent: list[str]) -> str:
    remedies = (
        column_map.instructions.how_to_set(name).replace(f"{name}=VALUE", _NEEDS[name])
        for name in absent
    )
    return (
        f"{' and '.join(absent)} {'is' if len(absent) == 1 else 'are'} missing. For the price, its "
        f"error and the chance of a call, use {' and '.join(dict.fromkeys(remedies))}."
    )
