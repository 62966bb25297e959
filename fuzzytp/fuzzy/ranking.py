"""Rankings turn fuzzy numbers into crisp ones.

To add one, write a function and register it with `@ranking`. The schema, OpenAPI, the command line and
the web page take their choices from `RANKINGS`. A ranking that is undefined for a number returns NaN or
an infinity for it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.fuzzy.shapes import Shape, applied

DEFAULT_RANKING = "yager"
DEFAULT_CAUTION = 0.75

Rank = Callable[[Shape, Floats, float], Floats]
"""Takes a shape, a row of parameters per number, and how far to lean towards the high end (0 to 1)."""


class Ranking(NamedTuple):
    rank: Rank
    scale: float
    """What a crisp 1 ranks as."""
    uses_height: bool
    """Whether the rank is multiplied by the number's height. If not, it goes by the shape alone."""


RANKINGS: dict[str, Ranking] = {}


def ranking(name: str, scale: float = 1.0, uses_height: bool = False) -> Callable[[Rank], Rank]:
    def register(rank: Rank) -> Rank:
        RANKINGS[name] = Ranking(rank, scale, uses_height)
        return rank

    return register


@ranking("hexadecagonal", uses_height=True)
@ranking("yager")
def yager(shape: Shape, params: Floats, lean: float) -> Floats:
    """The middle of the expected interval. The hexadecagonal measure is this times the height."""
    return applied((shape.weights.il + shape.weights.iu) / 2, params)


@ranking("lr_hexagonal")
def lr_hexagonal(shape: Shape, params: Floats, lean: float) -> Floats:
    """(L(0) + 2L(1) + 2U(1) + U(0)) / 6, which needs a bounded support."""
    w = shape.weights
    ranks = applied(w.left_foot + 2 * w.left_core + 2 * w.right_core + w.right_foot, params) / 6
    ranks[shape.unbounded(params)] = np.nan
    return ranks


@ranking("lr_flat", scale=2.0)
def lr_flat(shape: Shape, params: Floats, lean: float) -> Floats:
    """m + n − 2p/3 + q/2. It lacks Yager's ½, so everything ranks at about twice its size."""
    w = shape.weights
    return applied(4 * w.left_foot + 2 * w.left_core + 3 * w.right_core + 3 * w.right_foot, params) / 6


@ranking("graded_mean")
def graded_mean(shape: Shape, params: Floats, lean: float) -> Floats:
    """The mean of the cuts' middles, weighted by α."""
    return applied(shape.weights.jl + shape.weights.ju, params)


@ranking("centroid")
def centroid(shape: Shape, params: Floats, lean: float) -> Floats:
    """The centre of the area under the membership curve."""
    centre = yager(shape, params, lean)
    area = applied(shape.weights.iu - shape.weights.il, params)
    has_area = np.abs(area) > 1e-15 * np.abs(centre)
    shift = np.divide(shape.squares(params, centre), 2 * area, out=np.zeros_like(centre), where=has_area)
    return centre + shift


@ranking("cautious")
def cautious(shape: Shape, params: Floats, lean: float) -> Floats:
    """A point of the expected interval, on the side that would hurt."""
    return applied(lean * shape.weights.iu + (1 - lean) * shape.weights.il, params)


def round_half_away(values: Floats, decimals: int | None) -> Floats:
    """Round as people do. A half that floating point left a hair short still goes away from zero."""
    if decimals is None:
        return values
    scaled = np.abs(values) * 10.0**decimals
    rounded = np.floor(scaled + 0.5 + np.minimum(scaled * 1e-14, 1e-3))
    return np.where(scaled < 2.0**52, np.copysign(rounded / 10.0**decimals, values) + 0.0, values)
