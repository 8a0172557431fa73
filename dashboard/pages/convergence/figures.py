"""Errors against work on log axes, and Tung's sawtooth."""

from dashboard.components.words import significant
from dashboard.figures import parts as fig
from dashboard.figures.tung import scheme_line
from pricing import Floats
from pricing.analytics import Ladder, Sawtooth, Study

# These lines are dashed because each shares a colour with another line, or often lies on one.
_DASHES = {"tung": "dot", "one_tree": "dash", "one_mesh": "dash", "exact": "dash"}


def colour_of(ladder: Ladder) -> str:
    return fig.method_colour(ladder.base.name)


def error_line(ladder: Ladder, x: Floats, study: Study) -> fig.Part:
    dash = _DASHES.get(ladder.key, "solid")
    marker = {"symbol": "circle" if dash == "solid" else "circle-open", "size": 7}
    look: fig.Part = {"mode": "lines+markers", "marker": marker}
    return fig.line(x, study.errors, ladder.title, colour_of(ladder), dash, 2, **look)


def against_size(lines: list[fig.Part], ladders: list[Ladder], yardstick: str) -> fig.Figure:
    summary = f"Each line's slope is its order: the steeper, the sooner it nears {yardstick}."
    return _log_log(lines, ladders, summary, "Steps, paths or points")


def against_time(lines: list[fig.Part], ladders: list[Ladder]) -> fig.Figure:
    summary = "The same runs by their processor time: lower and further left is better."
    return _log_log(lines, ladders, summary, "Time (seconds)")


def _log_log(
    lines: list[fig.Part], ladders: list[Ladder], summary: str, x_title: str
) -> fig.Figure:
    x = fig.axis(x_title, log=True, dtick=1)
    # The errors of simulations alone may pass just one power of ten, so they get ticks at 2 and 5.
    dtick = "D2" if all(ladder.base.is_simulation for ladder in ladders) else 1
    y = fig.axis("Error (currency)", log=True, dtick=dtick, minorloglabels="complete")
    return fig.figure(lines, summary=summary, x=x, y=y, showlegend=True)


def sawtooth(trees: Sawtooth, exact: str, preface: str) -> fig.Figure:
    """Draw Tung's three trees against their steps. `exact` is the exact price as text."""
    miss = max(abs(prices[-1] - trees.exact) for prices in trees.prices.values())
    summary = (
        f"{preface}Two trees round the window to whole steps, up and down, and the third is "
        f"adjusted for the part of a step. At {trees.steps[-1]:,.0f} steps they are up to "
        f"{significant(miss, 2)} from the exact {exact}: a node on the barrier counts as beyond it."
    )
    lines = [scheme_line(trees.steps, prices, scheme) for scheme, prices in trees.prices.items()]
    lines.append(fig.line(trees.steps[[0, -1]], [trees.exact] * 2, "Exact", fig.INK, "dash", 1.5))
    return fig.figure(
        lines, summary=summary, x=fig.axis("Time steps"), y=fig.axis("Price (currency)")
    )
