"""The proof that a plan is optimal: it is feasible, the duals hold on every lane, and there is no gap.

The check reads the table, the shipments and the duals, and nothing else of the solver's. It goes line by line
and lane by lane, never by totals, in which a huge figure would hide the loss of a small one.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints, sum_in_order
from fuzzytp.errors import ProofError
from fuzzytp.transport.balancing import BALANCED, BalancedTable
from fuzzytp.transport.compiler import inline, kernel
from fuzzytp.transport.network import CLOSED, Network, capacity_of, column_of, find_lane
from fuzzytp.transport.precision import TOO_WIDE
from fuzzytp.transport.problem import Cells

_DUAL_NOISE = 1e-11
PASSED, _BAD_LANE, _BAD_TOTALS, _BAD_DUALS, _GAP = range(5)
_FAILURES = {
    _BAD_LANE: "it ships on a closed lane or past a lane's bounds",
    _BAD_TOTALS: "its shipments do not add up to the supply and demand",
    _BAD_DUALS: "a lane outside it would improve it",
    _GAP: "its cost differs from the dual cost",
}


class DualSolution(NamedTuple):
    """For the balanced table, dummies last, in the owner's sign."""

    u: Floats
    v: Floats
    bounds_term: float
    """What the lanes held at a minimum or a capacity add to Σ supply·u + Σ demand·v."""
    gap: float


def prove(table: BalancedTable, flows: Cells, potential: Floats) -> tuple[float, float]:
    """The plan's cost on the network, and the capacities' term of the dual cost. Raises ProofError."""
    own, real = table.own_quantities, (table.real_rows, table.real_columns)
    verdict, cost, capacity_term = audit(
        table.network, own, real, flows, potential, table.small_cost, np.empty(len(own))
    )
    if verdict != PASSED:
        raise ProofError(f"The plan failed its check: {_FAILURES[verdict]}.")
    return cost, capacity_term


def certificate(table: BalancedTable, potential: Floats, total: float, capacity_term: float) -> DualSolution:
    """The proof as it is published. `total` is the cost to minimise, with what was committed."""
    network, committed = table.network, table.committed
    u, v = potential[: network.rows], potential[network.rows :]
    anchor = u[0]
    if len(committed.rows):  # an unlimited quantity is multiplied by its dual, which had best be exact
        if committed.columns.max() == table.real_columns:
            anchor = -v[-1]
        elif committed.rows.max() == table.real_rows:
            anchor = u[-1]
    duals, dual_cost = anchored(network.quantity, potential, network.rows, anchor)
    u, v = duals[: network.rows], duals[network.rows :]
    gap = abs(total - table.committed_cost - capacity_term - float(dual_cost))
    bounds_term = capacity_term
    if len(committed.rows):
        bounds_term += table.committed_cost - float(
            committed.quantities @ (u[committed.rows] + v[committed.columns])
        )
    sign = table.problem.sign
    return DualSolution(sign * u + 0.0, sign * v + 0.0, sign * bounds_term + 0.0, gap)


def anchored(
    quantity: Floats, potential: Floats, rows: int | Ints, anchor: float | Floats
) -> tuple[Floats, Floats]:
    """The duals with `anchor` moved from each u to each v, and their cost. For one table, or a row each."""
    duals = potential + np.where(np.arange(potential.shape[-1]) < rows, -anchor, anchor)
    return duals, sum_in_order(quantity * duals)


@inline
def _noise(u: float, v: float, floor: float) -> float:
    """How far off a lane's reduced cost may be. Huge duals elsewhere in the table excuse nothing."""
    return _DUAL_NOISE * (abs(u) + floor + abs(v))


@inline
def _dual_side(network: Network, potential: Floats, floor: float) -> tuple[bool, int]:
    """Whether every lane without a capacity prices at zero or more, and how many others must be full."""
    holds, must_be_full, v = True, 0, potential[network.rows :]
    for row in range(network.rows):
        first, u = network.first[row], potential[row]
        costs = network.cost[first : network.first[row + 1]]
        if len(network.column) == 0:
            for column in range(len(costs)):
                holds &= costs[column] - u - v[column] >= -_noise(u, v[column], floor)
            continue
        for lane in range(first, network.first[row + 1]):
            dual = v[column_of(network, row, lane)]
            if not network.cost[lane] - u - dual >= -_noise(u, dual, floor):
                holds &= capacity_of(network, lane) < np.inf
                must_be_full += capacity_of(network, lane) > 0
    return holds, must_be_full


@inline
def _adds_up(network: Network, own: Floats, real: tuple[int, int], flows: Cells, left: Floats) -> bool:
    """A dummy holds what the others leave. Of two, one sends the other something if anything is shipped."""
    for line in range(len(left)):
        left[line] = network.quantity[line]
    is_shipping = dummies_meet = False
    for index in range(len(flows.rows)):
        row, column = flows.rows[index], flows.columns[index]
        left[row] -= flows.quantities[index]
        left[network.rows + column] -= flows.quantities[index]
        is_shipping |= row < real[0] and column < real[1]
        dummies_meet |= row >= real[0] and column >= real[1]
    for line in range(len(left)):
        is_real = line < real[0] or network.rows <= line < network.rows + real[1]
        if not abs(left[line]) <= (2 * BALANCED * own[line] if is_real else np.inf):
            return False
    return dummies_meet or not (is_shipping and network.rows > real[0] and network.columns > real[1])


@kernel
def audit(
    network: Network,
    own: Floats,
    real: tuple[int, int],
    flows: Cells,
    potential: Floats,
    small_cost: float,
    scratch: Floats,
) -> tuple[int, float, float]:
    """There is no gap if no shipment prices above zero, and all the lanes that price below it are full.

    `own` has the table's `own_quantities`, and `real` its numbers of real rows and columns.
    """
    reach = small_cost
    for dual in potential:
        reach = max(reach, abs(dual))
    cost, capacity_term, full, is_tight, floor = 0.0, 0.0, 0, True, min(reach, TOO_WIDE * small_cost or reach)
    for index in range(len(flows.rows)):
        row, column, quantity = flows.rows[index], flows.columns[index], flows.quantities[index]
        lane = find_lane(network, row, column)
        if lane == CLOSED or not 0 < quantity <= capacity_of(network, lane):
            return _BAD_LANE, 0.0, 0.0
        cost += quantity * network.cost[lane]
        u, v = potential[row], potential[network.rows + column]
        reduced, tolerance = network.cost[lane] - u - v, _noise(u, v, floor)
        is_tight &= reduced <= tolerance
        if reduced < -tolerance and quantity == capacity_of(network, lane):
            full += 1
            capacity_term += reduced * quantity

    if not _adds_up(network, own, real, flows, scratch):
        return _BAD_TOTALS, 0.0, 0.0
    holds, must_be_full = _dual_side(network, potential, floor)
    if not holds:
        return _BAD_DUALS, 0.0, 0.0
    return PASSED if is_tight and full == must_be_full else _GAP, cost, capacity_term
