"""Many small tables at once. On one such table, Python's calls cost ten times what the pivots do.

Nothing is solved here: each kernel only loops over the stack and calls the solver's own kernels, in the order
in which `run_method` calls them for an ordinary table. A run that would leave that order (for a closed cell
in its start, exact arithmetic, or a failed proof) is left out, and `run_method` makes it instead.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.certificate import DualSolution
from fuzzytp.transport.plan import Plan
from fuzzytp.transport.stacks.improving import Improver
from fuzzytp.transport.stacks.plans import certificates_of, plans_of
from fuzzytp.transport.stacks.stack import stack_of
from fuzzytp.transport.stacks.starts import STACKED_STARTS
from fuzzytp.transport.tally import Tally


@dataclass(slots=True)
class StackedRuns:
    """Those that could be made on one table. No trace is kept: running the method again gives it."""

    tallies: dict[str, Tally]
    """By method. The runs of a method share the time that they took."""
    answer: tuple[Plan, DualSolution] | None = None
    """That of the table's first method."""


def can_stack(table: BalancedTable) -> bool:
    """Of a dense table with no more than `TEXTBOOK_CELLS`."""
    return not (table.exceeds_floats or len(table.committed.rows))


def run_stacked(tables: Sequence[BalancedTable], methods: Sequence[Sequence[str]]) -> list[StackedRuns]:
    """Each table, which must pass `can_stack`, by its own methods."""
    if not tables:
        return []
    stack, runs = stack_of(tables), [StackedRuns({}) for _ in tables]
    improver, signs = Improver(stack, tables), np.array([table.problem.sign for table in tables])
    firsts = np.array([wanted[0] for wanted in methods])
    for method, start_each in STACKED_STARTS.items():
        began = time.perf_counter()
        if not len(which := np.flatnonzero([method in wanted for wanted in methods])):
            continue
        optima = improver.improve(which, start_each(stack, which))
        seconds, proven = (time.perf_counter() - began) / len(which), np.flatnonzero(optima.is_proven)
        starts, totals = (signs * [optima.start_cost, optima.cost] + 0.0)[:, proven].tolist()
        for place, start, pivots, total in zip(
            proven.tolist(), starts, optima.pivots[proven].tolist(), totals, strict=True
        ):
            runs[place].tallies[method] = Tally(method, start, pivots, total, seconds)
        if len(led := proven[firsts[proven] == method]):
            answers = zip(
                plans_of(stack, optima, led), certificates_of(stack, optima, led, signs), strict=True
            )
            for place, answer in zip(led.tolist(), answers, strict=True):
                runs[place].answer = answer
    return runs
