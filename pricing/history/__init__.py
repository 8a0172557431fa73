"""Files of closes. `layout` finds the columns, `prices` reads cells, and `checks` warns."""

from __future__ import annotations

import io
import os
import warnings
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

from pricing.history.reading import History, open_history
from pricing.tables.source import bad_file, can_rewind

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
    count_suspended: bool = False,
) -> pd.Series[float]:
    """Read the daily closes in a file.

    Args:
        file: A path or an open file, in any format that a book may have.
        column: The heading of the closes, their column's number from 1, or a ticker.
        date_order: "dmy", "mdy" or "ymd", if the dates leave it open.
        decimal: "." or ",", if the numbers leave it open.
        encoding: The encoding of a text file that is not UTF-8.
        sheet: A workbook's sheet. The default is the first with closes.
        count_suspended: Keep the days on which the file shows that the share was suspended.

    Returns:
        The closes by date, oldest first. Its `attrs["notes"]` say what was chosen and left out.
        Each warning is raised as a `HistoryWarning`, and is in `attrs["warnings"]`.

    Raises:
        InvalidInputError: The file has no dates and closes, or an argument must settle how to read
            them.
    """
    import pandas as pd  # pandas is slow to import, and often not needed.

    with ExitStack() as stack:
        if isinstance(file, str | os.PathLike):
            file = stack.enter_context(open(file, "rb"))
        elif not hasattr(file, "read"):
            raise bad_file(f"file is a {type(file).__name__}. Give a path or an open file.")
        if isinstance(file, io.TextIOBase):
            file, encoding = io.BytesIO(file.read().encode()), None
        elif not can_rewind(file):
            file = io.BytesIO(file.read())
        history = open_history(
            file,
            column,
            date_order=date_order,
            decimal=decimal,
            encoding=encoding,
            sheet=sheet,
            count_suspended=count_suspended,
        )
    for warning in history.warnings:
        warnings.warn(warning, HistoryWarning, stacklevel=2)
    index = pd.DatetimeIndex(history.days.astype("datetime64[s]"), name="date")
    closes = pd.Series(history.closes, index, name=history.column)
    closes.attrs = {"notes": history.notes, "warnings": history.warnings}
    return closes
