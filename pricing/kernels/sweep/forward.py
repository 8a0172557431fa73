"""The law of the trigger: the sweep's steps, transposed, carry probability forward from today."""

import numpy as np

from pricing.kernels.sweep.automaton import TRIGGERED
from pricing.kernels.sweep.automaton_states import AutomatonStates
from pricing.kernels.sweep.stepper import Stepper
from pricing.numerics.arrays import Floats
from pricing.numerics.interruption import checkpoint


def trigger_chances(stepper: Stepper, states: AutomatonStates) -> tuple[Floats, Floats]:
    """Return the probability of a trigger by today and by each fixing, and the `states`' error.

    The stepper must be for a payment of 1 with no discounting. Its first spot is today's.
    """
    first = states.unwatched + 1
    masses = states.first_table(stepper.first_masses(first))
    arriving, error = np.zeros((2, states.fixings + 1))
    for fixing in range(first, states.fixings + 1):
        checkpoint()
        if fixing > first:
            masses = stepper.forward(masses, fixing)
        masses = states.count_forward(stepper, masses, fixing)
        # The first function of a hidden state is the constant, so its masses are probabilities.
        arriving[fixing] = np.atleast_2d(masses[TRIGGERED])[0].sum()
        error[fixing] = states.error_of_chance(masses)
        masses[TRIGGERED] = 0.0
    probabilities = np.cumsum(arriving)
    probabilities[: states.barred + 1] = error[: states.barred + 1] = 0.0
    return probabilities, error
