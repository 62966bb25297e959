"""The optima of a stack in their owners' terms: what `plan_of` and `certificate` give for one table."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.certificate import DualSolution, anchored
from fuzzytp.transport.plan import NONE_LEFT, Leftover, Plan, kinds_of
from fuzzytp.transport.problem import Cells
from fuzzytp.transport.stacks.improving import Optima
from fuzzytp.transport.stacks.stack import COLUMNS, REAL_COLUMNS, REAL_ROWS, ROWS, Stack


def plans_of(stack: Stack, optima: Optima, which: Ints) -> Iterator[Plan]:
    """The plans share their arrays."""
    owners, slots = np.nonzero(np.arange(stack.lines) < optima.shipments[which, None])
    flows, sizes, used = optima.flows, stack.sizes[which[owners]], (which[owners], slots)
    cells = Cells(flows.rows[used], flows.columns[used], flows.quantities[used])
    cells = cells.select(((owners * stack.lines + cells.rows) * stack.lines + cells.columns).argsort())
    is_real, short, spare = kinds_of(cells, sizes[:, REAL_ROWS], sizes[:, REAL_COLUMNS])
    (rows, columns, quantities), count = cells.select(is_real), len(which)
    lanes = rows * sizes[is_real, REAL_COLUMNS] + columns
    for own, unmet, unused in zip(
        _shares(owners[is_real], count),
        _leftovers(cells.columns[short], cells.quantities[short], _shares(owners[short], count)),
        _leftovers(cells.rows[spare], cells.quantities[spare], _shares(owners[spare], count)),
        strict=True,
    ):
        yield Plan(Cells(rows[own], columns[own], quantities[own]), lanes[own], unmet, unused)


def _shares(owners: Ints, count: int) -> list[slice]:
    """Where each plan's items lie, given the plan of each item."""
    return [slice(*ends) for ends in pairwise(owners.searchsorted(np.arange(count + 1)).tolist())]


def _leftovers(lines: Ints, quantities: Floats, shares: list[slice]) -> list[Leftover]:
    return [Leftover(lines[own], quantities[own]) if own.stop > own.start else NONE_LEFT for own in shares]


def certificates_of(stack: Stack, optima: Optima, which: Ints, signs: Floats) -> list[DualSolution]:
    """Nothing is committed and no lane has a capacity, so none has a term for bounds."""
    potential, sizes = optima.potential[which], stack.sizes[which]
    duals, dual_cost = anchored(stack.quantity[which], potential, sizes[:, ROWS, None], potential[:, :1])
    gaps = np.abs(optima.cost[which] - dual_cost).tolist()
    return [
        DualSolution(own[:rows], own[rows : rows + columns], 0.0, gap)
        for own, (rows, columns), gap in zip(
            signs[which, None] * duals + 0.0, sizes[:, [ROWS, COLUMNS]].tolist(), gaps, strict=True
        )
    ]
