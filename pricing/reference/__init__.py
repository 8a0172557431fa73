"""The right prices and survival probabilities, and the prices that the papers print."""

import csv
from dataclasses import fields
from importlib.resources import files
from typing import Any, Literal

from pricing.limits import LIMITS
from pricing.market import Market
from pricing.option import Option
from pricing.triggers import TRIGGERS


def reference_rows(table: Literal["prices", "published", "survival"]) -> list[dict[str, str]]:
    """The rows of one of the tables, as text."""
    with (files(__name__) / f"{table}.csv").open(encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def reference_trade(row: dict[str, str]) -> tuple[Option, Market]:
    """The contract of a row of the prices table."""
    terms = {name: float(text) if name in LIMITS else text for name, text in row.items() if text}

    def own(cls: Any) -> dict[str, Any]:
        return {field.name: terms[field.name] for field in fields(cls) if field.name in terms}

    trigger = TRIGGERS[row["kind"]]
    return Option(trigger=trigger(**own(trigger)), **own(Option)), Market(**own(Market))
