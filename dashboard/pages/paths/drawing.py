"""A path that the reader draws or types, kept in the link as pairs of a trading day and a price."""

import math
import re
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from dash import Input, html, no_update

from dashboard.choices import PageChoice
from dashboard.components import controls
from dashboard.components.controls import PropsById
from dashboard.pages.paths.story import per_year
from pricing import Floats, InvalidInputError
from pricing.analytics import turning_points
from pricing.book import DAYS_PER_YEAR, parse_amount, parse_record

_LONGEST = 1_500  # This many characters leave the link room for the contract and a pin.
_MOST_POINTS = 72  # A stroke across the contract's whole life keeps about this many points.
_LARGEST = 1e15
_A_MOMENT = 1e-6  # This time is in days.
_BETWEEN = re.compile(r";|,\s|,(?=[\d.]+:)")
_NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"


@dataclass(frozen=True, eq=False)
class Points(PageChoice[Floats]):
    """The drawn path's points, read as an array with a (trading day, price) row for each."""

    is_in_prices: ClassVar[bool] = True

    @property
    def default_text(self) -> str:
        return ""

    def read(self, text: str) -> Floats:
        try:
            pairs = [pair.split(":") for pair in _BETWEEN.sub(" ", text).split()]
            points = np.array([(parse_amount(day), parse_amount(price)) for day, price in pairs])
        except ValueError:
            points = np.full((1, 2), math.nan)
        points = points.reshape(-1, 2)
        # A path starts at the spot, so a price for day 0 comes a moment later.
        points[points[:, 0] == 0, 0] = _A_MOMENT
        if len(text) > _LONGEST:
            raise self._refusal(text, f"Give at most {_LONGEST:,} characters.")
        if not ((points > 0) & (points < _LARGEST)).all() or (np.diff(points[:, 0]) <= 0).any():
            raise self._refusal(
                text,
                "Give day:price pairs, in order of day and above 0, such as 20:85 60:110.",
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
        return no_update  # The event was a zoom or a resize, and not a stroke.
    if shape.get("yref", "y") != "y" or not np.isfinite(stroke).all() or not maturity:
        return no_update
    try:
        kept = POINTS.read(text if isinstance(text, str) else "")
    except InvalidInputError:
        kept = POINTS.read("")
    new = _simplified(days, prices, maturity * DAYS_PER_YEAR)
    if not len(new):
        return no_update
    points = np.vstack([kept[kept[:, 0] < new[0, 0]], new, kept[kept[:, 0] > new[-1, 0]]])
    while len(text := " ".join(f"{day:.12g}:{price:.12g}" for day, price in points)) > _LONGEST:
        points = turning_points(points, 3 * len(points) // 4)
    return text


def _simplified(days: Floats, prices: Floats, life: float) -> Floats:
    """A stroke's main points, to four digits. Where it doubles back, its first pass stands.

    A stroke that goes straight up or down is kept, since that is how a spike is drawn.
    """
    if days[-1] < days[0]:
        days, prices = days[::-1], prices[::-1]
    onward = days >= np.maximum.accumulate(days) - life / _MOST_POINTS
    inside = onward & (days > 0) & (days < 1.02 * life) & (prices > 0) & (prices < _LARGEST)
    points = np.column_stack([np.maximum.accumulate(days), prices])[inside]
    if not len(points):
        return points
    points = turning_points(points, 8 + int(_MOST_POINTS * np.ptp(points[:, 0]) / life))
    # Each point comes at least one step of the last digit after the one before.
    step = 10.0 ** (math.floor(math.log10(life)) - 3)
    order = np.arange(len(points))
    steps = np.maximum.accumulate(np.maximum(np.round(points[:, 0] / step), 1) - order) + order
    return np.column_stack([steps * step, [float(f"{price:.4g}") for price in points[:, 1]]])
