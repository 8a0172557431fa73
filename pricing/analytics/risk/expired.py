"""The Greeks at maturity, where the price is the payoff and differences would mislead."""

from collections.abc import Collection

import numpy as np

from pricing.contracts.payments import payments
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.engine.edge_cases import has_ended, is_triggered
from pricing.models import MODELS, european
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats, Mask

_NUDGE = 1e-12  # a relative move that shows whether a term is on the edge of a trigger
_MOMENT = 1e-6  # years


def expired_greeks(t: Trades, names: Collection[str]) -> dict[str, tuple[Floats, Floats]]:
    """Return the payoff's own derivatives and their errors. A Greek is NaN at a kink or a jump."""
    shares, _, side, threshold = PAYOFFS[t.payoff].legs(t)
    owed, triggered, paid = payments(t), is_triggered(t), t.payoff_at(t.spot)
    alive = np.where(triggered, owed[0].at_trigger + owed[0].if_triggered, owed[0].if_not) > 0
    gain = sum((early + late - if_not) * p.payoff_at(t.spot) for p, early, late, if_not in owed)

    def jumps(name: str) -> Mask:
        """Where the least move in that term makes or undoes a trigger that changes the value."""
        moved = (t.changed(**{name: getattr(t, name) * (1 + h)}) for h in (-_NUDGE, _NUDGE))
        return np.any([is_triggered(each) != triggered for each in moved], axis=0) & (gain != 0)

    kinked = (alive & (t.spot == threshold)) | jumps("spot")
    delta = np.where(kinked, np.nan, shares * (alive & (side * (t.spot - threshold) > 0)))
    errors = {}
    if t.is_lognormal:
        on_value, on_first, on_second = BlackScholes.theta_weights(t)
        theta = on_value * paid + (on_first + on_second) * delta * t.spot
    else:
        soon, sooner = (
            european(t.changed(maturity=t.maturity + n * _MOMENT)) - paid for n in (2, 1)
        )
        theta = (soon - 4 * sooner) / (2 * _MOMENT)
        rounding = MODELS[t.model].accuracy * t.received()
        errors["theta"] = (np.abs(soon - 2 * sooner) + rounding) / _MOMENT
    rebate_due = t.rebate * (t.knock > 0) * ~triggered
    theta = np.where(kinked, np.nan, (alive * theta + t.rate * rebate_due) * ~has_ended(t))
    found = {
        "delta": delta,
        "gamma": 0 * delta,
        "theta": np.minimum(theta, 0.0) if t.american else theta,
        **{name: np.where(jumps(name), np.nan, 0.0) for name in ("window", "barrier")},
    }
    values = {name: found.get(name, np.zeros(len(t))) + 0.0 for name in names}  # never -0.0
    return {
        name: (value, 0 * np.abs(value) + errors.get(name, 0.0)) for name, value in values.items()
    }
