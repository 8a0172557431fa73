"""The link from a history to the Price page."""

from urllib.parse import urlencode

from dashboard.pages.history.study import ClauseHistory
from dashboard.state.contract import Contract, fits_a_link, opening, read_contract
from dashboard.state.number_text import link_text, rounded_text
from pricing.book import CALENDAR_DAYS, DAYS_PER_YEAR

_KEPT = ("right", "knock", "strike", "payoff", "paid_at", "rebate")


def price_query(study: ClauseHistory, current: Contract) -> str | None:
    """Return a query with today's clause, clock and market, or None if a link cannot hold them.

    The payoff comes from the reader's contract if that is on this scale of price. Otherwise the
    contract is a one-year knock-in at the money.
    """
    record, spot = current.record, study.market_terms["spot"]
    paid = {"right": "call" if study["side"] == "up" else "put", "knock": "in"}
    paid["strike"], years = rounded_text(spot), 1.0
    if current != opening().contract and 0.5 < record["spot"] / spot < 2:
        paid = {name: record[name] for name in _KEPT if name in record}
        years = max(record["maturity"], 0.02)
    terms = {"kind": study["clause"], **paid, **study.clause, **study.market_terms}
    terms |= study.clock_terms(fits_a_link)
    among = f"of {study['among']}" if terms.pop("lookback", None) else "closes"
    terms["window"] = f"{study['needed']} {among}"
    if "elapsed" in terms:
        terms["elapsed"] = f"{study.reading} closes"
    if terms.pop("watch_from", 0):  # Counting begins after the close of this date.
        terms["watch_from"] = str(study["start"] - 1)
        years = max(years, (study.wait + 2 * study["needed"]) / DAYS_PER_YEAR)
    expiry = study.calendar.on_or_before(study["today"] + round(CALENDAR_DAYS * years))
    dates = {"valuation_date": study["today"], "maturity": expiry, "calendar": study["market"]}
    texts = {name: link_text(value) for name, value in terms.items()}
    texts |= {name: str(value) for name, value in dates.items()} | {"observations": "daily"}
    return urlencode(texts) if read_contract(texts).contract else None
