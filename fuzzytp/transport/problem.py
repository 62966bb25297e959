"""A transportation problem in plain numbers, as its owner sees it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints


class Lanes(NamedTuple):
    """The lanes of a sparse network, sorted by row and then by column."""

    rows: Ints
    columns: Ints
    least: Floats
    most: Floats
    """Infinite where a lane has no capacity."""


class Cells(NamedTuple):
    """Quantities on cells of a table."""

    rows: Ints
    columns: Ints
    quantities: Floats

    def select(self, which: Ints | Flags | slice) -> "Cells":
        return Cells(self.rows[which], self.columns[which], self.quantities[which])

    def totals(self, rows: int, columns: int) -> tuple[Floats, Floats]:
        """What each row sends, and what each column receives."""
        sent = np.bincount(self.rows, self.quantities, rows).astype(float, copy=False)
        return sent, np.bincount(self.columns, self.quantities, columns).astype(float, copy=False)


NO_CELLS = Cells(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))


def merged(width: int, *parts: Cells) -> Cells:
    """Each cell once, in reading order, with its quantities added up."""
    keys = np.concatenate([part.rows * np.int64(width) + part.columns for part in parts])
    cells, places = np.unique(keys, return_inverse=True)
    quantities = np.bincount(places, np.concatenate([part.quantities for part in parts]), len(cells))
    return Cells(cells // width, cells % width, quantities.astype(float, copy=False))


@dataclass(frozen=True, slots=True)
class CrispProblem:
    costs: Floats
    """Flat: row after row, or one for each of `lanes`. Infinity closes a lane, whatever the objective."""
    supply: Floats
    demand: Floats
    lanes: Lanes | None = None
    shortage_costs: Floats | None = None
    """The price of a unit unmet; infinite where the destination must be served in full."""
    surplus_costs: Floats | None = None
    maximize: bool = False

    @property
    def sign(self) -> float:
        """Turns the owner's figures into ones to minimise, and back."""
        return -1.0 if self.maximize else 1.0

    def lanes_at(self, rows: Ints, columns: Ints) -> Ints:
        """Where in `costs` each cell is; -1 for one that the lane list lacks."""
        width = np.int64(len(self.demand))
        keys = rows * width + columns
        if self.lanes is None:
            return keys
        listed = np.append(self.lanes.rows * width + self.lanes.columns, np.iinfo(np.int64).max)
        places = np.searchsorted(listed, keys)
        return np.where(listed[places] == keys, places, -1)

    def costs_at(self, rows: Ints, columns: Ints) -> Floats:
        costs = self.costs if self.lanes is None else np.append(self.costs, np.inf)
        return costs[self.lanes_at(rows, columns)]

    @property
    def costs_to_minimise(self) -> Floats:
        return np.where(np.isinf(self.costs), np.inf, -self.costs) if self.maximize else self.costs

    def lane_list(self) -> Lanes:
        """One lane for each of `costs`, also when the table is dense."""
        if self.lanes is not None:
            return self.lanes
        rows, columns = np.divmod(np.arange(len(self.costs)), len(self.demand))
        return Lanes(rows, columns, np.zeros(len(rows)), np.full(len(rows), np.inf))
