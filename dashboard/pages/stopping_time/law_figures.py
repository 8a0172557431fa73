"""Figures of one trigger time: its density and survival, exact or simulated, and the race."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dashboard.components.words import percent
from dashboard.figures import parts as fig
from dashboard.pages.stopping_time.timeline import Timeline
from pricing import Floats, Law, Race, StandardLaw
from pricing.analytics import FixingLaw, Histogram, median_time

AnyLaw = Law | StandardLaw
ONE_SIDED, TWO_SIDED = fig.series(1), fig.series(2)

_MOST_SEPARATE_BARS = 80
_NO_DENSITY = 1e-9
_HEADROOM = 1.14  # leaves room for the label "Maturity" above the curves
_CHANCE: fig.Part = {"tickformat": ".0%", "hoverformat": ".2%"}


def density_figure(law: AnyLaw, line: Timeline) -> fig.Figure:
    atoms = atoms_shown(law, line)
    curve = fig.line(
        law.times,
        law.density,
        "Density",
        fig.OPTION,
        fill="tozeroy",
        fillcolor=fig.faint(fig.OPTION),
        showlegend=False,
    )
    peak, ceiling = law.density.argmax(), _ceiling(law.times, law.density)
    if law.density[peak] <= _NO_DENSITY:
        summary = "The density is zero over this span."
    elif peak == len(law.times) - 1:
        summary = "The density is still rising at the end of this span."
    else:
        cut = ", off the top of the chart" if law.density[peak] > _HEADROOM * ceiling else ""
        summary = f"The density peaks at about {line.roughly(law.times[peak])}{cut}."
    for time, mass in atoms:
        summary += f" The stem is an atom: {percent(mass)} of paths trigger {line.when(time)}."
    y = _density_axis(line, ceiling)
    return line.figure([curve, *_stems(atoms, "Atom")], summary, y, **_atom_layout(atoms, line))


def survival_figure(law: AnyLaw, line: Timeline) -> fig.Figure:
    summary = _survivors(law, line)
    if atoms_shown(law, line):
        summary += " The drop is the atom."
    traces = _survival_traces(law, line, "Survival", fig.OPTION)
    return line.figure(traces, summary, _survival_axis(), showlegend=False)


def sides_figure(one: AnyLaw, two: AnyLaw, barrier: str, line: Timeline) -> fig.Figure:
    first, second = (percent(1 - line.at_deadline(law.times, law.survival)) for law in (one, two))
    summary = (
        f"One unbroken stay, counted from today, triggers {line.by_deadline} on {first} of paths "
        f"if one side of {barrier} counts, and on {second} if either does."
    )
    traces = [
        *_survival_traces(one, line, "One-sided", ONE_SIDED),
        *_survival_traces(two, line, "Two-sided", TWO_SIDED),
    ]
    return line.figure(traces, summary, _survival_axis())


def histogram_figure(found: Histogram, line: Timeline) -> fig.Figure:
    middles = (found.edges[1:] + found.edges[:-1]) / 2
    spread = {"array": fig.array(found.half_width), "color": fig.INK, "thickness": 1, "width": 0}
    dots = {"size": 3.5, "line": {"width": 0}}
    atoms = [(time, simulated) for time, _, simulated in found.atoms]
    traces = [
        _bars(middles, found.simulated, "Simulated"),
        fig.points(middles, found.exact, "Exact", fig.INK, marker=dots, error_y=spread),
        *_stems(atoms, "Simulated atom"),
    ]
    summary = (
        f"Trigger times of {found.paths:,} simulated paths. The dots are the exact law, and "
        "about 19 bars in 20 should end within their whiskers."
    )
    for _, exact, simulated in found.atoms:
        summary += (
            f" The atom holds {percent(simulated)} of them, against an exact {percent(exact)}."
        )
    y = _density_axis(line, (found.exact + found.half_width).max())
    return line.figure(traces, summary, y, bargap=0.08, **_atom_layout(atoms, line))


def fixings_figure(law: FixingLaw, simulated: bool, line: Timeline) -> fig.Figure:
    each = "fixing" if law.stride == 1 else f"{law.stride} fixings"
    chances = -np.diff(law.survival, prepend=1.0)
    summary = f"A trigger can come only at a fixing, so the bars give its chance per {each}."
    if simulated:
        summary += " Any ripple is the simulation's noise."
    y = fig.axis(f"Chance per {each}", rangemode="nonnegative", tickformat=".2~%")
    gap = 0.25 if len(chances) <= _MOST_SEPARATE_BARS else 0
    (second, first), labels = np.sort(chances)[-2:], []
    if first > 4 * second > 0:
        time, top = law.times[chances.argmax()], 1.5 * second
        y["range"] = [0, top]
        labels = [_beside(time, 0.93 * top, f"Up to {percent(first)}", fig.OPTION, line)]
        summary += f" The tallest, at {line.roughly(time)}, runs off the chart to {percent(first)}."
    bars = _bars(law.times, chances, "Chance")
    return line.figure([bars], summary, y, bargap=gap, annotations=labels)


def fixings_survival_figure(law: FixingLaw, watched: Law | None, line: Timeline) -> fig.Figure:
    traces = [fig.line(law.times, law.survival, "Fixings", fig.OPTION, line={"shape": "hv"})]
    summary = _survivors(law, line)
    if watched is not None:
        traces += _survival_traces(watched, line, "Continuous clock", fig.MUTED)
        summary += f" A continuous clock, in grey, leaves {percent(watched.survival[-1])}."
    return line.figure(traces, summary, _survival_axis(), showlegend=False)


def race_figures(race: Race, line: Timeline) -> tuple[fig.Figure, fig.Figure]:
    """When each cause comes first, and the chance that it has done so by each time."""

    def lines(touch: Floats, stay: Floats) -> list[fig.Part]:
        return [
            fig.line(race.times, touch, "Touch first", fig.BARRIER2),
            fig.line(race.times, stay, "Stay first", fig.BARRIER),
        ]

    touch, stay = (
        percent(line.at_deadline(race.times, chance))
        for chance in (race.touch_first_by, race.stay_first_by)
    )
    ceiling = _ceiling(race.times, np.maximum(race.touch_first, race.stay_first))
    highest = float(max(race.touch_first_by[-1], race.stay_first_by[-1]))
    densities = line.figure(
        lines(race.touch_first, race.stay_first),
        "A touch can come at once, but a stay must first last its window.",
        _density_axis(line, ceiling),
    )
    chances = line.figure(
        lines(race.touch_first_by, race.stay_first_by),
        f"The touch wins {line.by_deadline} on {touch} of paths and the stay on {stay}. With no "
        f"time limit it is {percent(race.chance_touch_first)} and "
        f"{percent(race.chance_stay_first)}.",
        fig.axis("Chance so far", range=[0, _HEADROOM * highest or 1], tickformat=".2~%"),
    )
    return densities, chances


def atoms_shown(law: AnyLaw, line: Timeline) -> list[tuple[float, float]]:
    return [atom for atom in law.atoms if atom[0] <= line.horizon]


def _survival_traces(law: AnyLaw, line: Timeline, name: str, colour: str) -> list[fig.Part]:
    """The survival curve, broken at each atom between an open dot and a full one."""
    times, survival, marks = law.times, law.survival, []
    quiet: dict[str, Any] = {"showlegend": False, "legendgroup": name}
    for time, mass in atoms_shown(law, line):
        at = int(np.searchsorted(times, time))
        ends = [survival[at] + mass, survival[at]]
        times, survival = np.insert(times, at, time), np.insert(survival, at, np.nan)
        dots = {"color": [fig.SURFACE, colour], "size": 8, "line": {"color": colour, "width": 2}}
        jump = fig.line([time, time], ends, f"{name}: atom", colour, "dot", 1.5, **quiet)
        marks.append(jump | {"mode": "lines+markers", "marker": dots, "cliponaxis": False})
    return [fig.line(times, survival, name, colour, legendgroup=name), *marks]


def _survivors(law: AnyLaw | FixingLaw, line: Timeline) -> str:
    left, half = line.at_deadline(law.times, law.survival), median_time(law.times, law.survival)
    halved = f" The curve passes 50% at about {line.roughly(half)}." if half else ""
    return f"{percent(left)} of paths have not triggered {line.by_deadline}.{halved}"


def _stems(atoms: Iterable[tuple[float, float]], name: str) -> list[fig.Part]:
    """An atom is a probability, not a density, so it stands on an axis of its own."""
    return [
        fig.line([time, time], [0, mass], name, fig.TRIGGER, yaxis="y2", showlegend=False)
        | {"mode": "lines+markers", "marker": {"size": [0, 11], "color": fig.TRIGGER, "opacity": 1}}
        for time, mass in atoms
    ]


def _atom_layout(atoms: Sequence[tuple[float, float]], line: Timeline) -> dict[str, Any]:
    if not atoms:
        return {}
    right: fig.Part = {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
    return {
        "yaxis2": fig.axis("Chance of the atom", range=[0, _HEADROOM], **right, **_CHANCE),
        "annotations": [
            _beside(time, mass, f"Atom {percent(mass)}", fig.TRIGGER, line)
            | {"yref": "y2", "ay": 14 if mass > 0.9 else -14 if mass < 0.1 else 0}  # off the edges
            for time, mass in atoms
        ],
    }


def _beside(time: float, height: float, text: str, colour: str, line: Timeline) -> fig.Part:
    """Label a spike, on its left if there is room, since the chart is empty there."""
    anchor, length = ("right", -14) if time > 0.4 * line.horizon else ("left", 36)
    leader = {"showarrow": True, "arrowcolor": colour, "arrowwidth": 1, "ax": length, "ay": 0}
    return fig.label(time, height, text, colour, xanchor=anchor) | leader


def _bars(x: Floats, y: Floats, name: str) -> fig.Part:
    look = {"color": fig.faint(fig.OPTION, 0.55), "line": {"width": 0}}
    return {"type": "bar", "x": fig.array(x), "y": fig.array(y), "name": name, "marker": look}


def _ceiling(times: Floats, density: Floats) -> float:
    """Return the top of the density axis. A spike that holds little probability may run off it."""
    heights = np.minimum(density[1:], density[:-1])
    order = np.argsort(-heights)
    mass = np.cumsum((heights * np.diff(times))[order])
    bulk = heights[order][np.searchsorted(mass, 0.1 * mass[-1])]
    return float(min(density.max(), 1.5 * bulk))


def _density_axis(line: Timeline, ceiling: float) -> fig.Part:
    top = _HEADROOM * ceiling if ceiling > _NO_DENSITY else 1.0
    return fig.axis(f"Density (per {line.unit})", range=[0, top], exponentformat="power")


def _survival_axis() -> fig.Part:
    return fig.axis("Chance of no trigger yet", range=[0, _HEADROOM], **_CHANCE)
