"""Small books and the ways to read them, shared by the tests."""

import csv
import io

import openpyxl

from pricing.book import EXAMPLE
from pricing.book.job import BookJob
from pricing.notation.instructions import NO_INSTRUCTIONS
from pricing.notation.values import USUAL
from pricing.tables.reading import open_trades
from pricing.tables.source import LOCAL

RECORD = {
    "kind": "consecutive",
    "right": "call",
    "knock": "out",
    "direction": "down",
    "spot": 95,
    "strike": 100,
    "barrier": 90,
    "window": 1 / 12,
    "maturity": 1,
    "rate": 0.1,
    "vol": 0.25,
}
PRICE = 10.36845295
# The example's header, and its trades that have a formula.
GRID = list(csv.reader(EXAMPLE.read_text(encoding="utf-8").splitlines()))[:10]


def grid_of(*records):
    names = list(dict.fromkeys(name for record in records for name in record))
    return [names, *([record.get(name) for name in names] for record in records)]


def as_csv(grid, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(grid)
    return text.getvalue()


def as_xlsx(grid, edit=lambda sheet: None):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for row in grid:
        workbook.active.append(row)
    edit(workbook.active)
    workbook.save(file)
    return file.getvalue()


def run(content, conventions=USUAL, limits=LOCAL, instructions=NO_INSTRUCTIONS, **options):
    """The priced rows of a file's content as dicts, and everything that was said about them."""
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    source = open_trades(file, limits, instructions, **options)
    job = BookJob(source, conventions, "auto", greeks=False, instructions=instructions)
    rows = [dict(zip(job.names, row, strict=True)) for row in job.rows(typed=False)]
    return rows, "\n".join([*job.column_map.warnings, *job.summary()])


def prices(content, **options):
    return [row["price"] for row in run(content, **options)[0]]
