"""The market, and one file for each model of how its price moves."""

from pricing.contracts.fields import FIELDS
from pricing.contracts.trades import Trades
from pricing.models.base import Model
from pricing.models.black_scholes import BlackScholes
from pricing.numerics.arrays import Floats

MODELS: dict[str, type[Model]] = FIELDS["model"].choices
MODELS.update((model.name, model) for model in (BlackScholes,))


def european(trades: Trades) -> Floats:
    """Each trade's payoff at maturity, with no trigger, under its own model."""
    return MODELS[trades.model].european(trades)
