"""The quickest start: a greedy pass over a few promising lanes of each line, with no full sort."""

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import SLICE, Checkpoint, int64, kernel
from fuzzytp.transport.ledger import OPEN_COLUMNS, Ledger, allocate, leads_to_open, new_ledger
from fuzzytp.transport.network import (
    CLOSED,
    Network,
    column_of,
    find_lane,
    lane_ends,
    sparse_network,
    transposed,
)
from fuzzytp.transport.shortlist import lowest_lanes
from fuzzytp.transport.simplex import lanes_per_row
from fuzzytp.transport.starts import prices
from fuzzytp.transport.starts.start import Start, finish

_LANES_PER_BUYER = 8


def fast(table: BalancedTable, checkpoint: Checkpoint) -> Start:
    network, ledger = table.wide, new_ledger(table.wide)
    potential, per_row = np.zeros(len(ledger.left)), lanes_per_row(network)
    if len(network.column) or network.columns >= 4 * network.rows:
        buyers = _buyers(table)
        duals, keys = prices.estimate(buyers, checkpoint)
        potential = np.roll(duals, network.rows)
        columns, rows = lane_ends(buyers)
        _fill(network, ledger, rows, columns, keys.argsort())
        seed = None
    else:
        seed = lowest_lanes(network, potential, ledger.full, per_row, np.inf)
        rows, columns = seed.row.astype(np.int32), seed.line.astype(np.int32) - np.int32(network.rows)
        _fill(network, ledger, rows, columns, seed.cost.argsort())
    row = 0
    while row < network.rows:
        checkpoint()
        row = _fill_rows(network, ledger, potential, row)
    if seed is None:
        seed = lowest_lanes(network, potential, ledger.full, per_row, np.inf)
    return finish(network, ledger)._replace(is_turned=network is not table.network, seed=seed)


def _buyers(table: BalancedTable) -> Network:
    """The table with its long side as rows, cut down to a few lanes each if it is dense."""
    tall = transposed(table.network) if table.wide is table.network else table.network
    if len(tall.column):
        return tall
    per_row = min(_LANES_PER_BUYER, tall.columns)
    found = lowest_lanes(tall, np.zeros(len(tall.quantity)), np.empty(0, bool), per_row, np.inf)
    supply, demand = tall.quantity[: tall.rows], tall.quantity[tall.rows :]
    return sparse_network(found.row, found.line - tall.rows, found.cost, None, supply, demand)


@kernel
def _fill(network: Network, ledger: Ledger, rows: Ints, columns: Ints, order: Ints) -> None:
    for index in order:
        row, column = int64(rows[index]), int64(columns[index])
        if ledger.is_open[row] and ledger.is_open[network.rows + column]:
            lane = find_lane(network, row, column)
            if lane != CLOSED and leads_to_open(ledger, network.rows + column, lane):
                allocate(network, ledger, row, column, lane)


@kernel
def _fill_rows(network: Network, ledger: Ledger, potential: Floats, row: int) -> int:
    """One slice: each row still open takes its best usable lanes. Returns the row to go on with."""
    work = 0
    while row < network.rows and work < SLICE:
        best, chosen = np.inf, int64(CLOSED)
        if ledger.is_open[row] and ledger.counts[OPEN_COLUMNS]:
            for lane in range(network.first[row], network.first[row + 1]):
                line = network.rows + column_of(network, row, lane)
                if leads_to_open(ledger, line, lane) and network.cost[lane] - potential[line] < best:
                    best, chosen = network.cost[lane] - potential[line], lane
            work += network.first[row + 1] - network.first[row]
        if chosen == CLOSED:
            row += 1
        else:
            allocate(network, ledger, row, column_of(network, row, chosen), chosen)
    return row
