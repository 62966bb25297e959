"""A plan in its owner's terms, with the dummies turned back into unmet demand and unused supply."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.problem import Cells
from fuzzytp.transport.solver import Optimum


class Leftover(NamedTuple):
    """Positive quantities that stay at their lines."""

    lines: Ints
    quantities: Floats


_NONE_LEFT = Leftover(np.empty(0, np.int64), np.empty(0))


class Plan(NamedTuple):
    shipments: Cells
    lanes: Ints
    """Where each shipment's cost is in the problem's costs."""
    unmet: Leftover
    unused: Leftover


def plan_of(optimum: Optimum) -> Plan:
    table, cells = optimum.table, optimum.shipments()
    unmet = unused = _NONE_LEFT
    if table.network.rows > table.real_rows or table.network.columns > table.real_columns:
        real_row, real_column = cells.rows < table.real_rows, cells.columns < table.real_columns
        short, spare = real_column & ~real_row, real_row & ~real_column
        unmet = Leftover(cells.columns[short], cells.quantities[short])
        unused = Leftover(cells.rows[spare], cells.quantities[spare])
        cells = cells.select(real_row & real_column)
    return Plan(cells, table.problem.lanes_at(cells.rows, cells.columns), unmet, unused)
