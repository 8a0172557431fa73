"""The values and deltas that a hedge of a contract with fixings needs, from one sweep."""

import numpy as np

from pricing.contracts.payments import payments
from pricing.contracts.trades import Trade, Trades
from pricing.engine.edge_cases import Case, split
from pricing.kernels.simulation.monitoring import prices_at
from pricing.kernels.sweep.accuracy import ACCURACIES, USUAL, chain_seconds
from pricing.kernels.sweep.along_paths import PathValues
from pricing.kernels.sweep.automaton import fits_an_automaton, simplest_counters
from pricing.kernels.sweep.automaton_states import rows_stepped
from pricing.kernels.sweep.backward import sweep
from pricing.kernels.sweep.chain_states import states_of
from pricing.kernels.sweep.events import Pay
from pricing.kernels.sweep.gaussian import GaussianStepper
from pricing.models import european
from pricing.numerics.arrays import Floats
from pricing.numerics.work import seconds_for

_ACCURACY = ACCURACIES[USUAL - 1]
_ORDER, _DEVIATIONS = 20, 7.0
_SHIFT = 1e-5  # The move in the log of the price from which delta is found.


def values_and_deltas(trade: Trade, log_prices: Floats) -> tuple[Floats, Floats]:
    """Return the value still to be paid, and delta, today and after each close but the last.

    `log_prices` holds the scaled log-prices, with a row for each path and a column for today and
    for each fixing.
    """
    (part,) = split(trade.batch())
    shifts = np.array([-_SHIFT, _SHIFT]) / trade.vol
    if part.case is Case.OPEN:
        lower, upper = _swept(part.trades[0], log_prices, shifts)
    else:
        lower, upper = (_settled(trade, part.case, log_prices + shift) for shift in shifts)
    deltas = (upper - lower) / (2 * _SHIFT * prices_at(trade, log_prices))
    return (lower + upper)[:, :-1] / 2, deltas[:, :-1]


def sweep_seconds(trade: Trade, paths: int) -> float:
    """Roughly the seconds of CPU that `values_and_deltas` needs."""
    (part,) = split(trade.batch())
    reading = trade.observations * seconds_for(hedge_step=1, hedge_reading=paths)
    if part.case is not Case.OPEN:
        return reading
    t, stepper = part.trades[0], GaussianStepper(part.trades, _ORDER, _DEVIATIONS)
    exact = fits_an_automaton(simplest_counters(t)[0])
    once = stepper.seconds(*rows_stepped(t)) if exact else chain_seconds(stepper, _ACCURACY)
    return len(payments(part.trades)) * (once + reading)


def _swept(trade: Trade, log_prices: Floats, shifts: Floats) -> Floats:
    total = np.zeros((len(shifts), *log_prices.shape))
    # The first spot is the one from which the log-prices are measured.
    spots = trade.batch(3).changed(spot=prices_at(trade, np.append(0.0, shifts)))
    for payment in payments(spots):
        stepper = GaussianStepper(payment.trades, _ORDER, _DEVIATIONS)
        states = states_of(stepper.trade, stepper, _ACCURACY)
        read = PathValues(stepper, states, log_prices, shifts)
        events = read, Pay(stepper.trade, payment.amounts, stepper)
        today, _ = sweep(stepper, states, events, every_close=True)
        read.values[..., 0] = (stepper.unit * today)[1:, None]
        total += read.values
    return total


def _settled(trade: Trade, case: Case, log_prices: Floats) -> Floats:
    """Value a trade that has triggered or never can, whose payments are European options."""
    times = np.broadcast_to(trade.time_of(np.arange(log_prices.shape[1])), log_prices.shape).ravel()
    then: Trades = trade.batch(log_prices.size).changed(
        spot=prices_at(trade, log_prices).ravel(), maturity=np.maximum(trade.maturity - times, 0.0)
    )
    waiting = times < trade.time_of(trade.payment_date[0] - 0.5) * (trade.paid_from >= trade.period)
    total = np.zeros(log_prices.size)
    for t, early, if_triggered, if_not in payments(then):
        total += (if_triggered if case is Case.TRIGGERED else if_not) * european(t)
        if case is Case.TRIGGERED and waiting.any():
            wait = np.maximum(trade.paid_from - times, 0.0)
            total += waiting * early * european(t.changed(maturity=wait))
    return total.reshape(log_prices.shape)
