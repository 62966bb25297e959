"""The shape of a result of arithmetic that is no polygon: its cuts are computed, level by level."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.fuzzy.shapes import Shape, Weights

Interval = tuple[float, float]


def integral(function: Callable[[float], float], levels: tuple[float, ...]) -> float:
    """∫ over the levels' span of a function that is smooth between them; ±infinity if it diverges at 0."""
    from scipy.integrate import quad  # slow to import, and only arithmetic needs it

    near_zero = 1e-120
    tail = function(near_zero) * near_zero
    if abs(tail) > 1e-25:
        return math.copysign(math.inf, tail)

    def smoothed(root: float) -> float:
        """With α = root², the square-root tail of a Cauchy side becomes smooth."""
        return 2 * root * function(root * root)

    return math.fsum(
        quad(smoothed, math.sqrt(low), math.sqrt(high), epsabs=1e-13, epsrel=1e-12, full_output=1)[0]
        for low, high in pairwise(levels)
    )


@dataclass(frozen=True, eq=False)
class Curve(Shape):
    """One number given by its cut function. Its only parameter is 1."""

    ends: Callable[[float], Interval]
    bends: tuple[float, ...]

    @property
    def name(self) -> str:
        return "curved"

    @property
    def levels(self) -> tuple[float, ...]:
        return self.bends

    def _integral(self, term: Callable[[float, float, float], float]) -> float:
        return integral(lambda alpha: term(alpha, *self.ends(alpha)), self.bends)

    def _weights(self) -> Weights:
        (left_foot, right_foot), core = self.ends(0.0), self.ends(1.0)
        integrals = (
            self._integral(lambda alpha, low, high: low),
            self._integral(lambda alpha, low, high: high),
            self._integral(lambda alpha, low, high: alpha * low),
            self._integral(lambda alpha, low, high: alpha * high),
        )
        return Weights(*(np.array([value]) for value in (left_foot, *core, right_foot, *integrals)))

    def cut(self, params: Floats, alpha: float | Floats) -> tuple[Floats, Floats]:
        low, high = np.array([self.ends(float(level)) for level in np.broadcast_to(alpha, len(params))]).T
        return low, high

    def squares(self, params: Floats, centre: Floats) -> Floats:
        middle = float(centre[0])
        upper = self._integral(lambda alpha, low, high: (high - middle) * (high - middle))
        return np.array([upper - self._integral(lambda alpha, low, high: (low - middle) * (low - middle))])
