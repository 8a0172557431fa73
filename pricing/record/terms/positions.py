"""A row's quantity, signed by its side, and the totals of a book's positions."""

import math
from dataclasses import dataclass

import numpy as np

from pricing.contracts.fields import BOOK_FIELDS
from pricing.numerics.arrays import Floats
from pricing.record.checked import Book


def sign_quantities(book: Book) -> None:
    """Make each sold quantity negative.

    A fault in a quantity or a side costs the row its position value, but not its price.
    """
    quantity, side = book.fields["quantity"], book.fields["side"]
    faults = side.faults | quantity.faults
    at_fault = np.array(list(faults), dtype=np.intp)
    every = np.arange(book.size)
    book.doubt(at_fault, "quantity", lambda row: f"{faults[row]} It has no position value.", every)
    book.doubt(~quantity.given, "quantity", "quantity is empty, so it has no position value.")
    words = list(BOOK_FIELDS["side"].choices)
    bought, sold = (side.values == words.index(word) for word in ("buy", "sell"))
    clash = "quantity is negative, so it is taken as sold, though its side is buy."
    book.doubt(bought & (quantity.values < 0), "quantity", clash)
    quantity.put(sold, -abs(quantity.values[sold]))
    quantity.put(at_fault, np.nan)


@dataclass
class Totals:
    """The value of the `long` and of the `short` positions, and the sum of their errors."""

    long: float = 0.0
    short: float = 0.0
    error: float = 0.0
    rows: int = 0
    left_out: int = 0

    def add(self, quantities: Floats, prices: Floats, errors: Floats) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            values = quantities * prices
            self.long += float(np.nansum(values[quantities > 0]))
            self.short += float(np.nansum(values[quantities < 0]))
            self.error += float(np.nansum(abs(quantities) * errors))
        self.rows += len(values)
        self.left_out += int(np.isnan(values).sum())

    def figures(self) -> dict[str, str]:
        """Return the totals as text. The error and the remark on rows left out may be empty."""
        error = self._written(self.error)
        lacking = f"leaving out {self.left_out:,} of {self.rows:,} rows"
        return {
            "net": self._written(self.long + self.short),
            "long": self._written(self.long),
            "short": self._written(self.short),
            "error": f"± {error}" if error.strip("0.") else "",
            "left_out": lacking if self.left_out else "",
        }

    def sentence(self) -> str:
        shown = self.figures()
        text = f"The total position value is {shown['net']} {shown['error']}".rstrip()
        if self.long and self.short:
            text += f" (long {shown['long']}, short {shown['short']})"
        return f"{text}, {shown['left_out']}." if self.left_out else f"{text}."

    def _written(self, value: float) -> str:
        """Write a total to six significant digits or the cent, as far as its error supports."""
        size = max(abs(self.long), abs(self.short))
        places = max(2, 5 - math.floor(math.log10(size))) if 0 < size < math.inf else 2
        if 0 < self.error < math.inf:
            places = min(places, 1 - math.floor(math.log10(self.error)))
        return f"{round(value, places) + 0.0:,.{max(places, 0)}f}"
