"""Fast pricing: search a short list of promising lanes, and scan the whole table only to refill it."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
from fuzzytp.transport.compiler import inline, int64, kernel, uint32, uint64
from fuzzytp.transport.network import Network, column_of, find_lane, is_full
from fuzzytp.transport.tree import Tree, column_potential

_CHUNK = 64


class Shortlist(NamedTuple):
    """Only the first so many entries count; the caller keeps that length."""

    row: Ints
    line: Ints
    """The column, as a line."""
    lane: Ints
    cost: Floats


class _Contest(NamedTuple):
    """The lowest reduced costs that a scan has seen: a few in the current row, and one in each column."""

    row_best: Floats
    row_lane: Ints
    column_best: Floats
    column_row: Ints
    stride_best: Floats
    """In the current row, of the columns that are a multiple of `_CHUNK` apart."""
    stride_start: Ints


def empty_shortlist(room: int) -> Shortlist:
    row, line, lane = np.empty((3, room), np.uint32)
    return Shortlist(row, line, lane, np.empty(room))


def select(shortlist: Shortlist, which: Ints | slice) -> Shortlist:
    return Shortlist(
        shortlist.row[which], shortlist.line[which], shortlist.lane[which], shortlist.cost[which]
    )


def listed(network: Network, lanes: Ints) -> Shortlist:
    rows = network.first.searchsorted(lanes, "right") - 1
    columns = network.column[lanes] if len(network.column) else lanes - network.first[rows]
    row, line, lane = np.array([rows, network.rows + columns, lanes], np.uint32)
    return Shortlist(row, line, lane, network.cost[lanes])


def lowest_lanes(network: Network, potential: Floats, full: Flags, per_row: int, below: float) -> Shortlist:
    """The `per_row` lanes of each row with the lowest reduced costs, then the lowest of each column.

    Only those `below` a figure count. A full lane's reduced cost is negated, as it can only be emptied.
    """
    found = empty_shortlist(per_row * network.rows + network.columns)
    contest = _Contest(
        np.empty(per_row),
        np.empty(per_row, np.int64),
        np.full(network.columns, below),
        np.empty(network.columns, np.int64),
        np.empty(_CHUNK),
        np.empty(_CHUNK, np.int64),
    )
    return select(found, slice(_scan(network, potential, full, contest, found, below)))


def renewed(tree: Tree, old: Shortlist, new: Shortlist, keep: int, tolerance: float) -> Shortlist:
    """The new lanes mixed with the `keep` old ones that are nearest to entering."""
    if len(old.row) > keep:
        rates = np.empty(len(old.row))
        _price_all(tree, old, rates)
        rates[np.abs(rates) <= tolerance] = np.inf  # basic, or as good as
        old = select(old, np.argpartition(rates, keep)[:keep])
    mixed = empty_shortlist(len(old.row) + len(new.row))
    _shuffle_into(mixed, old, 0)
    _shuffle_into(mixed, new, len(old.row))
    return mixed


@kernel
def _shuffle_into(target: Shortlist, source: Shortlist, length: int) -> None:
    """Lanes of one row side by side would make poor blocks. The order is the same in every run."""
    seed = length
    for index in range(len(source.row)):
        seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
        end = length + index
        place = (seed * (end + 1)) >> 31
        _copy_entry(target, place, target, end)
        _copy_entry(source, index, target, place)


@inline
def _copy_entry(source: Shortlist, index: int, target: Shortlist, place: int) -> None:
    target.row[place], target.line[place] = source.row[index], source.line[index]
    target.lane[place], target.cost[place] = source.lane[index], source.cost[index]


@inline
def _rate(tree: Tree, shortlist: Shortlist, index: int) -> float:
    row, line = shortlist.row[index], shortlist.line[index]
    reduced = shortlist.cost[index] - tree.potential[row] - column_potential(tree, line)
    return float(-reduced if is_full(tree.full, shortlist.lane[index]) else reduced)


@kernel
def _price_all(tree: Tree, shortlist: Shortlist, rates: Floats) -> None:
    for index in range(len(rates)):
        rates[index] = _rate(tree, shortlist, uint64(index))


@inline
def search(tree: Tree, shortlist: Shortlist, at: int, block: int, tolerance: float) -> tuple[int, int, int]:
    """The best of the next block that holds an improving lane.

    Returns its index (-1 if the whole list has none), where to go on, and how many lanes were priced.
    """
    best, chosen, priced, length = -tolerance, -1, 0, len(shortlist.row)
    while chosen < 0 and priced < length:
        stop = min(at + block, length)
        for index in range(at, stop):
            rate = _rate(tree, shortlist, uint64(index))
            if rate < best:
                best, chosen = rate, index
        priced += stop - at
        at = stop if stop < length else 0
    return chosen, at, priced


@inline
def _offer(contest: _Contest, reduced: float, lane: int) -> float:
    """Insert a lane among its row's best. Returns what the next one has to beat."""
    best, lanes = contest.row_best, contest.row_lane
    last = place = len(best) - 1
    while place > 0 and best[place - 1] > reduced:
        best[place], lanes[place] = best[place - 1], lanes[place - 1]
        place -= 1
    best[place], lanes[place] = reduced, lane
    return float(best[last])


@inline
def _scan_dense_row(network: Network, potential: Floats, contest: _Contest, row: int, to_beat: float) -> None:
    """Written for the vectoriser: only the best of each stride is offered."""
    first, n, u = network.first[row], network.columns, potential[row]
    costs, v = network.cost[first : first + n], potential[network.rows :]
    has_contender = False
    for column in range(n):
        has_contender |= costs[column] - v[column] - u < to_beat
    if not has_contender:  # as in nearly every row of the later scans
        return
    for column in range(n):
        reduced = costs[column] - v[column] - u
        if reduced < contest.column_best[column]:
            contest.column_best[column], contest.column_row[column] = reduced, row
    chunks = (n + _CHUNK - 1) // _CHUNK
    start = row * chunks // network.rows * _CHUNK  # rows begin at different columns, to spread their ties
    best, best_start = contest.stride_best, contest.stride_start
    for offset in range(_CHUNK):
        best[offset] = np.inf
    for _ in range(chunks):
        some_costs, some_v = costs[start : start + _CHUNK], v[start : start + _CHUNK]
        for offset in range(len(some_costs)):
            reduced = some_costs[offset] - some_v[offset] - u
            if reduced < best[offset]:
                best[offset], best_start[offset] = reduced, start
        start = start + _CHUNK if start + _CHUNK < n else 0
    for turn in range(_CHUNK):
        offset = uint32((row + 37 * turn) % _CHUNK)
        if best[offset] < to_beat:
            to_beat = _offer(contest, best[offset], first + best_start[offset] + offset)


@inline
def _scan_sparse_row(
    network: Network, potential: Floats, full: Flags, contest: _Contest, row: int, to_beat: float
) -> None:
    u, v = potential[row], potential[network.rows :]
    for lane in range(network.first[row], network.first[row + 1]):
        column = uint32(network.column[uint64(lane)])
        reduced = network.cost[uint64(lane)] - v[column] - u
        if is_full(full, lane):
            reduced = -reduced
        if reduced < contest.column_best[column]:
            contest.column_best[column], contest.column_row[column] = reduced, row
        if reduced < to_beat:
            to_beat = _offer(contest, reduced, lane)


@inline
def _append(network: Network, found: Shortlist, length: int, row: int, lane: int) -> int:
    found.row[length], found.lane[length] = row, lane
    found.line[length], found.cost[length] = network.rows + column_of(network, row, lane), network.cost[lane]
    return length + 1


@kernel
def _scan(
    network: Network, potential: Floats, full: Flags, contest: _Contest, found: Shortlist, below: float
) -> int:
    length = int64(0)
    for row in range(network.rows):
        for place in range(len(contest.row_best)):
            contest.row_best[place] = below
        if len(network.column):
            _scan_sparse_row(network, potential, full, contest, row, below)
        else:
            _scan_dense_row(network, potential, contest, row, below)
        for place in range(len(contest.row_best)):
            if contest.row_best[place] < below:
                length = _append(network, found, length, row, contest.row_lane[place])
    for column in range(network.columns):
        if contest.column_best[column] < below:
            row = contest.column_row[column]
            length = _append(network, found, length, row, find_lane(network, row, column))
    return length
