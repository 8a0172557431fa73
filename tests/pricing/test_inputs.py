import dataclasses
import pickle

import numpy as np
import pytest

from pricing import (
    Consecutive,
    DoubleBarrier,
    HitMin,
    InvalidInputError,
    Market,
    Rolling,
    price,
    with_terms,
)
from tests.contracts import contract


@pytest.mark.parametrize(
    ("field", "given", "says"),
    [
        ("vol", 20, "vol is 20, which means 2000%. Write 0.2 or 20%."),
        ("vol", 0, "from 0.01 to 3"),
        ("rate", 5.0, "Write 0.05 or 5%"),
        ("dividend", float("nan"), "not a number"),
        ("spot", -1, "positive"),
        ("spot", float("inf"), "finite"),
        ("spot", 10**400, "not a number"),
        ("strike", "100", "not a number"),
        ("strike", None, "missing"),
        ("maturity", None, "not a number"),
        ("strike", True, "not a number"),
        ("barrier", [90, -3], "barrier is -3"),
        ("window", -0.1, "0 or more"),
        ("maturity", 51, "0 to 50"),
        ("observations", 2.5, "whole number"),
        ("observations", 20_001, "20,000"),
        ("right", "straddle", "Choose call or put"),
        ("direction", 1, "Choose down or up"),
    ],
)
def test_a_bad_value_names_its_field_and_the_remedy(field, given, says):
    with pytest.raises(InvalidInputError) as caught:
        with_terms(*contract(), **{field: given})
    assert caught.value.field == field
    assert says in str(caught.value)
    assert pickle.loads(pickle.dumps(caught.value)).field == field


def test_a_second_level_on_the_wrong_side():
    with pytest.raises(InvalidInputError, match="barrier2 is 80, below the barrier at 90"):
        DoubleBarrier(barrier=90, barrier2=[100, 80], window=0.1)
    with pytest.raises(InvalidInputError, match="at or below"):
        HitMin(direction="down", barrier=90, barrier2=95, window=0.1)


def test_a_rolling_clause_needs_fixings():
    clause = Rolling(direction="up", barrier=130, window=0.06, lookback=0.12)
    with pytest.raises(InvalidInputError, match="observations"):
        dataclasses.replace(contract()[0], trigger=clause)


def test_arrays_that_do_not_broadcast_are_named():
    with pytest.raises(InvalidInputError, match="vol has shape"):
        Market(spot=[1, 2], rate=0, vol=[0.1, 0.2, 0.3])
    with pytest.raises(InvalidInputError, match="spot has shape"):
        price(*with_terms(*contract(), strike=[1, 2], spot=[1, 2, 3]))


def test_inputs_are_frozen_copies():
    levels = np.array([90.0, 95.0])
    trigger = Consecutive(direction="down", barrier=levels, window=0.1)
    levels[0] = -1
    assert trigger.barrier[0] == 90
    with pytest.raises(ValueError, match="read-only"):
        trigger.barrier[0] = -1
    with pytest.raises(dataclasses.FrozenInstanceError):
        trigger.window = 1


def test_swapped_arguments_and_unknown_names():
    option, market = contract()
    with pytest.raises(InvalidInputError, match="Give Option"):
        price(market, option)
    with pytest.raises(InvalidInputError, match="Choose auto, laplace"):
        price(option, market, "fourier")
    with pytest.raises(InvalidInputError, match="lookback"):
        with_terms(option, market, lookback=1)
