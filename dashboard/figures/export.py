"""A figure's data as CSV, with every digit."""

import base64
import csv
import io
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.figures.parts import Figure, Part

_MOST_POINTS = 200_000


def as_csv(figure: Figure) -> str:
    """One row a point. Where traces are on different axes, each axis has its own column."""
    rows = []
    for trace in figure["data"]:
        titles = _titles(figure["layout"], trace)
        for point in _points(trace):
            rows.append(
                {
                    "Series": _text(trace.get("name", "")),
                    **dict(zip(titles, map(_cell, point), strict=True)),
                }
            )
            if len(rows) > _MOST_POINTS:
                raise ValueError("The figure has too many points.")
    file = io.StringIO()
    writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue()


def values_of(given: Any) -> np.ndarray:
    """A trace's list, or its numbers in Plotly's binary form, as an array."""
    if not isinstance(given, dict):
        return np.array(given, dtype=object)
    flat = np.frombuffer(base64.b64decode(given["bdata"]), dtype=given["dtype"])
    return flat.reshape([int(size) for size in given.get("shape", "-1").split(",")])


def _points(trace: Part) -> Iterator[tuple[Any, ...]]:
    x, y, *z = (values_of(trace.get(axis, [])) for axis in ("xyz" if "z" in trace else "xy"))
    if z and z[0].ndim == 2:
        return ((x[i], y[j], value) for (j, i), value in np.ndenumerate(z[0]))
    return zip(x, y, *z, strict=False)


def _titles(layout: Part, trace: Part) -> list[str]:
    if "scene" in layout:
        axes = [layout["scene"].get(f"{letter}axis", {}) for letter in "xyz"]
    else:
        names = (f"{letter}axis{trace.get(f'{letter}axis', '')[1:]}" for letter in "xy")
        axes = [*(layout.get(name, {}) for name in names), trace.get("colorbar", {})]
    titles = (
        axis.get("title", {}).get("text") or letter
        for axis, letter in zip(axes, "xyz", strict=True)
    )
    return [_text(title) for title in titles][: 3 if "z" in trace else 2]


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return _text(value)
    return repr(float(value)) if value is not None and math.isfinite(value) else ""


def _text(text: str) -> str:
    """Strip markup from `text`, and escape what a spreadsheet would run as a formula."""
    return re.sub(r"^(?=[=+\-@\t\r])", "'", re.sub(r"<[^<>]*>", "", text))
