"""Books of trades, priced. The names in `__all__` are public, though some come from lower layers.

A book passes through these steps, which `job` runs for a file and `frame` for a DataFrame:

1. `pricing.tables` turns a file into a `Table` of cells.
2. `pricing.record` turns the table into a `Book`: batches of valid trades, and messages.
3. `results` prices the batches, and `output` and `summary` report them.
"""

from importlib.resources import files

from pricing.book.output import listed, output_rows
from pricing.book.rationing import ration_bonds
from pricing.book.results import CHECK, OK, Priced, cost_of_book, price_checked, ration_greeks
from pricing.book.summary import Summary
from pricing.contracts.fields import BOOK_FIELDS, DATED_FIELDS, LEVEL_FIELDS
from pricing.history import History, open_history
from pricing.history.layout import ChoiceNeeded
from pricing.history.references import Level, read_references, references_on, restated
from pricing.history.words import condition, price_text, prospect, standing
from pricing.notation.dates import looks_like_date, parse_date, spelled
from pricing.notation.headings import field_named, units_of
from pricing.notation.instructions import Instructions, Remedies, assignments, places_named
from pricing.notation.schema import ANY_FIELD, BONDS, DATED, OPTIONS, Schema
from pricing.notation.values import (
    CALENDAR_DAYS,
    DAYS_PER_YEAR,
    Conventions,
    Fixings,
    is_empty,
    list_items,
    parse_amount,
    parse_field,
)
from pricing.numerics.decimals import percent_of
from pricing.record.batches.result_columns import (
    BOND_FIGURES,
    BOND_RISK_COLUMNS,
    ENDING_COLUMNS,
    PAYMENT_TIME,
    POSITION_VALUE,
    RESULT_COLUMNS,
    RISK_COLUMNS,
    TRIGGER_COLUMNS,
)
from pricing.record.checked import Book
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.record.single import Record, parse_bond, parse_record, read_bond, read_record
from pricing.record.terms.written import written_terms
from pricing.tables.reading import open_trades, reading_seconds, tables
from pricing.tables.source import BookFile, Limits
from pricing.tables.table import Table
from pricing.tables.writing import WRITERS, as_text

EXAMPLE = files(__name__) / "example.csv"
BOND_EXAMPLE = files(__name__) / "example_bonds.csv"
TRANCHE_EXAMPLE = files(__name__) / "example_tranches.csv"

__all__ = [
    "ANY_FIELD",
    "BONDS",
    "BOND_EXAMPLE",
    "BOND_FIGURES",
    "BOND_RISK_COLUMNS",
    "BOOK_FIELDS",
    "CALENDAR_DAYS",
    "CHECK",
    "DATED",
    "DATED_FIELDS",
    "DAYS_PER_YEAR",
    "ENDING_COLUMNS",
    "EXAMPLE",
    "LEVEL_FIELDS",
    "OK",
    "OPTIONS",
    "PAYMENT_TIME",
    "POSITION_VALUE",
    "RESULT_COLUMNS",
    "RISK_COLUMNS",
    "TRANCHE_EXAMPLE",
    "TRIGGER_COLUMNS",
    "WRITERS",
    "Book",
    "BookFile",
    "ChoiceNeeded",
    "ColumnMap",
    "Conventions",
    "Fixings",
    "History",
    "Instructions",
    "Level",
    "Limits",
    "Priced",
    "Record",
    "Remedies",
    "Schema",
    "Summary",
    "Table",
    "as_text",
    "assignments",
    "check_table",
    "condition",
    "cost_of_book",
    "field_named",
    "is_empty",
    "list_items",
    "listed",
    "looks_like_date",
    "open_history",
    "open_trades",
    "output_rows",
    "parse_amount",
    "parse_bond",
    "parse_date",
    "parse_field",
    "parse_record",
    "percent_of",
    "places_named",
    "price_checked",
    "price_text",
    "prospect",
    "ration_bonds",
    "ration_greeks",
    "read_bond",
    "read_record",
    "read_references",
    "reading_seconds",
    "references_on",
    "restated",
    "spelled",
    "standing",
    "tables",
    "units_of",
    "written_terms",
]
