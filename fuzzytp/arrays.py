"""Names for the kinds of array that the mathematics passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

Document = dict[str, Any]
"""A JSON object."""


def nullable(values: Floats) -> Any:
    """Nested lists, with None for what is not finite."""
    is_finite = np.isfinite(values)
    return (values if is_finite.all() else np.where(is_finite, values, None)).tolist()  # type: ignore[call-overload]
