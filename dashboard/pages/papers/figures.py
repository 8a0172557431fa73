"""The papers' figures."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from dashboard.figures import parts as fig
from dashboard.figures.tung import scheme_line
from dashboard.pages.papers.entries import gap_text
from dashboard.pages.stopping_time.law_figures import ONE_SIDED, TWO_SIDED
from pricing import Floats, StandardLaw
from pricing.analytics import ADJUSTED
from pricing.papers import THESIS_STEPS, Printed, SurvivalColumn

PricesByWindow = tuple[Floats, Floats]

_PRINTED = "var(--bad)"
_TIME = "Time (windows)"
_PRICE = "Price (currency)"


def densities(one: StandardLaw, two: StandardLaw) -> fig.Figure:
    summary = (
        "As the paper shows, the one-sided density has the heavier tail: at 50 windows it is "
        f"{one.density[-1]:.4f}, while the two-sided one has long since vanished."
    )
    traces = [
        fig.line(one.times, one.density, "One-sided", ONE_SIDED),
        fig.line(two.times, two.density, "Two-sided", TWO_SIDED),
    ]
    y = fig.axis("Density (per window)", range=[0, 0.2])
    return fig.figure(traces, summary=summary, x=fig.axis(_TIME, range=[0, 50]), y=y)


def tail(law: StandardLaw, limit: StandardLaw, table: SurvivalColumn, rate: float) -> fig.Figure:
    summary = (
        f"The paper's tail 2 exp(−β*t), with β* = {rate:.6f}, is confirmed. On a log axis, "
        "Table 1's printed values can be seen to leave it."
    )
    traces = [
        fig.line(law.times, law.survival, "Survival", TWO_SIDED),
        fig.line(limit.times, limit.survival, "Tail", fig.INK, "dash", 1.5),
        fig.points(table.times, table.published, "Printed", _PRINTED, marker={"size": 7}),
    ]
    y = fig.axis("Chance of no trigger yet", log=True, dtick=2)
    return fig.figure(traces, summary=summary, x=fig.axis(_TIME, range=[0, 20]), y=y)


def against_steps(entry: Printed, steps: Sequence[int], prices: dict[str, Floats]) -> fig.Figure:
    """One of Tung's Figures 4.1 to 4.6: tree prices by scheme. The first two have three schemes."""
    ends = [steps[0], steps[-1]]
    traces = [scheme_line(steps, prices[scheme], scheme) for scheme in prices]
    traces.append(_level(ends, entry.computed, "Exact", fig.INK))
    if len(prices) > 1:
        summary = (
            "As in the thesis, rounding the window to whole steps gives a sawtooth, and the "
            "adjusted tree runs between the two roundings. All three are still well below "
            f"the exact price, {entry.computed:.6f}."
        )
    else:
        traces[0] |= {"mode": "lines+markers"}
        traces.append(_level(ends, entry.published, "Printed", _PRINTED))
        summary = (
            f"The exact price is {entry.computed:.6f}, and the thesis's simulation has "
            f"{entry.published} ({gap_text(entry)}). With {steps[-1]:,} steps the tree has reached "
            f"{prices[ADJUSTED][-1]:.4f}."
        )
    return fig.figure(traces, summary=summary, x=fig.axis("Time steps"), y=fig.axis(_PRICE))


def against_window(studies: Sequence[tuple[Printed, PricesByWindow, PricesByWindow]]) -> fig.Figure:
    """Tung's Figure 4.7, from each contract's exact and tree prices against months."""
    traces = []
    for index, (entry, exact, tree) in enumerate(studies):
        name, colour = entry.option.trigger.kind.capitalize(), fig.series(index)
        dots = fig.points(*tree, f"{name}, tree", colour, marker={"size": 8}, showlegend=False)
        traces += [fig.line(*exact, name, colour), dots]
    traces.append(_level(exact[0][[0, -1]], entry.vanilla, "Vanilla", fig.VANILLA))
    summary = (
        f"As the thesis says, both prices rise to the vanilla's {entry.vanilla:.4f} as the window "
        "grows, with the consecutive one above. The lines are exact, and the dots are its tree "
        f"with {THESIS_STEPS} steps."
    )
    x = fig.axis("Window (months)", dtick=1)
    return fig.figure(traces, summary=summary, x=x, y=fig.axis(_PRICE))


def _level(ends: ArrayLike, price: float, name: str, colour: str) -> fig.Part:
    return fig.line(ends, [price, price], name, colour, "dash", 1.5)
