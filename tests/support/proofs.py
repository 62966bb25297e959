"""Checks of a published answer that use nothing but the problem and the documents."""

import itertools
import math

import pytest

from tests.support.oracle import lanes_of, leftover_prices


def close(value):
    if isinstance(value, list | tuple):
        return type(value)(map(close, value))
    return None if value is None else pytest.approx(value, rel=1e-9, abs=1e-8)


def _number(name):
    return int(name[1:]) - 1


def check_plan(problem, plan):
    """It keeps every rule, and costs what it says."""
    lanes = {(i, j): rest for i, j, *rest in lanes_of(problem)}
    shipped = {(_number(x["source"]), _number(x["destination"])): x["quantity"] for x in plan["shipments"]}
    assert shipped.keys() <= lanes.keys()
    assert all(quantity > 0 for quantity in shipped.values())
    sent, received = [0] * len(problem["supply"]), [0] * len(problem["demand"])
    total, sign = 0, -1 if problem.get("objective") == "maximize" else 1
    for (i, j), (cost, least, most) in lanes.items():
        quantity = shipped.get((i, j), 0)
        assert least - 1e-9 <= quantity <= (math.inf if most is None else most + 1e-9)
        sent[i] += quantity
        received[j] += quantity
        total += quantity * cost
    kept, unmet = leftover_prices(problem)
    for rows, side, totals, prices in (
        (plan["unused_supply"], "source", sent, kept),
        (plan["unmet_demand"], "destination", received, unmet),
    ):
        for row in rows:
            totals[_number(row[side])] += row["quantity"]
            total += sign * row["quantity"] * prices[_number(row[side])]
    assert sent == close(problem["supply"])
    assert received == close(problem["demand"])
    assert plan["total_cost"] == close(total)


def check_certificate(problem, plan):
    """The duals give a bound, by weak duality, and the plan meets it."""
    sign = -1 if problem.get("objective") == "maximize" else 1
    u, v = ([sign * dual for dual in plan["certificate"][side]] for side in "uv")
    supply, demand = list(problem["supply"]), list(problem["demand"])
    m, n, total_supply, total_demand = len(supply), len(demand), sum(supply), sum(demand)
    cells = [(i, j, sign * cost, least, most) for i, j, cost, least, most in lanes_of(problem)]
    kept, unmet = leftover_prices(problem)
    has_both = len(u) > m and len(v) > n
    if len(v) > n:
        demand.append(total_supply - (0 if has_both else total_demand))
        cells += [(i, n, price, 0, None) for i, price in enumerate(kept) if price is not None]
    if len(u) > m:
        supply.append(total_demand - (0 if has_both else total_supply))
        cells += [
            (m, j, price, 0, None) for j, price in enumerate(unmet + [0] * has_both) if price is not None
        ]
    bounds_term = 0
    for i, j, cost, least, most in cells:
        reduced = cost - u[i] - v[j]
        if reduced < -1e-9 * (1 + abs(cost)):
            assert most is not None, f"the duals fail at {i}, {j}"
            bounds_term += reduced * most
        elif least:
            bounds_term += reduced * least
    dual = math.fsum(quantity * price for quantity, price in zip(supply + demand, u + v, strict=True))
    assert sign * plan["certificate"]["bounds_term"] == close(bounds_term)
    assert sign * plan["total_cost"] == close(dual + bounds_term)


def check_explanation(problem, explanation):
    """The group's needs exceed all that can reach it."""
    lanes, is_demand = lanes_of(problem), explanation["side"] == "destinations"
    own, other = ("demand", "supply") if is_demand else ("supply", "demand")
    group = set(map(_number, explanation[explanation["side"]]))
    partners = set(map(_number, explanation["sources" if is_demand else "destinations"]))
    ends = [(j, i, least, most) if is_demand else (i, j, least, most) for i, j, _, least, most in lanes]
    quantity = sum(problem[own][line] for line in group)
    assert explanation["required"] > explanation["available"]
    if explanation["cause"] == "lane_minimums":
        assert explanation["required"] == close(sum(least for line, _, least, _ in ends if line in group))
        assert explanation["available"] == close(quantity)
        return
    assert all(leftover_prices(problem)[is_demand][line] is None for line in group)
    available = sum(problem[other][line] for line in partners)
    available += sum(most for line, far, _, most in ends if line in group and far not in partners)
    available -= sum(least for line, far, least, _ in ends if line not in group and far in partners)
    assert (explanation["required"], explanation["available"]) == close((quantity, available))


def check_trace(trace, row):
    """Each tableau is a basic plan, and follows from the one before."""
    steps, costs = trace["steps"], trace["costs"]
    sign = -1 if trace["objective"] == "maximize" else 1
    assert len(steps) == row["iterations"] == trace["total_steps"]
    assert steps[-1]["entering"] is None
    assert (steps[0]["cost"], steps[-1]["cost"]) == close((row["initial_cost"], row["total_cost"]))
    assert [cost for _, cost in trace["curve"]] == close([steps[at - 1]["cost"] for at, _ in trace["curve"]])
    for step in steps:
        assert len(step["basis"]) == len(trace["rows"]) + len(trace["columns"]) - 1
        for axis, wanted in enumerate((trace["supply"], trace["demand"])):
            cells = step["basis"] + step["at_bounds"]
            assert [sum(c[2] for c in cells if c[axis] == line) for line in range(len(wanted))] == close(
                wanted
            )
        for i, j, _ in () if "m" in step else step["basis"]:
            assert step["u"][i] + step["v"][j] == close(costs[i][j])
    for step, following in itertools.pairwise(steps):
        (i, j), loop = step["entering"], step["loop"]
        assert loop[0] == [i, j]
        assert step["leaving"] in loop
        assert all(a[k % 2] == b[k % 2] for k, (a, b) in enumerate(itertools.pairwise([*loop, loop[0]])))
        way = 1 if step["direction"] == "increase" else -1
        in_m = step["m"]["reduced_costs"][i][j] if "m" in step else 0
        assert sign * way * (in_m or step["reduced_costs"][i][j]) < 0
        if step["cost"] is not None:
            assert following["cost"] == close(
                step["cost"] + way * step["theta"] * step["reduced_costs"][i][j]
            )
