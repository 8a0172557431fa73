"""One trade record: the flat set of names in a row of a file, a link or an API call."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from pricing.contracts.bonds.convertible import Convertible
from pricing.contracts.bonds.fields import MARKET_FIELDS
from pricing.contracts.misreadings import warn
from pricing.contracts.option import Option
from pricing.engine.inputs import fields_of, from_record
from pricing.models.market import Market
from pricing.notation.instructions import Instructions, Remedies
from pricing.notation.schema import BONDS, OPTIONS, Schema
from pricing.notation.values import USUAL, Conventions
from pricing.record.batches.bonds import BondBatch
from pricing.record.batches.options import OptionBatch
from pricing.record.checked import Book
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.tables.table import Table

_REMEDIES = Remedies("the key {field}", "the key {field}", "the key valuation_date")


class Record(NamedTuple):
    """An option and its market, with what was said on reading their record.

    `notes` say how the record was read, such as what its dates became. They start with the
    `doubts`, which are the warnings of values that may mean something else.
    """

    option: Option
    market: Market
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def read_record(record: Mapping[str, object], conventions: Conventions = USUAL) -> Record:
    """Read a record as `parse_record` does, and also return the notes and warnings about it.

    A key that the trade has no field for is not read. If it looks like a term, it is named in the
    result's `doubts`, and no `InputWarning` is raised for it.
    """
    return _as_record(_checked(record, conventions, OPTIONS))


def _as_record(book: Book) -> Record:
    option, market = contracts_of(book)[0]
    assert isinstance(option, Option)
    warnings = tuple(each.text for each in book.doubts.get(0, ()))
    return Record(option, market, warnings + book.notes.get(0, ()), warnings)


def parse_record(
    record: Mapping[str, object], conventions: Conventions = USUAL
) -> tuple[Option, Market]:
    """Read an option and its market from one record, as a row of a book is read.

    Args:
        record: The fields by name or alias. Values may be text, such as "20%", "15 of 30" or a
            date. A key that is not read, but looks like a term, raises an `InputWarning`.
        conventions: How to read a day, a decimal mark and the order of a date.

    Raises:
        InvalidInputError: A field is missing or wrong. It names the first.
    """
    option, market, *_ = _as_record(_checked(record, conventions, OPTIONS, warns=True))
    return option, market


def parse_bond(
    record: Mapping[str, object], conventions: Conventions = USUAL
) -> tuple[Convertible, Market]:
    """Read a convertible bond and its market from one record, as a row of a list is read.

    Args:
        record: The fields by name. Values may be text, such as "130%", "3y" or a date. A date
            needs `valuation_date`.
        conventions: How to read a day, a decimal mark and the order of a date.

    Raises:
        InvalidInputError: A field is missing or wrong. It names the first.
        UnsupportedError: The record names a model other than Black-Scholes.
    """
    bond, market, _ = _as_bond(_checked(record, conventions, BONDS, warns=True))
    return bond, market


def read_bond(
    record: Mapping[str, object], conventions: Conventions = USUAL
) -> tuple[Convertible, Market, tuple[str, ...]]:
    """Read a record as `parse_bond` does, and also return the notes on how it was read."""
    return _as_bond(_checked(record, conventions, BONDS))


def _as_bond(book: Book) -> tuple[Convertible, Market, tuple[str, ...]]:
    bond, market = contracts_of(book)[0]
    assert isinstance(bond, Convertible)
    warnings = tuple(each.text for each in book.doubts.get(0, ()))
    return bond, market, warnings + book.notes.get(0, ())


def contracts_of(book: Book) -> dict[int, tuple[Option | Convertible, Market]]:
    """Return the contract and the market of each valid row, by row."""
    found: dict[int, tuple[Option | Convertible, Market]] = {}
    column = cache(lambda name: book.fields[name].read_as(name))
    for rows, batch in book.batches:
        if isinstance(batch, BondBatch):
            market = Market(**{name: getattr(batch.trade, name) for name in MARKET_FIELDS})
            found[int(rows[0])] = batch.trade.bond, market
            continue
        assert isinstance(batch, OptionBatch)
        used = fields_of(batch.trades.kind, batch.trades.model, batch.trades.payoff)
        for row in rows.tolist():
            found[row] = from_record({name: column(name)[row] for name in used})
    return dict(sorted(found.items()))


def _checked(
    record: Mapping[str, object], conventions: Conventions, schema: Schema, warns: bool = False
) -> Book:
    table = Table(list(record), [[cell] for cell in record.values()], [0])
    instructions = Instructions(remedies=_REMEDIES, schema=schema)
    column_map = ColumnMap(table, conventions, own_columns=False, instructions=instructions)
    for warning in column_map.flagged.values() if warns else ():
        warn(warning)
    book = check_table(table, column_map)
    for problem in book.problems.values():
        raise problem
    return book
