"""Small problems of one kind, laid end to end so that each step is taken once for them all."""

from collections.abc import Hashable, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from fuzzytp.arrays import Ints, shares
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.model.plain import AnyProblem, PlainProblem, tables_of
from fuzzytp.model.problem import Problem, default_names

_MOST_CELLS, _MOST_LINES = 2500, 200
"""A larger table would gain little, make a stack wide, and keep it long from a checkpoint."""
_TABLES = ("costs", "supply", "demand", "shortage_costs", "surplus_costs")
_TABLES_OF = attrgetter(*_TABLES)


def is_stackable(problem: AnyProblem) -> bool:
    """Whether it is no more than a small table, and asks for no more than its plan."""
    options = problem.options
    if options.analyses or options.shortfall != "when_scarce" or options.time_limit < 1:
        return False
    if problem.lane_count > _MOST_CELLS or problem.rows + problem.columns > _MOST_LINES:
        return False
    return isinstance(problem, PlainProblem) or (
        problem.lanes is None and problem.current_plan is None and not problem.is_network
    )


def kind_of(problem: AnyProblem) -> Hashable:
    """What the problems of a stack have in common."""
    if isinstance(problem, PlainProblem):
        return problem.options, problem.maximize, problem.points
    makeups = [table and table.makeup for table in _TABLES_OF(problem)]
    return problem.options, problem.maximize, problem.warnings, *makeups


class ProblemStack(NamedTuple):
    problems: Sequence[AnyProblem]
    whole: Problem
    """Its places and its tables are theirs, end to end. So its `costs` are no table of rows and columns."""
    rows: Ints
    columns: Ints

    @classmethod
    def of(cls, problems: Sequence[Any]) -> "ProblemStack":
        """They must be of one kind."""
        first, rows, columns = problems[0], *np.array([(one.rows, one.columns) for one in problems]).T
        fields: dict[str, Any]
        if isinstance(first, PlainProblem):
            figures = np.concatenate([one.figures for one in problems])
            fields = dict(zip(_TABLES, tables_of(figures, first.points, rows, columns), strict=False))
        else:
            tables = zip(_TABLES, zip(*map(_TABLES_OF, problems), strict=True), strict=True)
            fields = {name: FuzzyTable.joined(alike) for name, alike in tables if alike[0]}
            fields["warnings"] = first.warnings
        sources = [one.source_names or default_names("S", one.rows) for one in problems]
        destinations = [one.destination_names or default_names("D", one.columns) for one in problems]
        whole = Problem(
            options=first.options,
            maximize=first.maximize,
            source_names=list(chain.from_iterable(sources)),
            destination_names=list(chain.from_iterable(destinations)),
            **fields,
        )
        return cls(problems, whole, rows, columns)

    def owners(self, table: str, cells: Ints) -> Ints:
        """The problem to which each of some cells of the whole belongs, by the name of their table."""
        by_source = table in ("supply", "surplus_costs")
        sizes = self.rows * self.columns if table == "costs" else self.rows if by_source else self.columns
        return sizes.cumsum().searchsorted(cells, "right")

    def shares(self, table: str, cells: Ints) -> list[slice]:
        """Where each problem's own lie among those cells, which must rise."""
        return shares(np.bincount(self.owners(table, cells), minlength=len(self.problems)))
