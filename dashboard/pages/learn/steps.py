"""The lesson on time counted in whole steps: by a contract's fixings, and by a tree."""

from dashboard.components.words import money
from dashboard.figures import parts as fig
from dashboard.figures.parts import Figure
from dashboard.figures.tung import TOP_TO_BOTTOM, scheme_line
from dashboard.page import View
from dashboard.pages.learn.lesson import Chart, Guess, Lesson, days, slider, value_of, years
from dashboard.state.contract import Contract, example
from pricing import Tree, estimate_seconds, price
from pricing.book import DAYS_PER_YEAR

_WINDOW = 10
_STEPS = range(88, 191, 2)  # the barrier stays two layers away, so every tooth is the window's
_FIXINGS = {
    "Monthly": 12,
    "Weekly": 52,
    "Daily": DAYS_PER_YEAR,
    "Twice<br>a day": 2 * DAYS_PER_YEAR,
}

WINDOW = slider("steps_window", "Window", _WINDOW, 5, 20, "days")
GUESS = Guess.of(
    "steps",
    "Daily fixings make the plain knock-out dearer. And the Parisian one?",
    more="Dearer too",
    same="The same",
    less="Cheaper",
)


def _tree_prices(contract: Contract, trees: list[Tree]) -> list[float]:
    return [float(price(contract.option, contract.market, tree).value) for tree in trees]


def _sawtooth(view: View) -> Figure:
    contract, traces = example(window=years(view[WINDOW])), []
    exact = lowest = value_of(view, contract)
    for scheme in TOP_TO_BOTTOM:
        trees = [Tree(steps=steps, scheme=scheme) for steps in _STEPS]
        seconds = len(trees) * estimate_seconds(contract.option, contract.market, trees[-1])
        prices = view.run(seconds, _tree_prices, contract, trees)
        traces.append(scheme_line(_STEPS, prices, scheme))
        lowest = min(lowest, *prices)
    return fig.figure(
        traces,
        summary=f"Every {DAYS_PER_YEAR / view[WINDOW]:.0f} steps or so, the window of "
        f"{days(view[WINDOW])} rounds to one step more, and the tree's price jumps.",
        x=fig.axis("Steps in the year"),
        y=fig.axis("Option price (currency)", range=[lowest - 0.1, exact + (exact - lowest) / 5]),
        shapes=[fig.horizontal(exact, f"Exact {money(exact)}", fig.INK)],
    )


def _with_fixings(view: View, window: int, count: int | None) -> float:
    contract = example(window=years(window))
    return value_of(view, contract, **({"observations": count} if count else {}))


def _by_fixings(view: View) -> Figure:
    """Draw how fixings change the price. The Parisian call waits for the reader's prediction."""
    calls = [("Plain barrier", "the plain barrier call", 0, fig.PLAIN)]
    if view[GUESS]:
        calls.append(("Parisian", "the Parisian call", view[WINDOW], fig.OPTION))
    counts, traces, findings = list(_FIXINGS.values()), [], []
    for name, call, window, colour in calls:
        continuous = _with_fixings(view, window, None)
        gaps = {count: _with_fixings(view, window, count) - continuous for count in counts}
        traces.append(fig.line(counts, list(gaps.values()), name, colour, mode="lines+markers"))
        daily = gaps[DAYS_PER_YEAR]
        findings.append(f"{call} {money(abs(daily))} {'dearer' if daily > 0 else 'cheaper'}")
    return fig.figure(
        traces,
        summary=f"Against a continuous clock, daily fixings make {', and '.join(findings)}.",
        x=fig.axis("Fixings", log=True, tickvals=counts, ticktext=list(_FIXINGS)),
        y=fig.axis("Change in price (currency)", range=[-2, 3.2]),
        shapes=[fig.horizontal(0, "", fig.INK)],
        showlegend=True,
    )


def _answer(view: View) -> list[str]:
    (plain_daily, plain), (daily, continuous) = (
        [money(_with_fixings(view, window, count)) for count in (DAYS_PER_YEAR, None)]
        for window in (0, _WINDOW)
    )
    return [
        f"With a window of {days(_WINDOW)} it falls from {continuous} to {daily}. A rally between "
        "two closes no longer resets the clock, so a stay is easier to complete. The plain barrier "
        f"call goes the other way, from {plain} to {plain_daily}, because touches are missed.",
        "A tree makes the same kind of change without being asked. Rounding the window gives the "
        "teeth, and Tung's adjustment for the part of a step wears them down. All three lines lie "
        "low because a node on the barrier counts as beyond it.",
    ]


LESSON = Lesson(
    name="steps",
    topic="Steps and fixings",
    title="What if time comes in steps?",
    scene="A real contract does not watch the price all the time. It looks only at fixings, such "
    "as each day's close. A tree counts in steps too: it must round the window, so its price "
    "zigzags as steps are added.",
    charts=[
        Chart("fixings", "What fixings change", _by_fixings),
        Chart("steps", "A tree's sawtooth", _sawtooth, slow=True),
    ],
    sliders=[WINDOW],
    guess=GUESS,
    right="less",
    answer=_answer,
    further=("Watch every method converge", "/convergence", example()),
)
