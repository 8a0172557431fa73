"""`parisian methods` and `parisian example`."""

import argparse
import textwrap
from functools import partial
from typing import Any

from pricing.book import BOND_EXAMPLE, EXAMPLE, TRANCHE_EXAMPLE
from pricing.cli.streams import DONE, STANDARD, opened_output
from pricing.contracts.triggers import KINDS
from pricing.methods import AUTO, METHODS
from pricing.methods.bonds import BOND_METHODS


def register(commands: Any) -> None:
    commands.add_parser("methods", help="list the methods").set_defaults(run=_methods)
    example = commands.add_parser("example", help="print an example book")
    choose = partial(
        example.add_mutually_exclusive_group().add_argument, dest="book", action="store_const"
    )
    choose("--bonds", const=BOND_EXAMPLE, help="a list of convertible bonds")
    choose("--tranches", const=TRANCHE_EXAMPLE, help="an earn-out and an award, for a report")
    example.set_defaults(run=_example, book=EXAMPLE)


def _methods(_: argparse.Namespace) -> int:
    lines = [AUTO, "    The first method below that prices the trade."]
    for method in METHODS.values():
        accuracy = f", within {method.tolerance:.0e} of the spot" if method.tolerance else ""
        lines += ["", f"{method.name} ({method.family}{accuracy})"]
        covers = [
            f"{style.replace('_', ' with ')}: {', '.join(k for k in KINDS if k in kinds)}"
            for style, kinds in method.covers.items()
        ]
        condition = [f"needs: {method.condition}"] if method.condition else []
        for line in (method.summary, *covers, *condition):
            lines += textwrap.wrap(line, 80, initial_indent=" " * 4, subsequent_indent=" " * 6)
    for each in BOND_METHODS.values():
        lines += ["", f"{each.name} (for convertible bonds)"]
        lines += textwrap.wrap(each.summary, 80, initial_indent=" " * 4, subsequent_indent=" " * 6)
    return _write("\n".join([*lines, ""]).encode())


def _example(arguments: argparse.Namespace) -> int:
    return _write(arguments.book.read_bytes())


def _write(content: bytes) -> int:
    with opened_output(STANDARD) as output:
        output.write(content)
    return DONE
