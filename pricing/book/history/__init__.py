"""Files of closes. `layout` finds the columns, `prices` reads cells, and `checks` warns."""

from __future__ import annotations

import io
import os
import warnings
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from pricing.book.history.reading import History, open_history
from pricing.book.source import bad_file

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["History", "HistoryWarning", "open_history", "read_history"]


class HistoryWarning(UserWarning):
    """The closes were read, but may not be one unadjusted price for each trading day."""


def read_history(
    file: Any,
    column: str | int | None = None,
    *,
    date_order: str = "",
    decimal: str = "",
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series[float]:
    """The closes in a file, by date and oldest first. `file` is a path or an open file.

    `column` is a heading, a column's number from 1, or a ticker. `date_order` ("dmy", "mdy" or
    "ymd") and `decimal` ("." or ",") settle what the file leaves open. The result's
    `attrs["notes"]` say what was chosen and left out. Each doubt is a `HistoryWarning`, and is in
    `attrs["warnings"]`.
    """
    import pandas as pd  # slow to import, and often not needed

    with ExitStack() as stack:
        if isinstance(file, str | os.PathLike):
            file = stack.enter_context(open(file, "rb"))
        elif not hasattr(file, "read"):
            raise bad_file(f"file is a {type(file).__name__}. Give a path or an open file.")
        if isinstance(file, io.TextIOBase):
            file, encoding = io.BytesIO(file.read().encode()), None
        elif not file.seekable():
            file = io.BytesIO(file.read())
        history = open_history(
            file, column, date_order=date_order, decimal=decimal, encoding=encoding, sheet=sheet
        )
    for warning in history.warnings:
        warnings.warn(warning, HistoryWarning, stacklevel=2)
    index = pd.DatetimeIndex(history.days.astype("datetime64[s]"), name="date")
    closes = pd.Series(history.closes, index, name=history.column)
    closes.attrs = {"notes": history.notes, "warnings": history.warnings}
    return closes
