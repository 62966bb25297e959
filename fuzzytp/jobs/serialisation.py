"""Problems and results as stored values. `tests/data/` has a store written in each format.

Format 2 adds networks, choices, heights, the hedged plan and `options.shortfall` to a problem. Its header has
`more`, and its arrays end with those that `more` names. It also lets runs be stored without their traces.
Format 3 holds the same in fewer bytes (see `packing.py`). There, a header that is a list stands for a
`PlainProblem`, or for the tallies of runs without traces.
"""

import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import orjson

from fuzzytp.arrays import Document
from fuzzytp.fuzzy.shapes import CRISP, LRFlat, Polygon, Shape
from fuzzytp.fuzzy.table import FuzzyTable, Group
from fuzzytp.jobs.packing import COMPACT, compress, pack, unpack
from fuzzytp.model.plain import AnyProblem, PlainProblem, in_full
from fuzzytp.model.problem import LaneLabels, Notice, Options, Problem
from fuzzytp.pipeline import Solved
from fuzzytp.transport.problem import Cells, Lanes
from fuzzytp.transport.tally import Tally
from fuzzytp.transport.trace import Trace
from fuzzytp.writing.documents.allocations import allocations_document, comparison_document, method_row

_PLAIN_FIELDS = ("maximize", "name", "source_names", "destination_names", "callback_url")
_LATER_OPTIONS = {name: getattr(Options(), name) for name in ("shortfall", "gap")}
_FIRST_OPTIONS = tuple(
    option.name for option in dataclasses.fields(Options) if option.name not in _LATER_OPTIONS
)
_FIRST_TABLES = frozenset({"costs", "supply", "demand", "shortage_costs", "surplus_costs"})
_FIRST_ANALYSES = frozenset({"cost_envelope", "sensitivity", "rankings"})


def encode_problem(problem: AnyProblem, earliest: int = 1) -> bytes:
    """In the first format from `earliest` on that can hold it."""
    if isinstance(problem, PlainProblem) and earliest >= COMPACT:
        options, maximize, points, rows, columns, figures, *texts, _ = problem
        return pack([_options_text(options), maximize, points, rows, columns, *texts], [figures], earliest)
    return _encode_in_full(in_full(problem), earliest)


@lru_cache(maxsize=256)
def _options_text(options: Options) -> str:
    return orjson.dumps(options).decode()


def _encode_in_full(problem: Problem, earliest: int) -> bytes:
    options, tables = problem.options, problem.tables()
    header = {name: getattr(problem, name) for name in _PLAIN_FIELDS}
    header["options"] = {name: getattr(options, name) for name in _FIRST_OPTIONS}
    header["warnings"] = [tuple(notice) for notice in problem.warnings]
    header["tables"], arrays = {}, []
    for name, table in tables.items():
        header["tables"][name] = (
            table.size,
            [(_shape_key(shape), cells is not None) for shape, _, cells in table.groups],
        )
        arrays += [array for group in table.groups for array in group[1:] if array is not None]
    header["has"] = problem.lanes is not None, problem.current_plan is not None
    arrays += [*(problem.lanes or ()), *(problem.current_plan or ())]

    more, more_arrays = _later_parts(problem, tables)
    if (
        not (more or more_arrays)
        and tables.keys() <= _FIRST_TABLES
        and set(options.analyses) <= _FIRST_ANALYSES
    ):
        return pack(header, arrays, earliest)
    header["more"] = more | {"arrays": list(more_arrays)}
    return pack(header, [*arrays, *more_arrays.values()], max(earliest, 2))


def _later_parts(problem: Problem, tables: dict[str, FuzzyTable]) -> tuple[Document, Document]:
    """The fields and the arrays that format 1 has no place for, as far as the problem has them."""
    options = {
        name: value
        for name, usual in _LATER_OPTIONS.items()
        if (value := getattr(problem.options, name)) != usual
    }
    names, codes = problem.labels or (None, None)
    fields = {"options": options, "hubs": problem.hubs, "locations": problem.locations, "labels": names}
    arrays: Document = {
        "labels": codes,
        "single_source": problem.single_source,
        "current_plan_lanes": problem.current_plan_lanes,
    }
    arrays |= {name: table.heights for name, table in tables.items()}
    return (
        {name: value for name, value in fields.items() if value},
        {name: array for name, array in arrays.items() if array is not None},
    )


def decode_problem(first: bytes, rest: Iterable[bytes] = ()) -> Problem:
    return in_full(decode_as_stored(first, rest))


def decode_as_stored(first: bytes, rest: Iterable[bytes] = ()) -> AnyProblem:
    header, listed = unpack(first, rest)
    if isinstance(header, list):
        options, maximize, points, rows, columns, *texts = header
        return PlainProblem(_options(options), maximize, tuple(points), rows, columns, listed[0], *texts)
    more = header.get("more", {})
    later: dict[str, Any] = dict(zip(reversed(more.get("arrays", ())), reversed(listed), strict=False))
    arrays: Iterator[Any] = iter(listed)
    tables: dict[str, Any] = {
        name: FuzzyTable(
            size,
            tuple(
                Group(_shape(*shape), next(arrays), next(arrays) if is_part else None)
                for shape, is_part in groups
            ),
            later.get(name),
        )
        for name, (size, groups) in header["tables"].items()
    }
    has_lanes, has_plan = header["has"]
    return Problem(
        options=_options(orjson.dumps(header["options"] | more.get("options", {}))),
        lanes=Lanes(*islice(arrays, len(Lanes._fields))) if has_lanes else None,
        current_plan=Cells(*islice(arrays, len(Cells._fields))) if has_plan else None,
        warnings=tuple(Notice(*notice) for notice in header["warnings"]),
        hubs=more.get("hubs", ()),
        locations=more.get("locations"),
        labels=LaneLabels(more["labels"], later["labels"]) if "labels" in more else None,
        single_source=later.get("single_source"),
        current_plan_lanes=later.get("current_plan_lanes"),
        **{name: header[name] for name in _PLAIN_FIELDS},
        **tables,
    )


@lru_cache(maxsize=256)
def _options(text: str | bytes) -> Options:
    return Options(**orjson.loads(text))


def _shape_key(shape: Shape) -> tuple[Any, ...]:
    if isinstance(shape, Polygon):
        return "polygon", *shape.membership
    assert isinstance(shape, LRFlat)
    return "lr", shape.size, shape.left, shape.right


@lru_cache(maxsize=1024)
def _shape(kind: str, *details: Any) -> Shape:
    """One object for each shape, which keeps the weights that it has worked out."""
    if kind == "lr":
        return LRFlat(*details)
    return CRISP if details == CRISP.membership else Polygon(details)


def encode_results(solved: Solved, earliest: int = 1) -> dict[str, bytes]:
    """By the field of the job's record that each goes in."""
    traces = [array for run in solved.runs for array in run.trace]
    results = _plan_fields(solved.problem, allocations_document(solved), earliest)
    results["runs"] = pack(comparison_document(solved), traces, earliest)
    if solved.analyses:
        results["analyses"] = compress(orjson.dumps(solved.analyses), earliest)
    return results


def encode_stacked(
    problem: AnyProblem, allocations: Document, tallies: Sequence[Tally], earliest: int
) -> dict[str, bytes]:
    """The same for a job that was solved in a stack."""
    results = _plan_fields(problem, allocations, earliest)
    if earliest >= COMPACT:
        results["runs"] = pack(list(map(tuple, tallies)), (), earliest)
    else:
        results["runs"] = pack({"methods": list(map(method_row, tallies))}, (), 2)
    return results


def results_format(stored_problem: bytes) -> int:
    """Only an API that reads compact results stores a compact problem."""
    return COMPACT if stored_problem[0] >= COMPACT else 1


def _plan_fields(problem: AnyProblem, allocations: Document, earliest: int) -> dict[str, bytes]:
    status, unmet, warnings = allocations["status"], allocations["unmet_demand"], allocations["warnings"]
    summary = {
        "status": status,
        "objective": allocations["objective"],
        "total_cost": allocations["total_cost"],
        "sources": problem.rows,
        "destinations": problem.columns,
        **({"hubs": len(problem.hubs)} if isinstance(problem, Problem) and problem.hubs else {}),
        "warnings": list({warning["code"]: None for warning in warnings}),
        "unmet_demand": None if status == "infeasible" else math.fsum([row["quantity"] for row in unmet]),
    }
    return {"summary": orjson.dumps(summary), "allocations": compress(orjson.dumps(allocations), earliest)}


def decode_runs(stored: bytes) -> tuple[Document, list[Trace]]:
    """The comparison, and a trace for each of its methods; or none, if the job was solved in a stack."""
    comparison, arrays = unpack(stored)
    if isinstance(comparison, list):
        comparison = {"methods": [method_row(Tally(*tally)) for tally in comparison]}
    width = len(Trace._fields)
    return comparison, [Trace(*arrays[start : start + width]) for start in range(0, len(arrays), width)]
