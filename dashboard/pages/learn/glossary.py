"""The glossary. The controls' help links to these anchors, and so may a teacher's notes."""

from dash import html

from dashboard.components import card
from dashboard.components.panel import glossary_anchor
from dashboard.state.contract import panel_fields
from pricing import FIELDS

ENTRIES = {
    "american": (
        "American, European",
        "An American option may be exercised at any time, and a European one only at maturity.",
    ),
    "average": (
        "Average",
        "A trigger that compares the mean of the latest closes with the barrier. The window says "
        "how many closes.",
    ),
    "barrier": ("Barrier, L", "The level beyond which the clock runs: below it or above it."),
    "call": (
        "Call, put",
        "The right, but not the duty, to buy (a call) or to sell (a put) at the strike.",
    ),
    "clock": (
        "Clock",
        "The time counted beyond the barrier. A consecutive (Parisian) clock returns to zero when "
        "the price comes back. A cumulative (Parasian) one keeps what it has.",
    ),
    "dividend": (
        "Dividend yield, q",
        "What the underlying pays its holder each year, as a share of its price. For a currency, "
        "it is the foreign interest rate.",
    ),
    "elapsed": ("Elapsed", "The time that is already on the clock today."),
    "fixings": (
        "Fixings",
        "The moments at which the price is checked, such as daily closes. With none, it is watched "
        "all the time: a continuous clock.",
    ),
    "greeks": (
        "Greeks",
        "How the option's price changes with the spot (delta), the volatility (vega), time (theta) "
        "and the rate (rho). Gamma is how delta changes with the spot.",
    ),
    "rate": (
        "Interest rate, r",
        "The yearly return on money lent with no risk, continuously compounded.",
    ),
    "knock": (
        "Knock in, knock out",
        "The trigger brings a knock-in option to life, and cancels a knock-out. A European pair "
        "of them adds up to the vanilla.",
    ),
    "lookback": (
        "Lookback",
        "In a clause such as “15 of the last 30 days”, the 30 days. The 15 are the window.",
    ),
    "maturity": ("Maturity, T", "The time until the option expires, in years."),
    "model": (
        "Model, model risk",
        "The rule by which the price is assumed to move. Two models that agree on a vanilla can "
        "still disagree on a Parisian option, and that doubt is the model risk.",
    ),
    "payoff": (
        "Payoff",
        "A call or a put; 1 if that is in the money (a digital); 1 in cash; or one share. It is "
        "paid at maturity, or at the trigger on the price then.",
    ),
    "rebate": (
        "Rebate",
        "Cash that a knock-out pays at the trigger, or a knock-in at maturity if no trigger came.",
    ),
    "recent": (
        "Recent closes",
        "The latest closes, oldest first and today's last. The clock is read from them.",
    ),
    "watch_from": (
        "Watched from",
        "The time before anything counts, as before a Chinese bond's conversion period.",
    ),
    "trigger_from": (
        "Trigger from",
        "A time in which closes count but nothing can trigger, as in a US bond's no-call period. "
        "The trigger comes at the first later close at which the window is full.",
    ),
    "paid_from": (
        "Paid from",
        "What is due at the trigger waits until this time, and is paid on the price then. It is "
        "an award's minimum service.",
    ),
    "strictly": (
        "Strictly",
        "Whether a close exactly on the level is left out, as in “below 70%”. It matters only for "
        "closes that are already known.",
    ),
    "plain-barrier": (
        "Plain barrier",
        "An option that is triggered by one touch of the barrier: a window of zero.",
    ),
    "risk-neutral": (
        "Risk-neutral",
        "The chances used for pricing, under which the underlying grows at r − q. "
        "They are not a forecast.",
    ),
    "spot": (
        "Spot, S",
        "Today's price of the underlying: the share, index or currency that the option is on.",
    ),
    "stay": (
        "Stay, excursion",
        "One unbroken visit beyond the barrier, from crossing it to coming back.",
    ),
    "strike": ("Strike, K", "The price at which the option's holder may buy or sell."),
    "touch-level": (
        "Touch level, L₂",
        "A level further out than the barrier, where one touch counts with no wait. In a double "
        "barrier, L₂ is the upper barrier, and has a clock of its own.",
    ),
    "trigger": (
        "Trigger, stopping time",
        "The event that knocks the option in or out, and the moment at which it happens.",
    ),
    "vanilla": ("Vanilla", "An ordinary call or put, with no barrier."),
    "volatility": (
        "Volatility, σ",
        "How widely the price swings: the standard deviation of its log return over a year.",
    ),
    "window": ("Window, D", "How long the clock must run to trigger the option."),
}


def entries() -> dict[str, tuple[str, str]]:
    """Return each term and its meaning by anchor.

    A panel field with no entry gets its help text.
    """
    declared = {
        glossary_anchor(name): (_term(name, field.title), field.help)
        for name, field in panel_fields().items()
        if not field.choices
    }
    return dict(sorted((declared | ENTRIES).items(), key=lambda entry: entry[1]))


def _term(name: str, title: str) -> str:
    """Return a field's glossary term. A model's parameter is prefixed with the model's title."""
    models = [model.title for model in FIELDS["model"].choices.values() if name in model.usual]
    return f"{', '.join(models)}: {title.lower()}" if models else title


def layout() -> html.Section:
    listed = [
        html.Div([html.Dt(term), html.Dd(meaning)], id=anchor)
        for anchor, (term, meaning) in entries().items()
    ]
    return card("Glossary", html.Dl(listed), id="glossary")
