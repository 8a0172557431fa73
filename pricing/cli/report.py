"""`parisian report`: a book in, a workbook for an auditor out."""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from pricing.book.job import require_header
from pricing.book.summary import Summary
from pricing.book.workers import worker_pool
from pricing.cli.book_flags import add_reading_flags, conventions_of, instructions_of
from pricing.cli.streams import DONE, SOME_REFUSED, opened_input, opened_output, progress_bar, say
from pricing.errors import InvalidInputError
from pricing.notation.schema import OPTIONS
from pricing.record.checking import check_table
from pricing.record.header.column_map import ColumnMap
from pricing.report.sheets import flags
from pricing.report.valuation import ReportPlan
from pricing.report.workbook import write_report
from pricing.tables.reading import open_trades, tables
from pricing.tables.source import LOCAL

_DESCRIPTION = """Value a book of options or bonds by instrument, as a workbook
with subtotals, a second method, a grid of sensitivities, the inputs and the method.
To start: parisian example --tranches > book.csv && parisian report book.csv"""
_EXIT_STATUS = """exit status:
  0  every row is priced, and no two methods disagree
  1  a row is refused, or two methods disagree; the first sheet says which
  2  the arguments, the input or the output cannot be used
"""


def register(commands: Any) -> None:
    report = commands.add_parser(
        "report",
        help="write a valuation report of a book",
        description=_DESCRIPTION,
        epilog=_EXIT_STATUS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    report.set_defaults(run=_report, schema=OPTIONS)
    add = report.add_argument
    add("file", metavar="FILE", help="CSV, JSON, xlsx...; - is stdin")
    add("--by", metavar="COLUMN", help="names each row's instrument (default: instrument, if any)")
    add("-o", "--output", metavar="FILE", default="report.xlsx", help="default: %(default)s")
    add("--spot-changes", metavar="LIST", type=_percentages, help="in percent, as =-20,-10,10,20")
    add("--vol-changes", metavar="LIST", type=_percentages, help="in points, as =-5,5")
    add_reading_flags(report)


def _percentages(text: str) -> list[float]:
    try:
        return [float(each.strip(" %")) / 100 for each in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("give numbers with commas between, as =-10,10") from None


def _report(arguments: argparse.Namespace) -> int:
    if Path(arguments.output).suffix.lower() != ".xlsx":
        raise InvalidInputError("output", "a report is a workbook. End --output with .xlsx.")
    if Path(arguments.output).resolve() == Path(arguments.file).resolve():
        raise InvalidInputError("output", "the report would replace the book. Name another file.")
    instructions = instructions_of(arguments)
    with ExitStack() as stack:
        file = stack.enter_context(opened_input(arguments.file, arguments.output))
        source = open_trades(
            file, LOCAL, instructions, encoding=arguments.encoding, sheet=arguments.sheet
        )
        table = next(tables(source, whole=True))
        column_map = ColumnMap(
            table,
            conventions_of(arguments),
            unmarked=source.unmarked,
            instructions=instructions.for_headings(table.names),
        )
        require_header(source, column_map)
        plan = ReportPlan(
            table,
            column_map,
            check_table(table, column_map),
            arguments.by,
            arguments.spot_changes,
            arguments.vol_changes,
            source=Path(arguments.file).name.strip("-"),
            warnings=source.warnings + column_map.warnings,
        )
        output = stack.enter_context(opened_output(arguments.output))
        progress = stack.enter_context(progress_bar(plan.steps, " steps"))
        findings = replace(plan, pool=stack.enter_context(worker_pool()), progress=progress).run()
        write_report(output, findings)
    summary = Summary(column_map)
    summary.add(table, plan.book, findings.plan.priced)
    say(*column_map.readings(), *flags(findings)[:20], *summary.sentences())
    say(f"Wrote {arguments.output}.")
    return DONE if findings.is_sound else SOME_REFUSED
