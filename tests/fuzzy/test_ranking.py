"""The closed forms, against numerical integration of the cuts."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import fuzzytp
from fuzzytp import FuzzyNumber
from fuzzytp.fuzzy.ranking import round_half_away
from fuzzytp.fuzzy.shapes import POINT_COUNTS

REFERENCE_FUNCTIONS = {
    "linear": lambda x: max(1 - x, 0),
    "quadratic": lambda x: max(1 - x * x, 0),
    "exponential": lambda x: math.exp(-x),
    "gaussian": lambda x: math.exp(-x * x),
    "cauchy": lambda x: 1 / (1 + x * x),
}


def _numbers():
    rng = np.random.default_rng(0)

    def points(count):
        return np.sort(rng.uniform(-10, 30, count))

    yield from (FuzzyNumber.from_points(*points(count)) for count in POINT_COUNTS)
    yield FuzzyNumber.from_points(*points(6), levels=[0.8])
    yield FuzzyNumber.from_points(*points(16), levels=[0.3, 0.5, 0.8])
    yield FuzzyNumber.from_points(*points(7), membership=[0.2, 0.7, 1, 1, 0.4, 0.4, 0])
    yield FuzzyNumber.from_lr_hexagonal(5, 8, 1, 2, 3, 1)
    for side in REFERENCE_FUNCTIONS:
        yield FuzzyNumber.from_lr(4, 9, 3, 10, left=side)
        yield FuzzyNumber.from_lr(4, 3, 1, left="quadratic", right=side)


each_number = pytest.mark.parametrize("number", list(_numbers()), ids=lambda number: number.shape.name)


def integrate(number, term):
    def smooth(root):
        return 2 * root * term(root**2, *number.cut(root**2))

    return quad(smooth, 0, 1, points=np.sqrt(number.shape.levels), epsabs=1e-11, limit=200)[0]


@each_number
def test_rankings_agree_with_integration(number):
    il, iu = integrate(number, lambda a, low, high: low), integrate(number, lambda a, low, high: high)
    assert number.expected_interval == pytest.approx((il, iu))
    assert number.rank() == number.rank("hexadecagonal") == pytest.approx((il + iu) / 2)
    assert number.rank("cautious", caution=0.9) == pytest.approx(0.9 * iu + 0.1 * il)
    assert number.rank("graded_mean") == pytest.approx(
        integrate(number, lambda a, low, high: a * (low + high))
    )
    assert number.measure() == pytest.approx(number.rank())
    if "cauchy" not in number.shape.name and iu > il:
        squares = integrate(number, lambda a, low, high: high**2 - low**2)
        assert number.rank("centroid") == pytest.approx(squares / (2 * (iu - il)))


@each_number
@pytest.mark.parametrize("approximation", ["trapezoidal", "triangular"])
def test_an_approximation_keeps_the_expected_interval_and_no_neighbour_is_nearer(number, approximation):
    nearest = number.approximate(approximation)
    il, iu = number.expected_interval
    assert nearest.expected_interval == pytest.approx((il, iu))
    if "cauchy" in number.shape.name:
        return
    m, n = nearest.core
    moves = [(0.01, 0.01), (-0.01, -0.01)]
    moves += [(0.01, 0), (-0.01, 0), (0, 0.01), (0, -0.01)] if approximation == "trapezoidal" else []
    for a, b in ((m + dm, n + dn) for dm, dn in moves):
        if il <= a <= b <= iu:
            assert number.distance(FuzzyNumber.from_lr(a, b, 2 * (a - il), 2 * (iu - b))) > number.distance(
                nearest
            )


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (FuzzyNumber.from_points(3, 7, 11, 15, 19, 24), (11, 14.75, 8, 9)),
        (FuzzyNumber.from_points(0, 9, 10, 10, 11, 20), (10, 10, 6, 6)),
        (FuzzyNumber.from_points(0, 40, 40, 40, 41, 42), (41, 41, 22, 0)),
        (FuzzyNumber.from_points(0, 1, 2, 2, 2, 42), (1, 1, 0, 22)),
        (FuzzyNumber.from_lr(4, 9, 3, 10, left="quadratic"), (3.2, 9, 2.4, 10)),
    ],
)
def test_trapezoidal_approximations_worked_by_hand(number, expected):
    assert number.approximate("trapezoidal").params == pytest.approx(expected)


def test_the_papers_own_rankings_follow_their_formulas():
    assert FuzzyNumber.from_lr(4, 9, 3, 10).approximate("triangular").params == pytest.approx((6.5, 8, 15))
    assert FuzzyNumber.from_lr(4, 9, 3, 10).rank("lr_flat") == pytest.approx(4 + 9 - 2 + 5)
    hexagon = FuzzyNumber.from_lr_hexagonal(5, 8, 1, 2, 3, 4)
    assert hexagon.rank("lr_hexagonal") == pytest.approx((15 + 24 - 1 - 2 + 3 + 4) / 6)


@pytest.mark.parametrize("side", REFERENCE_FUNCTIONS)
def test_the_cuts_of_a_side_invert_its_reference_function(side):
    number = FuzzyNumber.from_lr(4, 9, 2, 10, left=side, right=side)
    for x in (0.1, 0.5, 0.9, 1.7):
        wanted = pytest.approx(REFERENCE_FUNCTIONS[side](x), abs=1e-12)
        assert (number.membership(4 - 2 * x), number.membership(9 + 10 * x)) == (wanted, wanted)


@pytest.mark.parametrize(("side", "ranking"), [("cauchy", "centroid"), ("gaussian", "lr_hexagonal")])
def test_an_undefined_rank_is_never_a_number(side, ranking):
    number = FuzzyNumber.from_lr(4, 1, 1, right=side)
    assert number.support == (3, math.inf)
    with pytest.raises(ValueError, match="undefined"):
        number.rank(ranking)
    with pytest.raises(fuzzytp.InvalidProblemError, match=r"/costs/0/1: .*undefined"):
        fuzzytp.solve([[1, number]], [2], [1, 1], ranking=ranking)


def test_the_centroid_of_a_narrow_number_far_from_zero_is_not_lost_to_cancellation():
    assert FuzzyNumber.from_points(1e9, 1e9, 1e9 + 3).rank("centroid") == pytest.approx(1e9 + 1, abs=1e-6)


@pytest.mark.parametrize(("objective", "cost"), [("minimize", 17.5), ("maximize", 12.5)])
def test_caution_leans_each_figure_towards_harm(objective, cost):
    ranked = fuzzytp.solve(
        [[[10, 20]]], [[10, 20]], [[10, 20]], ranking="cautious", objective=objective
    ).ranked
    assert (ranked["costs"], ranked["supply"], ranked["demand"]) == ([[cost]], [12.5], [17.5])


def test_halves_round_away_from_zero_even_when_binary_fractions_fall_short():
    assert round_half_away(np.array([0.5, 2.5, -2.5, np.inf]), 0).tolist() == [1, 3, -3, np.inf]
    assert round_half_away(np.array([1.005, 2.675, 1e32]), 2).tolist() == [1.01, 2.68, 1e32]
