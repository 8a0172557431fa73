"""Real histories that need no network, each with a clause that it shows well."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from pricing.book import History, open_history

CREDIT = "Source: European Central Bank, euro reference rates. The clause is an illustration."


@dataclass(frozen=True)
class SampleHistory:
    """A sample's texts. `suggests` holds a value for each choice that the reader leaves alone."""

    button: str
    title: str
    unit: str
    story: str
    suggests: dict[str, Any]


SAMPLES = {
    "parity": SampleHistory(
        "Dollar parity, 2022",
        "The euro near dollar parity, 2022",
        "Dollars per euro",
        "The euro crossed parity again and again. Choose “In a row”, and each recovery wipes the "
        "count.",
        {"clause": "rolling", "side": "down", "level": 1.0, "today": "2022-09-16"},
    ),
    "franc": SampleHistory(
        "Swiss franc, 2015",
        "The end of the floor, January 2015",
        "Francs per euro",
        "The Swiss central bank dropped its floor of 1.20 on 15 January. Move today back to the "
        "day before: the realised volatility gave the trigger no chance.",
        {
            "clause": "consecutive",
            "side": "down",
            "level": 1.05,
            "needed": 10,
            "today": "2015-01-21",
        },
    ),
    "sterling": SampleHistory(
        "Sterling, 2016",
        "The pound after the referendum, 2016",
        "Pounds per euro",
        "The rate leapt on 24 June. An average follows slowly, and a brief peak does not carry it.",
        {"clause": "average", "side": "up", "level": 0.87, "needed": 20, "today": "2016-10-04"},
    ),
    "yen": SampleHistory(
        "Yen, 2024",
        "The yen's low, summer 2024",
        "Yen per euro",
        "A total never resets, so the closes of late May still count in July.",
        {"clause": "cumulative", "side": "up", "level": 170.0, "needed": 25, "today": "2024-06-20"},
    ),
}


@cache
def sample_history(key: str) -> History:
    with (files(__package__) / "ecb" / f"{key}.csv").open("rb") as file:
        return open_history(file)
