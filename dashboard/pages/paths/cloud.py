"""A cloud of paths coloured by their fate, and the histogram of payoffs that it falls into."""

from typing import Any

import numpy as np

from dashboard.components import words
from dashboard.figures import parts as fig
from dashboard.pages.paths.settling import Average
from dashboard.pages.paths.story import per_year, time_title
from pricing import Option
from pricing.analytics import Cloud

# By whether the path triggers, and whether it pays.
_COLOURS = {
    (True, False): fig.TRIGGER,
    (False, False): fig.VANILLA,
    (True, True): fig.PLAIN,
    (False, True): fig.series(4),
}
_LINES_A_TRACE = 12  # the lines of one trace do not darken each other where they cross


def fate_name(option: Option, triggered: bool, pays: bool) -> str:
    if triggered and option.paid_at == "trigger":
        return "Paid early" if pays else "Ended early, worthless"
    if triggered == (option.knock == "in"):
        return "Pays" if pays else "Worthless"
    return ("Knocked out" if triggered else "No trigger") + ", with a rebate" * pays


def cloud_figure(cloud: Cloud, option: Option, levels: list[tuple[float, str, str]]) -> fig.Figure:
    shown, count = len(cloud.prices), len(cloud.sample.present_values)
    times = np.append(cloud.times * per_year(float(option.maturity)), np.nan)
    traces, tallies = [], []
    for fate, paths in reversed(cloud.fates().items()):  # those that pay nothing on top
        name, rows = fate_name(option, *fate), cloud.prices[paths[-shown:]]
        colour = fig.faint(_COLOURS[fate], float(np.clip(5 / shown**0.5, 0.25, 0.85)))
        look: dict[str, Any] = {"width": 1, "hoverinfo": "skip", "showlegend": False}
        for first in range(0, len(rows), _LINES_A_TRACE):
            y = np.pad(
                rows[first : first + _LINES_A_TRACE], ((0, 0), (0, 1)), constant_values=np.nan
            )
            traces.append(fig.line(np.tile(times, len(y)), y.ravel(), name, colour, **look))
        traces.append(fig.line([np.nan], [np.nan], name, _COLOURS[fate], width=4))
        tallies.append(f"{name}: {paths.sum():,}.")
    ends = np.nanquantile(cloud.prices, [0.002, 0.998] if shown > 100 else [0, 1])
    marked = [*ends, *(y for y, _, _ in levels)]
    low, high = min(marked), max(marked)
    latest = f" The latest {shown} are drawn." if shown < count else ""
    return fig.figure(
        traces,
        summary=f"{words.counted(count, 'path')}. {' '.join(tallies)}{latest}",
        x=fig.axis(time_title(float(option.maturity)), showgrid=False),
        y=fig.axis("Price (currency)", range=[low - (high - low) / 20, high + (high - low) / 20]),
        shapes=[fig.horizontal(y, "", colour) for y, _, colour in levels],
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )


def payoffs_figure(cloud: Cloud, option: Option, result: Average) -> fig.Figure:
    payoffs, counts = cloud.histogram()
    bars = [
        {
            "type": "bar",
            "x": fig.array(payoffs),
            "y": fig.array(heights),
            "name": fate_name(option, *fate),
            "marker": {"color": _COLOURS[fate], "line": {"width": 0}},
            "showlegend": False,
        }
        for fate, heights in counts.items()
    ]
    top = 1.08 * float(np.sum(list(counts.values()), axis=0).max())
    mean, price = float(result.means[-1]), float(result.quote.value)
    marks = [
        fig.line([mean, mean], [0, top], f"Average {result.mean_text}", fig.OPTION),
        fig.line([price, price], [0, top], f"Price {result.price_text}", fig.INK, "dot", 1.5),
    ]
    nothing = words.percent(np.mean(result.values == 0))
    gathers = " The last bar gathers the largest." if result.values.max() > payoffs[-1] else ""
    return fig.figure(
        [*bars, *marks],
        summary=f"{nothing} of the paths pay nothing, and the price averages them all.{gathers}",
        x=fig.axis("Discounted payoff (currency)", hoverformat=".3~r"),
        y=fig.axis("Paths", range=[0, top], tickformat=",d", dtick=1 if top < 6 else None),
        barmode="stack",
        bargap=0.08,
        legend={"traceorder": "normal"},
        revision=str(len(result.values)),
    )
