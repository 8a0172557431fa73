"""Cells as they were given, before any is read as a field."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from pricing.numerics.arrays import Floats

Cells: TypeAlias = Sequence[Any] | Floats
"""A column. An empty cell is None or "" in a sequence, and NaN in an array."""


@dataclass(frozen=True)
class Table:
    """Named columns of equal length.

    `lines` holds each row's number in its source, and `faults` says, by position, why a row's
    cells cannot be trusted to lie under their names.
    """

    names: Sequence[Any]
    columns: Sequence[Cells]
    lines: Sequence[int]
    faults: dict[int, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)
