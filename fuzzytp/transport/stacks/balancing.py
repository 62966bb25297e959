"""From problems laid end to end to a stack of balanced tables: what `balance` does for an ordinary one."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints, firsts, shares
from fuzzytp.transport.balancing import Totals
from fuzzytp.transport.problem import CrispProblem
from fuzzytp.transport.rounding import listed_smallest, negligible
from fuzzytp.transport.stacks.stack import Stack, stack_of


class Joined(NamedTuple):
    """Dense problems whose arrays lie end to end in those of one, with the methods that they all ask for."""

    crisp: CrispProblem
    rows: Ints
    columns: Ints
    methods: Sequence[str]

    def problem(self, index: int) -> CrispProblem:
        crisp, sizes = self.crisp, np.array([self.rows * self.columns, self.rows, self.columns])
        stops = sizes[:, : index + 1].sum(axis=1)
        cells, rows, columns = map(slice, (stops - sizes[:, index]).tolist(), stops.tolist())
        return CrispProblem(
            crisp.costs[cells],
            crisp.supply[rows],
            crisp.demand[columns],
            None,
            None if crisp.shortage_costs is None else crisp.shortage_costs[columns],
            None if crisp.surplus_costs is None else crisp.surplus_costs[rows],
            crisp.maximize,
        )


def balance_each(parts: Sequence[Joined]) -> tuple[Stack, Flags]:
    """With which tables are ordinary. Any other has figures of very different sizes, and is only a filler."""
    quantities: list[float] = []
    sizes, terms = [], []
    for part in parts:
        supplies, demands = part.crisp.supply.tolist(), part.crisp.demand.tolist()
        may_choose = part.crisp.shortage_costs is not None
        for rows, columns in zip(shares(part.rows), shares(part.columns), strict=True):
            supply, demand = supplies[rows], demands[columns]
            totals, real = Totals.of(supply, demand, may_choose), (len(supply), len(demand))
            if totals.dummy_supply is not None:
                supply.append(totals.dummy_supply)
            if totals.dummy_demand is not None:
                demand.append(totals.dummy_demand)
            smallest = listed_smallest(own := supply + demand)
            is_odd = totals.has_unlimited_supply or totals.has_unlimited_demand or totals.must_give_way
            quantities += own
            sizes.append((len(supply), len(demand), *real))
            terms.append((negligible(smallest), totals.doubt, math.nan if is_odd else smallest))
    shapes, (negligibles, doubts, smallests) = np.array(sizes), np.array(terms).T.copy()
    quantity = np.zeros((len(sizes), (lines := shapes[:, 0] + shapes[:, 1]).max()))
    quantity[np.arange(quantity.shape[1]) < lines[:, None]] = quantities
    cost = _costs([part.crisp for part in parts], shapes)
    return stack_of(shapes, cost, quantity, negligibles, doubts), doubts <= smallests


def _costs(problems: Sequence[CrispProblem], sizes: Ints) -> Floats:
    """To minimise, with the prices of the dummies; and infinity beyond the end of each table."""
    rows, columns, m, n = sizes.T
    cost = np.where(np.arange(width := (rows * columns).max()) < (rows * columns)[:, None], 0.0, np.inf)
    flat, corners = cost.ravel(), width * np.arange(len(sizes))
    (row_of, row), (column_of, column) = _numbered(m), _numbered(n)
    row_starts = corners[row_of] + row * columns[row_of]
    cell_of, cell = _numbered(n[row_of])
    flat[row_starts[cell_of] + cell] = np.concatenate([one.costs_to_minimise for one in problems])

    kept = np.concatenate([_or_free(one.surplus_costs, one.supply) for one in problems])
    unmet = np.concatenate([_or_free(one.shortage_costs, one.demand) for one in problems])
    keeps, lacks = (columns > n)[row_of], (rows > m)[column_of]
    flat[(row_starts + n[row_of])[keeps]] = kept[keeps]
    flat[((corners + m * columns)[column_of] + column)[lacks]] = unmet[lacks]
    return cost


def _numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For each item of runs that are so long: its run, and its place in that run."""
    runs = np.arange(len(counts)).repeat(counts)
    return runs, np.arange(len(runs)) - firsts(counts)[runs]


def _or_free(prices: Floats | None, lines: Floats) -> Floats:
    return np.zeros(len(lines)) if prices is None else prices
