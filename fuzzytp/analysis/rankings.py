"""The same problem under each ranking that suits it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzytp.analysis.endings import FINISHED, UNFINISHED
from fuzzytp.arrays import Document
from fuzzytp.fuzzy.ranking import RANKINGS
from fuzzytp.model.fuzzy_cost import fuzzy_cost
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.model.naming import named_lanes
from fuzzytp.model.problem import Problem
from fuzzytp.model.ranked import ranked_figures, unusable_ranks
from fuzzytp.network import Formulation, UnboundedError, decide
from fuzzytp.transport.solver import Optimum

Quantities = dict[int, float]
"""By lane."""


def no_rankings(problem: Problem) -> Document:
    return {
        "main": problem.options.ranking,
        "results": [],
        "skipped": [],
        "shared_shipments": [],
        **UNFINISHED,
    }


def compare_rankings(main: Formulation, optimum: Optimum | None, monitor: SolveMonitor) -> Iterator[Document]:
    """The problem's own ranking comes first. Volumes are on the true scale, also under one that doubles."""
    problem = main.problem
    rows: list[Document] = []
    skipped: list[Document] = []
    plans: list[Quantities] = []
    for name in monitor.each(sorted(RANKINGS, key=lambda name: name != problem.options.ranking)):
        variant = replace(problem, options=replace(problem.options, ranking=name))
        if rows and (reason := _unsuited(variant, [row["ranking"] for row in rows])):
            skipped.append({"ranking": name, "reason": reason})
            continue
        try:
            formulation, outcome = _solved(variant, monitor) if rows else (main, optimum)
        except UnboundedError as error:
            skipped.append({"ranking": name, "reason": str(error)})
            continue
        row: Document = {"ranking": name, "status": "infeasible"} | dict.fromkeys(
            ("total_cost", "fuzzy_cost", "moved_volume")
        )
        if outcome is not None:
            routing = formulation.routing(outcome)
            quantities = routing.shipments.quantities / RANKINGS[name].scale
            plans.append(dict(zip(routing.lanes.tolist(), quantities.tolist(), strict=True)))
            row |= {
                "status": "optimal" if formulation.bound is None or formulation.bound.is_met else "feasible",
                "total_cost": outcome.total + formulation.fixed_cost(routing),
                "fuzzy_cost": fuzzy_cost(variant, routing),
                "moved_volume": _moved(plans[0], plans[-1]) if optimum else None,
            }
        rows.append(row)
        yield no_rankings(problem) | {"results": rows.copy(), "skipped": skipped.copy()}
    whole = {"results": rows, "skipped": skipped, "shared_shipments": _shared(problem, plans)}
    yield no_rankings(problem) | whole | FINISHED


def _solved(problem: Problem, monitor: SolveMonitor) -> tuple[Formulation, Optimum | None]:
    formulation = decide(problem, ranked_figures(problem), monitor)
    if problem.has_choices and formulation.bound is None:
        return formulation, None
    outcome = formulation.run(problem.methods[0], monitor).outcome
    return formulation, outcome if isinstance(outcome, Optimum) else None


def _unsuited(problem: Problem, done: list[str]) -> str | None:
    ranking = RANKINGS[problem.options.ranking]
    has_heights = any(table.heights is not None for table in problem.tables().values())
    if not has_heights and (same := [name for name in done if RANKINGS[name].rank is ranking.rank]):
        return f"It is the same as {same[0]}."
    if ranking.scale != 1:
        return "It changes the scale of every value, so its total cannot be compared."
    return next((detail for _, _, detail in unusable_ranks(problem)), None)


def _moved(main: Quantities, other: Quantities) -> float:
    """Half of all the differences, as a unit that moves leaves one lane and joins another."""
    return math.fsum(abs(main.get(lane, 0.0) - other.get(lane, 0.0)) for lane in {*main, *other}) / 2


def _shared(problem: Problem, plans: list[Quantities]) -> list[Document]:
    lanes = [lane for lane in (plans[0] if plans else ()) if all(lane in plan for plan in plans)]
    least: list[object] = [min(plan[lane] for plan in plans) for lane in lanes]
    return named_lanes(problem, np.array(lanes, np.int64), quantity=least)
