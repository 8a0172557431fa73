"""The right prices and survival probabilities, and the prices that the papers print."""

import csv
from importlib.resources import files
from typing import Literal


def reference_rows(
    table: Literal[
        "prices", "american", "clauses", "lookbacks", "convertibles", "published", "survival"
    ],
) -> list[dict[str, str]]:
    """The rows of one of the tables, as text."""
    with (files(__name__) / f"{table}.csv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))
