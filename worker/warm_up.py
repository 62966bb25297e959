"""Compiles every kernel, or loads it from the cache, before the pool forks.

`python -m worker.warm_up` does so ahead of time, as the image's build does.
"""

import logging
from contextlib import suppress
from typing import Any

from fuzzytp.analysis import ANALYSES
from fuzzytp.formats.reading.problem import load_problem
from fuzzytp.jobs.stored import encode_results
from fuzzytp.limits import NO_LIMITS
from fuzzytp.model.watch import Watch
from fuzzytp.pipeline import solve_problem
from fuzzytp.transport.cache import ALL_COMPILED
from fuzzytp.transport.starts import STARTS

_EVERYTHING = {"methods": list(STARTS), "analyses": list(ANALYSES), "alphas": [0]}
_PROBLEMS: list[dict[str, Any]] = [
    {"costs": [[1, 2], [None, 1e32], [3, 1]], "supply": [[1, 3], [1, 3], 2], "demand": [[2, 5], 3]},
    {"costs": [[-1, 2] * 4], "supply": [20], "demand": [[1, 2]] * 8},
    {"costs": [[1, None], [None, 1]], "supply": [2, 1], "demand": [1, 2]},
]

log = logging.getLogger("fuzzytp.worker")


def warm_up() -> None:
    if not ALL_COMPILED.exists():
        log.info("Compiling the solver. This happens once.")
    for document in _PROBLEMS:
        encode_results(
            solve_problem(load_problem(document | {"options": _EVERYTHING}, NO_LIMITS), Watch(3600))
        )
    with suppress(OSError):
        ALL_COMPILED.touch()


if __name__ == "__main__":
    warm_up()
