"""The assignment problem that `best_candidate` solves in each round."""

from collections.abc import Iterable

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport import precision
from fuzzytp.transport.balancing import balance
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.network import CLOSED
from fuzzytp.transport.problem import CrispProblem, Lanes
from fuzzytp.transport.simplex import Simplex
from fuzzytp.transport.starts.fast import fast
from fuzzytp.transport.tree import FIRST_BLOCKING, plant

SCIPY_CELLS = 250_000
"""SciPy is quickest on small tables, but it cannot be stopped half-way and it needs a dense matrix."""


def assign_each(matrices: Iterable[Floats]) -> Ints:
    """The rows, and below them the columns, of the lightest assignment in one matrix after another."""
    import scipy.optimize  # slow to import

    rows, columns = zip(*map(scipy.optimize.linear_sum_assignment, matrices), strict=True)
    return np.concatenate(rows + columns).reshape(2, -1)


def assign_lanes(
    shape: tuple[int, int], rows: Ints, columns: Ints, weights: Floats, checkpoint: Checkpoint
) -> tuple[Ints, Ints]:
    """As many of the given cells as can be had with no two in a line, at the least total weight."""
    m, n = shape
    keys = rows * np.int64(n) + columns
    if 4 * len(keys) > m * n:
        costs, lanes = np.full(m * n, np.inf), None
        costs[keys] = weights
    else:
        order = keys.argsort()
        costs = weights[order]
        lanes = Lanes(rows[order], columns[order], np.zeros(len(keys)), np.full(len(keys), np.inf))
    table = balance(CrispProblem(costs, np.ones(m), np.ones(n), lanes))
    start, network = fast(table, checkpoint), table.wide
    tree = plant(
        network, start.allocations, precision.closed_cost(network) if start.uses_closed_cells else 0.0
    )
    Simplex(tree, FIRST_BLOCKING, False, checkpoint).optimise(network, table.small_cost, start.seed)

    lines = np.flatnonzero((tree.flow > 0) & (tree.lane != CLOSED))
    ends = np.minimum(lines, tree.parent[lines]), np.maximum(lines, tree.parent[lines]) - network.rows
    rows, columns = ends[::-1] if start.is_turned else ends
    is_real = (rows < m) & (columns < n)
    return rows[is_real], columns[is_real]
