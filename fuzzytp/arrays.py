"""Names for the kinds of array that the mathematics passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

Document = dict[str, Any]
"""A JSON object."""

_SHORT = 10_000
"""On a short array `argmin` takes a fifth of the time of `min`. But it copies one that is read-only."""


def lowest(values: Floats) -> float:
    """NaN if there is one."""
    return values.item(values.argmin()) if values.size <= _SHORT else float(values.min())


def highest(values: Floats) -> float:
    return values.item(values.argmax()) if values.size <= _SHORT else float(values.max())


def sum_in_order(terms: Floats) -> Floats:
    """Along the last axis, one term after another, so that padding with zeros changes no digit."""
    return np.add.accumulate(terms, axis=-1)[..., -1]


def firsts(lengths: Ints) -> Ints:
    """Where each of some runs begins, when they are laid end to end."""
    places: Ints = lengths.cumsum() - lengths
    return places


def shares(lengths: Ints) -> list[slice]:
    """Where each of them lies."""
    ends = lengths.cumsum().tolist()
    return list(map(slice, [0, *ends], ends))


def nullable(values: Floats) -> Any:
    """Nested lists, with None for what is not finite."""
    is_finite = np.isfinite(values)
    return (values if is_finite.all() else np.where(is_finite, values, None)).tolist()  # type: ignore[call-overload]
