"""A balanced table to minimise, in the form that kernels read.

Rows and columns are both *lines*: row i is line i, and column j is line `rows + j`.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
from fuzzytp.transport.compiler import inline, int64, kernel, uint64

CLOSED = -1
"""In place of a lane's number: the cell is closed, or stands for what a full lane cannot take."""

COST_NOISE = 2e-13
"""Costs that differ by less than this share of the figures behind them are ties."""

QUANTITY_NOISE = 1e-14


class Network(NamedTuple):
    rows: int
    columns: int
    first: Ints
    """Row i has the lanes from `first[i]` up to `first[i + 1]`."""
    column: Ints
    """Each lane's column, rising within a row. Empty when the table is dense."""
    cost: Floats
    """Infinite on a closed lane."""
    capacity: Floats
    """Empty when no lane has one."""
    quantity: Floats
    """Supply of each row, then demand of each column."""


_NO_COLUMNS, _NO_CAPACITIES = np.empty(0, np.int32), np.empty(0)


def _plain(values: Floats) -> Floats:
    """Numba would compile everything again for a read-only or strided array."""
    return values if values.flags.carray else values.copy()


def dense_network(cost: Floats, supply: Floats, demand: Floats) -> Network:
    m, n = len(supply), len(demand)
    first = np.arange(0, (m + 1) * n, n)
    return Network(m, n, first, _NO_COLUMNS, _plain(cost), _NO_CAPACITIES, np.concatenate([supply, demand]))


def sparse_network(
    rows: Ints, columns: Ints, cost: Floats, capacity: Floats | None, supply: Floats, demand: Floats
) -> Network:
    """Within each row, the lanes must come with their columns rising."""
    if len(rows) == 0:  # an empty column array would read as dense
        rows, columns, cost, capacity = np.zeros(1, int), np.zeros(1, int), np.full(1, np.inf), None
    order = rows.astype(np.min_scalar_type(len(supply))).argsort(kind="stable")  # short keys sort by radix
    first = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=len(supply)))])
    limits = capacity[order] if capacity is not None and np.isfinite(capacity).any() else _NO_CAPACITIES
    quantity = np.concatenate([supply, demand])
    return Network(
        len(supply), len(demand), first, columns[order].astype(np.int32), cost[order], limits, quantity
    )


def lane_ends(network: Network) -> tuple[Ints, Ints]:
    """The row and the column of every lane."""
    rows = np.repeat(np.arange(network.rows, dtype=np.int32), np.diff(network.first))
    if len(network.column):
        return rows, network.column
    return rows, np.tile(np.arange(network.columns, dtype=np.int32), network.rows)


def transposed(network: Network) -> Network:
    supply, demand = network.quantity[: network.rows], network.quantity[network.rows :]
    if len(network.column):
        rows, columns = lane_ends(network)
        capacity = network.capacity if len(network.capacity) else None
        return sparse_network(columns, rows, network.cost, capacity, demand, supply)
    turned = np.empty_like(network.cost)
    _transpose(network, turned)
    return dense_network(turned, demand, supply)


@kernel
def _transpose(network: Network, turned: Floats) -> None:
    """In bands of rows, so that reads and writes both stay in the cache."""
    for top in range(0, network.rows, 32):
        for column in range(network.columns):
            for row in range(top, min(top + 32, network.rows)):
                turned[uint64(column * network.rows + row)] = network.cost[
                    uint64(row * network.columns + column)
                ]


def least_by_line(lines: Ints, values: Floats, count: int) -> Floats:
    least = np.full(count, np.inf)
    np.minimum.at(least, lines, values)
    return least


def largest_cost(network: Network) -> float:
    """The greatest magnitude among the open lanes."""
    is_open = np.isfinite(network.cost)
    return max(float(network.cost.max(where=is_open, initial=0.0)), -float(network.cost.min(initial=0.0)))


class CostSizes(NamedTuple):
    """Magnitudes in a sample of costs, zeros and closed lanes aside. Both are 0 if there are no others."""

    least: float
    small: float
    """What the smallest tenth reach."""


_POSITIVE_AND_FINITE = np.array([5e-324, np.inf])


def cost_sizes(costs: Floats) -> CostSizes:
    sample = np.abs(costs[:: len(costs) // 1021 | 1])
    sample.sort()
    zeros, finite = sample.searchsorted(_POSITIVE_AND_FINITE).tolist()
    if finite == zeros:
        return CostSizes(0.0, 0.0)
    return CostSizes(sample.item(zeros), sample.item(zeros + (finite - zeros) // 10))


@inline
def column_of(network: Network, row: int, lane: int) -> int:
    return int64(network.column[lane]) if len(network.column) else lane - network.first[row]


@inline
def capacity_of(network: Network, lane: int) -> float:
    return network.capacity[lane] if len(network.capacity) and lane != CLOSED else np.inf


@inline
def is_full(full: Flags, lane: int) -> bool:
    """`full` marks the lanes outside the basis that carry their capacity. It is empty without capacities."""
    return len(full) > 0 and full[lane]


@inline
def find_lane(network: Network, row: int, column: int) -> int:
    """The open lane of a cell, or CLOSED."""
    low, high = network.first[row], network.first[row + 1]
    if len(network.column) == 0:
        low += column
    else:
        while low < high:
            middle = (low + high) // 2
            if network.column[middle] < column:
                low = middle + 1
            else:
                high = middle
        if low == network.first[row + 1] or network.column[low] != column:
            return CLOSED
    return low if network.cost[low] < np.inf else CLOSED
