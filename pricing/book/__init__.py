"""The trade record, and books of them. What is listed here is offered to the dashboard.

A book passes from `reading` (with `formats/`) or `frame` through `column_map` (with `header/`) and
`checking` (with `terms/`) to `results`, and out by `writing` and `summary`. `values` and `dates`
read single cells, and `columns` a whole column.
"""

from importlib.resources import files

from pricing.book.checked import Book
from pricing.book.checking import check_table
from pricing.book.column_map import (
    POSITION_VALUE,
    RESULT_COLUMNS,
    RISK_COLUMNS,
    TRIGGER_COLUMNS,
    ColumnMap,
)
from pricing.book.dates import looks_like_date, parse_date, spelled
from pricing.book.header.headings import field_named, units_of
from pricing.book.header.instructions import Instructions, Remedies, assignments, places_named
from pricing.book.history import History, open_history
from pricing.book.history.layout import ChoiceNeeded
from pricing.book.history.words import condition, price_text, prospect, standing
from pricing.book.reading import open_book, open_trades, reading_seconds, tables
from pricing.book.record import Record, parse_record, read_record
from pricing.book.results import CHECK, OK, Priced, cost_of_book, price_checked, ration_greeks
from pricing.book.source import Limits
from pricing.book.summary import Summary
from pricing.book.table import Table
from pricing.book.values import DAYS_PER_YEAR, Conventions, Fixings, is_empty, parse_field
from pricing.book.writing import WRITERS, as_text, listed, output_rows
from pricing.contracts.fields import BOOK_FIELDS, DATED_FIELDS, LEVEL_FIELDS

EXAMPLE = files(__name__) / "example.csv"

__all__ = [
    "BOOK_FIELDS",
    "CHECK",
    "DATED_FIELDS",
    "DAYS_PER_YEAR",
    "EXAMPLE",
    "LEVEL_FIELDS",
    "OK",
    "POSITION_VALUE",
    "RESULT_COLUMNS",
    "RISK_COLUMNS",
    "TRIGGER_COLUMNS",
    "WRITERS",
    "Book",
    "ChoiceNeeded",
    "ColumnMap",
    "Conventions",
    "Fixings",
    "History",
    "Instructions",
    "Limits",
    "Priced",
    "Record",
    "Remedies",
    "Summary",
    "Table",
    "as_text",
    "assignments",
    "check_table",
    "condition",
    "cost_of_book",
    "field_named",
    "is_empty",
    "listed",
    "looks_like_date",
    "open_book",
    "open_history",
    "open_trades",
    "output_rows",
    "parse_date",
    "parse_field",
    "parse_record",
    "places_named",
    "price_checked",
    "price_text",
    "prospect",
    "ration_greeks",
    "read_record",
    "reading_seconds",
    "spelled",
    "standing",
    "tables",
    "units_of",
]
