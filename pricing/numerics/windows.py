"""Sums and order statistics of each run of values along an array's last axis."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def window_sums(values: Any, size: int) -> Any:
    """The sum of each run of `size` values, built by doubling so that nothing cancels."""
    count = values.shape[-1] - size + 1
    total, length, offset = np.zeros((*values.shape[:-1], count), values.dtype), 1, 0
    while length <= size:
        if size & length:
            total += values[..., offset : offset + count]
            offset += length
        if 2 * length <= size:
            values = values[..., :-length] + values[..., length:]
        length *= 2
    return total


def window_maxima(values: Any, size: int) -> Any:
    length = 1
    while length < size:
        more = min(length, size - length)
        values, length = np.maximum(values[..., :-more], values[..., more:]), length + more
    return values


def window_ranks(values: Any, size: int, rank: int) -> Any:
    """The `rank`-th smallest of each run, counting from 1."""
    from scipy.ndimage import rank_filter  # slow to import, and often not needed

    if rank == size:
        return window_maxima(values, size)
    found = rank_filter(values.ravel(), rank - 1, size).reshape(values.shape)
    return found[:, size // 2 : size // 2 + values.shape[1] - size + 1]


def lowest_rank(values: Any, size: int, rank: int) -> Any:
    """Each row's minimum of `window_ranks`, for a fraction of the work.

    The maximum of any run of just `rank` values is a first bound. Only a run with `rank` values
    below the bound can improve it, so the run with the most such values is tried until no run has
    enough.
    """
    best, rows = window_maxima(values, rank).min(axis=1), np.arange(len(values))
    while rank < size and len(rows):
        below = (values < best[rows, None]).view(np.uint8)
        counts = window_sums(below if size < 256 else below.astype(np.int32), size)
        start = counts.argmax(axis=1)
        better = np.flatnonzero(counts[np.arange(len(rows)), start] >= rank)
        values, rows = values[better], rows[better]
        runs = sliding_window_view(values, size, axis=1)[np.arange(len(rows)), start[better]]
        best[rows] = np.sort(runs, axis=1)[:, rank - 1]
    return best
