"""The page's choices, and the trigger time that they select."""

from dataclasses import dataclass, replace

from dashboard.choices import Choice, Number
from dashboard.page import View
from dashboard.pages.stopping_time import law_figures as figures
from dashboard.pages.stopping_time.timeline import Timeline
from pricing import (
    Floats,
    Law,
    Market,
    Option,
    UnsupportedError,
    analytics,
    single,
    standard_law,
    trigger_law,
)

MOTION = Choice("motion", "Paths", {"contract": "This contract", "standard": "Brownian motion"})
SPAN = Choice("span", "Span", {"life": "Its life", "windows": "Eight windows"})
SIDES = Choice("sides", "Clock", {"two": "Two-sided", "one": "One-sided"})
START = Number(
    "start",
    "Start",
    default=0,
    low=-3,
    high=3,
    step=0.05,
    unit="√window",
    help="How far beyond the barrier it starts.",
)

WINDOWS = 8
_POINTS = 110
# With `watch_from` there are fewer points, since each is an integral over the price at that time.
_DEFERRED_POINTS = 40
_STANDARD_POINTS = 300


@dataclass(frozen=True)
class Subject:
    """The contract whose trigger time is shown, and the span over which it is shown."""

    option: Option
    market: Market
    line: Timeline

    @classmethod
    def of(cls, view: View) -> "Subject":
        if is_standard(view):
            trade = analytics.brownian_trade(view[SIDES] == "two", view[START], WINDOWS)
            return cls(*trade, Timeline(WINDOWS))
        t = single(view.option, view.market)
        window = min(t.window, 10.0)
        if t.discrete and t.maturity:
            return cls(view.option, view.market, Timeline(t.maturity, t.maturity))
        if view.option.trigger.needs_fixings() or t.recent or t.trigger_from or t.paid_from:
            raise UnsupportedError("maturity is 0, so there are no fixings. Give a time above 0.")
        if view[SPAN] == "windows" and window:
            horizon = min(t.watch_from, t.maturity) + WINDOWS * window
        else:
            horizon = max(1.2 * t.maturity, 1.5 * window)
        option = replace(view.option, observations=None)
        return cls(option, view.market, Timeline(horizon or 1.0, t.maturity))

    @property
    def watched(self) -> Option:
        """The option with a continuous clock."""
        return replace(self.option, observations=None)

    def times(self, option: Option, count: int = _POINTS) -> Floats:
        return analytics.law_times(option, self.market, self.line.horizon, count)

    def law(self, view: View, option: Option) -> figures.AnyLaw:
        if not is_standard(view):
            return self.exact_law(view, option)
        two_sided = len(option.trigger.clocks) > 1
        times = self.times(option, _STANDARD_POINTS)
        return standard_law(times, two_sided=two_sided, start=view[START])

    def exact_law(self, view: View, option: Option) -> Law:
        times = self.times(option, _DEFERRED_POINTS if option.trigger.watch_from else _POINTS)
        seconds = analytics.estimate_law_seconds(option, self.market, times)
        return view.run(seconds, trigger_law, option, self.market, times)


def is_standard(view: View) -> bool:
    return view[MOTION] == "standard"
