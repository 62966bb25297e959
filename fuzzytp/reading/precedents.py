"""Most problems of a batch differ only in their name and their three tables. The rest is checked once.

This only ever accepts. A problem with anything wrong or unusual goes to `load_problem`, which says what.
"""

from typing import Any

import orjson

from fuzzytp.arrays import Document
from fuzzytp.fuzzy.table import FuzzyTable, Group
from fuzzytp.limits import Limits
from fuzzytp.model.problem import Options, Problem
from fuzzytp.model.ranked import unusable_ranks
from fuzzytp.reading.objects.recognition import is_plain
from fuzzytp.reading.places import name_faults
from fuzzytp.reading.problem import load_problem
from fuzzytp.reading.values import faultless_group, flattened

_OWN = frozenset({"name", "costs", "supply", "demand"})
_FIELDS = _OWN | {"objective", "sources", "destinations", "options", "callback_url", "keep_for"}
_MOST_KEPT = 100
_MOST_CELLS = 10_000
"""The time for a larger problem goes on its figures."""


class Precedents:
    """Loads the problems of one batch from their parsed JSON."""

    def __init__(self, limits: Limits, defaults: Options) -> None:
        self._limits, self._defaults = limits, defaults
        self._by_terms: dict[bytes, Problem] = {}

    def load(self, document: Any) -> Problem:
        """As `load_problem` does."""
        if not self._is_small_table(document):
            return load_problem(document, self._limits, self._defaults)
        terms = orjson.dumps({name: value for name, value in document.items() if name not in _OWN})
        if (precedent := self._by_terms.get(terms)) and (problem := self._following(precedent, document)):
            return problem
        problem = load_problem(document, self._limits, self._defaults)
        if is_plain(document):
            if len(self._by_terms) == _MOST_KEPT:
                self._by_terms.clear()
            self._by_terms[terms] = problem
        return problem

    def _is_small_table(self, document: Any) -> bool:
        if type(document) is not dict or not document.keys() <= _FIELDS:
            return False
        costs, supply, demand = document.get("costs"), document.get("supply"), document.get("demand")
        if not (type(costs) is type(supply) is type(demand) is list and set(map(type, costs)) == {list}):
            return False
        m, n, limits = len(supply), len(demand), self._limits
        is_small = 0 < m * n <= min(_MOST_CELLS, limits.max_cells) and m + n <= limits.max_lines
        return is_small and len(costs) == m and set(map(len, costs)) == {n}

    def _following(self, precedent: Problem, document: Document) -> Problem | None:
        costs, supply, demand, name = (
            document["costs"],
            document["supply"],
            document["demand"],
            document.get("name"),
        )
        sources, destinations = precedent.source_names, precedent.destination_names
        if len(sources or supply) != len(supply) or len(destinations or demand) != len(demand):
            return None
        if name is not None and (type(name) is not str or name_faults("", name, self._limits)):
            return None
        if not (tables := _tables([flattened(costs), supply, demand], self._limits)):
            return None
        problem = Problem(
            costs=tables[0],
            supply=tables[1],
            demand=tables[2],
            options=precedent.options,
            maximize=precedent.maximize,
            name=name,
            source_names=sources,
            destination_names=destinations,
            callback_url=precedent.callback_url,
            keep_for=precedent.keep_for,
        )
        return None if any(unusable_ranks(problem)) else problem


def _tables(runs: list[list[Any]], limits: Limits) -> list[FuzzyTable]:
    """Empty unless each run is faultless. They are read as one if they have one shape."""
    tables, start = [], 0
    whole = faultless_group(flattened(runs), limits)
    for cells in runs:
        stop = start + len(cells)
        if not (
            group := Group(whole.shape, whole.params[start:stop]) if whole else faultless_group(cells, limits)
        ):
            return []
        tables.append(FuzzyTable(len(cells), (group,)))
        start = stop
    return tables
