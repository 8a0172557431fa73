"""The Hedge page's figures. Each sets the option beside its plain barrier, in that order."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.components import swatch, table
from dashboard.components.player import NOTCHES
from dashboard.components.words import amount, significant
from dashboard.figures import parts as fig
from dashboard.pages.paths.levels import level_lines, levels_of
from dashboard.pages.paths.story import per_year, time_title
from dashboard.state.contract import Contract
from pricing.analytics import Hedge, Spread, shared_histogram

_LOOKS = (("This option", fig.OPTION), ("Plain barrier", fig.PLAIN))
_DIAMOND = {"symbol": "diamond", "size": 13}


@dataclass(frozen=True)
class HedgedPath:
    """The hedges of the option and of its plain barrier, on one path."""

    own: Hedge
    plain: Hedge
    rebalancings: int
    contract: Contract

    @property
    def _maturity(self) -> float:
        return float(self.own.times[-1])

    def _each(self) -> Iterator[tuple[Hedge, str, str]]:
        return ((hedge, *look) for hedge, look in zip((self.own, self.plain), _LOOKS, strict=True))

    def _money(self, value: float) -> str:
        return amount(value, self.contract.scale, digits=5)

    def figure(self) -> fig.Figure:
        scale, prices = per_year(self._maturity), self.own.prices[0]
        times = scale * self.own.times
        levels = levels_of(self.contract.option, self.contract.market)
        traces = [fig.line(times, prices, "Price", fig.INK, width=1.5, showlegend=False)]
        for hedge, name, colour in reversed(list(self._each())):
            look: dict[str, Any] = {"width": 2, "legendgroup": name}
            shares, profits = hedge.shares(self.rebalancings), hedge.profits(self.rebalancings)
            traces += [
                fig.line(times, shares[0], name, colour, yaxis="y2", line={"shape": "hv"}, **look),
                fig.line(times, profits[0], name, colour, yaxis="y3", showlegend=False, **look),
            ]
            if (when := hedge.trigger_times[0]) < math.inf:
                at = [scale * when], [np.interp(when, hedge.times, prices)]
                mark: fig.Part = {"marker": _DIAMOND, "showlegend": False, "cliponaxis": False}
                traces.append(fig.points(*at, f"{name}: trigger", colour, **mark))
        pair = self.own, self.plain
        heights = np.array([level.y for level in levels])
        room = 0.18 * np.ptp([*prices, *heights])  # A level's name needs room on either side.
        shown = [*prices, *heights - room, *heights + room]
        price_axis = _panel_axis("Price <br>(currency)", [0.64, 1], shown)
        held = [each.shares(self.rebalancings) for each in pair]
        gained = [each.profits(self.rebalancings) for each in pair]
        return fig.figure(
            traces,
            summary=self._summary(),
            x=fig.axis(time_title(self._maturity), anchor="y3", range=[0, 1.01 * times[-1]]),
            y=price_axis,
            yaxis2=_panel_axis("Shares <br>held", [0.32, 0.59], held),
            yaxis3=_panel_axis("Profit <br>(currency)", [0, 0.27], gained),
            shapes=level_lines(levels, self.own.prices, price_axis["range"], 0.2),
            legend={"traceorder": "reversed"},
        )

    def _summary(self) -> str:
        ends, largest = [], []
        for hedge, _, _ in self._each():
            profit = float(hedge.profits(self.rebalancings)[0, -1])
            size, verb = self._money(abs(profit)), "gains" if profit > 0 else "loses"
            ends.append("breaks even" if size == self._money(0) else f"{verb} {size}")
            largest.append(f"{np.abs(hedge.trades(self.rebalancings)[0, 1:-1]).max(initial=0):.2f}")
        first = min(self.own.trigger_times[0], self.plain.trigger_times[0])
        marks = " A diamond is a trigger." if first < math.inf else ""
        if self.plain.trigger_times[0] == 0:
            marks += " The plain barrier is triggered from the start."
        return (
            f"The seller of this option {ends[0]}, and of the plain barrier {ends[1]}. Their "
            f"largest trades on the way are {largest[0]} and {largest[1]} shares.{marks}"
        )

    def script(self) -> dict[str, Any]:
        """Return the player's script: the latest trades and the profits so far, at each notch."""
        steps = len(self.own.times) - 1
        at = np.arange(NOTCHES + 1) * steps // NOTCHES
        latest = self.own.last_rebalanced(self.rebalancings)[at]
        said = [
            [
                f"{name.lower()} {_trade_text(trade)}, profit {self._money(profit)}"
                for trade, profit in zip(
                    hedge.trades(self.rebalancings)[0, latest],
                    hedge.profits(self.rebalancings)[0, at],
                    strict=True,
                )
            ]
            for hedge, name, _ in self._each()
        ]
        lines = [
            f"Price {significant(price, 4)}: {own}; {plain}"
            for price, own, plain in zip(self.own.prices[0, at], *said, strict=True)
        ]
        end = per_year(self._maturity) * self._maturity
        return {"end": end, "commentary": lines, "figures": ["hedge-figure"]}


def _trade_text(shares: float) -> str:
    size = f"{abs(shares):.2f}"
    return "holds" if size == "0.00" else f"{'buys' if shares > 0 else 'sells'} {size}"


def _panel_axis(title: str, domain: list[float], values: Any) -> fig.Part:
    """Return one panel's y axis, with a fixed range that holds still while the player runs."""
    low, high = float(np.min(values)), float(np.max(values))
    room = 0.12 * (high - low) or 1.0
    return fig.axis(title, domain=domain, range=[low - room, high + room], nticks=5)


def _cells(spread: Spread) -> list[str]:
    """The mean with its 95% half-width, and the standard deviation."""
    if not spread.error:
        return ["0", "0"]
    mean = amount(spread.mean, spread.error, spread.error)
    return [f"{mean}\xa0±\xa0{significant(spread.error, 2)}", significant(spread.deviation, 2)]


def tables(found: Sequence[Mapping[int, Spread]]) -> list[Any]:
    return [
        table(
            [[swatch(colour), name], "Mean", "Spread"],
            [[f"{count} rebalancings", *_cells(spread)] for count, spread in spreads.items()],
            numeric=(1, 2),
            label=f"{name}: the profit of the hedge",
        )
        for spreads, (name, colour) in zip(found, _LOOKS, strict=True)
    ]


def profits_figure(found: Sequence[Mapping[int, Spread]], rebalancings: int) -> fig.Figure:
    """Draw the histograms of the profit at one number of `rebalancings`.

    The bins and the axes are the same for every such number, so that a narrowing can be seen.
    """
    keys = [(at, count) for at, each in enumerate(found) for count in each]
    middles, every = shared_histogram([found[at][count].profits for at, count in keys])
    spreads = [each[rebalancings] for each in found]
    counts = [every[keys.index((at, rebalancings))] for at in range(len(found))]
    # An empty bar at each end closes the outline.
    middles = np.pad(middles, 1, mode="reflect", reflect_type="odd")
    counts = [np.pad(count, 1) for count in counts]
    traces = [
        fig.line(middles, count, name, colour, width=2, line={"shape": "hvh"}, fill="tozeroy")
        | {"fillcolor": fig.faint(colour, 0.2)}
        for count, (name, colour) in zip(counts, _LOOKS, strict=True)
    ]
    own, plain = map(_cells, spreads)
    summary = (
        f"Rebalanced {rebalancings} times on {len(spreads[0].profits)} paths, the mean profit is "
        f"{own[0]} for this option and {plain[0]} for the plain barrier. In theory both are 0. "
        "The bars at the ends gather the extremes."
    )
    x = fig.axis("Discounted profit (currency)", range=middles[[0, -1]].tolist())
    y = fig.axis("Paths", range=[0, 1.05 * float(np.max(every))])
    return fig.figure(traces[::-1], summary=summary, x=x, y=y, legend={"traceorder": "reversed"})


def spread_figure(found: Sequence[Mapping[int, Spread]]) -> fig.Figure:
    counts, traces, said, rough = list(found[0]), [], [], ""
    for spreads, (name, colour) in zip(found, _LOOKS, strict=True):
        deviations = [spread.deviation for spread in spreads.values()]
        traces.append(fig.line(counts, deviations, name, colour, mode="lines+markers"))
        first, last = significant(deviations[0], 2), significant(deviations[-1], 2)
        said.append(f"stays at {first}" if first == last else f"goes from {first} to {last}")
        if deviations != sorted(deviations, reverse=True):
            rough = f" On {len(spreads[counts[0]].profits)} paths, a rise can be chance."
    summary = (
        f"From {counts[0]} to {counts[-1]} rebalancings, the standard deviation {said[0]} for "
        f"this option, and {said[1]} for the plain barrier.{rough}"
    )
    x = fig.axis("Times rebalanced (log scale)", log=True, tickvals=counts, tickformat="d")
    y = fig.axis("Standard deviation (currency)", rangemode="tozero")
    return fig.figure(traces[::-1], summary=summary, x=x, y=y, legend={"traceorder": "reversed"})
