"""One trade record: the flat set of names in a row of a file, a link or an API call."""

from collections.abc import Mapping
from typing import NamedTuple

from pricing.book.checking import check_table
from pricing.book.column_map import ColumnMap
from pricing.book.table import Table
from pricing.book.values import USUAL, Conventions
from pricing.contracts.option import Option
from pricing.engine.inputs import fields_of, from_record
from pricing.models.market import Market


class Record(NamedTuple):
    """`notes` say how it was read, such as what its dates became. They include the `doubts`."""

    option: Option
    market: Market
    notes: tuple[str, ...]
    doubts: tuple[str, ...]


def read_record(record: Mapping[str, object], conventions: Conventions = USUAL) -> Record:
    """The contract that `record` describes, or `InvalidInputError` for its first bad field.

    It is read as a book of one row. Keys that the trade has no field for are not read.
    """
    table = Table(list(record), [[cell] for cell in record.values()], [0])
    book = check_table(table, ColumnMap(table, conventions, own_columns=False))
    for problem in book.problems.values():
        raise problem
    ((_, trades),) = book.batches
    used = fields_of(trades.kind, trades.model, trades.payoff)
    contract = from_record({name: book.fields[name].read_as(name)[0] for name in used})
    doubts = tuple(doubt.text for doubt in book.doubts.get(0, ()))
    return Record(*contract, doubts + book.notes.get(0, ()), doubts)


def parse_record(
    record: Mapping[str, object], conventions: Conventions = USUAL
) -> tuple[Option, Market]:
    """The contract of `read_record`, without the notes."""
    option, market, *_ = read_record(record, conventions)
    return option, market
