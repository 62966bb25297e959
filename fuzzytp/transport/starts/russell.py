"""Russell's approximation: the cell with the lowest cost − dearest of its row − dearest of its column.

As lines close, the dearest cells only get cheaper, so every delta only rises. A row's last best is thus a
lower bound, and the row is searched again only when that bound could still win.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import SLICE, Checkpoint, inline, int64, kernel, shared, uint64
from fuzzytp.transport.ledger import MADE, OPEN_COLUMNS, Ledger, allocate, leads_to_open, new_ledger
from fuzzytp.transport.network import COST_NOISE, Network, column_of
from fuzzytp.transport.ordering import ByLine
from fuzzytp.transport.starts.start import Start, finish


class RussellState(NamedTuple):
    dearest: Floats
    """Of each line; minus infinity once it has closed."""
    last: Ints
    """Where that cell is in the line's list."""
    last_other: Ints
    last_lane: Ints
    closed_cells: Ints
    """How many closed lanes each line has towards lines that are still open."""
    best: Floats
    """Of each row: the lowest cost − dearest of the column, when it was last searched."""
    best_lane: Ints
    best_line: Ints
    best_cost: Floats


def russell(table: BalancedTable, checkpoint: Checkpoint) -> Start:
    network, ledger = table.network, new_ledger(table.network)
    lines, price = len(ledger.left), closed_cell_price(network, table.cheapest.lane)
    state = russell_state(lines, np.empty((3, lines)), np.empty((6, lines), np.int64))
    while not russell_steps(network, ledger, table.by_line, state, price):
        checkpoint()
    return finish(network, ledger)


@shared
def closed_cell_price(network: Network, cheapest_first: Ints) -> float:
    """Beyond any sum of three costs, which makes a closed cell the dearest of its line by a whole order."""
    if len(cheapest_first) == 0:
        return 0.0
    return 8 * float(max(abs(network.cost[cheapest_first[0]]), abs(network.cost[cheapest_first[-1]])))


@shared
def russell_state(lines: int, figures: Floats, marks: Ints) -> RussellState:
    """In three rows of floats and six of integers."""
    dearest = figures[0][:lines]
    return RussellState(
        dearest, marks[0], marks[1], marks[2], marks[3], figures[1], marks[4], marks[5], figures[2]
    )


@inline
def _update_dearest(
    network: Network, ledger: Ledger, lists: ByLine, state: RussellState, closed_price: float
) -> None:
    for line in range(len(state.dearest)):
        if not ledger.is_open[line]:
            state.dearest[line] = -np.inf
        elif state.closed_cells[line]:
            state.dearest[line] = closed_price
        elif state.last_other[line] < 0 or not leads_to_open(
            ledger, state.last_other[line], state.last_lane[line]
        ):
            place = state.last[line]
            while place > lists.first[line] and not leads_to_open(
                ledger, lists.other[place], lists.lane[place]
            ):
                place -= 1
            state.last[line], state.last_other[line], state.last_lane[line] = (
                place,
                lists.other[place],
                lists.lane[place],
            )
            state.dearest[line] = network.cost[lists.lane[place]]


@inline
def _search_row(network: Network, ledger: Ledger, state: RussellState, row: int) -> int:
    """Cells of closed columns price at infinity by themselves. Returns how many cells were read."""
    best, bar, first, last = np.inf, np.inf, network.first[row], network.first[row + 1]
    for lane in range(first, last):
        line, cost = network.rows + column_of(network, row, lane), network.cost[uint64(lane)]
        partial = cost - state.dearest[uint64(line)]
        if partial < bar and leads_to_open(ledger, line, lane):
            best, bar = partial, partial - COST_NOISE * max(abs(cost), abs(partial))
            state.best_lane[row], state.best_line[row], state.best_cost[row] = lane, line, cost
    state.best[row] = best
    return int64(last - first)


@inline
def _is_current(ledger: Ledger, state: RussellState, row: int) -> bool:
    if state.best[row] == -np.inf:
        return False
    line = state.best_line[row]
    unchanged = state.best[row] == state.best_cost[row] - state.dearest[line]
    return unchanged and leads_to_open(ledger, line, state.best_lane[row])


@inline
def _lowest_delta(network: Network, ledger: Ledger, state: RussellState) -> tuple[int, int]:
    """The row whose best cell has the lowest delta (-1 if no lane is left), and the cells read."""
    chosen, bar, work = -1, np.inf, 0
    for row in range(network.rows):
        if ledger.is_open[row] and state.best[row] - state.dearest[row] < bar:
            if not _is_current(ledger, state, row):
                work += _search_row(network, ledger, state, row)
            delta = state.best[row] - state.dearest[row]
            if delta < bar:
                chosen, bar = row, delta - COST_NOISE * max(abs(state.best_cost[row]), abs(delta))
    return chosen, work


@inline
def _forget_line(network: Network, lists: ByLine, state: RussellState, line: int) -> None:
    """Each line of the other kind loses a closed cell, unless it has a lane to the line that closed."""
    first, stop = (network.rows, len(state.dearest)) if line < network.rows else (0, network.rows)
    if lists.first[line + 1] - lists.first[line] < stop - first:
        for other in range(first, stop):
            state.closed_cells[other] -= 1
        for place in range(lists.first[line], lists.first[line + 1]):
            state.closed_cells[lists.other[place]] += 1


@kernel
def russell_steps(
    network: Network, ledger: Ledger, lists: ByLine, state: RussellState, closed_price: float
) -> bool:
    """One slice. True once no open lane is left."""
    for line in range(len(state.dearest) if ledger.counts[MADE] == 0 else 0):
        lanes = lists.first[line + 1] - lists.first[line]
        state.closed_cells[line] = (network.columns if line < network.rows else network.rows) - lanes
        state.last[line], state.last_other[line], state.best[line] = lists.first[line + 1] - 1, -1, -np.inf
    work = 0
    while work < SLICE:
        if ledger.counts[OPEN_COLUMNS] == 0:
            return True
        _update_dearest(network, ledger, lists, state, closed_price)
        row, read = _lowest_delta(network, ledger, state)
        if row < 0:
            return True
        line = state.best_line[row]
        allocate(network, ledger, row, line - network.rows, state.best_lane[row])
        for end in (row, line):
            if not ledger.is_open[end]:
                _forget_line(network, lists, state, end)
        work += read + 4 * len(state.dearest)
    return False
