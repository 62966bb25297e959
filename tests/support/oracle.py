"""An independent answer: the same problem as a linear programme, solved by HiGHS."""

import math

import numpy as np
from scipy.optimize import linprog


def lanes_of(problem):
    """(row, column, cost, min, max) of each open lane of a crisp problem with the default names."""
    if "lanes" not in problem:
        rows = enumerate(problem["costs"])
        return [(i, j, c, 0, None) for i, row in rows for j, c in enumerate(row) if c is not None]
    return [
        (int(x["source"][1:]) - 1, int(x["destination"][1:]) - 1, x["cost"], x.get("min", 0), x.get("max"))
        for x in problem["lanes"]
    ]


def leftover_prices(problem):
    """What a unit left at each source, and a unit unmet at each destination, costs. None forbids it."""
    supply, demand = problem["supply"], problem["demand"]
    kept, unmet = problem.get("surplus_costs", [0] * len(supply)), problem.get("shortage_costs")
    if unmet is not None:
        return kept, unmet
    if sum(demand) > sum(supply) and not math.isclose(sum(demand), sum(supply), rel_tol=1e-9):
        return [None] * len(supply), [0] * len(demand)
    return kept, [None] * len(demand)


def optimum(problem):
    """The optimal total of a crisp problem document; None if it has no plan."""
    sign = -1 if problem.get("objective") == "maximize" else 1
    lanes, m = lanes_of(problem), len(problem["supply"])
    kept, unmet = leftover_prices(problem)
    prices = [*kept, *unmet]
    matrix = np.hstack([np.zeros((len(prices), len(lanes))), np.eye(len(prices))])
    for index, (row, column, *_) in enumerate(lanes):
        matrix[row, index] = matrix[m + column, index] = 1
    result = linprog(
        [sign * lane[2] for lane in lanes] + [price or 0 for price in prices],
        A_eq=matrix,
        b_eq=[*problem["supply"], *problem["demand"]],
        bounds=[lane[3:] for lane in lanes] + [(0, 0 if price is None else None) for price in prices],
    )
    assert result.status in (0, 2), result.message
    return sign * result.fun if result.status == 0 else None
