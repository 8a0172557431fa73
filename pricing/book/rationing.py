"""Fitting a list of bonds into the time that a server gives one request."""

import numpy as np

from pricing.errors import UnsupportedError
from pricing.methods.bonds import AUTO, AnyMethod
from pricing.methods.bonds.grid import Grid
from pricing.record.batches.base import Wanted
from pricing.record.checked import Book

_NO_TIME = "There is no time here to value every bond. Use the parisian bonds command."


def ration_bonds(book: Book, method: AnyMethod, seconds: float) -> AnyMethod:
    """Return the method that values the list in `seconds`. A long list gets a coarse grid.

    If even that takes too long, the bonds that are furthest from a call are refused. They keep the
    figures that need no pricing.
    """

    def costs(method: AnyMethod) -> list[float]:
        return [batch.seconds(Wanted(method, trigger=book.trigger)) for _, batch in book.batches]

    if method != AUTO or sum(costs(method)) <= seconds:
        return method
    coarse, rows = Grid(resolution=2), [int(rows[0]) for rows, _ in book.batches]
    order = np.lexsort((-book.figures["parity"][rows], book.figures["closes_to_go"][rows]))
    fits = np.cumsum(np.array(costs(coarse))[order]) <= seconds
    book.problems |= {rows[at]: UnsupportedError(_NO_TIME) for at in order[~fits]}
    book.batches = [book.batches[at] for at in sorted(order[fits])]
    return coarse
