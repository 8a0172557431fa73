import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erf, ndtr

from pricing import InvalidInputError, recursion_terms, standard_law, standard_tail, tail_rate
from pricing.kernels.brownian import volterra
from pricing.kernels.brownian.first_visit import ACCURACY, after_first_visit
from pricing.kernels.brownian.piecewise import PiecewisePolynomial, nodes
from pricing.kernels.brownian.standard import onset
from pricing.papers.reference import reference_rows

SIDES = pytest.mark.parametrize("two_sided", [True, False])
STARTS = pytest.mark.parametrize("start", [0.0, 1e-6, 0.4, -1.5])


@SIDES
def test_survival_matches_the_reference(two_sided):
    rows = reference_rows("survival")
    law = standard_law([float(row["t"]) for row in rows], two_sided=two_sided)
    expected = [float(row["two_sided" if two_sided else "one_sided"]) for row in rows]
    assert law.survival == pytest.approx(expected, abs=1e-9)
    assert law.atoms == ()


def test_the_first_three_terms_have_their_closed_forms():
    t = np.linspace(2.01, 7, 40)
    root = np.sqrt(t - 2)
    third = 2 * root - 4 * np.arctan(root) + 4 * np.arctan(root / np.sqrt(t)) / np.sqrt(t)
    closed = [1 / (np.pi * np.sqrt(t)), (1 - 1 / np.sqrt(t)) / np.pi, third / np.pi**2]
    assert recursion_terms(t + 1, 3, two_sided=True) == pytest.approx(np.array(closed), abs=1e-13)


def test_the_first_term_from_a_distance_is_theorem_3_2():
    b, t = 0.7, np.linspace(0.05, 5, 30)
    cut = np.where(t > 1, 2 * ndtr(-b * np.sqrt(np.abs(t - 1) / t)), 1.0)
    expected = cut * np.exp(-b * b / (2 * t)) / (np.pi * np.sqrt(t))
    assert recursion_terms(t + 1, 1, two_sided=True, start=b)[0] == pytest.approx(expected, 1e-10)


@SIDES
@STARTS
def test_the_alternating_terms_add_to_the_density(two_sided, start):
    t = np.linspace(0, 8, 81)
    terms = recursion_terms(t, 7, two_sided=two_sided, start=start)
    density = standard_law(t, two_sided=two_sided, start=start).density
    assert (-1.0) ** np.arange(7) @ terms == pytest.approx(density, abs=1e-12)


@SIDES
@pytest.mark.parametrize("start", [0.0, 0.4, -1.5])
def test_the_density_is_what_the_survival_loses(two_sided, start):
    def law(t):
        return standard_law(t, two_sided=two_sided, start=start)

    lost = quad(lambda t: law(t).density, 2.5, 14, points=[3, 4, 5], epsabs=1e-10)[0]
    assert law(2.5).survival - law(14).survival == pytest.approx(lost, abs=1e-9)


@pytest.mark.parametrize(("two_sided", "start"), [(True, 0.8), (True, -0.8), (False, 0.8)])
def test_a_start_beyond_has_an_atom_at_one(two_sided, start):
    law = standard_law([0, 1 - 1e-9, 1], two_sided=two_sided, start=start)
    mass = erf(0.8 / np.sqrt(2))
    assert law.atoms == ((1.0, pytest.approx(mass)),)
    assert law.survival == pytest.approx([1, 1, 1 - mass])


def test_a_start_on_the_free_side_has_no_atom():
    assert standard_law(1.0, two_sided=False, start=-0.8).atoms == ()


def test_the_tail_rate_solves_its_equation():
    rate = tail_rate()
    integral = 2 * quad(lambda u: np.exp(rate * u * u), 0, 1)[0]
    assert rate * integral == pytest.approx(np.exp(rate), rel=1e-14)
    assert rate == pytest.approx(0.854032656598197, abs=1e-14)


@STARTS
@pytest.mark.parametrize(("two_sided", "time", "gap"), [(True, 10, 1e-7), (False, 1e4, 5e-4)])
def test_the_law_reaches_its_tail(two_sided, time, gap, start):
    law = standard_law(time, two_sided=two_sided, start=start)
    tail = standard_tail(time, two_sided=two_sided, start=start)
    assert law.survival / tail.survival == pytest.approx(1, abs=gap)
    assert law.density / tail.density == pytest.approx(1, abs=gap)


def test_the_solver_converges_geometrically():
    def error(order):
        c, times = volterra.strength(True), np.linspace(2.05, 6, 50)
        chance = PiecewisePolynomial.through(volterra.solve(2 * c * np.sqrt(nodes(6, order)), c))(
            times
        )
        return np.abs(1 - chance - standard_law(times + 1, two_sided=True).survival).max()

    assert error(6) > 30 * error(10) > 900 * error(14)


def test_the_average_over_the_first_visit_has_its_stated_accuracy():
    curve, times = onset(False, 100).curve, np.geomspace(0.01, 100, 60)
    for distance in np.geomspace(1e-9, 3, 12):
        for limit in (np.inf, 1.0, 0.01):
            usual = after_first_visit(curve, times, distance, limit).value
            finer = after_first_visit(curve, times, distance, limit, order=40).value
            assert usual == pytest.approx(finer, rel=ACCURACY, abs=0)


def test_results_keep_the_shape_of_the_times():
    assert standard_law(np.ones((2, 3)), two_sided=True, start=1).survival.shape == (2, 3)
    assert standard_law([], two_sided=False, start=1).density.shape == (0,)


@pytest.mark.parametrize(
    ("field", "times", "start"),
    [("times", t, 0) for t in (-1, np.nan, 1e9, "soon")] + [("start", 1, s) for s in (np.nan, "a")],
)
def test_bad_input_names_its_field(field, times, start):
    with pytest.raises(InvalidInputError) as raised:
        standard_law(times, two_sided=True, start=start)
    assert raised.value.field == field
