import itertools
import operator

import pytest

from fuzzytp import FuzzyNumber, operations

points, hexagon = FuzzyNumber.from_points, FuzzyNumber.from_lr_hexagonal
NUMBERS = [
    points(-2),
    points(1, 2, 4),
    points(-3, -1, 1, 2),
    points(1, 2, 3, 4, 5, membership=[0, 0.3, 0.6, 1, 0]),
    FuzzyNumber.from_lr(4, 9, 3, 10, left="quadratic"),
    hexagon(5, 8, 1, 2, 3, 1),
]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_every_cut_of_a_result_is_interval_arithmetic_on_the_operands_cuts(operation):
    for first, second in itertools.product(NUMBERS, repeat=2):
        if operation is operator.truediv and second.support[0] <= 0 <= second.support[1]:
            with pytest.raises(ZeroDivisionError):
                first / second
            continue
        for alpha in (0, 0.2, 0.5, 0.77, 1):
            corners = [operation(a, b) for a in first.cut(alpha) for b in second.cut(alpha)]
            assert operation(first, second).cut(alpha) == pytest.approx((min(corners), max(corners)))


def test_a_product_of_triangles_is_ranked_exactly_although_it_is_no_triangle():
    square = points(0, 1, 2) * points(0, 1, 2)
    assert (square.points, square.rank()) == (None, pytest.approx((1 / 3 + 7 / 3) / 2))


def test_a_negative_factor_swaps_the_spreads():
    assert (-2 * points(1, 2, 4)).points == (-8, -4, -2)
    product = operations.lr_product(hexagon(5, 8, 1, 2, 3, 4), hexagon(-1, -1, 0, 0))
    assert operations.lr_parameters(product) == (-8, -5, 3, 4, 1, 2)


def test_the_papers_operations():
    first, second = hexagon(5, 8, 1, 2, 3, 4), hexagon(1, 3, 1, 1)
    assert operations.lr_parameters(operations.lr_sum(first, second)) == (6, 11, 2, 3, 4, 5)
    assert operations.lr_parameters(operations.lr_difference(first, second)) == (4, 5, 2, 3, 4, 5)
    assert operations.lr_parameters(operations.lr_quotient(first, second)) == (2.5, 4, 0.5, 1, 1.5, 2)
    assert operations.is_zero_equivalent(hexagon(-1, 1, 2, 3))
    assert operations.is_unit_equivalent(operations.lr_sum(operations.LR_UNIT, operations.LR_ZERO))
    assert operations.pointwise_difference(points(4, 6, 9), points(1, 2, 3)).points == (3, 4, 6)
    with pytest.raises(ZeroDivisionError):
        operations.lr_quotient(first, operations.LR_ZERO)


def test_membership_distance_and_measure():
    triangle = points(0, 2, 6)
    assert [triangle.membership(x) for x in (-1, 1, 2, 5)] == [0, 0.5, 1, 0.25]
    assert triangle.distance(triangle + 3) == pytest.approx(18**0.5)
    assert triangle.measure(0.5) == pytest.approx(1.375)


@pytest.mark.parametrize(
    "build",
    [
        lambda: points(3, 2, 1),
        lambda: points(*range(7)),
        lambda: points(1, float("nan")),
        lambda: points(1, 2, 3, membership=[1, 0, 1]),
        lambda: FuzzyNumber.from_lr(1, 2, -1, 1),
    ],
)
def test_what_is_no_fuzzy_number_is_refused(build):
    with pytest.raises(ValueError, match=r"\w+"):
        build()
