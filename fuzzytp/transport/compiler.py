"""How hot loops are compiled.

Kernels never allocate: Python makes their arrays. That lets Numba drop reference counting, which would
otherwise cost more than a pivot. They release the GIL, and long ones return after a bounded amount of work.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from fuzzytp.transport.cache import CACHE_FOLDER

Function = TypeVar("Function", bound=Callable[..., Any])

Checkpoint = Callable[[], None]
"""Called between slices of work. It stops the work by raising."""

SLICE = 20_000_000
"""Cells that a kernel may look at between two checkpoints: some tens of milliseconds."""


# Casts for kernels. One integer type throughout means one compilation, and an unsigned index is not checked
# for counting from the end.
int64, uint64, uint32 = (cast(Callable[[Any], int], kind) for kind in (np.int64, np.uint64, np.uint32))


def keep_going() -> None:
    """The checkpoint that never stops anything."""


_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls. Its machine code is kept on disk."""
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # nowhere to write: compile in every process
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        config.CACHE_DIR = users_folder


def step(function: Function) -> Function:
    """A compiled function that only kernels call."""
    return cast(Function, numba.njit(**_STEP_OPTIONS)(function))


def inline(function: Function) -> Function:
    """A `step` of an inner loop, compiled into its caller."""
    return cast(Function, numba.njit(forceinline=True, **_STEP_OPTIONS)(function))
