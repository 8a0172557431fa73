"""The Price page's figures. All are drawn against the spot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.components.words import level, significant
from dashboard.figures import parts as fig
from dashboard.state.scales import level_range, round_step, rounded_out
from pricing import TRIGGERS, Floats

_SPOT_AXIS = "Spot price (currency)"
_FEW_POINTS = 40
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
    """`role` decides its look: own, pinned, vanilla, plain or in_a_row."""

    role: str
    name: str
    spots: Floats
    values: Floats
    remark: str = ""
    """How it was found, if that limits its accuracy."""


def price_figure(record: Mapping[str, Any], curves: Sequence[Curve]) -> fig.Figure:
    """The option's own curve is the last, and has a point at today's spot."""
    own = curves[-1]
    # A vanilla that dwarfs the option may leave the picture, or it would flatten the rest.
    highest = max(float(curve.values.max()) for curve in curves)
    others = [float(curve.values.max()) for curve in curves if curve.role != "vanilla"]
    top = min(highest, 1.6 * max(others, default=highest)) or highest or 1.0
    top = rounded_out(0.0, top, round_step(top / 4))[1]
    y = fig.axis("Option price (currency)", range=[-0.03 * top, 1.08 * top])
    summary = (
        f"As the spot rises from {level(own.spots[0])} to {level(own.spots[-1])}, "
        f"this option's price {_course(own.spots, own.values, record['spot'])}. "
        f"The dot is today. {own.remark}"
    ).strip()
    figure = _against_spot(record, curves, y, summary)
    figure["layout"]["annotations"] = [
        _clock_label((start + end) / 2, curves, top, record["kind"])
        for start, end, _ in _clock_zones(record)
    ]
    today = own.values[own.spots == record["spot"]]
    dot = fig.points([record["spot"]], today, "Today", fig.SPOT, showlegend=False)
    figure["data"].append(dot | {"hoverinfo": "skip"})
    return figure


def _clock_label(spot: float, curves: Sequence[Curve], top: float, kind: str) -> fig.Part:
    """At the first of a few heights that is clear of the curves, or else at the clearest."""
    taken = np.array([np.interp(spot, curve.spots, curve.values) for curve in curves])
    heights = top * np.array([0.8, 0.55, 0.3, 0.95])
    room = np.minimum(np.abs(heights[:, None] - taken).min(axis=1), 0.16 * top)
    text = "the average<br>must get here" if kind == "average" else "the clock<br>runs here"
    return fig.label(spot, float(heights[room.argmax()]), text, fig.MUTED)


def difference_figure(record: Mapping[str, Any], spots: Floats, gaps: Floats) -> fig.Figure:
    widest = int(np.abs(gaps).argmax())
    summary = "The two are the same: move a slider to part them."
    if gaps[widest]:
        summary = (
            f"The gap is widest near a spot of {significant(spots[widest], 3)}, where this option "
            f"is {significant(abs(gaps[widest]), 3)} {'dearer' if gaps[widest] > 0 else 'cheaper'}."
        )
    curve = Curve("pinned", "This option minus the pinned one", spots, gaps)
    figure = _against_spot(record, [curve], fig.axis("Difference (currency)"), summary)
    figure["data"][0] |= {"fill": "tozeroy", "fillcolor": fig.faint(fig.PINNED)}
    return figure


def greek_figure(record: Mapping[str, Any], greek: str, own: Curve, plain: Curve) -> fig.Figure:
    """Delta or gamma of an option, and of its plain barrier."""

    def span(curve: Curve) -> str:
        values = np.nan_to_num(curve.values)
        values = values * (np.abs(values) > 1e-3 * np.abs(values).max())
        return f"{significant(values.min(), 2)} to {significant(values.max(), 2)}"

    other = "the plain barrier's" if plain.name == "Plain barrier" else "with one touch"
    summary = (
        f"{greek.capitalize()} runs from {span(own)}, and {other} from {span(plain)}. {own.remark}"
    ).strip()
    both = np.nan_to_num(np.concatenate([own.values, plain.values]))
    low, high = float(both.min()), float(both.max())
    room = high - low or 1.0  # above the curves, for the names of the levels
    y = fig.axis(_GREEK_AXES[greek], range=[low - 0.05 * room, high + 0.22 * room])
    return _against_spot(record, [plain, own], y, summary)


def _course(spots: Floats, values: Floats, scale: float) -> str:
    shown = np.where(values > 1e-7 * scale, values, 0.0)
    first, last, peak = (significant(v, 3) for v in (shown[0], shown[-1], shown.max()))
    if peak not in (first, last):
        return f"peaks at {peak}, near a spot of {significant(spots[shown.argmax()], 3)}"
    if first == last:
        return f"starts and ends at {first}"
    return f"{'rises' if shown[-1] > shown[0] else 'falls'} from {first} to {last}"


def _against_spot(
    record: Mapping[str, Any],
    curves: Sequence[Curve],
    y: fig.Part,
    summary: str,
) -> fig.Figure:
    low, high = level_range(record)
    traces = [_trace(curve) for curve in curves]
    return fig.figure(
        traces,
        summary=summary,
        x=fig.axis(_SPOT_AXIS, range=[low, high], hoverformat=".5~r"),
        y=y | {"hoverformat": ".3~g" if curves[-1].remark else ".5~g"},
        shapes=[*_levels(record), *(fig.band(*zone) for zone in _clock_zones(record))],
        hovermode="x unified",
        legend={"traceorder": "reversed"},
        revision=f"{low:.0e}",
    )


def _trace(curve: Curve) -> fig.Part:
    shape = "spline" if len(curve.spots) < _FEW_POINTS else "linear"
    look = _LOOKS[curve.role]
    return fig.line(curve.spots, curve.values, curve.name, line={"shape": shape}, **look)


def _levels(record: Mapping[str, Any]) -> list[fig.Part]:
    levels = [(record["barrier"], "Barrier", fig.BARRIER)]
    if "strike" in record:
        levels.append((record["strike"], "Strike", fig.STRIKE))
    if "barrier2" in record:
        name = "Touch" if TRIGGERS[record["kind"]].clocks[-1].counts == "touch" else "Barrier"
        levels.append((record["barrier2"], name, fig.BARRIER2))
    return [
        fig.vertical(x, name, colour, side="right" if at else "left", y1=0.9 if at == 2 else 1)
        for at, (x, name, colour) in enumerate(sorted(levels))
    ]


def _clock_zones(record: Mapping[str, Any]) -> list[tuple[float, float, str]]:
    """The ends and the colour of each range in which a clock runs, unless one runs everywhere."""
    low, high = level_range(record)
    below, above = (low, record["barrier"], fig.BARRIER), (record["barrier"], high, fig.BARRIER)
    if "barrier2" in record and "direction" not in record:
        return [below, (record["barrier2"], high, fig.BARRIER2)]
    return {"down": [below], "up": [above]}.get(record.get("direction", ""), [])
