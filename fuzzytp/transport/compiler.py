"""How hot loops are compiled.

Kernels never allocate: Python makes their arrays. That lets Numba drop reference counting, which would
otherwise cost more than a pivot. They release the GIL, and long ones return after a bounded amount of work.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir  # type: ignore[import-untyped]
from numba.core import cgutils
from numba.core.compiler import Compiler
from numba.extending import intrinsic, register_jitable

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


class _StepCompiler(Compiler):
    """Leaves optimising to the kernel that a step is linked into, which does it anyway.

    Should Numba rename the method, steps are merely optimised twice.
    """

    def define_pipelines(self) -> Any:
        library = self.state.targetctx.codegen().create_library(self.state.func_id.func_qualname)
        library._optimize_final_module = lambda: None
        self.state.library = library
        return super().define_pipelines()  # type: ignore[no-untyped-call]


_STEP_OPTIONS: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": _StepCompiler}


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


def shared(function: Function) -> Function:
    """A rule that Python calls as it stands, and that a kernel may call too."""
    return register_jitable(**_OPTIONS)(function)


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        place = context.cast(builder, arguments[1], index, numba.int64)
        address = builder.bitcast(builder.gep(data, [place]), cgutils.voidptr_t)
        hints = [cgutils.int32_t(hint) for hint in (0, 3, 1)]  # to be read, kept near, and data
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in (address, *hints)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")  # type: ignore[no-untyped-call]
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return numba.void(array, index), emit


prefetch = cast(Callable[[Any, int], None], intrinsic(_prefetch))
"""Ask for an element of a flat array to be brought into the cache. The index may be out of range."""
