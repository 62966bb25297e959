"""Dense tables side by side. Each array has a row for each table, as long as the largest table needs."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
from fuzzytp.transport.compiler import inline, kernel
from fuzzytp.transport.ledger import MADE, MADE_ON_CLOSED, OPEN_COLUMNS, OPEN_ROWS, Ledger
from fuzzytp.transport.network import Network, cost_sizes
from fuzzytp.transport.ordering import ByLine, Cheapest, break_ties, deal_to_lines

ROWS, COLUMNS, REAL_ROWS, REAL_COLUMNS, OPEN_CELLS = range(5)


class Stack(NamedTuple):
    """Most fields hold what a `BalancedTable` or its network has under the same name."""

    sizes: Ints
    """Indexed by ROWS, COLUMNS, REAL_ROWS, REAL_COLUMNS and OPEN_CELLS."""
    first: Ints
    cost: Floats
    quantity: Floats
    small_cost: Floats
    negligible: Floats
    doubt: Floats
    cheapest: Ints
    """The rows, the columns and the lanes of each table's `Cheapest`."""
    by_line: ByLine

    @property
    def lines(self) -> int:
        return int(self.quantity.shape[1])


class Ledgers(NamedTuple):
    left: Floats
    is_open: Flags
    counts: Ints
    allocations: Floats


def stack_of(sizes: Ints, cost: Floats, quantity: Floats, negligible: Floats, doubt: Floats) -> Stack:
    """`sizes` lacks OPEN_CELLS. Costs are padded with infinity, and quantities with 0."""
    (count, cells), lines = cost.shape, quantity.shape[1]
    lengths = (sizes[:, ROWS] * sizes[:, COLUMNS]).tolist()
    other, lane = np.empty((2, count, 2 * cells), np.int32)
    stack = Stack(
        np.column_stack([sizes, np.isfinite(cost).sum(axis=1)]),
        sizes[:, COLUMNS, None] * np.arange(lines + 1),
        cost,
        quantity,
        np.array([cost_sizes(own[:length]).small for own, length in zip(cost, lengths, strict=True)]),
        negligible,
        doubt,
        np.empty((count, 3, cells), np.int32),
        ByLine(np.zeros((count, lines + 2), np.int64), other, lane),
    )
    _order_each(stack, cost.argsort(axis=1), np.empty((2, cells), np.int32))
    return stack


def new_ledgers(stack: Stack) -> Ledgers:
    counts = np.empty((len(stack.sizes), 4), np.int64)
    counts[:, [OPEN_ROWS, OPEN_COLUMNS]], counts[:, [MADE, MADE_ON_CLOSED]] = stack.sizes[:, :2], 0
    shape = stack.quantity.shape
    return Ledgers(stack.quantity.copy(), np.ones(shape, bool), counts, np.empty((*shape, 5)))


@inline
def network_at(stack: Stack, place: int) -> Network:
    rows, columns = stack.sizes[place, ROWS], stack.sizes[place, COLUMNS]
    cost, no_columns = stack.cost[place][: rows * columns], stack.by_line.lane[place][:0]
    quantity = stack.quantity[place][: rows + columns]
    return Network(rows, columns, stack.first[place][: rows + 1], no_columns, cost, cost[:0], quantity)


@inline
def real_at(stack: Stack, place: int) -> tuple[int, int]:
    return stack.sizes[place, REAL_ROWS], stack.sizes[place, REAL_COLUMNS]


@inline
def cheapest_at(stack: Stack, place: int) -> Cheapest:
    cells, count = stack.cheapest[place], stack.sizes[place, OPEN_CELLS]
    return Cheapest(cells[0][:count], cells[1][:count], cells[2][:count])


@inline
def by_line_at(stack: Stack, place: int) -> ByLine:
    lists, lines = stack.by_line, stack.sizes[place, ROWS] + stack.sizes[place, COLUMNS]
    return ByLine(lists.first[place][: lines + 2], lists.other[place], lists.lane[place])


@inline
def ledger_at(stack: Stack, ledgers: Ledgers, place: int) -> Ledger:
    lines = stack.sizes[place, ROWS] + stack.sizes[place, COLUMNS]
    left, is_open = ledgers.left[place][:lines], ledgers.is_open[place][:lines]
    return Ledger(left, is_open, is_open[:0], ledgers.counts[place], ledgers.allocations[place])


@kernel
def _order_each(stack: Stack, order: Ints, work: Ints) -> None:
    for place in range(len(stack.sizes)):
        network, lanes = network_at(stack, place), order[place][: stack.sizes[place, OPEN_CELLS]]
        break_ties(network, lanes, work, stack.cheapest[place], stack.small_cost[place])
        deal_to_lines(network, cheapest_at(stack, place), by_line_at(stack, place))
