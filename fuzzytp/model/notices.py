"""Warnings about a problem, and about its plan, that its owner may not expect."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.fuzzy.ranking import RANKINGS
from fuzzytp.model.plain import in_full
from fuzzytp.model.problem import Notice, Problem
from fuzzytp.model.ranked import Figures, prices_or_zero, rank_table
from fuzzytp.model.routing import Routing
from fuzzytp.model.stack import ProblemStack
from fuzzytp.model.wording import full_figure, listed
from fuzzytp.transport.balancing import excess
from fuzzytp.transport.problem import Cells

_ALL = slice(None)


def problem_notices(problem: Problem) -> Iterator[Notice]:
    yield from problem.warnings
    ranking = problem.options.ranking
    if RANKINGS[ranking].scale != 1:
        detail = (
            f"The {ranking} ranking doubles every value: a crisp 10 ranks as 20. Quantities are on twice "
            "their scale, and the total on four times its scale."
        )
        yield Notice("doubled_scale", detail)
    if problem.source_names and problem.destination_names:
        yield from _likely_hubs(problem)
    if problem.options.quantity_decimals is not None:
        yield from _rounded_balance(problem)


def stacked_notices(stack: ProblemStack) -> list[list[Notice]]:
    """The `problem_notices` of each. Most depend only on what the problems have in common."""
    whole = stack.whole
    if whole.options.quantity_decimals is None and set(whole.sources).isdisjoint(whole.destinations):
        return [list(problem_notices(whole))] * len(stack.problems)
    return [list(problem_notices(in_full(problem))) for problem in stack.problems]


def _likely_hubs(problem: Problem) -> Iterator[Notice]:
    if not (shared := set(problem.sources).intersection(problem.destinations).difference(problem.hubs)):
        return
    empty = [
        names[line]
        for names, table in ((problem.sources, problem.supply), (problem.destinations, problem.demand))
        for line in np.flatnonzero(table.high(0.0) <= 0).tolist()
        if names[line] in shared
    ]
    if empty:
        detail = (
            f"A source and a destination with one name are two places, so nothing passes through "
            f"{listed(list(dict.fromkeys(empty)))}. To let goods pass through a place, list it under hubs."
        )
        yield Notice("looks_like_hub", detail)


def _rounded_balance(problem: Problem) -> Iterator[Notice]:
    unrounded = replace(problem, options=replace(problem.options, quantity_decimals=None))
    before, after = (
        excess(rank_table(version, "supply", problem.supply), rank_table(version, "demand", problem.demand))
        for version in (unrounded, problem)
    )
    if abs(after - before) > 1e-9 * max(abs(before), abs(after)):
        detail = f"Before rounding, {_balance(before)}. After rounding, {_balance(after)}."
        yield Notice("rounding_changed_balance", detail)


def _balance(surplus: float) -> str:
    if surplus == 0:
        return "supply equals demand"
    return f"supply is {full_figure(abs(surplus))} {'more' if surplus > 0 else 'less'} than demand"


def plan_notices(
    problem: Problem, figures: Figures, routing: Routing, shipments: slice = _ALL, unmet: slice = _ALL
) -> Iterator[Notice]:
    """On those of the routing's shipments and of its unmet demand."""
    if len(lines := routing.unmet.lines[unmet]):
        yield from _unpriced_shortage(problem, figures, lines, routing.unmet.quantities[unmet])
    if problem.maximize:
        yield from _losses(problem, figures, routing.shipments.select(shipments), routing.lanes[shipments])


def _unpriced_shortage(problem: Problem, figures: Figures, lines: Ints, lacks: Floats) -> Iterator[Notice]:
    short = zip(lacks.tolist(), lines.tolist(), strict=True)
    prices, destinations = figures.get("shortage_costs"), problem.destinations
    if unpriced := [
        (-quantity, line) for quantity, line in short if prices is None or prices[line] == np.inf
    ]:
        total, names = (
            -sum(lack for lack, _ in unpriced),
            [destinations[line] for _, line in sorted(unpriced)],
        )
        detail = (
            f"Demand of {full_figure(total)} goes unmet, at {listed(names)}. That adds nothing to the total, "
            "and the lanes alone decided who goes short. To decide it yourself, give shortage_costs."
        )
        yield Notice("demand_unmet", detail)


def _losses(problem: Problem, figures: Figures, shipments: Cells, lanes: Ints) -> Iterator[Notice]:
    (rows, columns, _), making = shipments, np.zeros(len(lanes))
    if "source_costs" in figures:
        making = np.append(prices_or_zero(figures, "source_costs", 0), np.zeros(len(problem.hubs)))[rows]
    (losing,) = (figures["costs"][lanes] < making).nonzero()
    senders, receivers = problem.senders, problem.receivers
    if routes := [f"{senders[rows[index]]} to {receivers[columns[index]]}" for index in losing.tolist()]:
        detail = (
            f"The plan ships at a loss from {listed(routes)}. Demand is served even where that loses "
            "money, unless shortage_costs lets it go unmet (at a price of 0, if that costs nothing)."
        )
        yield Notice("ships_at_a_loss", detail)
