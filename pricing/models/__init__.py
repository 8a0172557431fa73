"""The market, and one file for each model of how its price moves."""

from pricing.contracts.fields import FIELDS
from pricing.contracts.trades import Trades
from pricing.models.base import Model
from pricing.models.black_scholes import BlackScholes
from pricing.models.cev import Cev
from pricing.models.heston import Heston
from pricing.models.kou import Kou
from pricing.models.merton import Merton
from pricing.numerics.arrays import Floats

MODELS: dict[str, type[Model]] = FIELDS["model"].choices
MODELS.update((model.name, model) for model in (BlackScholes, Merton, Kou, Cev, Heston))


class Family:
    """Contains the name of each model that derives from one of `bases`.

    A name is looked up at each test, so a model that registers later is included.
    """

    def __init__(self, *bases: type[Model]) -> None:
        self.bases = bases

    def __contains__(self, name: object) -> bool:
        return issubclass(MODELS[str(name)], self.bases)


def european(trades: Trades) -> Floats:
    """Today's value of each trade's payoff at maturity, with no trigger, under its own model."""
    return MODELS[trades.model].european(trades)
