"""A shape says how a row of parameters becomes alpha-cuts.

Every method takes `params` with one row per number, so a whole table of one shape is a single call.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats


class Weights(NamedTuple):
    """Linear forms over a shape's parameters: `applied(il, params)` is the integral of L, and so on."""

    left_foot: Floats
    """L(0); for an L-R number m − p, even where the side goes on for ever."""
    left_core: Floats
    right_core: Floats
    right_foot: Floats
    il: Floats
    iu: Floats
    jl: Floats
    """The integral of α·L."""
    ju: Floats


def applied(form: Floats, params: Floats) -> Floats:
    """`params @ form`, added up in order. BLAS's last digits vary with the processor and the row's place."""
    values: Floats = params[:, 0] * form[0]
    for column in range(1, len(form)):
        values += params[:, column] * form[column]
    return values


class Stretch(NamedTuple):
    """Part of one side of each number: over a `share` of the levels, it is start + spread × ℓ."""

    share: float
    start: Floats
    spread: Floats
    side: str


class Shape(ABC):
    @property
    @abstractmethod
    def name(self) -> str: ...

    @property
    @abstractmethod
    def levels(self) -> tuple[float, ...]:
        """0, 1, and each level between at which a side bends or jumps."""

    @cached_property
    def weights(self) -> Weights:
        return self._weights()

    @abstractmethod
    def _weights(self) -> Weights: ...

    @abstractmethod
    def cut(self, params: Floats, alpha: float | Floats) -> tuple[Floats, Floats]:
        """L(α) and U(α) of each number, at one level or at a level each."""

    @abstractmethod
    def squares(self, params: Floats, centre: Floats) -> Floats:
        """∫(U − centre)² − ∫(L − centre)². Squaring about a nearby centre avoids cancellation."""

    def stretches(self, params: Floats) -> list[Stretch]:
        """Both sides, whole. Every shape that a table can hold has them."""
        raise TypeError(f"A {self.name} number has no sides in closed form.")

    def unbounded(self, params: Floats) -> Flags:
        low, high = self.cut(params, 0.0)
        return np.isinf(low) | np.isinf(high)

    def has_spread(self, params: Floats) -> Flags:
        """Whether each number is uncertain. One written as (5, 5, 5) is not."""
        low, high = self.cut(params, 0.0)
        return np.not_equal(low, high)


_NAMED_POLYGONS: dict[int, tuple[str, tuple[float, ...]]] = {
    1: ("crisp", ()),
    2: ("interval", ()),
    3: ("triangular", ()),
    4: ("trapezoidal", ()),
    5: ("pentagonal", (1 / 2,)),
    6: ("hexagonal", (1 / 2,)),
    8: ("octagonal", (1 / 2,)),
    12: ("dodecagonal", (1 / 3, 2 / 3)),
    16: ("hexadecagonal", (1 / 4, 1 / 2, 3 / 4)),
}
POINT_COUNTS = tuple(_NAMED_POLYGONS)


@dataclass(frozen=True)
class Polygon(Shape):
    """A piecewise linear number. Its parameters are its points, left to right."""

    membership: tuple[float, ...]

    def __post_init__(self) -> None:
        grades = self.membership
        if 1 not in grades or not all(0 <= grade <= 1 for grade in grades):
            raise ValueError("Membership values must lie between 0 and 1, and reach 1.")
        peak = grades.index(1)
        rises = all(a <= b for a, b in pairwise(grades[: peak + 1]))
        if not rises or not all(a >= b for a, b in pairwise(grades[peak:])):
            raise ValueError("Membership must rise to 1 and then fall, with no dip on the way.")

    @cached_property
    def name(self) -> str:
        return "piecewise linear" if self.inner_levels is None else _NAMED_POLYGONS[len(self.membership)][0]

    @cached_property
    def inner_levels(self) -> tuple[float, ...] | None:
        """The levels with which `polygon` builds this shape; None if it is not a named one."""
        inner, count = self.levels[1:-1], len(self.membership)
        return inner if level_count(count) == len(inner) and polygon(count, inner) == self else None

    @property
    def levels(self) -> tuple[float, ...]:
        return tuple(sorted({0.0, *self.membership}))

    @cached_property
    def _sides(self) -> tuple[list[int], list[int]]:
        """The points of each side, from its foot up to the core."""
        last = len(self.membership) - 1
        left = range(self.membership.index(1) + 1)
        right = range(self.membership[::-1].index(1) + 1)
        return list(left), [last - step for step in right]

    def _bands(self, side: list[int]) -> list[tuple[int, int, float, float]]:
        """Each stretch of α over which a side is a straight line: its two points and their levels."""
        grades = self.membership
        bands = [(side[0], side[0], 0.0, grades[side[0]])]
        bands += [(a, b, grades[a], grades[b]) for a, b in pairwise(side)]
        return [band for band in bands if band[3] > band[2]]

    def _weights(self) -> Weights:
        unit = np.eye(len(self.membership))
        sides = []
        for side in self._sides:
            bands = self._bands(side)
            area, moment = np.zeros((2, len(unit)))
            for a, b, low, high in bands:
                area += (high - low) * (unit[a] + unit[b]) / 2
                moment += (high - low) * ((2 * low + high) * unit[a] + (low + 2 * high) * unit[b]) / 6
            sides.append((unit[bands[0][0]], unit[side[-1]], area, moment))
        (left_foot, left_core, il, jl), (right_foot, right_core, iu, ju) = sides
        return Weights(left_foot, left_core, right_core, right_foot, il, iu, jl, ju)

    @cached_property
    def _band_tables(self) -> list[Floats]:
        return [np.array(self._bands(side)).T for side in self._sides]

    def cut(self, params: Floats, alpha: float | Floats) -> tuple[Floats, Floats]:
        rows = slice(None) if np.ndim(alpha) == 0 else np.arange(len(params))
        ends = []
        for table in self._band_tables:
            first, second, low, high = table[:, np.searchsorted(table[3], alpha)]
            foot, top = params[rows, first.astype(int)], params[rows, second.astype(int)]
            ends.append(np.where(alpha == high, top, foot + (top - foot) * ((alpha - low) / (high - low))))
        return ends[0], ends[1]

    def squares(self, params: Floats, centre: Floats) -> Floats:
        total = np.zeros(len(params))
        for sign, side in zip((-1, 1), self._sides, strict=True):
            for first, second, low, high in self._bands(side):
                a, b = params[:, first] - centre, params[:, second] - centre
                total += sign * (high - low) * (a * a + a * b + b * b) / 3
        return total

    def stretches(self, params: Floats) -> list[Stretch]:
        return [
            Stretch(high - low, params[:, top], params[:, foot] - params[:, top], "linear")
            for side in self._sides
            for foot, top, low, high in self._bands(side)
        ]

    def unbounded(self, params: Floats) -> Flags:
        return np.zeros(len(params), dtype=bool)

    def has_spread(self, params: Floats) -> Flags:
        return np.not_equal(params[:, 0], params[:, -1])


def level_count(points: int) -> int | None:
    """How many inner levels the named shape with so many points takes; None if there is no such shape."""
    return len(_NAMED_POLYGONS[points][1]) if points in _NAMED_POLYGONS else None


@lru_cache(maxsize=256)
def polygon(points: int, levels: tuple[float, ...] | None = None) -> Polygon:
    """The named shape with so many points: triangular for 3, hexagonal for 6, and so on."""
    if points not in _NAMED_POLYGONS:
        counts = ", ".join(map(str, POINT_COUNTS[:-1]))
        raise ValueError(
            f"A value has {counts} or {POINT_COUNTS[-1]} points, not {points}. "
            'For another shape give "points" with their "membership".'
        )
    name, default = _NAMED_POLYGONS[points]
    inner = default if levels is None else levels
    if len(inner) != len(default):
        raise ValueError(f"The {name} shape takes {len(default)} inner level(s), not {len(inner)}.")
    check_levels(inner)
    if points <= 2:
        return Polygon((1.0,) * points)
    rising = [0.0, *(level for level in inner for _ in range(2 if points >= 8 else 1)), 1.0]
    return Polygon((*rising, *rising[::-1][points % 2 :]))


def check_levels(levels: Sequence[float]) -> None:
    if not all(a < b for a, b in pairwise((0, *levels, 1))):
        raise ValueError("Levels must rise, and lie strictly between 0 and 1.")


CRISP = polygon(1)


def named_shape(points: int) -> Polygon:
    """With its usual levels."""
    return CRISP if points == 1 else polygon(points)


class Side(NamedTuple):
    """ℓ, the inverse of a reference function, with its integrals over [0, 1]."""

    inverse: Callable[[Floats], Floats]
    area: float
    moment: float
    square: float


SIDES = {
    "linear": Side(lambda alpha: 1 - alpha, 1 / 2, 1 / 6, 1 / 3),
    "quadratic": Side(lambda alpha: np.sqrt(1 - alpha), 2 / 3, 4 / 15, 1 / 2),
    "exponential": Side(lambda alpha: -np.log(alpha), 1, 1 / 4, 2),
    "gaussian": Side(
        lambda alpha: np.sqrt(-np.log(alpha)), math.sqrt(math.pi) / 2, math.sqrt(math.pi / 2) / 4, 1
    ),
    "cauchy": Side(lambda alpha: np.sqrt(1 / alpha - 1), math.pi / 2, math.pi / 8, math.inf),
}


def _spread_times(spread: Floats, factor: float | Floats) -> Floats:
    """A side with no spread stays put, even where its factor is infinite."""
    with np.errstate(invalid="ignore"):
        return np.where(spread == 0, 0.0, spread * factor)


@dataclass(frozen=True)
class LRFlat(Shape):
    """An L-R flat number (m, n, p, q), or (m, p, q) when its core is one point."""

    size: int = 4
    left: str = "linear"
    right: str = "linear"

    def __post_init__(self) -> None:
        if self.size not in (3, 4):
            raise ValueError(f"An L-R value is (m, n, p, q) or (m, p, q), not {self.size} numbers.")
        for side in (self.left, self.right):
            if side not in SIDES:
                raise ValueError(f"A side is one of {', '.join(SIDES)}.")

    @property
    def name(self) -> str:
        return f"L-R flat ({self.left}, {self.right})"

    @property
    def levels(self) -> tuple[float, ...]:
        return (0.0, 1.0)

    @staticmethod
    def _split(params: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        return params[:, 0], params[:, -3], params[:, -2], params[:, -1]

    def _weights(self) -> Weights:
        m, n, p, q = self._split(np.eye(self.size))
        left, right = SIDES[self.left], SIDES[self.right]
        areas = m - left.area * p, n + right.area * q
        return Weights(m - p, m, n, n + q, *areas, m / 2 - left.moment * p, n / 2 + right.moment * q)

    def cut(self, params: Floats, alpha: float | Floats) -> tuple[Floats, Floats]:
        m, n, p, q = self._split(params)
        with np.errstate(divide="ignore", over="ignore"):
            left, right = (SIDES[side].inverse(np.asarray(alpha, float)) for side in (self.left, self.right))
        return m - _spread_times(p, left), n + _spread_times(q, right)

    def squares(self, params: Floats, centre: Floats) -> Floats:
        m, n, p, q = self._split(params)
        m, n, left, right = m - centre, n - centre, SIDES[self.left], SIDES[self.right]
        upper = n * n + 2 * n * q * right.area + _spread_times(q * q, right.square)
        lower = m * m - 2 * m * p * left.area + _spread_times(p * p, left.square)
        with np.errstate(invalid="ignore"):
            return upper - lower

    def stretches(self, params: Floats) -> list[Stretch]:
        m, n, p, q = self._split(params)
        return [Stretch(1.0, m, -p, self.left), Stretch(1.0, n, q, self.right)]


def lr_hexagonal_points(params: Floats) -> Floats:
    """Rows of (a, b, c1, c2, d1, d2), or of the symmetric (a, b, c1, c2), as the points of hexagons."""
    if params.shape[1] not in (4, 6):
        raise ValueError(
            "An L-R hexagonal value is (a, b, c1, c2, d1, d2) or (a, b, c1, c2), "
            f"not {params.shape[1]} numbers."
        )
    a, b, c1, c2 = params[:, :4].T
    d1, d2 = params[:, -2:].T
    return np.stack([a - c1 - c2, a - c1, a, b, b + d1, b + d1 + d2], axis=1)
