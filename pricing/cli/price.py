"""`parisian price` and `parisian bonds`: a book in, the same book with its prices out."""

import argparse
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from pricing.book.job import BookJob
from pricing.book.workers import worker_pool
from pricing.cli.book_flags import add_reading_flags, conventions_of, instructions_of
from pricing.cli.streams import (
    DONE,
    SOME_REFUSED,
    STANDARD,
    opened_input,
    opened_output,
    progress_bar,
    say,
)
from pricing.errors import InvalidInputError
from pricing.methods import AUTO, METHODS
from pricing.methods.bonds import BOND_METHODS
from pricing.notation.schema import BONDS, OPTIONS, Schema
from pricing.tables.reading import open_trades
from pricing.tables.source import LOCAL
from pricing.tables.writing import WRITERS, write_csv

_EXIT_STATUS = """exit status:
  0  every row is priced
  1  some rows are refused; the output is complete and gives each reason
  2  the arguments, the input or the output cannot be used
"""


def register(commands: Any) -> None:
    _register(
        commands,
        "price",
        OPTIONS,
        METHODS,
        help="price a file of trades",
        description="Add price, error, method, status and message to each row of a book.\n"
        "To start: parisian example > book.csv && parisian price book.csv",
    )
    _register(
        commands,
        "bonds",
        BONDS,
        BOND_METHODS,
        help="price a list of convertible bonds",
        description="Add each bond's price, error, method, status and message, its parity,\n"
        "premium and floor, and how near its call is.\n"
        "To start: parisian example --bonds > bonds.csv && parisian bonds bonds.csv",
    )


def _register(
    commands: Any, name: str, schema: Schema, methods: Iterable[str], **texts: str
) -> None:
    price = commands.add_parser(
        name, **texts, epilog=_EXIT_STATUS, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    price.set_defaults(run=_price, schema=schema)
    add = price.add_argument
    add("file", metavar="FILE", nargs="?", default=STANDARD, help="CSV, JSON, xlsx...; - is stdin")
    add(
        "-m", "--method", metavar="NAME", default=AUTO, choices=(AUTO, *methods), help="%(choices)s"
    )
    add("-o", "--output", metavar="FILE", default=STANDARD, help="a .csv, .json or .xlsx file")
    add("--format", choices=WRITERS, help="default: by the output's name, else csv")
    add("--greeks", action="store_true", help="add the Greeks and their errors")
    law = "each way to end" if schema is BONDS else "the trigger, and its median time"
    add("--trigger", action="store_true", help=f"add the chance of {law}")
    add_reading_flags(price)
    add("--verbatim", action="store_true", help="in CSV, put no ' before text such as =A1")


def _price(arguments: argparse.Namespace) -> int:
    conventions = conventions_of(arguments)
    instructions = instructions_of(arguments)
    form = _format(arguments)
    write = partial(write_csv, verbatim=arguments.verbatim) if form == "csv" else WRITERS[form]
    with ExitStack() as stack:
        file = stack.enter_context(opened_input(arguments.file, arguments.output))
        source = open_trades(
            file, LOCAL, instructions, encoding=arguments.encoding, sheet=arguments.sheet
        )
        job = BookJob(
            source, conventions, arguments.method, arguments.greeks, arguments.trigger, instructions
        )
        say(*(f"Warning: {warning}" for warning in job.column_map.warnings))
        output = stack.enter_context(opened_output(arguments.output))
        progress = stack.enter_context(progress_bar(source.size))
        pool = stack.enter_context(worker_pool())
        write(output, job.names, job.rows(typed=form != "csv", progress=progress, pool=pool))
    say(*job.summary())
    return SOME_REFUSED if job.counts.refused else DONE


def _format(arguments: argparse.Namespace) -> str:
    suffix = Path(arguments.output).suffix.lower().lstrip(".")
    if not arguments.format and suffix in ("xls", "xlsm", "ods", "tsv", "parquet"):
        raise InvalidInputError("output", f"cannot write .{suffix}. Use .csv, .json or .xlsx.")
    form = arguments.format or (suffix if suffix in WRITERS else "csv")
    if form == "xlsx" and arguments.output == STANDARD and sys.stdout and sys.stdout.isatty():
        raise InvalidInputError("output", "a terminal cannot show xlsx. Give --output FILE.")
    return form
