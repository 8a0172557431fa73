"""A contract's levels as lines across a chart of paths, each named where the chart is emptiest."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from dashboard.figures import parts as fig
from pricing import Floats, Market, Option, single
from pricing import words as in_words

_NAME_WIDTH = 0.3  # A label takes this share of a chart's width on a phone.


class Level(NamedTuple):
    y: float
    name: str
    colour: str


class LabelBox(NamedTuple):
    """The space that a name takes, at the start or the end of the time axis."""

    at_end: bool
    low: float
    high: float

    def meets(self, other: "LabelBox") -> bool:
        return self.at_end == other.at_end and self.low < other.high and other.low < self.high


def levels_of(option: Option, market: Market) -> list[Level]:
    first, *others = single(option, market).clocks
    levels = [(first.level, "Barrier", fig.BARRIER)]
    levels += [
        (clock.level, "Touch level" if clock.counts == "touch" else "Barrier", fig.BARRIER2)
        for clock in others
        if clock.level != first.level
    ]
    if option.strike is not None:
        levels.append((float(option.strike), "Strike", fig.STRIKE))
    return [Level(y, f"{name} {in_words.level(y)}", colour) for y, name, colour in levels]


def level_lines(
    levels: Sequence[Level],
    paths: Floats,
    span: Sequence[float],
    name_height: float,
    taken: Sequence[LabelBox] = (),
    **plotly: Any,
) -> list[fig.Part]:
    """Draw the levels, each labelled at the corner of its line that is least cluttered.

    A label avoids the other labels and the boxes in `taken`. `paths` has a row for each path, at
    evenly spaced times. `name_height` is a label's height as a share of the axis's `span`.
    """
    height = name_height * (span[1] - span[0])
    columns = int(np.ceil(_NAME_WIDTH * paths.shape[1]))

    def clutter(box: LabelBox) -> float:
        near = paths[:, -columns:] if box.at_end else paths[:, :columns]
        lines = sum(box.low < y < box.high for y in (*span, *(level.y for level in levels)))
        return lines + float(np.mean((box.low < near) & (near < box.high)))

    corners = [
        [LabelBox(end, *ys) for end in (True, False) for ys in ((y, y + height), (y - height, y))]
        for y, _, _ in levels
    ]
    costs = {box: clutter(box) for boxes in corners for box in boxes}

    def cost(boxes: tuple[LabelBox, ...]) -> tuple[int, float]:
        overlaps = sum(a.meets(b) for a, b in combinations([*boxes, *taken], 2))
        return overlaps, sum(costs[box] for box in boxes)

    lines = []
    for (y, name, colour), box in zip(levels, min(product(*corners), key=cost), strict=True):
        line = fig.horizontal(y, f"{name}&nbsp;", colour, **plotly)
        line["label"] |= {} if box.at_end else {"textposition": "start", "xanchor": "left"}
        line["label"] |= {} if box.low == y else {"yanchor": "top"}
        lines.append(line)
    return lines
