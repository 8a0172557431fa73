"""Methods that work backwards over nodes, for which one sweep prices a contract at many spots."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from pricing.contracts.trades import Trades
from pricing.errors import PricingError, UnsupportedError
from pricing.kernels.sweep.automaton import has_too_many_patterns
from pricing.methods.base import Estimates, Method, Sweep, sampled_total
from pricing.numerics.arrays import Integers, Mask, log_ratio
from pricing.numerics.grouping import equal_rows
from pricing.numerics.interruption import checkpoint

# The spots of one sweep may span this many standard deviations of the final log price.
_WIDEST = 8.0


class SweepMethod(Method):
    """A method that groups trades by all but the spot, and prices each group in one sweep.

    It refuses a sweep that would take more than `most_seconds`, with `remedy` as its advice.
    """

    shares_spots = True

    @property
    @abstractmethod
    def remedy(self) -> str: ...

    @property
    @abstractmethod
    def most_seconds(self) -> float: ...

    @abstractmethod
    def sweep(self, trades: Trades) -> Sweep:
        """Plan one sweep for trades that differ only in the `varying` fields.

        Any clock that is running has the `elapsed` of the first trade.
        """

    def varying(self, trades: Trades) -> tuple[str, ...]:
        """The fields in which the trades of one sweep may differ."""
        return "spot", "elapsed"

    def shares_nodes(self, trades: Trades) -> bool:
        """Whether trades that differ only in the `varying` fields can be swept together."""
        return True

    def evaluate(self, trades: Trades) -> Estimates:
        value, error = np.full((2, len(trades)), np.nan)
        problems: dict[int, PricingError] = {}
        for rows in self._groups(trades):
            checkpoint()
            try:
                value[rows], error[rows] = self._affordable(trades.take(rows)).run()
            except PricingError as problem:
                problems.update(dict.fromkeys(rows.tolist(), problem))
        return Estimates(value, error, problems=problems)

    def cost(self, trades: Trades) -> float:
        groups = list(self._groups(trades))

        def seconds(group: int) -> float:
            try:
                return self._affordable(trades.take(groups[group])).seconds
            except UnsupportedError:
                return 0.0

        return sampled_total(seconds, len(groups))

    def _affordable(self, trades: Trades) -> Sweep:
        sweep = self.sweep(trades)
        if sweep.seconds > self.most_seconds:
            need = (
                f"take about {sweep.seconds:,.0f} s on this trade, "
                f"and stops at {self.most_seconds:.0f} s"
                if sweep.seconds < np.inf
                else "need too much memory for this trade"
            )
            raise UnsupportedError(f"{self.name} would {need}. {self.remedy}")
        return sweep

    def _groups(self, trades: Trades) -> Iterator[Integers]:
        t = trades
        # A continuous clock is at zero wherever the spot is not beyond, so such rows fit any sweep.
        idle = (t.clocks[0].depth <= 0) & (not t.discrete)
        varying = self.varying(t)
        others = [values for name, values in t.numbers.items() if name not in varying]
        # With two sides, the spot decides which clock has the `elapsed`.
        others.append(t.clocks[-1].elapsed * t.two_sided)
        band = np.round(log_ratio(t.spot, t.barrier) / (_WIDEST * t.vol * np.sqrt(t.maturity)))
        for rows in equal_rows([band, *others]):
            if len(rows) == 1 or not self.shares_nodes(t.take(rows)):
                yield from rows[:, None]
                continue
            running = rows[~idle[rows]]
            groups = [running[each] for each in equal_rows([t.elapsed[running]])] or [running]
            yield np.append(groups[0], rows[idle[rows]])
            yield from groups[1:]


class AutomatonMethod(SweepMethod):
    """A method that, with fixings, sweeps a row of values for each state of an automaton."""

    condition = "a short lookback"

    def refusals(self, trades: Trades) -> Iterator[tuple[Mask, str]]:
        reason = f"{self.name} cannot follow all the patterns in so long a lookback. Use auto."
        yield has_too_many_patterns(trades), reason
