"""One method from start to finish: a starting plan, MODI, and the proof."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport import ledger, precision
from fuzzytp.transport.balancing import BALANCED, BalancedTable
from fuzzytp.transport.certificate import Certificate, certificate, prove
from fuzzytp.transport.compiler import Checkpoint, inline, int64, keep_going, kernel
from fuzzytp.transport.infeasibility import Bottleneck, bottleneck, overdrawn_line
from fuzzytp.transport.network import CLOSED, Network, column_of
from fuzzytp.transport.problem import Cells, merged
from fuzzytp.transport.simplex import Simplex
from fuzzytp.transport.starts import FAST, STARTS, Start
from fuzzytp.transport.trace import Trace, is_textbook, turned_pivots
from fuzzytp.transport.tree import FIRST_BLOCKING, LAST_BLOCKING, Tree, cell_above, plant, refresh

_NO_LINES = np.empty(0, np.int64)


class Basis(NamedTuple):
    """An optimal tree, on the table's network or on its transpose."""

    network: Network
    tree: Tree
    is_turned: bool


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

    def certificate(self) -> Certificate:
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
    closed_price = precision.closed_cost(network) if start.uses_closed_cells else 0.0
    basis = Basis(network, plant(network, allocations, closed_price), is_turned)
    initial_cost = _start_cost(table, basis, start)

    rule = FIRST_BLOCKING if start.is_turned == is_turned else LAST_BLOCKING
    simplex = Simplex(basis.tree, rule, textbook, checkpoint)
    reach = simplex.optimise(network, table.small_cost, start.seed)
    loaded = _loaded_closed_cells(table, basis) if closed_price else _NO_LINES
    small = precision.resolution(basis.tree, table.small_cost)
    is_too_wide = not len(loaded) and precision.is_too_wide(reach, small)
    if is_too_wide:
        precision.refine(simplex, network, small, closed_price)
    pivots = simplex.pivots()

    outcome: Optimum | Bottleneck
    if len(loaded):
        outcome = bottleneck(table, _extract(basis)[0], _most_stranded(basis, loaded))
    else:
        if is_too_wide or (closed_price and np.count_nonzero(basis.tree.lane == CLOSED) > 1):
            precision.shrink_potentials(simplex, network, small)
        flows, potential = _extract(basis)
        cost, capacity_term = prove(table, flows, potential)
        outcome = Optimum(table, basis, flows, potential, cost + table.committed_cost, capacity_term)
    trace = Trace(
        ledger.turned(start.allocations) if start.is_turned else start.allocations,
        turned_pivots(pivots) if is_turned else pivots,
        start.elections,
    )
    return Run(method, outcome, trace, initial_cost, time.perf_counter() - began)


def _start_cost(table: BalancedTable, basis: Basis, start: Start) -> float | None:
    network, tree, _ = basis
    costs = tree.cost
    if start.uses_closed_cells:
        if len(_loaded_closed_cells(table, basis)):
            return None
        costs = np.where(tree.lane == CLOSED, 0.0, costs)
    cost = float(tree.flow @ costs) + table.committed_cost
    if len(tree.full):
        cost += float(network.capacity[tree.full] @ network.cost[tree.full])
    return table.problem.sign * cost + 0.0


def _loaded_closed_cells(table: BalancedTable, basis: Basis) -> Ints:
    """The lines that hang from a closed cell which carries more than the totals' own rounding."""
    quantity, tree = basis.network.quantity, basis.tree
    noise = BALANCED * np.minimum(quantity, quantity[tree.parent]) + table.mismatch + 1e-14 * quantity.sum()
    return np.flatnonzero((tree.lane == CLOSED) & (tree.flow > noise))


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


def _extract(basis: Basis) -> tuple[Cells, Floats]:
    """The positive flows and the potentials, the right way round."""
    network, tree, is_turned = basis
    room = len(tree.parent) + (int(np.count_nonzero(tree.full)) if len(tree.full) else 0)
    cells = Cells(np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room))
    count = _collect(network, tree, cells)
    rows, columns, quantities = cells.rows[:count], cells.columns[:count], cells.quantities[:count]
    if is_turned:
        return Cells(columns, rows, quantities), np.roll(tree.potential, network.columns)
    return Cells(rows, columns, quantities), tree.potential.copy()


@inline
def _put(cells: Cells, count: int, row: int, column: int, quantity: float) -> int:
    cells.rows[count], cells.columns[count], cells.quantities[count] = row, column, quantity
    return count + 1


@kernel
def _collect(network: Network, tree: Tree, cells: Cells) -> int:
    count, largest = int64(0), 0.0
    for quantity in network.quantity:
        largest = max(largest, quantity)
    for line in range(len(tree.parent)):
        smaller = min(network.quantity[line], network.quantity[tree.parent[line]])
        if tree.lane[line] != CLOSED and tree.flow[line] > min(
            1e-14 * largest, 1e-10 * smaller
        ):  # not a crumb
            row, column = cell_above(tree, line)
            count = _put(cells, count, row, column, tree.flow[line])
    for row in range(network.rows if len(tree.full) else 0):
        for lane in range(network.first[row], network.first[row + 1]):
            if tree.full[lane] and network.capacity[lane] > 0:
                count = _put(cells, count, row, column_of(network, row, lane), network.capacity[lane])
    return count
