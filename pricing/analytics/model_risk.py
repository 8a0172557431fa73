"""Markets that agree on a vanilla option but not on the model, and their implied volatilities."""

from dataclasses import replace

import numpy as np

from pricing.contracts.fields import FIELDS
from pricing.contracts.option import Option
from pricing.contracts.payoffs import PAYOFFS
from pricing.contracts.trades import Trades
from pricing.engine.inputs import single
from pricing.errors import UnsupportedError
from pricing.models import MODELS, european
from pricing.models.black_scholes import BlackScholes
from pricing.models.market import Market
from pricing.numerics.arrays import Floats, Integers

# A time value below this share of the spot says nothing of the volatility.
_LEAST_TIME_VALUE = 1e-9


def matching_strike(option: Option, market: Market) -> float:
    """Return the strike at which models are matched: the option's, or the spot if it has none."""
    t = single(option, market)
    return t.strike if PAYOFFS[t.payoff].has_strike else t.spot


def matched_markets(option: Option, market: Market) -> dict[str, Market | None]:
    """For each model by name, return a market that gives the same vanilla price as `market`.

    The vanilla has the option's maturity and its `matching_strike`. The given market is kept as it
    is. Each other model takes its typical parameters and the `vol` that gives that price, and its
    market is None if no `vol` does.

    Raises:
        InvalidInputError: The option or the market holds an array.
        UnsupportedError: The vanilla's price implies no volatility.
    """
    strike = np.array([matching_strike(option, market)])
    (vol,) = implied_vols(option, market, strike).tolist()
    if np.isnan(vol):
        raise UnsupportedError(
            "The vanilla option's price says nothing of the volatility here. "
            "Bring the strike nearer the spot, or lengthen the maturity."
        )
    target = european(_vanillas(option, market, strike))
    markets: dict[str, Market | None] = {}
    for name, model in MODELS.items():
        if name == market.model.name:
            markets[name] = market
        else:
            other = replace(market, model=model.typical(vol))
            (own,) = _vols_for(_vanillas(option, other, strike), target).tolist()
            markets[name] = None if np.isnan(own) else replace(other, vol=own)
    return markets


def implied_vols(option: Option, market: Market, strikes: Floats) -> Floats:
    """Return the Black-Scholes volatility, as an annual decimal, at each of `strikes`.

    Each is implied by a vanilla with the option's maturity, priced under the market's model. It is
    NaN where that price implies no volatility.
    """
    vanillas = _vanillas(option, market, strikes)
    return _vols_for(vanillas.changed(model=BlackScholes.name), european(vanillas))


def smile_strikes(option: Option, market: Market, count: int = 41) -> Floats:
    """Return `count` strikes over two standard deviations each side of the spot, for a smile.

    The range is at most a factor of about 2 each way, and is then widened to include the strike.
    """
    t, strike = single(option, market), matching_strike(option, market)
    ratio = np.exp(min(2 * t.vol * np.sqrt(t.maturity), 0.7))
    return np.geomspace(min(t.spot / ratio, strike), max(t.spot * ratio, strike), count)


def _vanillas(option: Option, market: Market, strikes: Floats) -> Trades:
    """Return the out-of-the-money vanilla at each strike, whose whole price is time value."""
    t = single(option, market)
    calls = strikes > t.spot * np.exp((t.rate - t.dividend) * t.maturity)
    return t.batch(len(strikes)).changed(payoff="vanilla", strike=strikes, right=2.0 * calls - 1)


def _vols_for(vanillas: Trades, prices: Floats) -> Floats:
    from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

    def excess(vols: Floats, rows: Integers) -> Floats:
        return european(vanillas.take(rows).changed(vol=vols)) - prices[rows]

    limit, rows = FIELDS["vol"].limit, np.arange(len(prices))
    found = find_root(excess, (limit.low, limit.high), args=(rows,), tolerances={"xrtol": 1e-11})
    return np.where(found.success & (prices > _LEAST_TIME_VALUE * vanillas.spot), found.x, np.nan)
