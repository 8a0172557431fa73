"""One continuous clock on a chain with generator G, after Zhang and Li (2023).

B is the nodes beyond the barrier and A the rest. What a trigger gives with t left is
w(t) = (early + later·e^(Gt)) × payoff. The axes of an array of values are the maturity, the order
of the derivative in the maturity, and the node.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import expm, lu_factor, lu_solve

from pricing.kernels.elements.chain import ElementChain
from pricing.numerics.arrays import Complexes, Floats
from pricing.numerics.bromwich import inverse

_FEW_WINDOWS, _DELAYS = 8, 3
_INSTANT = 1e-12  # A time below this fraction of the maturity counts as zero.

_factored = partial(lu_factor, check_finite=False)
_solved = partial(lu_solve, check_finite=False)


class ClockOnChain:
    """Values `early` units of the payoff at the trigger, and `later` at maturity after one.

    With `slopes` the first derivative in the maturity is found too, and `later` must then be 0.
    """

    def __init__(
        self, chain: ElementChain, early: float, later: float, slopes: bool = False
    ) -> None:
        self.chain, self.early, self.later = chain, early, later
        self.orders = np.arange(1 + slopes)
        self.generator, self.payoff = chain.generator, chain.paid.sum(axis=0)
        self.identity = np.eye(len(self.payoff))
        self.share = chain.above[0] if chain.trade.direction > 0 else 1 - chain.above[0]
        """The fraction of each node that is beyond the barrier. The barrier's node is split."""
        paid_beyond = chain.paid[int(chain.trade.direction > 0)]
        self.at_trigger = early * paid_beyond / np.fmax(self.share, 1e-9)

    def values(self, maturities: Floats) -> Floats:
        """The values at every node: a row for each maturity, and then any rows of slopes."""
        t = self.chain.trade
        rule = self._consecutive if t.counts == "consecutive" else self._cumulative
        values = (rule if t.window else self._touch)(maturities - t.watch_from)
        values = np.concatenate(values.swapaxes(0, 1))
        return values @ self.chain.over(t.watch_from).T if t.watch_from else values

    def _touch(self, lives: Floats) -> Floats:
        """Value a window of zero, which is a plain barrier, with each of `lives` to run."""
        beyond = self.share > 0
        on_barrier = beyond & (self.share < 1)
        self.at_trigger[on_barrier] = self.early * self.chain.payoff_at(self.chain.levels[0])

        def transform(q: complex) -> Complexes:
            system = np.where(beyond[:, None], self.identity, q * self.identity - self.generator)
            return _solved(_factored(system), beyond * self._given(q))

        return np.where(beyond, self._paid(lives), self._inverse(transform, lives))

    def _consecutive(self, lives: Floats) -> Floats:
        """Value a consecutive clock with a window of D.

        With P = e^(G_BB·D), let z solve (q - G) z = e^(-qD) G_AB P (w - z)_B in the transform.

        The value is z on A. With d left on the clock it is z + e^(G_BB·d) (w - z)(T - d) on B.
        z has a kink at each multiple of D, so early on its first terms are inverted one by one.
        """
        t, beyond = self.chain.trade, self.share == 1
        inner, window = self.generator[np.ix_(beyond, beyond)], t.window
        lasting, coupling = expm(inner * window), np.zeros(self.generator.shape)
        coupling[np.ix_(~beyond, beyond)] = self.generator[np.ix_(~beyond, beyond)] @ lasting

        def transform(q: complex, delays: int) -> Complexes:
            system = q * self.identity - self.generator
            free = _factored(system) if self.later or delays > 1 else None
            terms = [-self._given(q, free)]
            for _ in range(delays - 1):
                terms.append(-_solved(free, coupling @ terms[-1]))
            whole = _factored(system + np.exp(-q * window) * coupling)
            return np.array([*terms[1:], -_solved(whole, coupling @ terms[-1])])

        times = np.concatenate([lives, lives - t.remaining])
        z, soon = self._zeros(times), times < _FEW_WINDOWS * window
        for rows, delays in ((soon, _DELAYS), (~soon, 1)):
            if rows.any():
                shifted = times[rows] - window * np.arange(1, delays + 1)[:, None]
                found = self._inverse(partial(transform, delays=delays), shifted.ravel())
                if found.ndim > z.ndim:  # Otherwise no delayed term has started yet.
                    z[rows] = np.einsum("ktokn->ton", found.reshape(delays, -1, *found.shape[1:]))
        values, then = np.split(z, 2)
        lasting = lasting if t.remaining == window else expm(inner * t.remaining)
        values[..., beyond] += (self._paid(lives - t.remaining) - then)[..., beyond] @ lasting.T
        return values

    def _cumulative(self, lives: Floats) -> Floats:
        """Value a cumulative clock, which fills if the path spends D on B before T - D on A.

        After a transform in the time on A, those nodes drop out and leave an equation in the
        clock's time.
        """
        window, beyond = self.chain.trade.window, self.share > 0
        share, spare = self.share[beyond, None], lives - window
        (bb, ba), (ab, aa) = (
            [self.generator[np.ix_(rows, columns)] for columns in (beyond, ~beyond)]
            for rows in (beyond, ~beyond)
        )

        def transform(q: complex) -> Complexes:
            entry = _solved(_factored(q * np.eye(len(aa)) - aa), ab)
            clocked = (bb + ba @ entry - q * np.diagflat(1 - share)) / share
            values = np.empty(len(beyond), dtype=complex)
            values[beyond] = expm(clocked * window) @ self._given(q)[beyond]
            values[~beyond] = entry @ values[beyond]
            return values

        values = self._inverse(transform, spare)
        if (just := np.abs(spare) <= _INSTANT * self.chain.trade.maturity).any():
            inside = self.share == 1
            lasting = expm(self.generator[np.ix_(inside, inside)] * window)
            paid = self._paid(np.zeros(1))[..., inside]
            values[np.ix_(just, self.orders, inside)] = paid @ lasting.T
        return values

    def _given(self, q: complex, free: tuple | None = None) -> Complexes:
        """The Laplace transform of w. `free` is the LU factorisation of q - G, if known."""
        given = self.at_trigger / q
        if self.later:
            free = free or _factored(q * self.identity - self.generator)
            given = given + self.later * _solved(free, self.payoff)
        return given

    def _paid(self, lives: Floats) -> Floats:
        """What a trigger gives, w, with each of `lives` left. It is 0 for a negative life."""
        values = self._zeros(lives)
        for row in np.flatnonzero(lives >= -_INSTANT * self.chain.trade.maturity):
            values[row, 0] = self.at_trigger
            if self.later:
                values[row, 0] += self.later * self.chain.over(max(lives[row], 0.0)) @ self.payoff
        return values

    def _inverse(self, transform: Callable[[complex], Complexes], times: Floats) -> Floats:
        chain = self.chain
        times = np.where(times > _INSTANT * chain.trade.maturity, times, 0.0)
        if not times.any():
            return self._zeros(times)
        growth, extra = max(-chain.numeraire.rate, 0.0), 2 * chain.mesh.degree - 14
        return inverse(
            lambda q: np.multiply.outer(q**self.orders, transform(q)), times, growth, extra
        )

    def _zeros(self, times: Floats) -> Floats:
        return np.zeros((len(times), len(self.orders), len(self.payoff)))
