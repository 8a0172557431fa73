"""Sorting the rows of a batch into groups that can share a formula or a result."""

from collections.abc import Sequence

import numpy as np

from pricing.numerics.arrays import Floats, Integers, Mask


def groups_of(flags: Sequence[Mask]) -> list[Integers]:
    """The rows that agree on every flag, a group at a time."""
    code = 2 ** np.arange(len(flags)) @ np.array(flags)
    return [np.flatnonzero(code == value) for value in np.unique(code)]


def equal_columns(table: Floats) -> Integers | None:
    """Label the columns so that equal ones share a label. Return None if few columns repeat."""
    count = table.shape[1]
    varying = table[(table != table[:, :1]).any(axis=1)]
    if not len(varying):
        return np.zeros(count, dtype=np.intp)
    if 2 * len(np.unique(varying.sum(axis=0))) > count:
        return None
    order = np.lexsort(varying)
    ordered = varying[:, order]
    labels = np.zeros(count, dtype=np.intp)
    labels[order[1:]] = np.cumsum((ordered[:, 1:] != ordered[:, :-1]).any(axis=0))
    return labels


def equal_rows(columns: Sequence[Floats]) -> list[Integers]:
    """The rows that agree on every column, a group at a time. NaN agrees with NaN."""
    table = np.nan_to_num(columns, nan=-np.inf)
    order = np.lexsort(table[::-1])
    starts = np.flatnonzero((table[:, order[1:]] != table[:, order[:-1]]).any(axis=0)) + 1
    return np.split(order, starts) if len(order) else []


def runs(starts: Integers, lengths: Integers) -> tuple[Integers, Integers]:
    """Lay runs of consecutive integers end to end. Return each entry's run, and its integer."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (starts + lengths - np.cumsum(lengths))[owners]
