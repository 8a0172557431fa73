"""A sampled path in the reader's terms: its unit of time, and its verdicts in words."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.components import words
from dashboard.components.player import NOTCHES
from pricing import Floats, Market, Option, SamplePath
from pricing import words as in_words
from pricing.analytics import ClockTrace, Verdict
from pricing.book import DAYS_PER_YEAR

_MOST_YEARS_IN_DAYS = 3


def per_year(maturity: float) -> int:
    """How many units of the time axis make a year."""
    return DAYS_PER_YEAR if maturity <= _MOST_YEARS_IN_DAYS else 1


def time_title(maturity: float) -> str:
    return "Time (trading days)" if per_year(maturity) > 1 else "Time (years)"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _quantity(value: float, unit: str) -> str:
    return f"{_number(value)} {unit}" + ("" if _number(value) == "1" else "s")


@dataclass(frozen=True)
class Story:
    path: SamplePath
    option: Option
    market: Market

    @property
    def maturity(self) -> float:
        return float(self.option.maturity)

    @property
    def unit(self) -> str:
        return "day" if per_year(self.maturity) > 1 else "year"

    @property
    def knocked(self) -> str:
        return "triggered" if self.option.paid_at == "trigger" else f"knocked {self.option.knock}"

    def settled_at(self, verdict: Verdict) -> float:
        """Return the time by which everything that the path pays is known."""
        early = self.option.knock == "out" or self.option.paid_at == "trigger"
        return min(verdict.trigger_time, self.maturity) if early else self.maturity

    def has_payoff(self, verdict: Verdict) -> bool:
        """Whether the holder gets the payoff, be it worth anything or not."""
        triggered = verdict.trigger_time < math.inf
        return triggered == (self.option.knock == "in") or (
            triggered and self.option.paid_at == "trigger"
        )

    def scaled(self, years: Any) -> Any:
        """Times in the unit of the axes."""
        return years * per_year(self.maturity)

    @property
    def clock_unit(self) -> str:
        return self.unit if self.option.observations is None else "fixing"

    def counted(self, years: Any) -> Any:
        """Readings of a clock in its unit."""
        if self.option.observations is None:
            return self.scaled(years)
        return np.round(years * self.option.observations / self.maturity)

    def span(self, years: float) -> str:
        """A reading of a clock in words."""
        return _quantity(self.counted(years), self.clock_unit)

    def moment(self, years: float) -> str:
        if years == 0:
            return "already"
        if self.unit == "year":
            return f"after {_quantity(years, self.unit)}"
        return f"on day {max(math.ceil(self.scaled(years) - 1e-9), 1)}"

    def money(self, value: float) -> str:
        return words.amount(value, self.market.spot, digits=5)

    def pays(self, verdict: Verdict) -> str:
        if not verdict.payoff:
            return "pays nothing"
        rebate = "" if self.has_payoff(verdict) else "a rebate of "
        when = " at once" if verdict.paid_at_trigger else ""
        if verdict.paid_at_trigger and self.option.paid_from > verdict.trigger_time:
            when = f" {self.moment(float(self.option.paid_from))}"
        return f"pays {rebate}{self.money(verdict.payoff)}{when}"

    def fate(self, verdict: Verdict) -> str:
        if verdict.trigger_time == math.inf:
            return f"never {self.knocked}"
        return f"{self.knocked} {self.moment(verdict.trigger_time)}"

    def summary(self) -> str:
        """What happened on this path, and why."""
        verdict = self.path.verdict
        deciding = (clock for clock in verdict.clocks if clock.filled_at <= verdict.trigger_time)
        causes = " and ".join(map(self._cause, deciding))
        triggered = verdict.trigger_time < math.inf
        outcome = f"{'' if triggered else 'never '}{self.knocked} and {self.pays(verdict)}"
        if self.has_payoff(verdict) and not verdict.payoff:
            early = triggered and self.option.paid_at == "trigger"
            outcome += f", as it {'is then' if early else 'ends'} out of the money"
        barred = float(self.option.trigger.trigger_from)
        wait = f" Nothing could trigger until after {in_words.duration(barred)}." if barred else ""
        return f"{causes[0].upper()}{causes[1:]}, so the option is {outcome}.{wait}"

    def _cause(self, clock: ClockTrace) -> str:
        filled = clock.filled_at < math.inf
        if not clock.window or clock.averages is not None:
            what = "the price" if clock.averages is None else "the average"
            level = in_words.level(clock.barrier)
            if not filled:
                watched = " while it is watched" if self.option.trigger.watch_from else ""
                return f"{what} never reaches {level}{watched}"
            return f"{what} reaches {level} {self.moment(clock.filled_at)}"
        side = f" {in_words.level(clock.barrier)}" if len(self.timed_clocks()) > 1 else ""
        name = f"the {self.clock_name(clock)}{side}"
        if filled:
            return f"{name} is full {self.moment(clock.filled_at)}"
        if not clock.readings.any():
            return f"{name} never starts"
        highest = _number(self.counted(clock.readings.max()))
        if highest == _number(self.counted(clock.window)):
            return f"{name} stops just short of {self.span(clock.window)}"
        return f"{name} gets to {highest} of {self.span(clock.window)}"

    def timed_clocks(self) -> list[ClockTrace]:
        """Return the clocks that have a window to fill, which leaves out touches and averages."""
        return [c for c in self.path.verdict.clocks if c.window and c.averages is None]

    def averages(self) -> tuple[Floats, Floats]:
        """An average's times and values, from when it has enough closes. Other kinds have none."""
        means = self.path.verdict.clocks[0].averages
        means = np.empty(0) if means is None else means
        known = np.isfinite(means)
        return np.linspace(0, self.maturity, len(means))[known], means[known]

    def clock_name(self, clock: ClockTrace) -> str:
        if len(self.timed_clocks()) < 2:
            return "clock"
        return "clock above" if clock.direction == "up" else "clock below"

    def script(self) -> dict[str, Any]:
        """What the browser needs to play the path: its length, and a line for each notch."""
        times = np.linspace(0, self.maturity, NOTCHES + 1)
        prices = np.interp(times, self.path.times, self.path.prices)
        decimals = {"fixing": 0, "day": 1, "year": 2}[self.clock_unit]
        readings = []
        for clock in self.timed_clocks():
            name, window = self.clock_name(clock), self.span(clock.window)
            counts = self.counted(np.interp(times, clock.times, clock.readings))
            readings.append([f"{name} {count:.{decimals}f} of {window}" for count in counts])
        known, means = self.averages()
        if len(means):
            latest = np.searchsorted(known, times * (1 + 1e-9), side="right") - 1
            texts = (f"average {words.significant(means[at], 4)}" for at in latest)
            readings.append(
                [t if at >= 0 else "no average yet" for t, at in zip(texts, latest, strict=True)]
            )
        lines = []
        for notch, (time, price) in enumerate(zip(times.tolist(), prices.tolist(), strict=True)):
            day = math.ceil(self.scaled(time) - 1e-9)
            when = f"Day {day}" if self.unit == "day" else f"Year {time:.1f}"
            over = time >= self.path.verdict.trigger_time
            clocks = [self.knocked] if over else [clock[notch] for clock in readings]
            clocks = ["not watched yet"] if time < self.option.trigger.watch_from else clocks
            lines.append(", ".join([f"{when}: price {words.significant(price, 4)}", *clocks]))
        return {"end": self.scaled(self.maturity), "commentary": lines}
