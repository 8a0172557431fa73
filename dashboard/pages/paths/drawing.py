"""A path that the reader draws or types, kept in the link as pairs of a trading day and a price."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from dash import Input, html, no_update

from dashboard.choices import PageChoice
from dashboard.components import controls
from dashboard.components.controls import PropsById
from dashboard.pages.paths.story import per_year
from pricing import Floats, InvalidInputError
from pricing.book import DAYS_PER_YEAR, parse_record

_LONGEST = 1_500  # characters, so that the link has room for the contract and a pin
_POINTS = 72  # across the contract's life, for a stroke
_LARGEST = 1e15
_NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"


@dataclass(frozen=True, eq=False)
class Points(PageChoice[Floats]):
    """Read as a row for each point: its trading day and its price."""

    @property
    def default_text(self) -> str:
        return ""

    def read(self, text: str) -> Floats:
        try:
            pairs = [pair.split(":") for pair in re.sub(r"[,;]\s", " ", text).split()]
            points = np.array([(float(day), float(price)) for day, price in pairs]).reshape(-1, 2)
        except ValueError:
            points = np.full((1, 2), math.nan)
        if len(text) > _LONGEST:
            raise self._refusal(text, f"Give at most {_LONGEST:,} characters.")
        if not ((points > 0) & (points < _LARGEST)).all() or (np.diff(points[:, 0]) <= 0).any():
            raise self._refusal(
                text, "Give day:price pairs above 0, in order of day, such as 20:85 60:110."
            )
        return points

    def control(self) -> html.Div:
        return controls.list_control(self.key, self.label, "", "20:85 60:85 120:110", _LONGEST)

    def inputs(self) -> list[Input]:
        return controls.number_inputs(self.key, slider=False)

    def props(self, text: str, problem: str) -> PropsById:
        return controls.number_props(self.key, text, "day:price", controls.problem(problem))


POINTS = Points("points", "Draw on the chart, or type")


def with_stroke(relayout: Any, text: Any, record: Any) -> Any:
    """The text of the points after a stroke, which replaces those in the days that it spans."""
    try:
        shape = relayout["shapes"][-1]
        stroke = np.array(re.findall(f"({_NUMBER}),({_NUMBER})", shape["path"]), dtype=float)
        maturity = float(parse_record(record)[0].maturity)
        days, prices = stroke[:, 0] * DAYS_PER_YEAR / per_year(maturity), stroke[:, 1]
    except (AttributeError, LookupError, TypeError, ValueError):
        return no_update  # a zoom or a resize
    if shape.get("yref", "y") != "y" or not np.isfinite(stroke).all() or not maturity:
        return no_update
    try:
        kept = POINTS.read(text if isinstance(text, str) else "")
    except InvalidInputError:
        kept = POINTS.read("")
    new = _evened(days, prices, maturity * DAYS_PER_YEAR)
    if not len(new):
        return no_update
    points = [*kept[kept[:, 0] < new[0, 0]], *new, *kept[kept[:, 0] > new[-1, 0]]]
    while len(text := " ".join(f"{day:.12g}:{price:.12g}" for day, price in points)) > _LONGEST:
        points = points[::2]
    return text


def _evened(days: Floats, prices: Floats, life: float) -> Floats:
    """A stroke at even days, to four digits. Where it doubles back, its first pass stands."""
    if days[-1] < days[0]:
        days, prices = days[::-1], prices[::-1]
    onward = days == np.maximum.accumulate(days)
    even = np.linspace(0, life, _POINTS + 1)[1:]
    even = even[(even > days[0] - even[0] / 2) & (even < days.max() + even[0] / 2)]
    points = np.column_stack([even, np.interp(even, days[onward], prices[onward])])
    points = points[(points[:, 1] > 0) & (points[:, 1] < _LARGEST)]
    return np.array([float(f"{number:.4g}") for number in points.ravel()]).reshape(-1, 2)
