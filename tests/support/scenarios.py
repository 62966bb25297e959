"""Fuzzy versions of the random problems, and their scenarios, for checking envelopes with HiGHS."""

import itertools

import numpy as np

from tests.support import oracle
from tests.support.tables import random_problem

PRICES = ("shortage_costs", "surplus_costs")


def fuzzy_problem(kind, seed, largest=3, spare=0):
    """Every value becomes a triangle. `spare` is added to each supply."""
    problem, rng = random_problem(kind, seed, largest), np.random.default_rng(seed)

    def blurred(value):
        return (
            None
            if value is None
            else [value - int(rng.integers(0, 7)), value, value + int(rng.integers(0, 7))]
        )

    problem["supply"] = [quantity + spare + 1.5 for quantity in problem["supply"]]
    problem["demand"] = [quantity + 1.5 for quantity in problem["demand"]]
    return with_each_value(problem, lambda name, value: blurred(value))


def with_each_value(problem, change):
    changed = dict(problem)
    for name in ("supply", "demand", *PRICES):
        if name in problem:
            changed[name] = [change(name, value) for value in problem[name]]
    if "lanes" in problem:
        changed["lanes"] = [lane | {"cost": change("costs", lane["cost"])} for lane in problem["lanes"]]
    else:
        changed["costs"] = [[change("costs", value) for value in row] for row in problem["costs"]]
    return changed


def cut(name, value, alpha):
    low, peak, high = value
    ends = low + alpha * (peak - low), high - alpha * (high - peak)
    return tuple(max(end, 0) for end in ends) if name in ("supply", "demand") else ends


def at_prices(problem, alpha, dear):
    """Prices at their best or worst ends; quantities are left as cuts."""

    def choose(name, value):
        if value is None or name in ("supply", "demand"):
            return value and cut(name, value, alpha)
        return cut(name, value, alpha)[dear != (name == "costs" and problem.get("objective") == "maximize")]

    return with_each_value(problem, choose)


def total_at(priced, quantities):
    """None if the scenario does not count."""
    supply, demand = list(quantities[: len(priced["supply"])]), list(quantities[len(priced["supply"]) :])
    if "shortage_costs" not in priced and sum(supply) < sum(demand) - 1e-9:
        return None
    return oracle.optimum(priced | {"supply": supply, "demand": demand})


def vertices(priced):
    """The corners of the cuts, and the points on their edges at which supply equals demand."""
    cuts, m = priced["supply"] + priced["demand"], len(priced["supply"])
    found = set(itertools.product(*cuts))
    for corner, line in itertools.product(list(found), range(len(cuts))):
        surplus = sum(corner[:m]) - sum(corner[m:])
        balancing = corner[line] + (-surplus if line < m else surplus)
        if cuts[line][0] < balancing < cuts[line][1]:
            found.add((*corner[:line], balancing, *corner[line + 1 :]))
    return found
