"""The optima of a stack in their owners' terms: what `plan_of` and `certificate` give for one table."""

import numpy as np

from fuzzytp.arrays import firsts
from fuzzytp.transport.certificate import DualSolution, anchored
from fuzzytp.transport.plan import Leftover, Plan, kinds_of
from fuzzytp.transport.problem import Cells
from fuzzytp.transport.stacks.improving import Optima
from fuzzytp.transport.stacks.stack import COLUMNS, REAL_COLUMNS, REAL_ROWS, ROWS, Stack


def joined_plan(stack: Stack, optima: Optima, places: slice) -> Plan:
    """The plans of some tables as one, whose lines and lanes are numbered on from each table to the next."""
    m, n = stack.sizes[places, REAL_ROWS], stack.sizes[places, REAL_COLUMNS]
    used = np.arange(stack.lines) < optima.shipments[places, None]
    owners, (rows, columns, quantities) = used.nonzero()[0], optima.flows
    cells = Cells(rows[places][used], columns[places][used], quantities[places][used])
    cells = cells.select(((owners * stack.lines + cells.rows) * stack.lines + cells.columns).argsort())
    is_real, short, spare = kinds_of(cells, m[owners], n[owners])
    lanes = firsts(m * n)[owners] + cells.rows * n[owners] + cells.columns
    cells = Cells(firsts(m)[owners] + cells.rows, firsts(n)[owners] + cells.columns, cells.quantities)
    unmet = Leftover(cells.columns[short], cells.quantities[short])
    return Plan(
        cells.select(is_real), lanes[is_real], unmet, Leftover(cells.rows[spare], cells.quantities[spare])
    )


def certificates_of(stack: Stack, optima: Optima, places: slice, sign: float) -> list[DualSolution]:
    """Nothing is committed and no lane has a capacity, so none has a term for bounds."""
    potential, sizes = optima.potential[places], stack.sizes[places]
    duals, dual_cost = anchored(stack.quantity[places], potential, sizes[:, ROWS, None], potential[:, :1])
    gaps = np.abs(optima.cost[places] - dual_cost).tolist()
    return [
        DualSolution(own[:rows], own[rows : rows + columns], 0.0, gap)
        for own, (rows, columns), gap in zip(
            sign * duals + 0.0, sizes[:, [ROWS, COLUMNS]].tolist(), gaps, strict=True
        )
    ]
