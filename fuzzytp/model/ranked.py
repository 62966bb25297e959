"""From a fuzzy problem to a crisp one: approximate, rank, round."""

from collections.abc import Iterator, Mapping

import numpy as np

from fuzzytp.arrays import Flags, Floats, lowest
from fuzzytp.fuzzy.ranking import round_half_away
from fuzzytp.fuzzy.shapes import Polygon
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.model.problem import FIXED_COSTS, QUANTITIES, Problem
from fuzzytp.transport.balancing import excess
from fuzzytp.transport.problem import CrispProblem

Figures = Mapping[str, Floats]
"""A crisp figure for each cell of a problem's tables, by the table's name. An absent cell is infinite."""

_NEVER_NEGATIVE = {
    "supply": "supply",
    "demand": "demand",
    "hub_capacities": "capacity",
    **dict.fromkeys(FIXED_COSTS, "fixed cost"),
}


def ranked_figures(problem: Problem) -> dict[str, Floats]:
    ranked = {}
    for name, table in problem.tables().items():
        ranks = rank_table(problem, name, table)
        # Validation has left no more below zero than rounding noise.
        ranked[name] = np.maximum(ranks, 0.0) if name in _NEVER_NEGATIVE else ranks
    return ranked


def prices_or_zero(figures: Figures, name: str, count: int) -> Floats:
    """Of a table in which an absent cell costs nothing."""
    return np.where(np.isfinite(figures[name]), figures[name], 0.0) if name in figures else np.zeros(count)


def unpriced_demand(figures: Figures) -> Flags:
    """Which destinations have no price for a unit unmet."""
    return np.isinf(figures.get("shortage_costs", np.full(len(figures["demand"]), np.inf)))


def is_scarce(problem: Problem, figures: Figures) -> bool:
    """True if demand goes unmet at no price just because supply runs out, all of which must then be sent."""
    may_go_short = "shortage_costs" not in figures and problem.options.shortfall != "refused"
    return may_go_short and excess(figures["supply"], figures["demand"]) < 0


def leftover_prices(figures: Figures, scarce: bool) -> tuple[Floats, Floats]:
    """Of a unit kept at each source, and of a unit unmet at each destination. Infinity forbids it."""
    m, n = len(figures["supply"]), len(figures["demand"])
    if scarce:
        return np.full(m, np.inf), np.zeros(n)
    return figures.get("surplus_costs", np.zeros(m)), figures.get("shortage_costs", np.full(n, np.inf))


def crisp_table(problem: Problem, figures: Figures) -> CrispProblem:
    """The lanes, quantities and penalties alone."""
    return CrispProblem(
        figures["costs"],
        figures["supply"],
        figures["demand"],
        problem.lanes,
        figures.get("shortage_costs"),
        figures.get("surplus_costs"),
        problem.maximize,
    )


def rank_table(problem: Problem, name: str, table: FuzzyTable) -> Floats:
    """One of the problem's tables, by its field name."""
    options = problem.options
    low_hurts = name in ("supply", "hub_capacities") or (name == "costs" and problem.maximize)
    lean = 1 - options.caution if low_hurts else options.caution
    ranks = table.approximate(options.approximation).rank(options.ranking, lean)
    return round_half_away(ranks, options.quantity_decimals if name in QUANTITIES else options.cost_decimals)


def unusable_ranks(problem: Problem) -> Iterator[tuple[str, int, str]]:
    """The table, the cell and the cause wherever a rank is undefined, or is below zero and must not be."""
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
            below = (ranks[cells] < -noise) & np.isfinite(ranks[cells]) & (name in _NEVER_NEGATIVE)
            for cell in cells[below].tolist():
                what = _NEVER_NEGATIVE[name]
                yield name, cell, f"A {what} cannot be negative, but this one ranks as {ranks[cell]:.10g}."


def _always_ranks(problem: Problem, name: str, table: FuzzyTable) -> bool:
    """Spares most tables a ranking that the worker repeats: a polygon ranks between its points."""
    may_be_negative = name not in _NEVER_NEGATIVE
    for shape, params, _ in table.groups:
        if not isinstance(shape, Polygon) or not (may_be_negative or lowest(params) >= 0):
            return False
    return may_be_negative or (problem.is_ordered and problem.options.approximation == "none")
