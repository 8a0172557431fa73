"""The flags that say how to read a book, which every command that takes one shares."""

import argparse

from pricing.notation.headings import DATE_ORDERS
from pricing.notation.instructions import Instructions, assignments
from pricing.notation.values import DAYS_PER_YEAR, Conventions


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--days-per-year",
        metavar="N",
        type=int,
        default=DAYS_PER_YEAR,
        help="what 10d is a share of (default: %(default)s)",
    )
    add("--valuation-date", metavar="DATE", help="the day from which dates are counted")
    add("--calendar", metavar="NAME", help="of daily fixings, such as NYSE (default: weekdays)")
    add("--map", metavar="HEADING=FIELD", action="append", default=[], help="what a column holds")
    add("--set", metavar="FIELD=VALUE", action="append", default=[], help="for rows without it")
    add("--strict", action="store_true", help="refuse each row with a doubtful value")
    add("--date-order", default="", choices=DATE_ORDERS, help="of dates such as 03/04/2027")
    add("--decimal", metavar="MARK", default="", choices=(".", ","), help=". or , as in 1,234")
    add("--encoding", metavar="NAME", help="of a text file, such as cp1250")
    add("--sheet", metavar="NAME", help="of a workbook (default: the first with trades)")


def conventions_of(arguments: argparse.Namespace) -> Conventions:
    return Conventions(arguments.days_per_year, arguments.decimal, arguments.date_order)


def instructions_of(arguments: argparse.Namespace) -> Instructions:
    flags = {"valuation_date": arguments.valuation_date, "calendar": arguments.calendar}
    texts = [*arguments.set, *(f"{name}={text}" for name, text in flags.items() if text)]
    mapping, defaults = assignments("map", arguments.map), assignments("set", texts)
    return Instructions(mapping, defaults, arguments.strict, schema=arguments.schema)
