"""Small problems of one kind, laid end to end so that each step is taken once for them all."""

from collections.abc import Hashable, Sequence
from itertools import chain
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from fuzzytp.arrays import Ints, shares
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.model.problem import Problem
from fuzzytp.transport.starts.start import TEXTBOOK_CELLS

_TABLES = ("costs", "supply", "demand", "shortage_costs", "surplus_costs")
_TABLES_OF = attrgetter(*_TABLES)


def kind_of(problem: Problem) -> Hashable | None:
    """What the problems of a stack have in common. None for one that is more than a small table."""
    if problem.lanes is not None or problem.current_plan is not None or problem.is_network:
        return None
    if problem.costs.size > TEXTBOOK_CELLS:
        return None
    makeups = [table and table.makeup for table in _TABLES_OF(problem)]
    return problem.options, problem.maximize, *makeups


class ProblemStack(NamedTuple):
    problems: Sequence[Problem]
    whole: Problem
    """Its places and its tables are theirs, end to end. So its `costs` are no table of rows and columns."""
    rows: Ints
    columns: Ints

    @classmethod
    def of(cls, problems: Sequence[Problem]) -> "ProblemStack":
        """They must be of one kind."""
        tables = zip(_TABLES, zip(*map(_TABLES_OF, problems), strict=True), strict=True)
        joined: dict[str, Any] = {name: FuzzyTable.joined(alike) for name, alike in tables if alike[0]}
        sources, destinations = [one.sources for one in problems], [one.destinations for one in problems]
        whole = Problem(
            options=problems[0].options,
            maximize=problems[0].maximize,
            source_names=list(chain.from_iterable(sources)),
            destination_names=list(chain.from_iterable(destinations)),
            **joined,
        )
        return cls(problems, whole, np.array(list(map(len, sources))), np.array(list(map(len, destinations))))

    def owners(self, table: str, cells: Ints) -> Ints:
        """The problem to which each of some cells of the whole belongs, by the name of their table."""
        by_source = table in ("supply", "surplus_costs")
        sizes = self.rows * self.columns if table == "costs" else self.rows if by_source else self.columns
        return sizes.cumsum().searchsorted(cells, "right")

    def shares(self, table: str, cells: Ints) -> list[slice]:
        """Where each problem's own lie among those cells, which must rise."""
        return shares(np.bincount(self.owners(table, cells), minlength=len(self.problems)))
