"""The proof that a plan is optimal: it is feasible, the duals hold on every lane, and there is no gap.

The check reads the table, the shipments and the duals, and nothing else of the solver's.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.errors import ProofError
from fuzzytp.transport.balancing import BALANCED, BalancedTable
from fuzzytp.transport.compiler import inline, kernel
from fuzzytp.transport.network import CLOSED, Network, capacity_of, column_of, find_lane
from fuzzytp.transport.problem import Cells

_DUAL_NOISE = 1e-11
_PASSED, _BAD_LANE, _BAD_TOTALS, _BAD_DUALS, _GAP = range(5)
_FAILURES = {
    _BAD_LANE: "it ships on a closed lane or past a lane's bounds",
    _BAD_TOTALS: "its shipments do not add up to the supply and demand",
    _BAD_DUALS: "a lane outside it would improve it",
    _GAP: "its cost differs from the dual cost",
}


class Certificate(NamedTuple):
    """For the balanced table, dummies last, in the owner's sign."""

    u: Floats
    v: Floats
    bounds_term: float
    """What the lanes held at a minimum or a capacity add to Σ supply·u + Σ demand·v."""
    gap: float


def prove(table: BalancedTable, flows: Cells, potential: Floats) -> tuple[float, float]:
    """The plan's cost on the network, and the capacities' term of the dual cost. Raises ProofError."""
    network = table.network
    verdict, cost, capacity_term = _audit(
        network, flows, potential, network.quantity.copy(), table.mismatch, table.small_cost
    )
    if verdict != _PASSED:
        raise ProofError(f"The plan failed its check: {_FAILURES[verdict]}.")
    return cost, capacity_term


def certificate(table: BalancedTable, potential: Floats, total: float, capacity_term: float) -> Certificate:
    """The proof as it is published. `total` is the cost to minimise, with what was committed."""
    network, committed = table.network, table.committed
    u, v = potential[: network.rows], potential[network.rows :]
    anchor = u[0]
    if len(committed.rows):  # an unlimited quantity is multiplied by its dual, which had best be exact
        if committed.columns.max() == table.real_columns:
            anchor = -v[-1]
        elif committed.rows.max() == table.real_rows:
            anchor = u[-1]
    u, v = u - anchor, v + anchor
    dual = float(network.quantity[: network.rows] @ u + network.quantity[network.rows :] @ v)
    gap = abs(total - table.committed_cost - capacity_term - dual)
    bounds_term = capacity_term
    if len(committed.rows):
        bounds_term += table.committed_cost - float(
            committed.quantities @ (u[committed.rows] + v[committed.columns])
        )
    sign = table.problem.sign
    return Certificate(sign * u + 0.0, sign * v + 0.0, sign * bounds_term + 0.0, gap)


@inline
def _dual_side(network: Network, potential: Floats, tolerance: float) -> tuple[bool, float]:
    """Whether every lane without a capacity prices at zero or more, and what those with one add."""
    holds, capacity_term, v = True, 0.0, potential[network.rows :]
    for row in range(network.rows):
        first, u = network.first[row], potential[row]
        costs = network.cost[first : network.first[row + 1]]
        if len(network.column) == 0:
            for column in range(len(costs)):
                holds &= costs[column] - u - v[column] >= -tolerance
            continue
        for lane in range(first, network.first[row + 1]):
            reduced = network.cost[lane] - u - v[column_of(network, row, lane)]
            if not reduced >= -tolerance:
                holds &= capacity_of(network, lane) < np.inf
                capacity_term += reduced * capacity_of(network, lane)
    return holds, capacity_term


@kernel
def _audit(
    network: Network, flows: Cells, potential: Floats, left: Floats, mismatch: float, small_cost: float
) -> tuple[int, float, float]:
    cost = magnitude = 0.0
    for index in range(len(flows.rows)):
        row, column, quantity = flows.rows[index], flows.columns[index], flows.quantities[index]
        lane = find_lane(network, row, column)
        if lane == CLOSED or not 0 <= quantity <= capacity_of(network, lane):
            return _BAD_LANE, 0.0, 0.0
        left[row] -= quantity
        left[network.rows + column] -= quantity
        cost += quantity * network.cost[lane]
        magnitude += quantity * abs(network.cost[lane])

    volume = dual = stray = 0.0
    reach = small_cost
    for line in range(len(left)):
        volume += network.quantity[line]
        dual += network.quantity[line] * potential[line]
        reach = max(reach, abs(potential[line]))
        stray += abs(left[line])
    for line in range(len(left)):
        if not abs(left[line]) <= 2 * (BALANCED * network.quantity[line] + mismatch) + 1e-12 * volume:
            return _BAD_TOTALS, 0.0, 0.0

    holds, capacity_term = _dual_side(network, potential, _DUAL_NOISE * reach)
    if not holds:
        return _BAD_DUALS, 0.0, 0.0
    if not abs(cost - dual - capacity_term) <= 1e-11 * magnitude + reach * (_DUAL_NOISE * volume + stray):
        return _GAP, 0.0, 0.0
    return _PASSED, cost, capacity_term
