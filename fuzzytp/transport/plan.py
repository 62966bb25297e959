"""A plan in its owner's terms, with the dummies turned back into unmet demand and unused supply."""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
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
        is_real, short, spare = kinds_of(cells, table.real_rows, table.real_columns)
        unmet = Leftover(cells.columns[short], cells.quantities[short])
        unused = Leftover(cells.rows[spare], cells.quantities[spare])
        cells = cells.select(is_real)
    return Plan(cells, table.problem.lanes_at(cells.rows, cells.columns), unmet, unused)


def kinds_of(cells: Cells, real_rows: int | Ints, real_columns: int | Ints) -> tuple[Flags, Flags, Flags]:
    """Which cells of a balanced table are shipments, which are unmet demand, and which unused supply."""
    real_row, real_column = cells.rows < real_rows, cells.columns < real_columns
    return real_row & real_column, real_column & ~real_row, real_row & ~real_column
