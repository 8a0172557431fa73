"""The trades that a calculation declares it handles. It refuses others, so no term is ignored."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from pricing.contracts.fields import FIELDS
from pricing.contracts.trades import Style, Trades
from pricing.errors import UnsupportedError

ONE_CLOCK = frozenset({"consecutive", "cumulative"})
CONTINUOUS_KINDS = ONE_CLOCK | {
    "two_sided_min",
    "two_sided_max",
    "double_barrier",
    "hit_min",
    "hit_max",
}
EVERY_KIND = CONTINUOUS_KINDS | {"rolling", "average"}
CLAUSES: Mapping[str, Container[str] | None] = {
    "payoff": ("vanilla", "digital", "cash", "share"),
    **dict.fromkeys(("paid_at", "rebate", "paid_from", "watch_from", "trigger_from", "recent")),
}
"""The terms that say what is paid and what is counted."""
_STYLES: dict[Style, str] = {
    "continuous": "a continuous clock",
    "fixings": "fixings",
    "american": "American exercise",
    "american_fixings": "American exercise and fixings",
}


@dataclass(frozen=True)
class Coverage:
    """The `kinds` of trigger covered in each style, and the optional `terms` that are read.

    `terms` lists fields that are not `core`. `{"payoff": {"vanilla", "cash"}}` accepts those words,
    and `{"rebate": None}` any value. A field that is not listed must be at its default.
    """

    kinds: Mapping[Style, frozenset[str]]
    terms: Mapping[str, Container[str] | None]

    def gap(self, trades: Trades) -> str | None:
        """Name, in a few words, a feature of the trades that is not covered, or return None."""
        if trades.kind not in self.kinds.get(trades.style, ()):
            return f"{trades.kind} with {_STYLES[trades.style]}"
        for name, word in trades.shared.items():
            if name in FIELDS and not FIELDS[name].core:
                taken = self.terms.get(name, (FIELDS[name].default,))
                if taken is not None and word not in taken:
                    return f"{name} = {word}" if FIELDS[name].choices else f"a trade with {name}"
        if _lacks_fixings(trades):
            return f"{trades.model} with a continuous clock"
        for name, values in trades.numbers.items():
            field = FIELDS.get(name)
            # A required field comes with a kind or a model, which has been accepted by now. The
            # only flag, `strictly`, bears on closes already seen, which no method reads itself.
            if field and not (field.core or field.required or field.is_flag or name in self.terms):
                default = field.number(field.default)
                if ((values != default) & (values == values)).any():
                    return f"a trade with {name}"
        return None

    def require(self, trades: Trades, work: str, remedy: str = "") -> None:
        if gap := self.gap(trades):
            raise UnsupportedError(
                f"{work} does not cover {gap}. {fixings_remedy(trades) or remedy}".strip()
            )


AMERICAN = Coverage(
    dict.fromkeys(("american", "american_fixings"), ONE_CLOCK | {"rolling"}),
    dict.fromkeys(("recent", "watch_from", "trigger_from")),
)
"""The most that any method prices with American exercise: a call or put under Black-Scholes."""


def fixings_remedy(trades: Trades) -> str:
    """Advise giving fixings if the model needs them and the trades have none, or return ''."""
    return "Give observations, such as 252 for a year of daily closes." * _lacks_fixings(trades)


def _lacks_fixings(trades: Trades) -> bool:
    return FIELDS["model"].choices[trades.model].needs_fixings and not trades.discrete
