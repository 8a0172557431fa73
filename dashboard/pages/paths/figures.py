"""One path over its clocks, as figures for the player."""

import math

import numpy as np

from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure, Part
from dashboard.pages.paths.levels import LabelBox, Level, level_lines, levels_of
from dashboard.pages.paths.story import Story, time_title
from pricing import Floats
from pricing import words as in_words
from pricing.analytics import ClockTrace, Verdict

_CLOCK_COLOURS = (fig.BARRIER, fig.BARRIER2)
# The option's life takes this share of the time axis, leaving room for the marks at maturity.
_LIFE = 0.98
_RUN_UP = 0.04  # A drawing has this share of the time axis as room before today.
_MOST_DOTS = 600
_NAME_HEIGHT = 0.13  # A level's label takes this share of the price axis on a phone.
_LANES = ([0.7, 0.97], [0.35, 0.56], [0.0, 0.21])
_RULES = {
    "plain": ("Plain barrier", "one touch"),
    "consecutive": ("Consecutive", "the clock resets"),
    "cumulative": ("Cumulative", "the clock adds up"),
}


def path_figure(story: Story, canvas: tuple[float, float] | None = None) -> Figure:
    """Draw the path above its clocks.

    If `canvas` gives a range of prices, the figure covers at least that range, and the reader may
    draw on it.
    """
    verdict, timed = story.path.verdict, story.timed_clocks()
    levels = levels_of(story.option, story.market)
    low, high = _price_range(story, *(y for y, _, _ in levels))
    # The canvas grows only for a path that leaves it, so the next stroke meets the same scale.
    if canvas:
        low = canvas[0] if story.path.prices.min() >= canvas[0] else low
        high = canvas[1] if story.path.prices.max() <= canvas[1] else high
    pen: Part = {
        "dragmode": "drawopenpath",
        "newshape": {"line": {"color": fig.OPTION, "width": 3}},
    }
    longest = story.counted(max((clock.window for clock in timed), default=0.0))
    traces: list[Part] = []
    for clock, colour in zip(verdict.clocks, _CLOCK_COLOURS, strict=False):
        traces.append(_stays(story, clock, colour, low, high))
        if clock.averages is not None:
            continue
        if clock.window:
            traces.append(_clock(story, clock, story.clock_name(clock).capitalize(), colour, "y2"))
        traces += _filled(story, clock, colour, "y2" if clock.window else "y")
    average = _average(story)
    traces += [
        *_prices(story),
        *_jumps(story),
        *average,
        *_payoff(story),
        *_trigger(story, low, high),
    ]
    explained = ["Fixing", "Average"] * len(average) + ["Jump"] * len(story.path.jumps)
    explained += [story.clock_name(clock).capitalize() for clock in timed if len(timed) > 1]
    clock_axis = fig.axis(
        f"Clock ({story.clock_unit}s)",
        domain=[0, 0.26],
        range=[0, 1.45 * longest],
        tickvals=[0, longest],
        tickformat=".3~r",
        visible=bool(longest),
    )
    still: Part = {"fixedrange": bool(canvas)}  # A stroke beside an axis would otherwise pan it.
    idle = timed and not canvas and not any(clock.readings.any() for clock in timed)
    shapes = [*_unwatched(story, "Not watched"), *_price_levels(story, levels, low, high)]
    x = _time_axis(story, "y2" if longest else "free") | still
    if canvas:  # There is room to begin a stroke just before the spot.
        x["range"][0] = -_RUN_UP * x["range"][1]
    return fig.figure(
        [trace | {"showlegend": trace["name"] in explained} for trace in traces],
        summary=story.summary() + (" Try one more path, or a nearer barrier." if idle else ""),
        x=x,
        # The gap beneath the price axis holds the trigger's label.
        y=fig.axis("Price (currency)", domain=[0.36 if longest else 0.1, 1], range=[low, high])
        | still,
        shapes=[*shapes, *_window_levels(story, clock_axis["range"])],
        annotations=_verdict_labels(story),
        showlegend=bool(explained),
        margin={"t": 48 if explained else 28},
        yaxis2=clock_axis | still,
        **(pen if canvas else {}),
    )


def rules_figure(story: Story) -> Figure:
    """Draw one lane for each rule: the path for the plain barrier, and a clock for the others."""
    verdicts = story.path.alternatives
    (touch,), (stay,) = verdicts["plain"].clocks, verdicts["consecutive"].clocks
    low, high = _price_range(story, touch.barrier)
    window = story.counted(verdicts["cumulative"].clocks[0].window)
    traces = [_stays(story, stay, fig.BARRIER, low, high), *_prices(story)]
    shapes = [*_unwatched(story, ""), fig.horizontal(touch.barrier, "", fig.BARRIER)]
    annotations: list[Part] = []
    axes: Part = {}
    for lane, (key, (name, rule)) in enumerate(_RULES.items()):
        verdict, suffix = verdicts[key], str(lane + 1) if lane else ""
        (clock,), axis = verdict.clocks, f"y{suffix}"
        if lane:
            traces.append(_clock(story, clock, f"{name} clock", fig.BARRIER, axis))
            shapes.append(fig.horizontal(window, "", fig.BARRIER, yref=axis))
        traces += _filled(story, clock, fig.TRIGGER, axis)
        annotations += _lane_labels(story, f"<b>{name}</b>: {rule}", verdict, axis)
        axes[f"yaxis{suffix}"] = fig.axis(
            f"{story.clock_unit.capitalize()}s" if lane else "Price",
            domain=_LANES[lane],
            range=[0, 1.2 * window or 1] if lane else [low, high],
            tickvals=[0, window] if lane else [touch.barrier],
            tickformat=".3~r" if lane else ".6~r",
        )
    outcomes = (f"{name}: {_outcome(story, verdicts[key])}." for key, (name, _) in _RULES.items())
    only = "only " if len(story.path.verdict.clocks) > 1 else ""
    side = "above" if stay.direction == "up" else "below"
    return fig.figure(
        traces,
        summary=f"Each watches {only}{side} {in_words.level(stay.barrier)}. {' '.join(outcomes)}",
        x=_time_axis(story, "y3"),
        shapes=shapes,
        annotations=annotations,
        showlegend=False,
        margin={"t": 32},
        **axes,
    )


def _outcome(story: Story, verdict: Verdict) -> str:
    return f"{story.fate(verdict)} and {story.pays(verdict)}"


def _lane_labels(story: Story, title: str, verdict: Verdict, axis: str) -> list[Part]:
    place: Part = {"xref": "x domain", "yref": f"{axis} domain", "xanchor": "left"}
    unpaid = fig.TRIGGER if verdict.trigger_time < math.inf else fig.MUTED
    colour = fig.STRIKE if verdict.payoff else unpaid
    known = str(story.scaled(story.settled_at(verdict)))
    outcome = _outcome(story, verdict).capitalize()
    return [
        fig.label(0, 1, f"{title}<br>&nbsp;", fig.INK, yanchor="bottom", **place),
        fig.label(0, 1, outcome, colour, yanchor="bottom", name=known, **place),
    ]


def _time_axis(story: Story, anchor: str) -> Part:
    end = story.scaled(story.maturity)
    return fig.axis(
        time_title(story.maturity), range=[0, end / _LIFE], anchor=anchor, showgrid=False
    )


def _price_range(story: Story, *levels: float) -> tuple[float, float]:
    """Return a price range that holds the path and the levels, with room for labels at each end."""
    low, high = min(story.path.prices.min(), *levels), max(story.path.prices.max(), *levels)
    return float(low - 0.14 * (high - low)), float(high + 0.14 * (high - low))


def _price_line(story: Story, width: float) -> Part:
    return fig.line(
        story.scaled(story.path.times), story.path.prices, "Price", fig.INK, width=width
    )


def _prices(story: Story) -> list[Part]:
    path = story.path
    if path.fixings is None or len(path.times[path.fixings]) > _MOST_DOTS:
        return [_price_line(story, width=1.5)]
    times, prices = story.scaled(path.times[path.fixings]), path.prices[path.fixings]
    size = 6 if len(times) <= 60 else 3
    dots = fig.points(times, prices, "Fixing", fig.INK, marker={"size": size, "line": {"width": 0}})
    return [_price_line(story, width=1) | {"opacity": 0.45}, dots]


def _jumps(story: Story) -> list[Part]:
    """A bar from the price before each jump to the price after it."""
    times, before, after = story.path.jumps.T
    x = np.repeat(story.scaled(times), 3)
    y = np.column_stack([before, after, np.full(len(times), np.nan)]).ravel()
    return [fig.line(x, y, "Jump", fig.PINNED, width=3)] if len(times) else []


def _average(story: Story) -> list[Part]:
    times, means = story.averages()
    return [fig.line(story.scaled(times), means, "Average", fig.OPTION)] if len(means) else []


def _unwatched(story: Story, text: str) -> list[Part]:
    """A band over the time before the clock can run."""
    end = min(float(story.option.trigger.watch_from), story.maturity)
    label = {"text": text, "textposition": "top left", "font": {"color": fig.MUTED}, "padding": 6}
    look: Part = {"fillcolor": fig.faint(fig.MUTED, 0.12), "label": label}
    return [fig.band(0, story.scaled(end), fig.MUTED, **look)] if end else []


def _stays(story: Story, clock: ClockTrace, colour: str, low: float, high: float) -> Part:
    """A strip for each stay, as one outline that runs along the floor between them."""
    x = np.repeat(story.scaled(clock.stays).ravel(), 2)
    y = np.tile([low, high, high, low], len(clock.stays))
    look: Part = {"fill": "toself", "fillcolor": fig.faint(colour, 0.17), "hoverinfo": "skip"}
    return fig.line(
        x, y, f"Stays {'above' if clock.direction == 'up' else 'below'}", colour, width=0, **look
    )


def _clock(story: Story, clock: ClockTrace, name: str, colour: str, axis: str) -> Part:
    look: Part = {"fill": "tozeroy", "fillcolor": fig.faint(colour, 0.17), "yaxis": axis}
    times, readings = story.scaled(clock.times), story.counted(clock.readings)
    return fig.line(times, readings, name, colour, width=2, **look)


def _filled(story: Story, clock: ClockTrace, colour: str, axis: str) -> list[Part]:
    """A mark where a clock fills, or on the price axis where a level is touched."""
    if clock.filled_at == math.inf:
        return []
    height = _price_at(story, clock.filled_at) if axis == "y" else story.counted(clock.window)
    name = "Clock full" if clock.window else "Touch"
    at = [story.scaled(clock.filled_at)]
    return [fig.points(at, [height], name, colour, yaxis=axis, cliponaxis=False)]


def _price_at(story: Story, time: float) -> float:
    return float(np.interp(time, story.path.times, story.path.prices))


def _trigger(story: Story, low: float, high: float) -> list[Part]:
    time = story.path.verdict.trigger_time
    if time == math.inf:
        return []
    x, marker = story.scaled(time), {"symbol": "diamond", "size": 13}
    return [
        fig.line([x, x], [low, high], "Trigger time", fig.TRIGGER, width=1.5, hoverinfo="skip"),
        fig.points(
            [x], [_price_at(story, time)], "Trigger", fig.TRIGGER, marker=marker, cliponaxis=False
        ),
    ]


def _payoff(story: Story) -> list[Part]:
    """The final price, and a bar from the strike to the price on which a call or put pays."""
    verdict, strike, final = story.path.verdict, story.option.strike, story.path.prices[-1]
    pays, early = bool(verdict.payoff) and story.has_payoff(verdict), bool(verdict.paid_at_trigger)
    end, colour = story.scaled(story.maturity), fig.STRIKE if pays and not early else fig.MUTED
    dot = fig.points([end], [final], "Final price", colour, cliponaxis=False)
    if not pays or strike is None or story.option.payoff != "vanilla":
        return [dot]
    x, price = (
        (story.scaled(verdict.trigger_time), verdict.trigger_price) if early else (end, final)
    )
    return [fig.line([x, x], [float(strike), price], "Payoff", fig.STRIKE, width=5), dot]


def _verdict_labels(story: Story) -> list[Part]:
    """The payoff above the prices, and any trigger below them."""
    verdict = story.path.verdict

    def label(time: float, y: float, text: str, colour: str) -> Part:
        x, share = story.scaled(time), time / story.maturity
        side = "left" if share < 0.33 else "right" if share > 0.67 else "center"
        place = {"yref": "y domain", "yanchor": "bottom" if y else "top", "xanchor": side}
        return fig.label(x, y, f"<b>{text.capitalize()}</b>", colour, name=str(x), **place)

    paid = verdict.trigger_time if verdict.paid_at_trigger else story.maturity
    labels = [label(paid, 1, story.pays(verdict), fig.STRIKE if verdict.payoff else fig.MUTED)]
    if verdict.trigger_time < math.inf:
        labels.append(label(verdict.trigger_time, 0, story.fate(verdict), fig.TRIGGER))
    return labels


def _evenly(story: Story, times: Floats, values: Floats) -> Floats:
    return np.interp(np.linspace(0, story.maturity, 200), times, values, right=np.nan)


def _price_levels(story: Story, levels: list[Level], low: float, high: float) -> list[Part]:
    prices = _evenly(story, story.path.times, story.path.prices)
    # The trigger's vertical line is entered as a stack of points, so that labels avoid it too.
    upright = np.full((20, len(prices)), np.nan)
    if (time := story.path.verdict.trigger_time) < math.inf:
        upright[:, round(time / story.maturity * (len(prices) - 1))] = np.linspace(low, high, 20)
    band_label = LabelBox(False, high - _NAME_HEIGHT * (high - low), high)
    taken = [band_label] if story.option.trigger.watch_from else []
    paths = np.vstack([prices, upright])
    return level_lines(levels, paths, (low, high), _NAME_HEIGHT, taken, x1=_LIFE)


def _window_levels(story: Story, span: list[float]) -> list[Part]:
    timed = story.timed_clocks()
    if not timed:
        return []
    # Two clocks with the same window share a line, in the first one's colour.
    windows = {
        c.window: Level(story.counted(c.window), f"Window {story.span(c.window)}", colour)
        for c, colour in reversed(
            list(zip(story.path.verdict.clocks, _CLOCK_COLOURS, strict=False))
        )
        if c.window
    }
    readings = np.array([_evenly(story, c.times, story.counted(c.readings)) for c in timed])
    dots = [
        LabelBox(
            c.filled_at > story.maturity / 2, *story.counted(c.window) * np.array([0.99, 1.01])
        )
        for c in timed
        # The clock fills, and does so away from the middle.
        if 0.1 < abs(c.filled_at / story.maturity - 0.5) <= 0.5
    ]
    return level_lines(list(windows.values()), readings, span, 0.3, dots, yref="y2", x1=_LIFE)
