"""Many small tables at once. On one such table, Python's calls cost ten times what the pivots do.

Nothing is solved here: each kernel only loops over the stack and calls the solver's own kernels, in the order
in which `run_method` calls them for an ordinary table. A run that would leave that order (for a closed cell
in its start, exact arithmetic, or a failed proof) is left out, and `run_method` makes it instead.
"""

import time
from collections.abc import Sequence
from itertools import compress, repeat
from typing import NamedTuple, cast

import numpy as np

from fuzzytp.arrays import Flags, shares
from fuzzytp.errors import FuzzyTPError
from fuzzytp.transport.balancing import balance
from fuzzytp.transport.certificate import DualSolution
from fuzzytp.transport.compiler import Checkpoint, keep_going
from fuzzytp.transport.plan import Plan
from fuzzytp.transport.problem import CrispProblem
from fuzzytp.transport.solver import Optimum, Run, run_method
from fuzzytp.transport.stacks.balancing import Joined, balance_each
from fuzzytp.transport.stacks.improving import Optima, improve_each
from fuzzytp.transport.stacks.plans import certificates_of, joined_plan
from fuzzytp.transport.stacks.stack import Stack
from fuzzytp.transport.stacks.starts import STACKED_STARTS
from fuzzytp.transport.tally import Tally

__all__ = ["Joined", "StackedRuns", "run_stacked"]


class StackedRuns(NamedTuple):
    """Of some joined problems. No trace is kept: running the method again gives it."""

    tallies: list[Sequence[Tally]]
    """For each problem, of each method. Empty unless all found a plan: such a problem has to go alone."""
    plan: Plan
    """Of the first method, for all the problems as one."""
    certificates: list[DualSolution]


class _Made(NamedTuple):
    optima: Optima
    seconds: float
    """The runs of a method share the time that they took."""


def run_stacked(parts: Sequence[Joined], checkpoint: Checkpoint = keep_going) -> list[StackedRuns]:
    """No table may have more than `TEXTBOOK_CELLS`. The checkpoint stops only the runs left out."""
    (stack, is_ordinary), counts = balance_each(parts), np.array([len(part.rows) for part in parts])
    made = {}
    for method in {method for part in parts for method in part.methods}:
        is_wanted = np.repeat([method in part.methods for part in parts], counts)
        made[method] = _run_each(stack, method, is_wanted & is_ordinary)

    runs = []
    for part, places in zip(parts, shares(counts), strict=True):
        own = [made[method] for method in part.methods]
        tallies, first = _tallies(part, own, places), own[0].optima
        is_left_out = ~np.array([optima.is_proven[places] for optima, _ in own]).T
        for index in np.flatnonzero(is_left_out.any(axis=1)).tolist():
            place, methods = places.start + index, list(compress(part.methods, is_left_out[index]))
            later = _run_alone(part.problem(index), methods, checkpoint) if is_ordinary[place] else []
            known = {tally.method: tally for tally in (*tallies[index], *map(Tally.of, later))}
            tallies[index] = list(known.values()) if later else ()
            if later and is_left_out[index, 0]:
                first.put(place, cast(Optimum, later[0].outcome))
        certificates = certificates_of(stack, first, places, part.crisp.sign)
        runs.append(StackedRuns(tallies, joined_plan(stack, first, places), certificates))
    return runs


def _run_each(stack: Stack, method: str, is_wanted: Flags) -> _Made:
    began, which = time.perf_counter(), np.flatnonzero(is_wanted)
    if method not in STACKED_STARTS or not len(which):
        return _Made(Optima.none(stack), 0.0)
    optima = improve_each(stack, which, STACKED_STARTS[method](stack, which))
    return _Made(optima, round((time.perf_counter() - began) / len(which), 6))


def _tallies(part: Joined, made: Sequence[_Made], places: slice) -> list[Sequence[Tally]]:
    by_method = []
    for method, (optima, seconds) in zip(part.methods, made, strict=True):
        starts, totals = (
            (part.crisp.sign * cost[places] + 0.0).tolist() for cost in (optima.start_cost, optima.cost)
        )
        by_method.append(
            map(Tally, repeat(method), starts, optima.pivots[places].tolist(), totals, repeat(seconds))
        )
    return list(zip(*by_method, strict=True))


def _run_alone(problem: CrispProblem, methods: Sequence[str], checkpoint: Checkpoint) -> list[Run]:
    """None at all, unless each finds a plan."""
    table, runs = balance(problem), []
    for method in methods:
        try:
            runs.append(run_method(table, method, checkpoint))
        except FuzzyTPError:
            return []
        if runs[-1].total is None:
            return []
    return runs
