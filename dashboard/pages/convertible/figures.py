"""The Convertible page's figures."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from dashboard.components.words import money, percent, rounded
from dashboard.figures import parts as fig
from dashboard.state.bond_scales import share_range
from dashboard.state.contract import Contract
from dashboard.state.scales import round_step, rounded_out
from pricing import BondValue, Endings, Floats, Quote, TermValues
from pricing.analytics import ENDINGS, BondTrade, single_bond
from pricing.words import level

COLOURS = {
    "floor": fig.VANILLA,
    "conversion": fig.STRIKE,
    "call": fig.BARRIER,
    "put": fig.BARRIER2,
    "reset": fig.PLAIN,
    "default": fig.INK,
    "redemption": fig.VANILLA,
    "value": fig.OPTION,
}
_ENDED = {
    "call": "Called",
    "conversion": "Converted",
    "put": "Put",
    "default": "Defaulted",
    "redemption": "Redeemed",
}
_VALUE_AXIS = "Value (per 100 of face)"
_NARROWEST_NAMED_ZONE = 0.09  # This is a share of the axis.
_MOST_TIMES = 400
_SMALLEST_CHANCE = 5e-4

ValueCurve = tuple[Floats, Quote]
"""Share prices, and the bond's value at each."""


def value_figure(contract: Contract, own: ValueCurve, pinned: ValueCurve | None) -> fig.Figure:
    trade, (spots, found) = single_bond(contract.bond, contract.market), own
    if len(spots) == 1:
        return fig.message("This bond is simulated, at today's share price alone.")
    ends, values = np.array(share_range(contract.record)), np.asarray(found.value)
    today = float(np.interp(trade.spot, spots, values))
    floor = BondValue.of(trade, Quote(today, None, "", 0.0)).bond_floor
    traces = [
        fig.line(ends, [floor, floor], "Bond floor", fig.VANILLA, "dash", 2),
        fig.line(spots, trade.parity_at(spots), "Parity", fig.STRIKE, "dash", 2),
    ]
    if pinned and len(pinned[0]) > 1:
        traces.append(fig.line(pinned[0], pinned[1].value, "Pinned", fig.PINNED, "dashdot"))
    traces.append(fig.line(spots, values, "This bond", fig.OPTION, width=3.5))
    dot = fig.points([trade.spot], [today], "Today", fig.SPOT, showlegend=False, hoverinfo="skip")
    lowest, highest = min(floor, values.min()), max(floor, values.max())
    bottom, top = rounded_out(0.8 * lowest, 1.04 * highest, round_step(highest / 8))
    error = float(np.max(np.asarray(found.error)))
    zones = list(_zones(trade, *ends))
    side = "left" if trade.spot > ends.mean() else "right"
    return fig.figure(
        [*traces, dot],
        summary=(
            f"As the share goes from {level(ends[0])} to {level(ends[1])}, the bond goes from "
            f"{rounded(values[0], error, 4)} to {rounded(values[-1], error, 4)}. "
            + "A clause counts the closes in its shaded zone. " * bool(zones)
            + "Drag the dotted line."
        ),
        x=fig.axis("Share price (currency)", range=ends.tolist(), hoverformat=".4~r"),
        y=fig.axis(_VALUE_AXIS, range=[bottom, top], hoverformat=".2f"),
        shapes=[
            fig.vertical(trade.spot, "‹ Share ›", fig.SPOT, side, name="spot"),
            *(fig.band(start, end, COLOURS[name]) for name, start, end in zones),
        ],
        annotations=list(_zone_labels(zones, ends[1] - ends[0])),
        hovermode="x unified",
        legend={"traceorder": "reversed"},
        revision=f"{ends[0]:.0e}",
    )


def _zones(trade: BondTrade, low: float, high: float) -> Iterator[tuple[str, float, float]]:
    """Each clause that counts closes, with the ends of the range in which it counts them."""
    for name, clause in trade.clauses.items():
        at = clause.counter.level
        yield (name, at, high) if name == "call" else (name, low, at)


def _zone_labels(zones: list[tuple[str, float, float]], width: float) -> Iterator[fig.Part]:
    """Label each zone. A put's and a reset's overlap, so the wider is labelled at its barrier."""
    lower = sorted((end, name) for name, _, end in zones if name != "call")
    for name, start, end in zones:
        at_end = name == "call" or (len(lower) > 1 and name == lower[-1][1])
        if end - start > _NARROWEST_NAMED_ZONE * width:
            place = {"xanchor": "right" if at_end else "left", "yanchor": "bottom"}
            x = end if at_end else start
            yield fig.label(x, 0.01, name.title(), COLOURS[name], yref="y domain", **place)


def terms_figure(found: TermValues, present: list[str]) -> fig.Figure:
    """A waterfall from the floor to the value. `present` names the clauses that the bond has."""
    names = ["floor", "conversion", *present]
    steps = [getattr(found, name) for name in names]
    totals = list(accumulate(steps))
    errors = [found.errors[name] for name in names]
    texts = [
        "+" * (at > 0 and step > 0.005) + money(step, error)
        for at, (step, error) in enumerate(zip(steps, errors, strict=True))
    ]
    bars = {
        "type": "bar",
        "name": "Added",
        "x": ["Floor", "Convert", *map(str.title, present), "Value"],
        "y": fig.array([*steps, totals[-1]]),
        "base": [0.0, *totals[:-1], 0.0],
        "text": [*texts, money(totals[-1], max(errors))],
        "textposition": "outside",
        "constraintext": "none",
        "textfont": {"color": fig.INK},
        "hoverinfo": "skip",
        "marker": {"color": [COLOURS[name] for name in (*names, "value")]},
    }
    said = ", ".join(f"the {name} {text}" for name, text in zip(names[2:], texts[2:], strict=True))
    span = max(max(totals) - min(totals), 1.0)
    return fig.figure(
        [bars],
        summary=f"On a floor of {texts[0]}, conversion adds {texts[1].lstrip('+')}"
        + (f". Then, in this order: {said}." if said else "."),
        x={"title": {"text": "Term, added in turn"}, "type": "category", "tickangle": 0},
        y=fig.axis(_VALUE_AXIS, range=[min(totals) - 0.3 * span, max(totals) + 0.2 * span]),
        showlegend=False,
        dragmode=False,
    )


def endings_figure(found: Endings) -> fig.Figure:
    last = len(found.times) - 1
    shown = np.union1d(np.arange(0, last, 1 + last // _MOST_TIMES), [max(last - 1, 0), last])
    times = found.times[shown]
    final = {name: float(getattr(found, name)[-1]) for name in (*ENDINGS, "reset")}
    likely = [name for name in _ENDED if final[name] > _SMALLEST_CHANCE]
    # A bond that lasts is redeemed or converted on its last day, which is drawn as a column.
    times = np.append(times, 1.05 * times[-1])
    shown = np.append(shown, last)
    traces = [
        fig.line(
            times,
            100 * getattr(found, name)[shown],
            _ENDED[name],
            COLOURS[name],
            width=0,
            stackgroup="endings",
            fillcolor=fig.faint(COLOURS[name], 0.5),
        )
        for name in likely
    ]
    digits = percent if found.error < 0.003 else "{:.0%}".format
    parts = [
        f"{_ENDED[n].lower()} {digits(final[n])}" for n in sorted(likely, key=lambda n: -final[n])
    ]
    summary = f"By maturity, risk-neutral: {', '.join(parts)}."
    if final["reset"] > _SMALLEST_CHANCE:
        traces.append(
            fig.line(times, 100 * found.reset[shown], "Ever reset", COLOURS["reset"], "dash")
        )
        summary += f" The chance of a reset on the way is {digits(final['reset'])}."
    return fig.figure(
        traces,
        summary=summary,
        x=fig.axis("Time from today (years)", range=[0, times[-1]], hoverformat=".2f"),
        y=fig.axis("Chance by then (%)", range=[0, 100], hoverformat=".1f"),
        hovermode="x unified",
        legend={"traceorder": "normal"},
        showlegend=True,
    )
