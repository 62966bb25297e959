"""From the starts of a stack to proven plans."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.balancing import BalancedTable
from fuzzytp.transport.certificate import PASSED, audit
from fuzzytp.transport.compiler import inline, int64, kernel
from fuzzytp.transport.flows import Basis, collect_flows, recompute
from fuzzytp.transport.ledger import MADE, MADE_ON_CLOSED, OPEN_COLUMNS
from fuzzytp.transport.network import Network
from fuzzytp.transport.precision import is_too_wide
from fuzzytp.transport.problem import Cells
from fuzzytp.transport.shortlist import Shortlist, empty_shortlist
from fuzzytp.transport.simplex import log_length, pivot_slice, usual_patience
from fuzzytp.transport.solver import Optimum
from fuzzytp.transport.stacks.stack import REAL_COLUMNS, REAL_ROWS, Ledgers, Stack, network_at
from fuzzytp.transport.tree import FIRST_BLOCKING, PIVOT_FIELDS, Tree, hang_allocations

_NO_SHORTLIST = empty_shortlist(0)
_TREE_TYPES = np.uint32, np.int64, float, float, float, np.int32, np.uint32, np.int32, float, bool, np.uint32
_PIVOTS, _SHIPMENTS = range(2)


class _Terms(NamedTuple):
    """What `run_method` would work out from each table."""

    slack_line: Ints
    negligible: Floats
    doubt: Floats
    own: Floats


class _Results(NamedTuple):
    flows: Cells
    counts: Ints
    """Indexed by _PIVOTS and _SHIPMENTS."""
    cost: Floats
    """NaN where no plan was proven."""


class _Scratch(NamedTuple):
    log: Floats
    cursor: Ints
    sums: Floats
    left: Floats


class Plans(NamedTuple):
    """Of one method."""

    tables: Sequence[BalancedTable]
    started: tuple[Floats, Floats]
    """The flows and the costs of the trees when they were planted."""
    trees: Tree
    results: _Results

    def figures(self) -> Iterator[tuple[int, float, int, float]]:
        """For each plan that is proven: its place, the cost of its start, its pivots and its total."""
        (flows, costs), pivots = self.started, self.results.counts[:, _PIVOTS].tolist()
        for place, cost in enumerate(self.results.cost.tolist()):
            if not math.isnan(cost):
                sign, lines = self.tables[place].problem.sign, len(self.tables[place].own_quantities)
                start_cost = float(flows[place, :lines].dot(costs[place, :lines]))
                yield place, sign * start_cost + 0.0, pivots[place], sign * cost + 0.0

    def flows(self, place: int) -> Cells:
        count, (rows, columns, quantities) = self.results.counts[place, _SHIPMENTS], self.results.flows
        return Cells(rows[place, :count], columns[place, :count], quantities[place, :count])

    def optimum(self, place: int) -> Optimum:
        table = self.tables[place]
        tree = _tree_at.py_func(table.network, self.trees, place)  # type: ignore[attr-defined]
        basis, cost = Basis(table.network, tree, is_turned=False), float(self.results.cost[place])
        return Optimum(table, basis, self.flows(place), tree.potential, cost, 0.0)


class Improver:
    def __init__(self, stack: Stack, tables: Sequence[BalancedTable]) -> None:
        self._stack, self._tables = stack, tables
        own = np.zeros_like(stack.quantity)
        for place, table in enumerate(tables):
            own[place, : len(table.own_quantities)] = table.own_quantities
        negligible, doubt = np.array([(table.negligible, table.doubt) for table in tables]).T.copy()
        self._terms = _Terms(np.array([table.slack_line for table in tables]), negligible, doubt, own)

    def improve(self, which: Ints, ledgers: Ledgers) -> Plans:
        stack, shape = self._stack, self._stack.quantity.shape
        which = which[
            (ledgers.counts[which, OPEN_COLUMNS] == 0) & (ledgers.counts[which, MADE_ON_CLOSED] == 0)
        ]
        trees = Tree(*[np.zeros(shape, kind) for kind in _TREE_TYPES])
        _plant_each(stack, which, ledgers, trees)
        flows = Cells(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
        results = _Results(flows, np.zeros((shape[0], 2), np.int64), np.full(shape[0], np.nan))
        plans = Plans(self._tables, (trees.flow.copy(), trees.cost.copy()), trees, results)
        log, sums = np.empty((log_length(stack.lines), PIVOT_FIELDS)), np.empty((stack.lines + 1, 2))
        scratch = _Scratch(log, np.empty(2, np.int64), sums, np.empty(stack.lines))
        _improve_each(stack, which, trees, self._terms, results, _NO_SHORTLIST, scratch)
        return plans


@inline
def _tree_at(network: Network, trees: Tree, place: int) -> Tree:
    rows, lines = network.rows, len(network.quantity)
    return Tree(
        trees.parent[place][:lines],
        trees.lane[place][:lines],
        trees.flow[place][:lines],
        trees.cost[place][:lines],
        trees.capacity[place][:lines],
        trees.size[place][:lines],
        trees.order[place][:rows],
        trees.position[place][:rows],
        trees.potential[place][:lines],
        trees.full[place][:0],
        trees.scratch[place][:lines],
    )


@kernel
def _plant_each(stack: Stack, which: Ints, ledgers: Ledgers, trees: Tree) -> None:
    for place in which:
        network = network_at(stack, place)
        hang_allocations(
            network,
            _tree_at(network, trees, place),
            ledgers.allocations[place][: ledgers.counts[place, MADE]],
            0.0,
        )


@inline
def _finest_cost(network: Network) -> float:
    finest = np.inf
    for cost in network.cost:
        finest = min(finest, abs(cost)) if cost != 0 else finest
    return finest


@kernel
def _improve_each(
    stack: Stack,
    which: Ints,
    trees: Tree,
    terms: _Terms,
    results: _Results,
    none: Shortlist,
    scratch: _Scratch,
) -> None:
    for place in which:
        network, small_cost = network_at(stack, place), stack.small_cost[place]
        tree, lines = _tree_at(network, trees, place), len(network.quantity)
        scratch.cursor[0] = scratch.cursor[1] = 0
        textbook = int64(0), int64(FIRST_BLOCKING), usual_patience(lines)
        log = scratch.log[: log_length(lines)]
        pivots, reach, is_done = pivot_slice(
            network, tree, none, scratch.left[:0], scratch.cursor, log, textbook, small_cost
        )
        is_precise = is_done and not is_too_wide(max(reach, small_cost), _finest_cost(network))
        if is_precise and recompute(
            network, tree, scratch.sums, terms.slack_line[place], terms.negligible[place], terms.doubt[place]
        ):
            results.counts[place, _PIVOTS] = pivots
            _prove(stack, tree, place, results, scratch.left[:lines], terms.own[place])


@inline
def _prove(stack: Stack, tree: Tree, place: int, results: _Results, left: Floats, own: Floats) -> None:
    network, (rows, columns, quantities) = network_at(stack, place), results.flows
    room = Cells(rows[place], columns[place], quantities[place])
    count = results.counts[place, _SHIPMENTS] = collect_flows(network, tree, room)
    flows = Cells(room.rows[:count], room.columns[:count], room.quantities[:count])
    real = stack.sizes[place, REAL_ROWS], stack.sizes[place, REAL_COLUMNS]
    verdict, cost, _ = audit(network, own, real, flows, tree.potential, stack.small_cost[place], left)
    results.cost[place] = cost if verdict == PASSED else np.nan
