"""The lines of Tung's three trees, which look the same on every page."""

from numpy.typing import ArrayLike

from dashboard.figures import parts as fig
from pricing.analytics import ADJUSTED, ROUNDED_DOWN, ROUNDED_UP

_LOOKS = {
    ROUNDED_UP: ("Rounded up", fig.series(1), "solid", 1.5),
    ADJUSTED: ("Adjusted", fig.OPTION, "solid", 2.5),
    ROUNDED_DOWN: ("Rounded down", fig.series(2), "solid", 1.5),
}
TOP_TO_BOTTOM = tuple(_LOOKS)


def scheme_line(steps: ArrayLike, prices: ArrayLike, scheme: str) -> fig.Part:
    return fig.line(steps, prices, *_LOOKS[scheme])
