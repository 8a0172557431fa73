"""The trade record, and books of them. What is listed here is offered to the dashboard.

A book passes from `reading` (or `frame`, the one user of pandas) through `column_map` and
`checking` to `results`, and out by `writing`. `headings` and `values` read names and cells.
"""

from importlib.resources import files

from pricing.book.checking import Book, check_table
from pricing.book.column_map import RESULT_COLUMNS, RISK_COLUMNS, TRIGGER_COLUMNS, ColumnMap
from pricing.book.dates import looks_like_date, parse_date, spelled
from pricing.book.headings import field_named
from pricing.book.history import History, open_history
from pricing.book.history.layout import ChoiceNeeded
from pricing.book.history.words import prospect, standing
from pricing.book.reading import open_book, reading_seconds, tables
from pricing.book.record import parse_record
from pricing.book.results import OK, Priced, cost_of_book, price_checked, ration_greeks, tally
from pricing.book.source import Limits
from pricing.book.table import Table
from pricing.book.values import DAYS_PER_YEAR, Conventions, Fixings, is_empty, parse_field
from pricing.book.writing import WRITERS, as_text, listed, output_rows

EXAMPLE = files(__name__) / "example.csv"

__all__ = [
    "DAYS_PER_YEAR",
    "EXAMPLE",
    "OK",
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
    "Limits",
    "Priced",
    "Table",
    "as_text",
    "check_table",
    "cost_of_book",
    "field_named",
    "is_empty",
    "listed",
    "looks_like_date",
    "open_book",
    "open_history",
    "output_rows",
    "parse_date",
    "parse_field",
    "parse_record",
    "price_checked",
    "prospect",
    "ration_greeks",
    "reading_seconds",
    "spelled",
    "standing",
    "tables",
    "tally",
]
