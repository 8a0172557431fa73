"""The time axis that the page's figures share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.figures import parts as fig
from pricing import Floats
from pricing.book import DAYS_PER_YEAR
from pricing.words import duration


@dataclass(frozen=True)
class Timeline:
    """A time axis up to `horizon`: in years, or in windows if there is no `maturity`."""

    horizon: float
    maturity: float | None = None

    @property
    def unit(self) -> str:
        return "window" if self.maturity is None else "year"

    @property
    def deadline(self) -> float:
        """The time at which chances are quoted."""
        return self.horizon if self.maturity is None else min(self.maturity, self.horizon)

    @property
    def by_deadline(self) -> str:
        return (
            "by maturity" if self.deadline == self.maturity else f"within {self.said(self.horizon)}"
        )

    def at_deadline(self, times: Floats, values: Floats) -> float:
        return float(np.interp(self.deadline, times, values))

    def said(self, time: float) -> str:
        if self.maturity is not None:
            return duration(time)
        return "1 window" if time == 1 else f"{time:.3g} windows"

    def roughly(self, time: float) -> str:
        """A time that was read off a grid, to the two digits that it deserves."""
        scale = DAYS_PER_YEAR if self.maturity is not None and time < 0.25 else 1
        return self.said(float(f"{time * scale:.2g}") / scale) if time else "today"

    def when(self, time: float) -> str:
        return f"at exactly {self.said(time)}" if time else "today"

    def figure(
        self, traces: list[fig.Part], summary: str, y: fig.Part, **layout: Any
    ) -> fig.Figure:
        margin = 0.01 * self.horizon
        x = fig.axis(f"Time ({self.unit}s)", range=[-margin, self.horizon + margin])
        shown = self.maturity is not None and 0 < self.maturity < self.horizon
        shapes = [fig.vertical(self.deadline, "Maturity", fig.MUTED, "left")] if shown else []
        revision = f"{self.unit}{self.horizon}"
        return fig.figure(
            traces, summary=summary, x=x, y=y, revision=revision, shapes=shapes, **layout
        )
