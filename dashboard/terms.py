"""What the numeric fields of the trade record are called on the page, and their lines of help."""

from dataclasses import dataclass, replace

from pricing import FIELDS, KINDS, TRIGGERS

LEVELS, DURATIONS, RATES = (
    tuple(name for name, field in FIELDS.items() if field.unit == unit)
    for unit in ("price", "years", "rate")
)
TWO_CLOCK_KINDS = {kind for kind in KINDS if TRIGGERS[kind].clocks[-1].side}
HIT_KINDS = {kind for kind in KINDS if TRIGGERS[kind].clocks[-1].counts == "touch"}


@dataclass(frozen=True)
class Term:
    """`anchor` is its entry in the Learn page's glossary."""

    title: str
    symbol: str
    help: str
    anchor: str

    @property
    def name(self) -> str:
        return f"{self.title} {self.symbol}".strip()


TERMS = {
    "spot": Term("Spot", "S", "The price of the underlying today.", "spot"),
    "strike": Term("Strike", "K", "The price at which the holder may deal.", "strike"),
    "barrier": Term("Barrier", "L", "The level beyond which the clock runs.", "barrier"),
    "barrier2": Term("Touch level", "L₂", "A further level, where a touch counts.", "touch-level"),
    "window": Term("Window", "D", "How long the clock must run: 10d, 2w, 1/12.", "window"),
    "window2": Term("Window above", "D₂", "How long a stay above must last.", "window"),
    "lookback": Term("Lookback", "", "How far back the fixings are counted.", "lookback"),
    "maturity": Term("Maturity", "T", "The years until the option expires.", "maturity"),
    "vol": Term("Volatility", "σ", "How widely the price swings.", "volatility"),
    "rate": Term("Interest rate", "r", "Risk-free, continuously compounded.", "rate"),
    "dividend": Term("Dividend yield", "q", "For a currency, the foreign rate.", "dividend"),
    "elapsed": Term("Elapsed", "", "Time that is already on the clock.", "elapsed"),
    "observations": Term("Fixings", "", "Evenly spaced checks, the last at maturity.", "fixings"),
}

_TWO_CLOCKS = {"window": ("Window below", "How long a stay below must last.")}
_TWO_BARRIERS = _TWO_CLOCKS | {
    "barrier": ("Lower barrier", "One clock runs below this level."),
    "barrier2": ("Upper barrier", "The other clock runs above this level."),
}


def term(name: str, kind: str) -> Term:
    """The field's term as a contract of this kind uses it."""
    two_clocks = _TWO_CLOCKS if kind in TWO_CLOCK_KINDS else {}
    reworded = _TWO_BARRIERS if kind == "double_barrier" else two_clocks
    if name not in reworded:
        return TERMS[name]
    title, help = reworded[name]
    return replace(TERMS[name], title=title, help=help)
