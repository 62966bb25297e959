"""Most problems of a batch differ only in their names and their three tables. The rest is checked once.

This only ever accepts. A problem with anything wrong or unusual goes to `load_problem`, which says what.
"""

import struct
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import orjson

from fuzzytp.arrays import Document, Floats, lowest
from fuzzytp.errors import InvalidProblemError
from fuzzytp.fuzzy.shapes import POINT_COUNTS
from fuzzytp.limits import Limits
from fuzzytp.model.plain import AnyProblem, PlainProblem
from fuzzytp.model.problem import Options
from fuzzytp.model.ranked import unusable_ranks
from fuzzytp.reading.places import name_faults, read_names
from fuzzytp.reading.problem import load_problem
from fuzzytp.reading.values import ValueReader, flattened, is_in_range
from fuzzytp.transport.starts.start import TEXTBOOK_CELLS

_TERMS = ("options", "objective", "callback_url", "keep_for")
_FIELDS = frozenset({*_TERMS, "name", "sources", "destinations", "costs", "supply", "demand"})
_MOST_KEPT = 100


class _Terms(NamedTuple):
    options: Options
    maximize: bool
    callback_url: str | None
    keep_for: float | None


class Precedents:
    """Loads the problems of one batch from their parsed JSON."""

    def __init__(self, limits: Limits, defaults: Options) -> None:
        self._limits, self._defaults = limits, defaults
        self._terms: dict[bytes, _Terms] = {}

    def load(self, document: Any) -> AnyProblem:
        """As `load_problem` does."""
        if not self._is_small_table(document):
            return load_problem(document, self._limits, self._defaults)
        text, problem = orjson.dumps({name: document[name] for name in _TERMS if name in document}), None
        if text not in self._terms:
            problem = load_problem(document, self._limits, self._defaults)
            if len(self._terms) == _MOST_KEPT:
                self._terms.clear()
            self._terms[text] = _Terms(
                problem.options, problem.maximize, problem.callback_url, problem.keep_for
            )
        plain = self._plain(document, self._terms[text])
        return plain or problem or load_problem(document, self._limits, self._defaults)

    def _is_small_table(self, document: Any) -> bool:
        if type(document) is not dict or not document.keys() <= _FIELDS:
            return False
        costs, supply, demand = document.get("costs"), document.get("supply"), document.get("demand")
        if type(costs) is not list or type(supply) is not list or type(demand) is not list:
            return False
        m, n, limits = len(supply), len(demand), self._limits
        is_small = 0 < m * n <= min(TEXTBOOK_CELLS, limits.max_cells) and m + n <= limits.max_lines
        return (
            is_small and len(costs) == m and set(map(type, costs)) == {list} and set(map(len, costs)) == {n}
        )

    def _plain(self, document: Document, terms: _Terms) -> PlainProblem | None:
        costs, supply, demand = flattened(document["costs"]), document["supply"], document["demand"]
        name, sources, destinations = map(document.get, ("name", "sources", "destinations"))
        if name is not None and (type(name) is not str or name_faults("", name, self._limits)):
            return None
        if not (self._are_names(sources, len(supply)) and self._are_names(destinations, len(demand))):
            return None
        if not (read := _figures([costs, supply, demand], self._limits)):
            return None
        (points, figures), (options, maximize, url, keep_for), m, n = read, terms, len(supply), len(demand)
        plain = PlainProblem(
            options, maximize, points, m, n, figures, name, sources, destinations, url, keep_for
        )
        always_ranks = options.approximation == "none" and lowest(figures[len(costs) * points[0] :]) >= 0
        return plain if always_ranks or not any(unusable_ranks(plain.problem())) else None

    def _are_names(self, given: Any, count: int) -> bool:
        if type(given) is list and len(given) == count:
            with suppress(InvalidProblemError):
                read_names(given, "", str, reader := ValueReader({}, self._limits))
                return not reader.faults
        return given is None


def _figures(tables: list[list[Any]], limits: Limits) -> tuple[tuple[int, ...], Floats] | None:
    """The `points` and the `figures` of a plain problem. Tables of one shape are read as one."""
    cells = flattened(tables)
    if (whole := _faultless_points(cells, limits)) is not None:
        return (len(whole) // len(cells),) * len(tables), whole
    parts = []
    for cells in tables:
        if (points := _faultless_points(cells, limits)) is None:
            return None
        parts.append(points)
    return tuple(
        len(points) // len(cells) for points, cells in zip(parts, tables, strict=True)
    ), np.concatenate(parts)


def _faultless_points(cells: list[Any], limits: Limits) -> Floats | None:
    """All the points of cells from JSON, in one flat run.

    None unless they have one named shape, and a `ValueReader` with no notation would find no fault in them.
    """
    try:
        is_crisp = type(cells[0]) is not list
        (size,), numbers = ((1,), cells) if is_crisp else (set(map(len, cells)), flattened(cells))
        points = np.frombuffer(struct.pack(f"{len(numbers)}d", *numbers))
    except (TypeError, ValueError, struct.error):
        return None
    if size not in POINT_COUNTS or size > limits.max_points or not is_in_range(points):
        return None
    falls = points[1:] < points[:-1]
    if np.count_nonzero(falls) > np.count_nonzero(falls[size - 1 :: size]):
        return None
    may_have_flags = np.count_nonzero(points * points == points)  # `struct` takes them for 0 and 1
    return None if may_have_flags and bool in map(type, numbers) else points
