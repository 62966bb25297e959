"""One method from start to finish: a starting plan, MODI, and the proof."""

import time
from dataclasses import dataclass

import numpy as np

from fuzzytp.arrays import Floats, Ints, sum_in_order
from fuzzytp.errors import ProofError
from fuzzytp.transport import ledger, precision
from fuzzytp.transport.balancing import BALANCED, BalancedTable
from fuzzytp.transport.certificate import DualSolution, certificate, prove
from fuzzytp.transport.compiler import Checkpoint, keep_going
from fuzzytp.transport.flows import Basis, positive_flows, recompute
from fuzzytp.transport.infeasibility import Bottleneck, bottleneck, bottleneck_between, overdrawn_line
from fuzzytp.transport.network import CLOSED, Network
from fuzzytp.transport.problem import Cells, merged
from fuzzytp.transport.repair import repair, with_exact_flows
from fuzzytp.transport.shortlist import Shortlist
from fuzzytp.transport.simplex import Simplex
from fuzzytp.transport.starts import FAST, STARTS, Start
from fuzzytp.transport.trace import Trace, is_textbook, turned_pivots
from fuzzytp.transport.tree import FIRST_BLOCKING, LAST_BLOCKING, THETA, plant, refresh

_MOST_REPAIRS = 100
"""A repair may overlook a small cost, and the pivots that mend this may lose a small flow again."""

_UNEVEN = 1e6
"""A quantity under so many times the table's `doubt` is a hundred-millionth of the total."""


@dataclass(slots=True)
class Optimum:
    """A plan that has passed its proof."""

    table: BalancedTable
    basis: Basis
    flows: Cells
    """On the network: what is committed is left out."""
    potential: Floats
    cost: float
    """To minimise, with what is committed."""
    capacity_term: float

    @property
    def total(self) -> float:
        return self.table.problem.sign * self.cost + 0.0

    def shipments(self) -> Cells:
        """Every positive quantity of the balanced table, in reading order."""
        width = self.table.network.columns
        if len(self.table.committed.rows):
            return merged(width, self.flows, self.table.committed)
        return self.flows.select((self.flows.rows * width + self.flows.columns).argsort())

    def certificate(self) -> DualSolution:
        return certificate(self.table, self.potential, self.cost, self.capacity_term)


@dataclass(slots=True)
class Run:
    method: str
    outcome: Optimum | Bottleneck
    trace: Trace
    initial_cost: float | None
    """In the owner's sign; None if the start ships on a closed cell."""
    seconds: float

    @property
    def total(self) -> float | None:
        return self.outcome.total if isinstance(self.outcome, Optimum) else None


def run_method(table: BalancedTable, method: str = FAST, checkpoint: Checkpoint = keep_going) -> Run:
    began = time.perf_counter()
    if len(table.committed.rows) and (overdrawn := overdrawn_line(table)):
        return Run(method, overdrawn, Trace.empty(), None, time.perf_counter() - began)
    start = STARTS[method](table, checkpoint)
    textbook = is_textbook(table.real_rows * table.real_columns, method)
    network = table.network if textbook else table.wide
    is_turned = network is not table.network
    allocations = start.allocations if start.is_turned == is_turned else ledger.turned(start.allocations)
    needs_price = start.uses_closed_cells and (
        method != FAST
        or table.exceeds_floats
        or allocations[:, ledger.ON_CLOSED] @ allocations[:, ledger.QUANTITY] > 0
    )
    closed_price = precision.closed_cost(network) if needs_price else 0.0
    basis = Basis(network, plant(network, allocations, closed_price), is_turned)
    if table.exceeds_floats:
        basis = with_exact_flows(table, basis)
    initial_cost = _start_cost(table, basis, start)

    rule = FIRST_BLOCKING if start.is_turned == is_turned else LAST_BLOCKING
    simplex = Simplex(basis.tree, rule, textbook, checkpoint)
    seed, is_too_wide = start.seed, False
    for _ in range(_MOST_REPAIRS):
        small, was_refined = _improve(table, network, simplex, seed, closed_price)
        made, seed, is_too_wide = simplex.made, None, is_too_wide or was_refined
        settled = _settle(table, basis._replace(tree=simplex.tree), simplex)
        if simplex.made == made or not isinstance(settled, Basis):
            break
    else:
        raise ProofError("The quantities span too many orders of magnitude to prove a plan optimal.")
    pivots = simplex.pivots()

    if isinstance(settled, Basis) and (
        is_too_wide or (closed_price and np.count_nonzero(settled.tree.lane == CLOSED) > 1)
    ):
        precision.shrink_potentials(simplex, network, small)
        if simplex.pivots()[len(pivots) :, THETA].any():
            settled = _settle(table, settled, simplex)
        simplex.tree.potential[:] = precision.exact_potentials(simplex.tree)
    outcome = _proven(table, settled) if isinstance(settled, Basis) else settled
    trace = Trace(
        ledger.turned(start.allocations) if start.is_turned else start.allocations,
        turned_pivots(pivots) if is_turned else pivots,
        start.elections,
    )
    return Run(method, outcome, trace, initial_cost, time.perf_counter() - began)


def _improve(
    table: BalancedTable, network: Network, simplex: Simplex, seed: Shortlist | None, closed_price: float
) -> tuple[float, bool]:
    """Pivot to the optimum. Returns the size of cost told apart, and whether it took exact arithmetic."""
    reach = max(simplex.optimise(network, table.small_cost, seed), table.small_cost)
    small = precision.resolution(simplex.tree, table.cost_sizes)
    if table.smallest < _UNEVEN * table.doubt:
        small = min(small, precision.finest_cost(network))
    if is_too_wide := precision.is_too_wide(reach, small):
        precision.refine(simplex, network, small, closed_price)
    return small, is_too_wide


def _settle(table: BalancedTable, basis: Basis, simplex: Simplex) -> Basis | Bottleneck:
    """Give an optimal basis its true flows, and tell from them whether there is a plan."""
    network, tree, is_turned = basis
    slack_line = (table.slack_line + network.rows * is_turned) % len(tree.parent)
    sums = np.empty((len(tree.parent) + 1, 2))
    if table.exceeds_floats or not recompute(network, tree, sums, slack_line, table.negligible, table.doubt):
        basis, pivots, short = repair(table, basis, simplex.checkpoint)
        if short is not None:
            return bottleneck_between(table, ~short, short)
        simplex.adopt(basis.tree, pivots)
        refresh(basis.tree)
    loaded = np.flatnonzero((basis.tree.lane == CLOSED) & (basis.tree.flow > 0))
    return bottleneck(table, positive_flows(basis), _most_stranded(basis, loaded)) if len(loaded) else basis


def _proven(table: BalancedTable, basis: Basis) -> Optimum:
    network, tree, is_turned = basis
    flows = positive_flows(basis)
    potential = np.roll(tree.potential, network.columns) if is_turned else tree.potential.copy()
    cost, capacity_term = prove(table, flows, potential)
    return Optimum(table, basis, flows, potential, cost + table.committed_cost, capacity_term)


def _start_cost(table: BalancedTable, basis: Basis, start: Start) -> float | None:
    network, tree, _ = basis
    costs = tree.cost
    if start.uses_closed_cells:
        noise = BALANCED * np.minimum(network.quantity, network.quantity[tree.parent]) + table.mismatch
        if ((tree.lane == CLOSED) & (tree.flow > (0 if table.exceeds_floats else noise))).any():
            return None
        costs = np.where(tree.lane == CLOSED, 0.0, costs)
    cost = float(sum_in_order(tree.flow * costs)) + table.committed_cost
    if len(tree.full):
        cost += float(network.capacity[tree.full] @ network.cost[tree.full])
    return table.problem.sign * cost + 0.0


def _most_stranded(basis: Basis, loaded: Ints) -> tuple[int, int]:
    """Among the ends of those cells, the row and the column whose duals hold the most closed-cell prices.

    No other such row can then reach that column over open lanes, nor can that row reach another such column.
    """
    network, tree, is_turned = basis
    levels = tree._replace(cost=(tree.lane == CLOSED).astype(float), potential=np.empty_like(tree.potential))
    refresh(levels)
    ends = np.sort([loaded, tree.parent[loaded]], axis=0)
    row, line = (int(lines[levels.potential[lines].argmax()]) for lines in ends)
    return (line - network.rows, row) if is_turned else (row, line - network.rows)
