"""Compiles every kernel, or loads it from the cache, before the pool forks.

`python -m worker.warm_up` does so ahead of time, as the image's build does.
"""

import logging
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fuzzytp.analysis import ANALYSES
from fuzzytp.jobs.serialisation import encode_results
from fuzzytp.limits import NO_LIMITS
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.pipeline import run_pipeline
from fuzzytp.reading.problem import load_problem
from fuzzytp.transport.balancing import balance
from fuzzytp.transport.cache import ALL_COMPILED
from fuzzytp.transport.compiler import keep_going
from fuzzytp.transport.network import dense_network, sparse_network
from fuzzytp.transport.paths import Residual, Targets, new_search, reoptimise
from fuzzytp.transport.problem import CrispProblem
from fuzzytp.transport.starts import FAST, STARTS
from fuzzytp.transport.starts.coarsening import coarsened
from fuzzytp.transport.starts.cost_scaling import cost_scaling
from worker.stack_warm_up import warm_up_stacks

_PROBLEMS: list[dict[str, Any]] = [
    {"costs": [[1, 2], [None, 1e32], [3, 1]], "supply": [[1, 3], [1, 3], 2], "demand": [[2, 5], 3]},
    {"costs": [[-1, 2] * 4], "supply": [20], "demand": [[1, 2]] * 8},
    {"costs": [[1, None], [None, 1]], "supply": [2, 1], "demand": [1, 2]},
    {"costs": np.outer(np.arange(40), np.arange(40)), "supply": np.ones(40), "demand": np.ones(40)},
]
_SECOND_HALF = "second-half"

log = logging.getLogger("fuzzytp.worker")


def warm_up() -> None:
    if not ALL_COMPILED.exists() and (os.cpu_count() or 1) > 1:
        log.info("Compiling the solver. This happens once.")
        with subprocess.Popen([sys.executable, "-P", "-m", __spec__.name, _SECOND_HALF]):  # on a second core
            _solve_samples([FAST])
    _solve_samples(list(STARTS))
    _compile_large_starts()
    with suppress(OSError):
        ALL_COMPILED.touch()


def _solve_samples(methods: Sequence[str]) -> None:
    options = {"methods": methods, "analyses": list(ANALYSES), "alphas": [0]}
    for document in _PROBLEMS:
        encode_results(
            run_pipeline(load_problem(document | {"options": options}, NO_LIMITS), SolveMonitor(3600))
        )


def _compile_second_half() -> None:
    """Kernels that can be compiled without the simplex, which the first core is compiling meanwhile."""
    _compile_paths()
    _compile_starts()


def _compile_paths() -> None:
    entry, ends = np.array([[0, 1], [1, 0]], np.int32)
    one_arc = Residual(np.arange(3), entry, ends, np.ones(1), np.ones(1), np.zeros(1), np.zeros(2))
    nowhere = Targets(np.arange(2), np.zeros(2), np.zeros((0, 2)), *np.zeros((4, 2)))
    reoptimise(one_arc, new_search(one_arc), nowhere, 0, 0.0)


def _compile_starts() -> None:
    table = balance(CrispProblem(np.arange(4.0), np.ones(2), np.ones(2)))
    for name, start in STARTS.items():
        if name != FAST:
            start(table, keep_going)
    _compile_large_starts()


def _compile_large_starts() -> None:
    """The loops that `fast` runs on large tables alone, without those that any solve compiles."""
    coarsened(dense_network(np.outer(np.arange(200.0), np.arange(200)).ravel(), np.ones(200), np.ones(200)))
    no_plan = sparse_network(
        np.arange(2), np.arange(2), np.ones(2), None, np.array([1.0, 2]), np.array([2.0, 1])
    )
    cost_scaling(no_plan, 0.0, keep_going)


if __name__ == "__main__":
    if _SECOND_HALF in sys.argv:
        _compile_second_half()
    else:
        warm_up()
        warm_up_stacks()
