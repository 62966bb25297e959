"""From a fuzzy problem to a crisp one: approximate, rank, round."""

from collections.abc import Iterator

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.fuzzy.ranking import RANKINGS, round_half_away
from fuzzytp.fuzzy.shapes import Polygon
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.model.problem import Notice, Problem
from fuzzytp.transport.problem import CrispProblem

QUANTITIES = ("supply", "demand")


def rank_problem(problem: Problem) -> CrispProblem:
    ranked = {name: rank_table(problem, name, table) for name, table in problem.tables().items()}
    for name in QUANTITIES:  # validation has left no more below zero than rounding noise
        ranked[name] = np.maximum(ranked[name], 0.0)
    return CrispProblem(lanes=problem.lanes, maximize=problem.maximize, **ranked)


def rank_table(problem: Problem, name: str, table: FuzzyTable) -> Floats:
    """One of the problem's tables, by its field name."""
    options = problem.options
    low_hurts = name == "supply" or (name == "costs" and problem.maximize)
    lean = 1 - options.caution if low_hurts else options.caution
    ranks = table.approximate(options.approximation).rank(options.ranking, lean)
    return round_half_away(ranks, options.quantity_decimals if name in QUANTITIES else options.cost_decimals)


def unusable_ranks(problem: Problem) -> Iterator[tuple[str, int, str]]:
    """The table, the cell and the cause wherever a rank is undefined, or a quantity ranks below zero."""
    ranking = problem.options.ranking
    for name, table in problem.tables().items():
        if _always_ranks(problem, name, table):
            continue
        with np.errstate(invalid="ignore"):
            ranks = rank_table(problem, name, table)
        for group in table.groups:
            cells = group.positions()
            for cell in cells[~np.isfinite(ranks[cells])].tolist():
                yield (
                    name,
                    cell,
                    f"This value has a side that never reaches zero, so its {ranking} rank is undefined. "
                    "Use the yager ranking, or an approximation.",
                )
            noise = 1e-13 * np.abs(group.params).max(axis=1)
            below = (ranks[cells] < -noise) & np.isfinite(ranks[cells]) & (name in QUANTITIES)
            for cell in cells[below].tolist():
                yield name, cell, f"A {name} cannot be negative, but this one ranks as {ranks[cell]:.10g}."


def _always_ranks(problem: Problem, name: str, table: FuzzyTable) -> bool:
    """Spares most tables a ranking that the worker repeats: a polygon ranks between its points."""
    if not all(isinstance(group.shape, Polygon) for group in table.groups):
        return False
    if name not in QUANTITIES:
        return True
    is_plain = problem.is_ordered and problem.options.approximation == "none"
    return is_plain and all(group.params.min() >= 0 for group in table.groups)


def ranking_notices(problem: Problem) -> list[Notice]:
    ranking = problem.options.ranking
    if RANKINGS[ranking].scale == 1:
        return []
    detail = (
        f"The {ranking} ranking doubles every value: a crisp 10 ranks as 20. Quantities are on twice their "
        "scale, and the total on four times its scale."
    )
    return [Notice("doubled_scale", detail)]
