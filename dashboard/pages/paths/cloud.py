"""A cloud of paths coloured by their fate, and the histogram of payoffs that it falls into."""

import numpy as np

from dashboard.figures import parts as fig
from dashboard.pages.paths.levels import Level, level_lines
from dashboard.pages.paths.settling import RunningMean
from dashboard.pages.paths.story import per_year, time_title
from pricing import Option
from pricing.analytics import Cloud
from pricing.words import counted

# Lines are split among traces, since those of one trace do not darken where they cross.
_LINES_A_TRACE = 12


def _name_and_colour(option: Option, triggered: bool, pays: bool) -> tuple[str, str]:
    """Return the name and the colour of a fate. No two fates of one contract share a colour."""
    unpaid = fig.TRIGGER if triggered else fig.VANILLA
    if triggered and option.paid_at == "trigger":
        return ("Paid early", fig.PLAIN) if pays else ("Ended early, worthless", unpaid)
    if triggered == (option.knock == "in"):
        return ("Pays", fig.series(4)) if pays else ("Worthless", unpaid)
    name = "Knocked out" if triggered else "No trigger"
    return (f"{name}, with a rebate", fig.PINNED) if pays else (name, unpaid)


def cloud_figure(cloud: Cloud, option: Option, levels: list[Level]) -> fig.Figure:
    shown, count = len(cloud.prices), len(cloud.sample.present_values)
    times = np.append(cloud.times * per_year(float(option.maturity)), np.nan)
    look: fig.Part = {"width": 1.5 if shown <= 30 else 1, "hoverinfo": "skip", "showlegend": False}
    traces, tallies = [], []
    # The paths that pay nothing are drawn last, on top.
    for fate, paths in reversed(cloud.fates().items()):
        (name, solid), rows = _name_and_colour(option, *fate), cloud.prices[paths[-shown:]]
        colour = fig.faint(solid, float(np.clip(5 / shown**0.5, 0.25, 0.85)))
        for first in range(0, len(rows), _LINES_A_TRACE):
            y = np.pad(
                rows[first : first + _LINES_A_TRACE], ((0, 0), (0, 1)), constant_values=np.nan
            )
            traces.append(fig.line(np.tile(times, len(y)), y.ravel(), name, colour, **look))
        traces.append(fig.line([np.nan], [np.nan], name, solid, width=4))
        tallies.append(f"{name}: {paths.sum():,}.")
    ends = np.nanquantile(cloud.prices, [0.002, 0.998] if shown > 100 else [0, 1])
    marked = [*ends, *(y for y, _, _ in levels)]
    low, high = min(marked), max(marked)
    span = [low - (high - low) / 20, high + (high - low) / 20]
    latest = f" The latest {shown} are drawn." if shown < count else ""
    return fig.figure(
        traces,
        summary=f"{counted(count, 'path')}. {' '.join(tallies)}{latest}",
        x=fig.axis(time_title(float(option.maturity)), showgrid=False),
        y=fig.axis("Price (currency)", range=span),
        shapes=level_lines(levels, cloud.prices, span, 0.09),
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )


def payoffs_figure(cloud: Cloud, option: Option, result: RunningMean) -> fig.Figure:
    payoffs, counts = cloud.histogram()
    bars = [
        {
            "type": "bar",
            "x": fig.array(payoffs),
            "y": fig.array(heights),
            "name": name,
            "marker": {"color": colour, "line": {"width": 0}},
            "showlegend": False,
        }
        for fate, heights in counts.items()
        for name, colour in [_name_and_colour(option, *fate)]
    ]
    top = 1.08 * float(np.sum(list(counts.values()), axis=0).max())
    mean, price = float(result.means[-1]), float(result.quote.value)
    span = [-payoffs[1], max(payoffs[-1], 1.04 * price, mean) + payoffs[1]]
    marks = [
        fig.line([mean, mean], [0, top], f"Average {result.mean_text}", fig.OPTION),
        fig.line([price, price], [0, top], f"Price {result.price_text}", fig.INK, "dot", 1.5),
    ]
    zeros = np.count_nonzero(result.values == 0)
    among = counted(len(result.values), "path")
    nothing = f"{zeros:,} of {among} {'pays' if zeros == 1 else 'pay'} nothing."
    gathers = " The last bar gathers the largest." if result.values.max() > payoffs[-1] else ""
    return fig.figure(
        [*bars, *marks],
        summary=(nothing if zeros else "Every path pays.") + gathers,
        x=fig.axis("Discounted payoff (currency)", hoverformat=".3~r", range=span),
        y=fig.axis("Paths", range=[0, top], tickformat=",d", dtick=1 if top < 6 else None),
        barmode="stack",
        bargap=0.08,
        legend={"traceorder": "normal"},
        revision=str(len(result.values)),
    )
