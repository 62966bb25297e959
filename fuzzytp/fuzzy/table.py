"""Many fuzzy numbers, held as one array for each shape among them."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.fuzzy.approximation import APPROXIMATIONS
from fuzzytp.fuzzy.ranking import RANKINGS
from fuzzytp.fuzzy.shapes import CRISP, Shape

_BLOCK = 1 << 14
"""Numbers worked on at once, so that the temporaries of a formula stay in the cache."""

Formula = Callable[[Shape, Floats], Floats]


class Group(NamedTuple):
    """The numbers of a table that share a shape."""

    shape: Shape
    params: Floats
    cells: Ints | None = None
    """Their positions in the table, rising; None if they are the whole of it."""

    def positions(self) -> Ints:
        return np.arange(len(self.params)) if self.cells is None else self.cells

    def evaluate(self, formula: Formula, crisp_scale: float) -> Floats:
        shape, params, _ = self
        if shape is CRISP:
            return params[:, 0] if crisp_scale == 1 else params[:, 0] * crisp_scale
        if len(params) <= _BLOCK:
            return formula(shape, params)
        values = np.empty(len(params))
        for at in range(0, len(params), _BLOCK):
            values[at : at + _BLOCK] = formula(shape, params[at : at + _BLOCK])
        return values


@dataclass(frozen=True, slots=True)
class FuzzyTable:
    """A flat run of `size` cells. A cell in no group is absent (a closed lane) and reads as infinity."""

    size: int
    groups: tuple[Group, ...]
    heights: Floats | None = None
    """The greatest membership of each cell; None if all are 1. Levels are shares of it."""

    @classmethod
    def crisp(cls, values: Floats) -> "FuzzyTable":
        present = np.isfinite(values)
        if present.all():
            return cls(len(values), (Group(CRISP, values[:, None]),))
        return cls(len(values), (Group(CRISP, values[present, None], np.flatnonzero(present)),))

    @classmethod
    def joined(cls, tables: Sequence["FuzzyTable"]) -> "FuzzyTable":
        """End to end. They must have the same `makeup`."""
        firsts, groups = list(accumulate([table.size for table in tables], initial=0)), []
        for alike in zip(*[table.groups for table in tables], strict=True):
            shapes, params, cells = zip(*alike, strict=True)
            places = None if cells[0] is None else np.concatenate(list(map(np.add, cells, firsts)))
            groups.append(Group(shapes[0], np.concatenate(params), places))
        heights = [table.heights for table in tables if table.heights is not None]
        return cls(firsts[-1], tuple(groups), np.concatenate(heights) if heights else None)

    @property
    def makeup(self) -> Hashable:
        """All but its size and its figures."""
        return self.heights is None, *[(shape, cells is None) for shape, _, cells in self.groups]

    @property
    def is_crisp(self) -> bool:
        return all(group.shape is CRISP for group in self.groups)

    def uncertain_cells(self) -> Iterator[Ints]:
        """A run of them for each shape."""
        for group in self.groups:
            if group.shape is not CRISP:
                yield group.positions()[group.shape.has_spread(group.params)]

    @property
    def present(self) -> int:
        return sum(len(group.params) for group in self.groups)

    @property
    def least_height(self) -> float:
        return 1.0 if self.heights is None else float(self.heights.min(initial=1.0))

    def shape_counts(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for group in self.groups:
            counts[group.shape.name] += len(group.params)
        return dict(counts)

    def evaluate(self, formula: Formula, crisp_scale: float = 1.0) -> Floats:
        """One figure for each cell. A wholly crisp table comes back as a view: do not write to it."""
        if self.groups and self.groups[0].cells is None:
            return self.groups[0].evaluate(formula, crisp_scale)
        values = np.full(self.size, np.inf)
        for group in self.groups:
            values[group.cells] = group.evaluate(formula, crisp_scale)
        return values

    def rank(self, name: str, lean: float = 0.5) -> Floats:
        rank, scale, uses_height = RANKINGS[name]
        ranks = self.evaluate(lambda shape, params: rank(shape, params, lean), scale)
        return ranks * self.heights if uses_height and self.heights is not None else ranks

    def low(self, alpha: float) -> Floats:
        return self.evaluate(lambda shape, params: shape.cut(params, alpha)[0])

    def high(self, alpha: float) -> Floats:
        return self.evaluate(lambda shape, params: shape.cut(params, alpha)[1])

    def approximate(self, name: str) -> "FuzzyTable":
        nearest = APPROXIMATIONS[name]
        if nearest is None:
            return self
        groups = [
            group if group.shape is CRISP else Group(*nearest(group.shape, group.params), group.cells)
            for group in self.groups
        ]
        return FuzzyTable(self.size, tuple(groups), self.heights)

    def take(self, wanted: Ints) -> "FuzzyTable":
        """The table whose cell k is this one's cell `wanted[k]`."""
        groups = []
        for shape, params, cells in self.groups:
            if cells is None and len(wanted):
                groups.append(Group(shape, params.take(wanted, axis=0)))
            elif cells is not None and len(cells):
                rows = np.minimum(cells.searchsorted(wanted), len(cells) - 1)
                if len(found := (cells[rows] == wanted).nonzero()[0]):
                    groups.append(Group(shape, params.take(rows[found], axis=0), found))
        heights = None if self.heights is None else self.heights[wanted]
        return FuzzyTable(len(wanted), tuple(groups), heights)

    def possibility(self, values: Floats, *, below: bool) -> Floats:
        """How possible it is, up to its height, that each number is strictly below (or above) its value."""
        grades = np.zeros(self.size)
        for group in self.groups:
            cells = group.positions()
            margin = 1e-13 * np.abs(values[cells])
            threshold = values[cells] - margin if below else values[cells] + margin
            grades[cells] = _highest_level(group, threshold, below=below)
        return grades if self.heights is None else grades * self.heights


def _highest_level(group: Group, threshold: Floats, *, below: bool) -> Floats:
    """The highest α at which each cut still reaches past its threshold, by bisection."""
    level = np.zeros(len(threshold))
    for halving in range(1, 44):
        trial = level + 0.5**halving
        low, high = group.shape.cut(group.params, trial)
        level = np.where(low < threshold if below else high > threshold, trial, level)
    return level.round(9)
