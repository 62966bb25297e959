"""The nearest trapezoid or triangle that keeps a number's expected interval."""

from collections.abc import Callable

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.fuzzy.shapes import LRFlat, Shape, applied

Approximation = Callable[[Shape, Floats], tuple[Shape, Floats]]

_TRAPEZOID, _TRIANGLE = LRFlat(4), LRFlat(3)


def _nearest(shape: Shape, params: Floats, *, one_peak: bool) -> list[Floats]:
    w = shape.weights
    il, iu = applied(w.il, params), applied(w.iu, params)
    m, n = applied(6 * w.jl - 2 * w.il, params), applied(6 * w.ju - 2 * w.iu, params)
    # Without the clamp, the peak of a lopsided number falls outside and a spread goes negative.
    peak = np.clip((m + n) / 2, np.minimum(il, iu), np.maximum(il, iu))
    merged = one_peak | (m > n)
    m, n = np.where(merged, peak, m), np.where(merged, peak, n)
    noise = 1e-14 * (np.abs(il) + np.abs(iu))
    return [m, n, *(np.where(np.abs(gap) > noise, 2 * gap, 0.0) for gap in (m - il, iu - n))]


def trapezoidal(shape: Shape, params: Floats) -> tuple[Shape, Floats]:
    return _TRAPEZOID, np.stack(_nearest(shape, params, one_peak=False), axis=1)


def triangular(shape: Shape, params: Floats) -> tuple[Shape, Floats]:
    return _TRIANGLE, np.stack(_nearest(shape, params, one_peak=True)[1:], axis=1)


APPROXIMATIONS: dict[str, Approximation | None] = {
    "none": None,
    "trapezoidal": trapezoidal,
    "triangular": triangular,
}
