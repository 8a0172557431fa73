"""An option in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.option import Option
from pricing.contracts.trades import Trade
from pricing.engine.inputs import single
from pricing.models.market import Market
from pricing.notation.dates import looks_like_date, parse_date, spelled
from pricing.notation.values import CALENDAR_DAYS
from pricing.words.quantities import counted, duration, level

_CLAIMS = {"cash": "A claim to 1 in cash", "share": "A claim to one share"}


def sentence(option: Option, market: Market, dated: Mapping[str, str] | None = None) -> str:
    """Describe the option for a reader who has never met one.

    `dated` holds the text of any terms that were given as dates, which are then said as dates.
    """
    trade = single(option, market)
    expiry = f"in {duration(trade.maturity)}" if trade.maturity else "today"
    if dated and "valuation_date" in dated and trade.maturity:
        days = np.timedelta64(round(CALENDAR_DAYS * trade.maturity), "D")
        expiry = f"on {spelled(np.datetime64(dated['valuation_date']) + days)}"
    early_only = option.paid_at == "trigger" and option.knock == "in"
    text = (
        f"{_claim(option)}, expiring {expiry}, that {_fate(option)} if {_condition(trade)}"
        f"{', and otherwise lapses' if early_only else ''}."
    )
    usual = market.model.name == FIELDS["model"].default
    model = [] if usual else [f"The model is {market.model.title}."]
    return " ".join([text, *_further_terms(trade, dated or {}), *model])


def market_terms(market: Market) -> str:
    """List the market's numbers, which `sentence` leaves out."""
    rates = {"σ": market.vol, "r": market.rate, "q": market.dividend}
    terms = [f"{symbol} {100 * value:.6g}%" for symbol, value in rates.items()]
    terms += [f"{FIELDS[n].title.lower()} {value:.6g}" for n, value in vars(market.model).items()]
    return f"Spot {level(market.spot)}, {', '.join(terms)}."


def all_terms(option: Option, market: Market) -> str:
    return f"{sentence(option, market)}\n{market_terms(market)}"


def _claim(option: Option) -> str:
    if option.payoff in _CLAIMS:
        return _CLAIMS[option.payoff]
    if option.payoff == "digital":
        side = "above" if option.right == "call" else "below"
        return f"A digital {option.right} paying 1 {side} {level(option.strike)}"
    opening = "An American" if option.exercise == "american" else "A"
    return f"{opening} {option.right} struck at {level(option.strike)}"


def _fate(option: Option) -> str:
    if option.paid_at == "maturity":
        return "only comes alive" if option.knock == "in" else "is cancelled"
    if option.payoff in _CLAIMS:
        return "is paid at once" if option.knock == "in" else "is paid early"
    return "is exercised at once" if option.knock == "in" else "must be exercised early"


def _further_terms(t: Trade, dated: Mapping[str, str]) -> Iterator[str]:
    def until(name: str) -> str:
        if looks_like_date(dated.get(name)):
            return spelled(parse_date(name, dated[name]))
        return f"{duration(getattr(t, name))} from today"

    if t.rebate:
        when = "at maturity if no trigger comes" if t.knock > 0 else "at the trigger"
        yield f"A rebate of {level(t.rebate)} is paid {when}."
    if t.watch_from:
        yield f"Nothing counts until {until('watch_from')}."
    if t.trigger_from:
        yield f"Closes count, but it cannot trigger for {duration(t.trigger_from)}."
    if t.paid_from:
        yield f"Nothing is paid for a trigger until {until('paid_from')}."
    if t.strictly:
        yield "A close exactly on the level does not count."
    if t.discrete:
        yield f"It has {counted(t.observations, 'fixing')} in all."
    if t.elapsed:
        yield f"The clock stands at {duration(t.elapsed)}."
    if t.recent:
        known, (clock, *others) = counted(len(t.recent), "recent close"), t.clocks
        if others or t.counts == "average" or not _spaced(t) or t.is_full(clock):
            yield f"It starts from {known}."
        else:
            count = t.fixings_in(clock.window) - t.fixings_needed(clock)
            yield f"After {known} the count stands at {count:,.0f}."
    if (all if t.needs_all else any)(map(t.is_full, t.clocks)):
        yield "The condition is already met."


def _condition(t: Trade) -> str:
    if t.counts == "average":
        side = "above" if t.direction > 0 else "below"
        return f"the price's average over {_length(t, t.window)} is {side} {level(t.barrier)}"
    joint = ", and also " if t.needs_all else ", or "
    return "the price " + joint.join(_filling(t, clock) for clock in t.clocks)


def _filling(t: Trade, clock: Any) -> str:
    """Say what the price must do to fill one clock."""
    side, barrier = "above" if clock.side > 0 else "below", level(clock.level)
    match clock.counts:
        case "touch":
            return f"touches {barrier}"
        case "cumulative" if clock.window and t.discrete:
            return f"is {side} {barrier} for {_length(t, clock.window)} in total"
        case "cumulative" if clock.window:
            return f"spends {duration(clock.window)} in total {side} {barrier}"
        case "rolling" if not _spaced(t):
            span = duration(t.lookback)
            return f"is {side} {barrier} for {duration(clock.window)} of the last {span}"
        case "rolling":
            needed, among = t.fixings_in(clock.window), t.fixings_in(t.lookback)
            return f"is {side} {barrier} on {needed:,.0f} of the last {among:,.0f} fixings"
    if not clock.window:
        return f"ever goes {side} {barrier}"
    return f"stays {side} {barrier} for {_length(t, clock.window)} in a row"


def _spaced(t: Trade) -> bool:
    """Whether a time can be said in fixings. At maturity the fixings have no spacing."""
    return t.discrete and t.maturity > 0


def _length(t: Trade, window: float) -> str:
    return counted(t.fixings_in(window), "fixing") if _spaced(t) else duration(window)
