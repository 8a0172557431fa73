"""The History page's controls. One that is empty stands for a value that suits the history."""

import base64
import zlib
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from dash import Input, html

from dashboard.choices import Choice, Number, PageChoice
from dashboard.components import attributes, controls
from dashboard.components.controls import PropsById
from dashboard.pages.history.samples import SAMPLES
from pricing import FIELDS, InvalidInputError
from pricing.book import History, parse_date, parse_field

OWN = "own"
MOST_CLOSES = 20_000
_ROW = np.dtype([("step", "<i4"), ("close", "<f8")])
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
    def read(self, text: str) -> float | None:
        try:
            level = parse_field("barrier", text)
        except InvalidInputError:
            level = 0.0
        if level is not None and not 1e-100 < level < 1e100:
            raise self._refusal(text, "Give a positive price.")
        return None if level is None else float(level)


class _Day(_Typed):
    def read(self, text: str) -> np.datetime64 | None:
        return np.datetime64(parse_date(self.key, text)) if text.strip() else None

    def control(self) -> html.Div:
        dated = {f"control-{self.key}": attributes(data_suffix="date")}
        return controls.fill(html.Div(super().control()), dated).children


class _NoControl:
    """Buttons or a script set it."""

    def inputs(self) -> list[Input]:
        return []

    def props(self, text: str, problem: str) -> PropsById:
        return {}


class _Source(_NoControl, Choice):
    pass


class _Closes(_NoControl, _Typed):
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
        return History(days, np.atleast_1d(FIELDS["spot"].checked(rows["close"])), "Close")


def packed(history: History) -> str:
    rows = np.empty(len(history.days), _ROW)
    rows["step"], rows["close"] = np.diff(history.days.view(np.int64), prepend=0), history.closes
    return base64.b64encode(zlib.compress(rows.tobytes())).decode()


def _closes(key: str, label: str, most: int = 2_520) -> Number:
    return Number(key, label, default=None, low=1, high=most, whole=True)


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
SIDE = _Suggested("side", "Closes that count", {"up": "At or above", "down": "At or below"})
LEVEL = _Level("level", "Barrier")
NEEDED = _closes("needed", "Closes needed")
AMONG = _closes("among", "Out of the last")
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
OF_THE_CLAUSE = (CLAUSE, SIDE, LEVEL, NEEDED, AMONG, START, TODAY)
OF_THE_OUTLOOK = (VOL, INTEREST, PAYOUT, AHEAD, MARKET)
CHOICES: tuple[PageChoice[Any], ...] = (SOURCE, CLOSES, *OF_THE_CLAUSE, *OF_THE_OUTLOOK)
