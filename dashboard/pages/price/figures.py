"""The Price page's figures."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from dashboard.components.words import rounded, significant
from dashboard.figures import parts as fig
from dashboard.pages.price.axes import Axis
from dashboard.state.scales import round_step, rounded_out
from pricing import TRIGGERS, Floats, Quote
from pricing.analytics import FixingLaw

HAIR = 1e-6
"""The relative distance from a barrier of the two points that make a jump there look sharp."""

_FEW_POINTS = 40
_LABEL_WIDTH, _LABEL_HEIGHT = 0.22, 0.13  # These are a label's shares of the plot on a phone.
_LOOKS: dict[str, dict[str, Any]] = {
    "own": {"colour": fig.OPTION, "width": 3.5},
    "in_a_row": {"colour": fig.INK, "width": 1.5, "dash": "dot"},
    "pinned": {"colour": fig.PINNED, "width": 2.5, "dash": "dashdot"},
    "vanilla": {"colour": fig.VANILLA, "width": 2, "dash": "dash"},
    "plain": {"colour": fig.PLAIN, "width": 2},
}
_GREEK_AXES = {"delta": "Delta (per unit of spot)", "gamma": "Gamma (per unit of spot²)"}


@dataclass(frozen=True)
class Curve:
    """One line of a chart. `role` decides its look: own, pinned, vanilla, plain or in_a_row."""

    role: str
    name: str
    xs: Floats
    values: Floats
    error: float = 0.0
    remark: str = ""
    """How the curve was computed, if that limits its accuracy."""
    today: Quote | None = None
    law: FixingLaw | None = None


def price_figure(axis: Axis, curves: Sequence[Curve]) -> fig.Figure:
    """Draw the prices. The option's own curve must be last, with a point at today's value."""
    own, record = curves[-1], axis.record
    # A vanilla that dwarfs the option may leave the picture, or it would flatten the rest.
    highest = max(float(curve.values.max()) for curve in curves)
    others = [float(curve.values.max()) for curve in curves if curve.role != "vanilla"]
    top = min(highest, 1.6 * max(others, default=highest)) or highest or 1.0
    top = rounded_out(0.0, top, round_step(top / 4))[1]
    y = fig.axis("Price (currency)", range=[-0.03 * top, 1.12 * top])
    summary = (
        f"As the {axis.noun} goes from {axis.said(own.xs[0])} to {axis.said(own.xs[-1])}, "
        f"the price {_trend_text(axis, own)}. {own.remark or _advice(axis, own)}"
    )
    figure = _against(axis, curves, y, summary, movable=True)
    figure["layout"]["annotations"] = [
        _clock_label((start + end) / 2, curves, top, record["kind"])
        for start, end, _ in _clock_zones(axis)
        if end - start > 1.1 * _LABEL_WIDTH * (axis.high - axis.low)
    ]
    today = [axis.today * axis.in_one], own.values[own.xs == axis.today]
    dot = fig.points(*today, "Today", fig.SPOT, showlegend=False, cliponaxis=False)
    figure["data"].append(dot | {"hoverinfo": "skip"})
    return figure


def _advice(axis: Axis, own: Curve) -> str:
    if axis.adds_fixings:
        return "The fixings keep their spacing."
    if axis.field == "elapsed" and own.values[0] == own.values[-2]:
        return "A clock in a row runs only while the spot is beyond the barrier."
    return "Drag a dotted line." if axis.of_prices else "Drag the dotted line."


def _clock_label(spot: float, curves: Sequence[Curve], top: float, kind: str) -> fig.Part:
    """Label a clock's zone, at the first of a few heights clear of the curves, or the clearest."""
    taken = np.array([np.interp(spot, curve.xs, curve.values) for curve in curves])
    heights = top * np.array([0.55, 0.4, 0.25, 0.15])
    room = np.minimum(np.abs(heights[:, None] - taken).min(axis=1), 0.25 * top)
    text = "the average<br>must get here" if kind == "average" else "the clock<br>runs here"
    return fig.label(spot, float(heights[room.argmax()]), text, fig.MUTED)


def difference_figure(axis: Axis, gap: Curve) -> fig.Figure:
    widest = int(np.abs(gap.values).argmax())
    most = float(gap.values[widest])
    summary = "The two are the same on this axis, within their error."
    if abs(most) > gap.error:
        summary = (
            f"The gap is widest near a {axis.noun} of {axis.said(gap.xs[widest])}, where this "
            f"option is {rounded(abs(most), gap.error)} {'dearer' if most > 0 else 'cheaper'}."
        )
    figure = _against(axis, [gap], fig.axis("Difference (currency)"), summary)
    figure["data"][0] |= {"fill": "tozeroy", "fillcolor": fig.faint(fig.PINNED)}
    return figure


def greek_figure(axis: Axis, greek: str, own: Curve, plain: Curve) -> fig.Figure:
    """Delta or gamma of an option, and of its plain barrier."""

    def span(curve: Curve) -> str:
        values = np.nan_to_num(curve.values)
        values = values * (np.abs(values) > 1e-3 * np.abs(values).max())
        digits = 1 if curve.remark else 2
        return f"{significant(values.min(), digits)} to {significant(values.max(), digits)}"

    other = "the plain barrier's" if plain.name == "Plain barrier" else "with one touch"
    summary = f"{greek.capitalize()} runs from {span(own)}, and {other} from {span(plain)}."
    jumps = [_jump(axis.record, curve) for curve in (own, plain)] if greek == "delta" else []
    if any(jumps):
        said = [f"jumps by {significant(jump, 2)}" if jump else "does not jump" for jump in jumps]
        theirs = "does the same" if said[0] == said[1] else said[1]
        summary = f"At a barrier this option's delta {said[0]}, and {other} {theirs}."
    both = np.nan_to_num(np.concatenate([own.values, plain.values]))
    low, high = float(both.min()), float(both.max())
    room = high - low or 1.0  # Some of this is left above the curves, for the names of the levels.
    y = fig.axis(_GREEK_AXES[greek], range=[low - 0.05 * room, high + 0.22 * room])
    return _against(axis, [plain, own], y, f"{summary} {own.remark}".strip())


def _jump(record: Mapping[str, Any], curve: Curve) -> float:
    """The largest step between the two points beside a barrier, or 0 if none would show."""
    beside = np.diff(curve.xs) < 3 * HAIR * curve.xs[1:]
    step = float(np.nan_to_num(np.abs(np.diff(curve.values))[beside]).max(initial=0.0))
    shows = step > 0.005 * np.nan_to_num(np.abs(curve.values)).max()
    return step if shows and "observations" not in record else 0.0


def _trend_text(axis: Axis, own: Curve) -> str:
    shown = np.where(own.values > 1e-7 * axis.record["spot"], own.values, 0.0)
    first, last, peak, dip = (
        rounded(value, own.error) for value in (shown[0], shown[-1], shown.max(), shown.min())
    )
    if peak not in (first, last):
        return f"peaks at {peak}, near {axis.said(own.xs[shown.argmax()])}"
    if dip not in (first, last):
        return f"is lowest at {dip}, near {axis.said(own.xs[shown.argmin()])}"
    if first == last:
        return f"stays at {first}"
    return f"{'rises' if shown[-1] > shown[0] else 'falls'} from {first} to {last}"


def _against(
    axis: Axis, curves: Sequence[Curve], y: fig.Part, summary: str, movable: bool = False
) -> fig.Figure:
    ends = [axis.low * axis.in_one, axis.high * axis.in_one]
    if not axis.of_prices:  # A line at 0 must still be possible to grab.
        ends[0] -= 0.015 * (ends[1] - ends[0])
    return fig.figure(
        [_trace(axis, curve) for curve in curves],
        summary=summary,
        x=fig.axis(axis.title, range=ends, hoverformat=".5~r"),
        y=y | {"hoverformat": ".3~g" if curves[-1].remark else ".5~g"},
        shapes=[*_rules(axis, movable), *(fig.band(*zone) for zone in _clock_zones(axis))],
        hovermode="x unified",
        legend={"traceorder": "reversed"},
        revision=f"{axis.field} {axis.low:.0e}",
    )


def _trace(axis: Axis, curve: Curve) -> fig.Part:
    # A price can drop off a cliff as the clock fills, and a spline would overshoot before it.
    shape = "spline" if len(curve.xs) < _FEW_POINTS and axis.field != "elapsed" else "linear"
    look = _LOOKS[curve.role]
    return fig.line(curve.xs * axis.in_one, curve.values, curve.name, line={"shape": shape}, **look)


def _marked(axis: Axis, movable: bool) -> dict[str, tuple[str, str]]:
    """The name and colour of each field that has a line on this axis."""
    if not axis.of_prices:
        return {} if axis.adds_fixings else {axis.field: (axis.noun.capitalize(), fig.SPOT)}
    touch = TRIGGERS[axis.record["kind"]].clocks[-1].counts == "touch"
    corridor = "barrier2" in axis.record and not touch
    lines = {
        "barrier": ("Lower" if corridor else "Barrier", fig.BARRIER),
        "strike": ("Strike", fig.STRIKE),
        "barrier2": ("Upper" if corridor else "Touch", fig.BARRIER2),
    } | ({"spot": ("Spot", fig.SPOT)} if movable else {})
    shown = (key for key in lines if axis.low <= axis.record.get(key, -1) <= axis.high)
    return {key: lines[key] for key in shown}


def _rules(axis: Axis, movable: bool) -> list[fig.Part]:
    """Return a labelled vertical line for each field that is marked on this axis.

    Close lines end at different heights, so that none crosses a name and each can be grabbed.
    """
    marked = _marked(axis, movable)
    values = {key: axis.record.get(key, 0.0) for key in marked}
    shares = {key: (at - axis.low) / (axis.high - axis.low or 1.0) for key, at in values.items()}
    places = {key: _label_places(share, shares.values()) for key, share in shares.items()}
    rules: dict[str, fig.Part] = {}
    taken: list[tuple[int, float]] = []
    for key in sorted(marked, key=lambda key: -min(places[key])[0]):
        _, row, _, side, start = min(
            (crossed, row, side == "left", side, start)
            for (crossed, side, start), row in product(places[key], range(len(marked)))
            if all(r != row or abs(start - s) > 1.01 * _LABEL_WIDTH for r, s in taken)
        )
        taken.append((row, start))
        (name, colour), top = marked[key], 1 - row * _LABEL_HEIGHT
        text = f"‹ {name} ›" if movable else name
        rules[key] = fig.vertical(values[key] * axis.in_one, text, colour, side, name=key, y1=top)
    return [rules[key] for key in marked]


def _label_places(share: float, lines: Collection[float]) -> list[tuple[int, str, float]]:
    """List the places for the label of a line that is at `share` of the axis.

    A place is the number of other `lines` that the label would cross, its side and its start.
    """
    return [
        (sum(start < at < start + _LABEL_WIDTH for at in lines if at != share), side, start)
        for side, start in (("left", share - _LABEL_WIDTH), ("right", share))
        if 0 <= start <= 1 - _LABEL_WIDTH
    ]


def _clock_zones(axis: Axis) -> list[tuple[float, float, str]]:
    """The ends and the colour of each range in which a clock runs, unless one runs everywhere."""
    record = axis.record
    if axis.field != "spot":
        return []
    below = (axis.low, record["barrier"], fig.BARRIER)
    above = (record["barrier"], axis.high, fig.BARRIER)
    if record["kind"] == "hit_min":  # beyond the touch level, nothing is left to count
        levels = record["barrier"], record["barrier2"]
        return [(min(levels), max(levels), fig.BARRIER)]
    if "barrier2" in record and "direction" not in record:
        return [below, (record["barrier2"], axis.high, fig.BARRIER2)]
    return {"down": [below], "up": [above]}.get(record.get("direction", ""), [])
