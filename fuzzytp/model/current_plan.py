"""Judges the plan that the owner follows today by the rules of the ranked problem."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from fuzzytp.arrays import Document, Floats
from fuzzytp.errors import MOST_FAULTS
from fuzzytp.model.problem import Problem
from fuzzytp.transport.balancing import BALANCED
from fuzzytp.transport.problem import Cells, CrispProblem

_SLACK = 1e-7
"""A typed plan may miss a quantity by this share of it."""


def judge(problem: Problem, crisp: CrispProblem, plan: Cells, optimum: float | None) -> Document:
    """Its cost is null if it uses a closed lane, and only a feasible plan has a saving."""
    unit_costs = crisp.costs_at(plan.rows, plan.columns)
    sent, received = plan.totals(len(crisp.supply), len(crisp.demand))
    unused, unmet = _gap(crisp.supply, sent), _gap(crisp.demand, received)
    found = (
        *islice(_lane_violations(problem, crisp, plan, unit_costs), MOST_FAULTS),
        *islice(_line_violations(problem, crisp, unused, unmet), MOST_FAULTS),
    )
    total = float(plan.quantities @ unit_costs)
    for prices, left in ((crisp.shortage_costs, unmet), (crisp.surplus_costs, unused)):
        if prices is not None:
            total += crisp.sign * float(np.where(np.isfinite(prices), prices, 0.0) @ left.clip(min=0))
    return {
        "feasible": not found,
        "violations": list(found[:MOST_FAULTS]),
        "total_cost": total if math.isfinite(total) else None,
        "saving": None if found or optimum is None else max(crisp.sign * (total - optimum), 0.0),
    }


def _gap(wanted: Floats, got: Floats) -> Floats:
    return np.where(np.abs(wanted - got) > _SLACK * wanted, wanted - got, 0.0)


def _lane_violations(
    problem: Problem, crisp: CrispProblem, plan: Cells, unit_costs: Floats
) -> Iterator[Document]:
    def violation(code: str, row: int, column: int, amount: float, what: str) -> Document:
        source, destination = problem.sources[row], problem.destinations[column]
        detail = f"The lane from {source} to {destination} carries {amount:.10g} {what}."
        return {
            "code": code,
            "source": source,
            "destination": destination,
            "amount": amount,
            "detail": detail,
        }

    for row, column, quantity in zip(*plan.select(np.isinf(unit_costs)), strict=True):
        yield violation("closed_lane", row, column, float(quantity), "but is closed")
    if (lanes := crisp.lanes) is None:
        return
    used = plan.select(np.isfinite(unit_costs))
    carried = np.bincount(crisp.lanes_at(used.rows, used.columns), used.quantities, len(lanes.rows))
    for code, excess, what in (
        ("below_min", lanes.least - carried, "less than its minimum"),
        ("above_max", carried - lanes.most, "more than its maximum"),
    ):
        for lane in np.flatnonzero(excess > _SLACK * carried):
            yield violation(code, lanes.rows[lane], lanes.columns[lane], float(excess[lane]), what)


def _line_violations(
    problem: Problem, crisp: CrispProblem, unused: Floats, unmet: Floats
) -> Iterator[Document]:
    """Without shortage costs, demand may go unmet only because supply has run out."""
    is_scarce = crisp.demand.sum() > crisp.supply.sum() * (1 + BALANCED)
    must_receive = np.full(len(unmet), not is_scarce)
    must_send = np.full(len(unused), is_scarce and crisp.shortage_costs is None)
    if crisp.shortage_costs is not None:
        must_receive = np.isinf(crisp.shortage_costs)
    if crisp.surplus_costs is not None:
        must_send |= np.isinf(crisp.surplus_costs)
    for code, side, amounts, what in (
        ("supply_exceeded", "source", -unused, "sends {} more than its supply"),
        ("supply_unused", "source", unused * must_send, "keeps {} that it must send"),
        ("demand_exceeded", "destination", -unmet, "receives {} more than its demand"),
        ("demand_unmet", "destination", unmet * must_receive, "receives {} less than its demand"),
    ):
        names = problem.sources if side == "source" else problem.destinations
        for line in np.flatnonzero(amounts > 0).tolist():
            amount = float(amounts[line])
            detail = f"{names[line]} {what.format(f'{amount:.10g}')}."
            yield {"code": code, side: names[line], "amount": amount, "detail": detail}
