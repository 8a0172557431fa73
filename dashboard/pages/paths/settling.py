"""The average payoff of the paths so far, settling on the price."""

from dataclasses import dataclass

import numpy as np

from dashboard.components import words
from dashboard.figures import parts as fig
from pricing import Floats, Numbers, Quote
from pricing.words import counted

_MOST_DOTS = 100
_MOST_POINTS = 500
_FEWEST_PAYING = 30  # The interval assumes a normal mean, which needs about this many paying paths.


@dataclass(frozen=True)
class RunningMean:
    """Each path's discounted payoff, and the mean and its half-width after each."""

    values: Floats
    means: Floats
    half_widths: Floats
    quote: Quote
    spot: Numbers

    @property
    def half_width(self) -> float:
        """The latest 95% half-width, or 0 while the paths have all paid the same."""
        return float(np.nan_to_num(self.half_widths[-1]))

    @property
    def mean_text(self) -> str:
        mean, spread = (
            words.amount(value, self.spot, self.half_width, digits=6)
            for value in (self.means[-1], self.half_width)
        )
        return f"{mean} ± {spread}" if self.half_width else mean

    @property
    def price_text(self) -> str:
        """The price as text. Its error is not shown, so it has one uncertain digit and not two."""
        return words.amount(self.quote.value, self.spot, 10 * (self.quote.error or 0.0))


def average_figure(result: RunningMean) -> fig.Figure:
    count, price = len(result.values), float(result.quote.value)
    numbers = np.unique(np.geomspace(1, count, _MOST_POINTS).round().astype(int))
    means, widths = result.means[numbers - 1], result.half_widths[numbers - 1]
    last = max(count, 10)
    known = np.isfinite(widths)
    x, lower, upper = numbers[known], np.maximum(means - widths, 0)[known], (means + widths)[known]
    fill: fig.Part = {"fill": "toself", "fillcolor": fig.faint(fig.OPTION), "hoverinfo": "skip"}
    outline = np.concatenate([x, x[::-1]]), np.concatenate([upper, lower[::-1]])
    traces = [
        fig.line(*outline, "95% interval", fig.OPTION, width=0, **fill),
        fig.line(numbers, means, "Average", fig.OPTION),
        fig.line([1, last], [price, price], "Price", fig.INK, dash="dot", width=1.5),
    ]
    if count <= _MOST_DOTS:
        every, small = np.arange(1, count + 1), {"size": 9}
        traces.append(fig.points(every, result.values, "Each path", fig.VANILLA, marker=small))
    traces.append(fig.points([count], means[-1:], "Latest average", fig.OPTION, showlegend=False))
    ticks = [10**power * first for power in range(6) for first in ((1, 2, 5), (1,))[count > 200]]
    span = [-0.04, float(np.log10(last)) * 1.03]
    return fig.figure(
        traces,
        summary=_summary(result),
        x=fig.axis("Paths (log scale)", log=True, range=span, tickvals=ticks, tickformat=","),
        y=fig.axis("Discounted payoff (currency)", range=_value_range(result)),
        revision=str(count),
    )


def _value_range(result: RunningMean) -> list[float]:
    """Return a range that holds every payoff while they are few, and later closes on the price."""
    price, mean = float(result.quote.value), float(result.means[-1])
    if len(result.values) <= _MOST_DOTS or not result.half_width:
        low, high = 0.0, max(result.values.max(), mean + result.half_width, 1.5 * price)
    else:
        reach = 8 * result.half_width
        low, high = max(min(price, mean) - reach, 0.0), max(price, mean) + reach
    room = 0.06 * (high - low) or 0.01 * float(result.spot)
    return [float(low - room), float(high + room)]


def _summary(result: RunningMean) -> str:
    count, price = len(result.values), result.price_text
    if count == 1:
        return f"One path says little about the price, {price}: add more."
    if not result.half_width:
        alike = "All {} pay the same" if result.values.any() else "None of {} pays"
        paths = alike.format(f"these {count:,} paths")
        return f"{paths}, so they give no interval for the price, {price}."
    opening = f"The average of {count:,} paths is {result.mean_text}"
    miss = abs(result.means[-1] - result.quote.value) - (result.quote.error or 0.0)
    if (paying := int(np.count_nonzero(result.values))) < _FEWEST_PAYING:
        few = counted(paying, "paying path")
        return f"{opening}, and the price is {price}. An interval from {few} cannot be trusted."
    if miss <= result.half_width:
        return f"{opening}, which covers the price, {price}."
    if miss <= 1.5 * result.half_width:
        return f"{opening}, which misses the price, {price}, as about one run in twenty does."
    return f"{opening}, which is far from the price, {price}. So wide a miss is rare: add paths."
