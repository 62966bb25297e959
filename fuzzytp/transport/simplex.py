"""MODI: pivot until no lane improves the plan.

It always ends. A pivot that moves something lowers the cost, so only a run of empty pivots could cycle.
The leaving rule makes such runs short, and one that outlasts `patience` is finished under Bland's rule,
which cannot cycle.
"""

import math

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.compiler import SLICE, Checkpoint, inline, int64, kernel, shared
from fuzzytp.transport.network import CLOSED, COST_NOISE, Network, is_full
from fuzzytp.transport.pricing import scan_table
from fuzzytp.transport.shortlist import Shortlist, empty_shortlist, listed, lowest_lanes, renewed, search
from fuzzytp.transport.tree import LOWEST_LANE, PIVOT_FIELDS, RATE, THETA, Tree, pivot, refresh

_NO_SHORTLIST = empty_shortlist(0)
_NOTHING_CARRIED = np.empty(0)
_EMPTY_PIVOTS, _SEARCH_FROM = range(2)


def lanes_per_row(network: Network) -> int:
    """How many lanes of each row one scan adds to the shortlist. Long rows serve more columns."""
    return min(32, network.columns, 6 + network.columns // network.rows)


@shared
def usual_patience(lines: int) -> int:
    return 1000 + 50 * lines


@shared
def log_length(lines: int) -> int:
    """The most pivots in one slice."""
    return min(4096, 4 * lines)


class Simplex:
    """Improves one tree, and logs its pivots."""

    def __init__(
        self, tree: Tree, rule: int, textbook: bool, checkpoint: Checkpoint, patience: int | None = None
    ) -> None:
        self.tree = tree
        self.rule = rule
        self.textbook = textbook
        self.checkpoint = checkpoint
        self.patience = usual_patience(len(tree.parent)) if patience is None else patience
        self._logs: list[Floats] = []
        self._cursor = np.zeros(2, np.int64)

    def pivots(self) -> Floats:
        return (
            self._logs[0]
            if len(self._logs) == 1
            else np.concatenate([np.empty((0, PIVOT_FIELDS)), *self._logs])
        )

    @property
    def made(self) -> int:
        return sum(map(len, self._logs))

    def adopt(self, tree: Tree, pivots: Floats) -> None:
        """Go on from a tree that other pivots have led to."""
        self.tree = tree
        self._logs.append(pivots)

    def optimise(self, network: Network, small_cost: float, seed: Shortlist | None = None) -> float:
        """Pivot to the optimum. Returns the largest potential, which bounds the precision reached."""
        tree = self.tree
        if self.textbook:
            return self._exhaust(network, _NO_SHORTLIST, small_cost)
        per_row, keep = lanes_per_row(network), 6 * len(tree.parent)
        if seed is None:
            seed = lowest_lanes(network, np.zeros(len(tree.parent)), tree.full, per_row, np.inf)
        shortlist, found, tolerance = _NO_SHORTLIST, seed, 0.0
        while True:
            shortlist = renewed(tree, shortlist, found, keep, tolerance)
            reach = self._exhaust(network, shortlist, small_cost)
            tolerance = COST_NOISE * max(reach, small_cost)
            found = lowest_lanes(network, tree.potential, tree.full, per_row, -tolerance)
            if len(found.row) == 0:
                return reach

    def absorb(self, network: Network, lanes: Ints, carried: Floats) -> None:
        """Pivot on each of some lanes outside the basis that carry something between their bounds."""
        self._exhaust(network, listed(network, lanes), 0.0, carried)

    def _exhaust(
        self, network: Network, shortlist: Shortlist, small_cost: float, carried: Floats = _NOTHING_CARRIED
    ) -> float:
        """Pivot until a search with fresh potentials finds nothing."""
        self._cursor[_SEARCH_FROM] = 0
        block = 0 if self.textbook else max(8, int(0.6 * math.sqrt(len(shortlist.row))))
        while True:
            self.checkpoint()
            log = np.empty((log_length(len(self.tree.parent)), PIVOT_FIELDS))
            made, reach, done = pivot_slice(
                network,
                self.tree,
                shortlist,
                carried,
                self._cursor,
                log,
                (block, self.rule, self.patience),
                small_cost,
            )
            if made:
                self._logs.append(log[:made])
            if done:
                return reach


@kernel
def pivot_slice(
    network: Network,
    tree: Tree,
    shortlist: Shortlist,
    carried: Floats,
    cursor: Ints,
    log: Floats,
    settings: tuple[int, int, int],
    small_cost: float,
) -> tuple[int, float, bool]:
    """One slice of pivots; a block size of 0 means the textbook rule. Returns pivots, reach, and if done."""
    block, rule, patience = settings
    made, work, reach, is_fresh = 0, 0, refresh(tree), True
    while made < len(log) and work < SLICE:
        stalled = cursor[_EMPTY_PIVOTS] >= patience
        index = cursor[_SEARCH_FROM]
        if len(carried):
            if index == len(carried):
                return made, reach, True
            row, column, lane = _listed(network, shortlist, index)
            cursor[_SEARCH_FROM], work = index + 1, work + network.rows
        elif block == 0 or stalled:
            reach, is_fresh = (reach if is_fresh else refresh(tree)), True
            row, column, lane = scan_table(network, tree, COST_NOISE * max(reach, small_cost), stalled)
            work += len(network.cost)
        else:
            tolerance = COST_NOISE * max(reach, small_cost)
            index, cursor[_SEARCH_FROM], priced = search(
                tree, shortlist, cursor[_SEARCH_FROM], block, tolerance
            )
            row, column, lane = _listed(network, shortlist, index)
            work += priced + network.rows
        if lane == CLOSED:
            if is_fresh:
                return made, reach, True
            reach, is_fresh = refresh(tree), True
            continue
        load = carried[index] if len(carried) else network.capacity[lane] if is_full(tree.full, lane) else 0.0
        pivot(network, tree, (row, column, lane), load, LOWEST_LANE if stalled else rule, log[made])
        cursor[_EMPTY_PIVOTS] = 0 if log[made, THETA] > 0 else cursor[_EMPTY_PIVOTS] + 1
        is_fresh = False
        if -log[made, RATE] > 16 * reach:  # the potentials have outgrown the tolerance
            reach, is_fresh = refresh(tree), True
        made += 1
    return made, reach, False


@inline
def _listed(network: Network, shortlist: Shortlist, index: int) -> tuple[int, int, int]:
    if index < 0:
        return int64(0), int64(0), int64(CLOSED)
    return (
        int64(shortlist.row[index]),
        shortlist.line[index] - network.rows,
        int64(shortlist.lane[index]),
    )
