"""Contracts to start from: the papers' examples, and some that people really hold."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """An entry of the presets menu.

    `query` gives the terms that differ from the opening example.
    """

    group: str
    title: str
    query: str


_PAPERS = "From the papers"
_PRACTICE = "From practice"
_MORE = "More to try"
CLAUSES = "Clauses that people hold"

_ON_CLOSES = "direction=up&paid_at=trigger&maturity=2&observations=daily"
_20_OF_30 = f"{_ON_CLOSES}&kind=rolling&window=20+closes&lookback=30+closes&rate=4%25"

PRESETS = {
    "example": Preset(_PAPERS, "A month below 90 (Tung)", ""),
    "parasian": Preset(_PAPERS, "A month in total below 90 (Tung)", "kind=cumulative"),
    "two-sided": Preset(
        _PAPERS,
        "Half a year on either side (after Dassios and Lim)",
        "kind=two_sided_min&knock=in&spot=86&strike=95&window=0.5&rate=5%25&vol=20%25",
    ),
    "up-and-out": Preset(
        _PAPERS,
        "An up-and-out call (after Zhu and Chen)",
        "direction=up&spot=100&barrier=120&rate=5%25",
    ),
    "stay-or-touch": Preset(
        _PAPERS,
        "A stay or a touch (after Zhang and Dassios)",
        "kind=hit_min&direction=up&spot=100&barrier=120&barrier2=135&rate=5%25",
    ),
    "stay-and-touch": Preset(
        _PAPERS,
        "A stay and a touch (after Zhang and Dassios)",
        "kind=hit_max&direction=up&spot=100&barrier=120&barrier2=135&rate=5%25",
    ),
    "convertible": Preset(
        CLAUSES,
        "Convertible: callable after a year, 20 of 30 at 130%",
        f"{_20_OF_30}&spot=100&strike=100&barrier=130&watch_from=1&vol=30%25",
    ),
    "chinese-convertible": Preset(
        CLAUSES,
        "Chinese convertible: called on 15 of 30 at 130%",
        f"{_ON_CLOSES}&kind=rolling&window=15+closes&lookback=30+closes&spot=10&strike=10"
        "&barrier=13&watch_from=0.5&rate=2%25&vol=35%25",
    ),
    "warrant": Preset(
        CLAUSES,
        "Warrant at 11.50: redeemed on 20 of 30 at 18",
        f"{_20_OF_30}&spot=12&strike=11.5&barrier=18&vol=40%25",
    ),
    "earn-out": Preset(
        CLAUSES,
        "Earn-out: a share on 20 of 30 closes at 12.50",
        f"{_20_OF_30}&payoff=share&knock=in&spot=10&barrier=12.5&vol=40%25",
    ),
    "share-award": Preset(
        CLAUSES,
        "Share award: vests on a 20-day average of 65",
        f"{_ON_CLOSES}&kind=average&window=20+closes&payoff=share&knock=in&spot=50&barrier=65"
        "&rate=4%25&vol=35%25",
    ),
    "soft-call": Preset(
        _PRACTICE,
        "Soft call, as a knock-out: 20 of 30 days above 130",
        "kind=rolling&direction=up&spot=110&barrier=130&window=20d&lookback=30d"
        "&observations=daily&rate=4%25&vol=30%25",
    ),
    "fx": Preset(
        _PRACTICE,
        "FX near 1.10: a week below 1.05",
        "right=put&spot=1.1&strike=1.1&barrier=1.05&window=5d&maturity=0.5"
        "&rate=4%25&dividend=2%25&vol=8%25",
    ),
    "daily-closes": Preset(
        _PRACTICE,
        "Crash cover: 5 closes in a row below 80",
        "right=put&knock=in&spot=100&barrier=80&window=5d&observations=daily&rate=4%25",
    ),
    "american": Preset(
        _PRACTICE,
        "An American put, lost after 10 days above 110",
        "right=put&direction=up&exercise=american&spot=100&barrier=110&window=10d&rate=6%25",
    ),
    "running": Preset(_MORE, "A clock already running: 14 of 21 days", "spot=88&elapsed=14d"),
    "corridor": Preset(
        _MORE,
        "Two weeks outside 85 to 120",
        "kind=double_barrier&spot=100&barrier=85&barrier2=120&window=10d&rate=5%25&vol=20%25",
    ),
    "both-sides": Preset(
        _MORE,
        "A month below 100, and two above",
        "kind=two_sided_max&knock=in&spot=100&barrier=100&window2=1/6&rate=5%25",
    ),
}


_CHINESE = (
    "spot=24&conversion_price=25&maturity=3.5&vol=32%25&spread=6%25&rate=2%25"
    "&coupon=0.3%25+0.5%25+1%25+1.5%25+1.8%25+2%25&redemption=108"
    "&call_window=15+of+30&call_barrier=130%25&put_window=30+closes&put_barrier=70%25&put_from=1.5"
    "&reset_window=15+of+30&reset_barrier=85%25&reset_probability=5%25"
)
_US = (
    "spot=27.2&conversion_price=34.4&maturity=5&vol=33%25&spread=1.5%25&rate=3.5%25&recovery=40%25"
    "&coupon=3.75%25&coupon_frequency=2&call_window=20+of+30&call_barrier=130%25&call_from=3"
    "&call_watch_from=2.88"
)
_AYACHE = (
    "spot=100&conversion_price=100&maturity=5&vol=20%25&spread=2%25&rate=5%25&coupon=8%25"
    "&coupon_frequency=2&call_price=110&call_from=2&put_dates=3&put_price=105"
)
BOND_PRESETS = {
    "chinese": Preset(_PRACTICE, "A Chinese bond: call, put and reset", _CHINESE),
    "us": Preset(_PRACTICE, "A US note: callable on 20 of 30", _US),
    "ayache": Preset(_PAPERS, "Ayache, Forsyth and Vetzal (2003)", _AYACHE),
}
"""The bonds' presets, each of which gives a whole bond. The page opens on the first."""
