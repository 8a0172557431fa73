"""The History page's controls. An empty control stands for a value that suits the history."""

import base64
import zlib
from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from dash import Input, html

from dashboard.choices import Choice, NoControl, Number, PageChoice
from dashboard.components import attributes, controls
from dashboard.components.controls import PropsById
from dashboard.pages.history.samples import SAMPLES
from dashboard.state.number_text import from_box
from pricing import FIELDS, InvalidInputError
from pricing.analytics import Window
from pricing.book import History, Level, is_empty, parse_date, parse_field, read_references

OWN = "own"
MOST_CLOSES = 20_000
_ROW = np.dtype([("step", "<i4"), ("close", "<f8"), ("conversion", "<f8")])
_LONGEST_TEXT = 600
_DAYS = np.array(["0001-01-01", "9000-01-01"], dtype="datetime64[D]")


@dataclass(frozen=True, eq=False)
class _Suggested(Choice):
    @property
    def default_text(self) -> str:
        return ""

    def read(self, text: str) -> Any:
        return super().read(text) if text else None


@dataclass(frozen=True, eq=False)
class _Typed(PageChoice[Any]):
    """A box and a slider, whose range depends on the history."""

    @property
    def default_text(self) -> str:
        return ""

    def control(self) -> html.Div:
        return controls.number_control(self.key, self.label)

    def inputs(self) -> list[Input]:
        return controls.number_inputs(self.key)

    def props(self, text: str, problem: str) -> PropsById:
        return controls.number_props(self.key, text, "", controls.problem(problem))


class _Level(_Typed):
    def read(self, text: str) -> Level | None:
        if is_empty(text):
            return None
        with suppress(InvalidInputError):
            if 1e-100 < (level := Level.read("barrier", text)).value < 1e100:
                return level
        raise self._refusal(text, "Give a positive price, or a percentage such as 130%.")


@dataclass(frozen=True, eq=False)
class _Text(_Typed):
    """A wide box with no slider."""

    example: str
    default: str = ""

    @property
    def default_text(self) -> str:
        return self.default

    def control(self) -> html.Div:
        return controls.list_control(self.key, self.label, "", self.example, _LONGEST_TEXT)

    def inputs(self) -> list[Input]:
        return controls.number_inputs(self.key, slider=False)

    @abstractmethod
    def read(self, text: str) -> Any: ...


class _References(_Text):
    def read(self, text: str) -> dict[Any, float] | None:
        with suppress(InvalidInputError):
            found = read_references(text)
            if all(1e-100 < price < 1e100 for price in found.values()):
                return found or None
        raise self._refusal(text, "Give a price, and then any changes, as in 10 2024-03-06=9.50.")


class ClauseTerms(NamedTuple):
    """One clause of a bond. Its `barrier` is a share of the conversion price."""

    window: Window
    barrier: float


class _Clause(_Text):
    def read(self, text: str) -> ClauseTerms | None:
        if is_empty(text):
            return None
        window, _, barrier = text.rpartition(" at ")
        with suppress(InvalidInputError):
            if share := parse_field("call_barrier", from_box("call_barrier", barrier)):
                return ClauseTerms(Window.read(parse_field("call_window", window)), share)
        raise self._refusal(text, f"Write it as {self.example}, or leave it empty for none.")


class _Needed(Number):
    """The closes needed. It also takes a clause such as "15 of 30", and sets the other controls."""

    def spelled_out(self, text: str) -> dict[str, str]:
        if text.strip().isdigit() or is_empty(text):
            return {}
        try:
            closes, of = Window.read(parse_field("call_window", text))
        except InvalidInputError:
            return {}
        rolling = {"clause": "rolling", "among": str(of)} if closes < of else {}
        return {self.key: str(closes), **rolling}


class _Day(_Typed):
    def read(self, text: str) -> np.datetime64 | None:
        return np.datetime64(parse_date(self.key, text)) if text.strip() else None

    def control(self) -> html.Div:
        dated = {f"control-{self.key}": attributes(data_suffix="date")}
        return controls.fill(html.Div(super().control()), dated).children


class _Source(NoControl, Choice):
    pass


class _Closes(NoControl, _Typed):
    """The reader's own closes, as `packed` writes them. They come with each request."""

    linked: ClassVar[bool] = False

    def read(self, text: str) -> History | None:
        if not text:
            return None
        try:
            raw = zlib.decompressobj().decompress(
                base64.b64decode(text), MOST_CLOSES * _ROW.itemsize
            )
            rows = np.frombuffer(raw, _ROW)
            days = np.cumsum(rows["step"], dtype=np.int64).view("datetime64[D]")
            sound = (rows["step"][1:] > 0).all() and _DAYS[0] <= days[0] <= days[-1] < _DAYS[1]
        except (ValueError, IndexError, zlib.error):
            sound = False
        if not sound:
            raise InvalidInputError(self.key, "The closes cannot be read. Choose the file again.")
        closes, prices = np.atleast_1d(FIELDS["spot"].checked(rows["close"])), rows["conversion"]
        known = (prices > 1e-100) & (prices < 1e100)
        listed = np.where(known, prices, np.nan) if known.any() else None
        return History(days, closes, "Close", conversion_prices=listed)


def packed(history: History) -> str:
    rows = np.empty(len(history.days), _ROW)
    rows["step"], rows["close"] = np.diff(history.days.view(np.int64), prepend=0), history.closes
    rows["conversion"] = np.nan if history.conversion_prices is None else history.conversion_prices
    return base64.b64encode(zlib.compress(rows.tobytes())).decode()


def _percent(key: str, label: str, field: str, default: float | None = None) -> Number:
    low, high = (100 * end for end in (FIELDS[field].limit.low, FIELDS[field].limit.high))
    return Number(key, label, default=default, low=low, high=high, unit="% a year", slider=False)


SOURCE = _Source("sample", "Sample", {key: key for key in (*SAMPLES, OWN)})
CLOSES = _Closes("closes", "Closes")
CLAUSE = _Suggested(
    "clause",
    "What is counted",
    {"rolling": "m of n", "consecutive": "In a row", "cumulative": "In all", "average": "Average"},
)
SIDE = _Suggested("side", "Closes that count", {"up": "Above", "down": "Below"})
LEVEL = _Level("level", "Barrier")
CONVERSION = _References("conversion", "Conversion price", "10 2024-03-06=9.50")
TIES = Choice("ties", "A close on the barrier", {"count": "Counts", "out": "Does not"})
NEEDED = _Needed("needed", "Closes needed", default=None, low=1, high=2_520, whole=True)
AMONG = Number("among", "Out of the last", default=None, low=1, high=2_520, whole=True)
START = _Day("start", "Count from")
TODAY = _Day("today", "Today")
VOL = _percent("own_vol", "Volatility", "vol")
INTEREST = _percent("interest", "Interest rate", "rate", 3)
PAYOUT = _percent("payout", "Dividend or foreign rate", "dividend", 0)
AHEAD = Number("ahead", "Closes ahead", default=None, low=1, high=252, whole=True, slider=False)
MARKET = _Suggested(
    "market",
    "Trading calendar",
    {
        "weekdays": "Weekdays",
        "NYSE": "New York",
        "TARGET": "TARGET",
        "LSE": "London",
        "XETR": "Frankfurt",
        "SSE": "Shanghai",
        "XHKG": "Hong Kong",
        "XJPX": "Tokyo",
    },
    menu=True,
)
OF_THE_CLAUSE = (CLAUSE, SIDE, LEVEL, NEEDED, AMONG, START, TODAY, CONVERSION, TIES)
OF_THE_BOND = tuple(
    _Clause(f"{name}_terms", name.title(), terms, terms)
    for name, terms in (
        ("call", "15 of 30 at 130%"),
        ("put", "30 closes at 70%"),
        ("reset", "15 of 30 at 85%"),
    )
)
OF_THE_OUTLOOK = (VOL, INTEREST, PAYOUT, AHEAD, MARKET)
CHOICES: tuple[PageChoice[Any], ...] = (
    SOURCE,
    CLOSES,
    *OF_THE_CLAUSE,
    *OF_THE_BOND,
    *OF_THE_OUTLOOK,
)
