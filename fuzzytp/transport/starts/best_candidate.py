"""The best candidate method: elect cheap cells, combine them one to a line, allocate, and go round again.

Dummy lines wait until no real row or no real column is open. Closed cells are never elected or combined.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.compiler import Checkpoint, inline, int64, kernel
from fuzzytp.transport.ledger import (
    MADE,
    Ledger,
    allocate,
    allocate_along,
    is_usable,
    leads_to_open,
    new_ledger,
)
from fuzzytp.transport.network import Network
from fuzzytp.transport.ordering import ByLine, is_cheaper
from fuzzytp.transport.starts.assignment import SCIPY_CELLS, assign_each, assign_lanes
from fuzzytp.transport.starts.least_cost import finish_cheapest_first
from fuzzytp.transport.starts.start import COMBINED, ELECTED, TEXTBOOK_CELLS, Start

_ROW, _COLUMN, _LANE = range(3)
_NOTHING_COMBINED: Ints = np.empty(0, np.int64)
_MOST_LOGGED = 50_000
"""Candidates kept for the trace. Only a long, thin table has more."""


class Round(NamedTuple):
    cells: Ints
    """Row, column and lane of the real cells still usable, cheapest first. They are moved up each round."""
    is_candidate: Flags
    weight: Floats
    slot: Ints
    """Each open real line's number among those of its kind."""
    votes: Ints
    partner: Ints
    """The column's slot that each row's slot is combined with."""
    matrix: Floats
    """The weights by slot, when SciPy is to combine them."""
    elections: Ints
    """Empty when the trace will not show them."""


def best_candidate(table: BalancedTable, checkpoint: Checkpoint) -> Start:
    network, ledger = table.network, new_ledger(table.network)
    m, n = table.real_rows, table.real_columns
    live, lines = len(table.cheapest.lane), len(ledger.left)
    log_room = (
        min(3 * (m + n) * (m + n + len(network.capacity)), _MOST_LOGGED) if m * n <= TEXTBOOK_CELLS else 0
    )
    state = Round(
        np.array(table.cheapest),
        np.empty(live, bool),
        np.empty(live),
        np.empty(lines, np.int64),
        np.empty(lines, np.int64),
        np.empty(m, np.int64),
        np.empty(min(m * n, SCIPY_CELLS)),
        np.empty((log_room, 4), np.int64),
    )
    lists, logged = table.by_line, 0
    rows = columns = _NOTHING_COMBINED
    while True:
        live, logged, open_rows, open_columns = take_round(
            network, ledger, lists, state, rows, columns, (live, logged, m, n), table.small_cost
        )
        if live == 0:
            return finish_cheapest_first(table, ledger)._replace(elections=state.elections[:logged].copy())
        if open_rows * open_columns <= SCIPY_CELLS:
            rows, columns = assign_each(
                [state.matrix[: open_rows * open_columns].reshape(open_rows, open_columns)]
            )
        else:
            slots = (
                state.slot[state.cells[_ROW, :live]],
                state.slot[network.rows + state.cells[_COLUMN, :live]],
            )
            rows, columns = assign_lanes((open_rows, open_columns), *slots, state.weight[:live], checkpoint)
        checkpoint()


@kernel
def take_round(
    network: Network,
    ledger: Ledger,
    lists: ByLine,
    state: Round,
    rows: Ints,
    columns: Ints,
    sizes: tuple[int, int, int, int],
    small_cost: float,
) -> tuple[int, int, int, int]:
    """Allocate one round's combination, which is given by slots, and elect for the next."""
    live, logged, m, n = sizes
    if len(rows):
        for slot in range(m):
            state.partner[slot] = -1
        for index in range(len(rows)):
            state.partner[rows[index]] = columns[index]
        logged = _log_round(network, ledger, state, live, logged)
        _allocate(network, ledger, lists, state, live, n, small_cost)
    live, open_rows, open_columns = _elect(network, ledger, state, live, m, n)
    return live, logged, open_rows, open_columns


@inline
def _number_open_lines(ledger: Ledger, state: Round, first: int, count: int) -> int:
    slots = 0
    for line in range(first, first + count):
        state.slot[line], state.votes[line] = slots, 0
        slots += ledger.is_open[line]
    return slots


@inline
def _vote(network: Network, ledger: Ledger, state: Round, live: int, m: int, n: int) -> int:
    """Drop the cells that are no longer usable, and elect among the rest. Returns how many those are."""
    cells, votes, kept = state.cells, state.votes, 0
    for index in range(live):
        row, column, lane = cells[_ROW, index], cells[_COLUMN, index], cells[_LANE, index]
        if row < m and column < n and is_usable(network, ledger, row, column, lane):
            cells[_ROW, kept], cells[_COLUMN, kept], cells[_LANE, kept] = row, column, lane
            elected = state.is_candidate[kept] = votes[row] < 2 and votes[network.rows + column] < 2
            votes[row] += elected
            votes[network.rows + column] += elected
            kept += 1
    for index in range(kept):
        if votes[network.rows + cells[_COLUMN, index]] == 0:
            state.is_candidate[index], votes[network.rows + cells[_COLUMN, index]] = True, 1
    return kept


@inline
def _elect(network: Network, ledger: Ledger, state: Round, live: int, m: int, n: int) -> tuple[int, int, int]:
    """Elect, and weigh the cells: the lightest combination has fewest non-candidates, then least cost."""
    open_rows = _number_open_lines(ledger, state, int64(0), m)
    open_columns = _number_open_lines(ledger, state, network.rows, n)
    live, cells = _vote(network, ledger, state, live, m, n), state.cells
    if live == 0:
        return 0, 0, 0
    lowest, picks = network.cost[cells[_LANE, 0]], min(open_rows, open_columns) + 1
    spread = network.cost[cells[_LANE, live - 1]] - lowest
    handicap = picks * spread if spread > 0 else 1.0
    is_small = open_rows * open_columns <= len(state.matrix)
    for place in range(open_rows * open_columns if is_small else 0):
        state.matrix[place] = 2 * picks * handicap  # a closed cell
    for index in range(live):
        weight = network.cost[cells[_LANE, index]] - lowest + (0.0 if state.is_candidate[index] else handicap)
        state.weight[index] = weight
        if is_small:
            row, line = cells[_ROW, index], network.rows + cells[_COLUMN, index]
            state.matrix[state.slot[row] * open_columns + state.slot[line]] = weight
    return live, open_rows, open_columns


@inline
def _is_combined(network: Network, state: Round, index: int) -> bool:
    row, line = state.cells[_ROW, index], network.rows + state.cells[_COLUMN, index]
    return bool(state.partner[state.slot[row]] == state.slot[line])


@inline
def _log_round(network: Network, ledger: Ledger, state: Round, live: int, logged: int) -> int:
    """A round is logged whole or, once the log is full, not at all."""
    before = logged
    for index in range(live if len(state.elections) else 0):
        marks = ELECTED * state.is_candidate[index] + COMBINED * _is_combined(network, state, index)
        if marks and logged == len(state.elections):
            return before
        if marks:
            entry = state.elections[logged]
            entry[0], entry[3] = ledger.counts[MADE], marks
            entry[1], entry[2] = state.cells[_ROW, index], state.cells[_COLUMN, index]
            logged += 1
    return logged


@inline
def _allocate(
    network: Network,
    ledger: Ledger,
    lists: ByLine,
    state: Round,
    live: int,
    real_columns: int,
    small_cost: float,
) -> None:
    """Take the combination cheapest first, each cell after the cheaper real cells of its row."""
    for index in range(live):
        if not _is_combined(network, state, index):
            continue
        row, lane = int64(state.cells[_ROW, index]), int64(state.cells[_LANE, index])
        place = lists.first[row]
        while ledger.is_open[row] and is_cheaper(
            network.cost[lists.lane[place]], network.cost[lane], small_cost
        ):
            other, cheaper = int64(lists.other[place]), int64(lists.lane[place])
            if other < network.rows + real_columns and leads_to_open(ledger, other, cheaper):
                allocate_along(network, ledger, row, other, cheaper)
            place += 1
        column = int64(state.cells[_COLUMN, index])
        if is_usable(network, ledger, row, column, lane):
            allocate(network, ledger, row, column, lane)
