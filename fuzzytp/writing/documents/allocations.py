"""The plan, and the methods side by side."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fuzzytp.arrays import Document, Floats, nullable
from fuzzytp.model.current_plan import judge
from fuzzytp.model.explanation import Obstacle, explain
from fuzzytp.model.fuzzy_cost import fuzzy_cost, fuzzy_costs
from fuzzytp.model.naming import named_lanes
from fuzzytp.model.notices import plan_notices, problem_notices, stacked_notices
from fuzzytp.model.problem import FIXED_COSTS, Notice, Problem
from fuzzytp.model.ranked import Figures, prices_or_zero
from fuzzytp.model.routing import Routing, charges, volumes
from fuzzytp.network import Bound, Prices
from fuzzytp.pipeline import Solved, SolvedStack
from fuzzytp.transport.plan import Leftover
from fuzzytp.transport.tally import Tally


def allocations_document(solved: Solved) -> Document:
    problem, formulation, outcome = solved.problem, solved.formulation, solved.outcome
    figures, total, routing = formulation.figures, solved.total, None
    document = _without_plan(problem, solved.status, total, problem_notices(problem))
    if problem.is_network:
        document |= {"hubs": [], "source_costs": [], "fixed_costs": []}
    if problem.has_choices:
        document |= _bound(formulation.bound, total)
    if isinstance(outcome, Obstacle):
        document["explanation"] = explain(problem, figures, outcome)
    else:
        routing = outcome.routing
        document |= _movements(problem, figures, routing) | {"fuzzy_cost": fuzzy_cost(problem, routing)}
        if problem.is_network:
            document |= _sites(problem, figures, routing)
        document["certificate"] = _certificate(problem, outcome.prices)
        document["warnings"] += warning_documents(plan_notices(problem, figures, routing))
    if problem.current_plan is not None:
        document["current_plan"] = judge(problem, figures, routing, total)
    return document


def stacked_documents(solved: SolvedStack) -> Iterator[tuple[int, Document]]:
    """The `allocations_document` of each problem that was solved, with its place in the stack."""
    _, stack, figures, (tallies, plan, certificates) = solved
    whole, routing = stack.whole, Routing(*plan)
    shipments, unmet, unused = _movements(whole, figures, routing).values()
    parts = zip(
        stack.shares("costs", plan.lanes),
        stack.shares("demand", plan.unmet.lines),
        stack.shares("supply", plan.unused.lines),
        fuzzy_costs(whole, routing, len(tallies), stack.owners),
        stacked_notices(stack),
        strict=True,
    )
    for place, (shipped, short, spare, cost, notices) in enumerate(parts):
        if tallies[place]:
            notices = [*notices, *plan_notices(whole, figures, routing, shipped, short)]
            document = _without_plan(whole, "optimal", tallies[place][0].total, notices)
            document["shipments"], document["fuzzy_cost"] = shipments[shipped], cost
            document["unmet_demand"], document["unused_supply"] = unmet[short], unused[spare]
            document["certificate"] = _certificate(whole, Prices(certificates[place]))
            yield place, document


def _without_plan(problem: Problem, status: str, total: float | None, notices: Iterable[Notice]) -> Document:
    return {
        "status": status,
        "objective": problem.objective,
        "total_cost": total,
        "shipments": [],
        "unmet_demand": [],
        "unused_supply": [],
        "fuzzy_cost": None,
        "certificate": None,
        "warnings": warning_documents(notices),
    }


def warning_documents(notices: Iterable[Notice]) -> list[Document]:
    return [{"code": code, "detail": detail} for code, detail in notices]


def _bound(bound: Bound | None, total: float | None) -> Document:
    if bound is None or total is None:
        return {"bound": None, "gap": None}
    if bound.is_met:
        return {"bound": total, "gap": 0.0}
    return {"bound": bound.total, "gap": abs((total - bound.total) / total) if total else None}


def _movements(problem: Problem, figures: Figures, routing: Routing) -> Document:
    (rows, columns, quantities), unit_costs = routing.shipments, figures["costs"][routing.lanes]
    senders, receivers, sign = problem.senders, problem.receivers, problem.sign
    arrays = (array.tolist() for array in (rows, columns, quantities, unit_costs))
    shipments = [
        {
            "source": senders[row],
            "destination": receivers[column],
            "quantity": quantity,
            "unit_cost": unit_cost,
            "cost": quantity * unit_cost,
        }
        for row, column, quantity, unit_cost in zip(*arrays, strict=True)
    ]
    if problem.labels:
        for shipment, label in zip(shipments, problem.labels.of(routing.lanes), strict=True):
            shipment["label"] = label
    return {
        "shipments": shipments,
        "unmet_demand": _priced(
            "destination", problem.destinations, routing.unmet, figures.get("shortage_costs"), sign
        ),
        "unused_supply": _priced(
            "source", problem.sources, routing.unused, figures.get("surplus_costs"), sign
        ),
    }


def _priced(
    side: str, names: Sequence[str], at: Leftover, prices: Floats | None, sign: float
) -> list[Document]:
    rows = []
    for line, quantity in zip(at.lines.tolist(), at.quantities.tolist(), strict=True):
        price = 0.0 if prices is None or prices[line] == np.inf else sign * float(prices[line]) + 0.0
        rows.append(
            {side: names[line], "quantity": quantity, "unit_cost": price, "cost": quantity * price + 0.0}
        )
    return rows


def _sites(problem: Problem, figures: Figures, routing: Routing) -> Document:
    paid, count, sign = charges(problem, routing), len(problem.hubs), problem.sign
    passed = Leftover(np.arange(count), volumes(problem, routing).passed)
    hubs = _priced("name", problem.hubs, passed, prices_or_zero(figures, "hub_costs", count), sign)
    for hub, capacity in zip(
        hubs, nullable(figures.get("hub_capacities", np.full(count, np.inf))), strict=True
    ):
        hub["capacity"] = capacity
    fixed_costs = []
    for table in filter(paid.__contains__, FIXED_COSTS):
        kind, cells = table.removesuffix("_fixed_costs"), paid[table].lines
        cells = cells[figures[table][cells] > 0]
        names = problem.sources if kind == "source" else problem.hubs
        payers = named_lanes(problem, cells) if kind == "lane" else [{"name": names[cell]} for cell in cells]
        costs = (sign * figures[table][cells]).tolist()
        fixed_costs += [
            {"kind": kind, **payer, "cost": cost} for payer, cost in zip(payers, costs, strict=True)
        ]
    taken = paid.get("source_costs")
    source_costs = _priced("source", problem.sources, taken, figures["source_costs"], sign) if taken else []
    return {"hubs": hubs, "source_costs": source_costs, "fixed_costs": fixed_costs}


def _certificate(problem: Problem, prices: Prices) -> Document:
    u, v, bounds_term, gap = prices.certificate
    document = {"u": u.tolist(), "v": v.tolist(), "bounds_term": bounds_term, "gap": gap}
    if problem.hubs:
        hubs = zip(problem.hubs, prices.arriving.tolist(), prices.leaving.tolist(), strict=True)
        document["hubs"] = [dict(zip(("name", "arriving", "leaving"), hub, strict=True)) for hub in hubs]
    return document


def comparison_document(solved: Solved) -> Document:
    """With choices, the methods solve the chosen network, and each cost includes its fixed costs."""
    formulation, outcome = solved.formulation, solved.outcome
    fixed_cost = 0.0 if isinstance(outcome, Obstacle) else outcome.fixed_cost
    shortfall = {} if formulation.shortfall is None else {"shortfall": formulation.shortfall}
    return {"methods": [method_row(tally, fixed_cost) for tally in solved.tallies], **shortfall}


def method_row(tally: Tally, fixed_cost: float = 0.0) -> Document:
    (method, initial, pivots, total, seconds), gap = tally, None
    if fixed_cost:
        initial, total = (None if cost is None else cost + fixed_cost for cost in (initial, total))
    if initial is not None and total is not None:
        gap = 0.0 if pivots == 0 or initial == total else abs((initial - total) / total) if total else None
    return {
        "method": method,
        "initial_cost": initial,
        "initial_gap": gap,
        "pivots": pivots,
        "iterations": pivots + 1,
        "total_cost": total,
        "seconds": round(seconds, 6),
    }
