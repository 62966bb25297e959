"""From the starts of a stack to proven optima."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints, sum_in_order
from fuzzytp.transport.balancing import slack_line
from fuzzytp.transport.certificate import PASSED, audit
from fuzzytp.transport.compiler import inline, int64, kernel
from fuzzytp.transport.flows import collect_flows, recompute
from fuzzytp.transport.ledger import MADE, MADE_ON_CLOSED, OPEN_COLUMNS
from fuzzytp.transport.network import Network
from fuzzytp.transport.precision import is_too_wide
from fuzzytp.transport.problem import Cells
from fuzzytp.transport.shortlist import Shortlist, empty_shortlist
from fuzzytp.transport.simplex import log_length, pivot_slice, usual_patience
from fuzzytp.transport.solver import Optimum
from fuzzytp.transport.stacks.stack import Ledgers, Stack, network_at, real_at
from fuzzytp.transport.tree import FIRST_BLOCKING, PIVOT_FIELDS, Tree, hang_allocations

_NO_SHORTLIST = empty_shortlist(0)
_TREE_TYPES = np.uint32, np.int64, float, float, float, np.int32, np.uint32, np.int32, float, bool, np.uint32


class _Scratch(NamedTuple):
    log: Floats
    cursor: Ints
    sums: Floats
    left: Floats


class Optima(NamedTuple):
    """What one method has proven, with a row for each table of the stack. Costs are to minimise."""

    is_proven: Flags
    start_cost: Floats
    pivots: Ints
    cost: Floats
    flows: Cells
    shipments: Ints
    """How many of each row of `flows` are in use."""
    potential: Floats

    @classmethod
    def none(cls, stack: Stack) -> "Optima":
        count, _ = shape = stack.quantity.shape
        flows = Cells(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape))
        (pivots, shipments), (start_cost, cost) = np.zeros((2, count), np.int64), np.zeros((2, count))
        return cls(np.zeros(count, bool), start_cost, pivots, cost, flows, shipments, np.zeros(shape))

    def put(self, place: int, optimum: Optimum) -> None:
        """One that was found outside the stack."""
        count = self.shipments[place] = len(optimum.flows.rows)
        for field, values in zip(self.flows, optimum.flows, strict=True):
            field[place, :count] = values
        self.potential[place, : len(optimum.potential)], self.cost[place] = optimum.potential, optimum.cost


def improve_each(stack: Stack, which: Ints, ledgers: Ledgers) -> Optima:
    which = which[(ledgers.counts[which, OPEN_COLUMNS] == 0) & (ledgers.counts[which, MADE_ON_CLOSED] == 0)]
    optima = Optima.none(stack)
    trees = Tree(*[np.zeros(stack.quantity.shape, kind) for kind in _TREE_TYPES])._replace(
        potential=optima.potential
    )
    _plant_each(stack, which, ledgers, trees)
    optima.start_cost[:] = sum_in_order(trees.flow * trees.cost)
    log, sums = np.empty((log_length(stack.lines), PIVOT_FIELDS)), np.empty((stack.lines + 1, 2))
    scratch = _Scratch(log, np.empty(2, np.int64), sums, np.empty(stack.lines))
    _improve_each(stack, which, trees, stack.quantity.argmax(axis=1), optima, _NO_SHORTLIST, scratch)
    return optima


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
    largest: Ints,
    optima: Optima,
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
        slack = slack_line(network, real_at(stack, place), largest[place])
        if is_precise and recompute(
            network, tree, scratch.sums, slack, stack.negligible[place], stack.doubt[place]
        ):
            optima.pivots[place] = pivots
            _prove(stack, tree, place, optima, scratch.left[:lines])


@inline
def _prove(stack: Stack, tree: Tree, place: int, optima: Optima, left: Floats) -> None:
    network, (rows, columns, quantities) = network_at(stack, place), optima.flows
    room = Cells(rows[place], columns[place], quantities[place])
    count = optima.shipments[place] = collect_flows(network, tree, room)
    flows = Cells(room.rows[:count], room.columns[:count], room.quantities[:count])
    own, real = network.quantity, real_at(stack, place)
    verdict, cost, _ = audit(network, own, real, flows, tree.potential, stack.small_cost[place], left)
    optima.is_proven[place], optima.cost[place] = verdict == PASSED, cost
