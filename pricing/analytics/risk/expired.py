"""The Greeks at maturity, where the price is the payoff and differences would mislead."""

from collections.abc import Collection

import numpy as np

from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.engine import edge_cases
from pricing.models import MODELS, european
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats, Mask

_HAIR = 1e-12
_MOMENT = 1e-6  # years


def expired_greeks(t: Trades, names: Collection[str]) -> dict[str, tuple[Floats, Floats]]:
    """The payoff's own derivatives and their errors. One is NaN at a kink or a jump."""
    shares, _, side, threshold = PAYOFFS[t.payoff].legs(t)
    alive, paid = _alive(t), t.payoff_at(t.spot)

    def jumps(name: str) -> Mask:
        moved = (t.changed(**{name: getattr(t, name) * (1 + h)}) for h in (-_HAIR, _HAIR))
        return np.any([_alive(each) != alive for each in moved], axis=0)

    pays = alive & (side * (t.spot - threshold) > 0)
    kinked = (alive & (t.spot == threshold)) | (jumps("spot") & (paid > 0))
    delta = np.where(kinked, np.nan, shares * pays)
    on_value, on_first, on_second = BlackScholes.theta_weights(t)
    theta = on_value * paid * alive + (on_first + on_second) * delta * t.spot
    errors = {}
    if t.model != BlackScholes.name:
        soon, sooner = (
            european(t.changed(maturity=t.maturity + n * _MOMENT)) - paid for n in (2, 1)
        )
        theta = np.where(kinked, np.nan, alive * (soon - 4 * sooner) / (2 * _MOMENT))
        errors["theta"] = (
            np.abs(soon - 2 * sooner) + MODELS[t.model].accuracy * t.received()
        ) / _MOMENT
    found = {
        "delta": delta,
        "gamma": 0 * delta,
        "theta": np.minimum(theta, 0.0) if t.american else theta,
    }
    found |= {
        name: np.where(jumps(name) & (paid > 0), np.nan, 0.0) for name in ("window", "barrier")
    }
    values = {name: found.get(name, np.zeros(len(t))) + 0.0 for name in names}
    return {
        name: (value, 0 * np.abs(value) + errors.get(name, 0.0)) for name, value in values.items()
    }


def _alive(t: Trades) -> Mask:
    triggered = np.zeros(len(t), dtype=bool)
    for part in edge_cases.split(t):
        triggered[part.rows] = part.case is edge_cases.Case.TRIGGERED
    return triggered == (t.knock > 0)
