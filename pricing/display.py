"""How a result prints, shows in Jupyter and becomes a DataFrame."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

Columns = dict[str, Any]
"""A table, as sequences of equal length keyed by their headings."""

_MOST_ROWS = 20


def columns(**values: Any) -> Columns:
    """Broadcast numbers, arrays and words against each other, to give a row for each element."""
    known = (np.nan if value is None else value for value in values.values())
    return dict(zip(values, map(np.ravel, np.broadcast_arrays(*known)), strict=True))


class Tabular(ABC):
    """A result that is shown as a table with remarks beneath it. Its `repr` is not changed."""

    index_column: ClassVar[str | None] = None
    """The column that names the rows, if one does."""

    @abstractmethod
    def table(self) -> Columns: ...

    def remarks(self) -> Iterable[str]:
        return getattr(self, "notes", ())

    def to_frame(self) -> pd.DataFrame:
        """The result as a pandas DataFrame, with every digit."""
        import pandas as pd  # slow to import, and often not needed

        frame = pd.DataFrame(self.table())
        return frame.set_index(self.index_column) if self.index_column else frame

    def __str__(self) -> str:
        return "\n".join([self._shown().to_string(**_STYLE), *self.remarks()])

    def _repr_html_(self) -> str:
        remarks = (f"<p>{escape(remark)}</p>" for remark in self.remarks())
        return "".join([self._shown().to_html(**_STYLE), *remarks])

    def _shown(self) -> pd.DataFrame:
        """The frame as it is printed: errors and times have two digits, and one row no index."""
        frame = self.to_frame()
        for name in frame.columns[frame.columns.str.endswith(("error", "seconds"))]:
            frame[name] = frame[name].map(lambda value: float(f"{value:.2g}"))
        return frame.set_axis([""]) if len(frame) == 1 and not self.index_column else frame


_STYLE: dict[str, Any] = {"max_rows": _MOST_ROWS, "na_rep": "", "float_format": "{:.7g}".format}
