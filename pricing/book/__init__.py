"""The trade record, and books of them. What is listed here is offered to the dashboard.

A book passes through these steps, which `job` runs for a file and `frame` for a DataFrame:

1. `reading`, with `formats/`, turns a file into a `Table` of cells.
2. `column_map`, with `header/`, finds which column gives which field.
3. `checking`, with `terms/`, turns the table into a `Book`: batches of valid trades, and messages.
   It parses a whole column with `columns`, and single cells with `values` and `dates`.
4. `results` prices the batches, and `writing` and `summary` report them.

`header/schema` says which fields a book of options has, and which a list of bonds. `options` and
`bonds/` hold what else is particular to each.

`history/` reads files of closes with the same readers.
"""

from importlib.resources import files

from pricing.book.bonds.batch import BondBatch
from pricing.book.bonds.rationing import ration_bonds
from pricing.book.checked import Book
from pricing.book.checking import check_table
from pricing.book.column_map import ColumnMap
from pricing.book.dates import looks_like_date, parse_date, spelled
from pricing.book.header.headings import field_named, units_of
from pricing.book.header.instructions import Instructions, Remedies, assignments, places_named
from pricing.book.header.schema import ANY_FIELD, BONDS, DATED, OPTIONS, Schema
from pricing.book.history import History, open_history
from pricing.book.history.layout import ChoiceNeeded
from pricing.book.history.references import Level, read_references, references_on, restated
from pricing.book.history.words import condition, price_text, prospect, standing
from pricing.book.reading import open_trades, reading_seconds, tables
from pricing.book.record import Record, parse_bond, parse_record, read_bond, read_record
from pricing.book.result_columns import (
    BOND_FIGURES,
    BOND_RISK_COLUMNS,
    ENDING_COLUMNS,
    PAYMENT_TIME,
    POSITION_VALUE,
    RESULT_COLUMNS,
    RISK_COLUMNS,
    TRIGGER_COLUMNS,
)
from pricing.book.results import CHECK, OK, Priced, cost_of_book, price_checked, ration_greeks
from pricing.book.source import BookFile, Limits
from pricing.book.summary import Summary
from pricing.book.table import Table
from pricing.book.terms.written import written_terms
from pricing.book.values import (
    CALENDAR_DAYS,
    DAYS_PER_YEAR,
    Conventions,
    Fixings,
    is_empty,
    list_items,
    parse_amount,
    parse_field,
)
from pricing.book.writing import WRITERS, as_text, listed, output_rows
from pricing.contracts.fields import BOOK_FIELDS, DATED_FIELDS, LEVEL_FIELDS
from pricing.numerics.decimals import percent_of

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
    "BondBatch",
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
