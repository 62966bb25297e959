"""The commonest problem of a batch, in a form that is cheap to make, to store and to stack."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.fuzzy.shapes import named_shape
from fuzzytp.fuzzy.table import FuzzyTable, Group
from fuzzytp.model.problem import NAMED_STARTS, Options, Problem


class PlainProblem(NamedTuple):
    """Valid and small, with only costs, supply and demand, each of one named shape and with no gaps.

    The names that a `Problem` has too mean the same.
    """

    options: Options
    maximize: bool
    points: tuple[int, ...]
    """Of each number in the costs, in the supply and in the demand."""
    rows: int
    columns: int
    figures: Floats
    """All the points of those three tables, in one flat run."""
    name: str | None = None
    source_names: Sequence[str] | None = None
    destination_names: Sequence[str] | None = None
    callback_url: str | None = None
    keep_for: float | None = None

    @property
    def lane_count(self) -> int:
        return self.rows * self.columns

    @property
    def methods(self) -> Sequence[str]:
        return self.options.methods or NAMED_STARTS

    def problem(self) -> Problem:
        costs, supply, demand = tables_of(
            self.figures, self.points, np.array([self.rows]), np.array([self.columns])
        )
        return Problem(
            costs,
            supply,
            demand,
            self.options,
            maximize=self.maximize,
            name=self.name,
            source_names=self.source_names,
            destination_names=self.destination_names,
            callback_url=self.callback_url,
            keep_for=self.keep_for,
        )


AnyProblem = Problem | PlainProblem


def in_full(problem: AnyProblem) -> Problem:
    return problem.problem() if isinstance(problem, PlainProblem) else problem


def tables_of(figures: Floats, points: Sequence[int], rows: Ints, columns: Ints) -> list[FuzzyTable]:
    """The costs, the supply and the demand of plain problems whose figures lie end to end."""
    lengths = np.column_stack([rows * columns * points[0], rows * points[1], columns * points[2]])
    table_of, tables = np.tile(np.arange(3, dtype=np.int8), len(rows)).repeat(lengths.ravel()), []
    for table, size in enumerate(points):
        params = figures[table_of == table].reshape(-1, size)
        tables.append(FuzzyTable(len(params), (Group(named_shape(size), params),)))
    return tables
