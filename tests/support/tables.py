"""Small named problems, and seeded random ones of each awkward kind."""

import json
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
ALL_METHODS = ["north_west", "least_cost", "vogel", "russell", "best_candidate", "fast"]

MARCH = {
    "name": "March plan",
    "sources": ["Leeds", "Bristol"],
    "destinations": ["York", "Bath", "Hull"],
    "costs": [[[4, 5, 7], [9, 11, 12, 16], 3], [[8, 9, 13], [1, 2, 3], None]],
    "supply": [[90, 100, 105], 80],
    "demand": [50, [60, 70, 90], [30, 40]],
}
MARCH_TOTAL = 50 * 5.25 + 35 * 3 + 72.5 * 2

NO_PLAN = {"costs": [[1, None], [None, 1]], "supply": [10, 5], "demand": [5, 10]}

KINDS = [
    "random",
    "degenerate",
    "unbalanced",
    "closed",
    "negative",
    "thirds",
    "bounded",
    "penalised",
    "network",
]


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


def random_problem(kind, seed, largest=7):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    m, n = rng.integers(1, largest + 1, 2)
    is_tied = kind == "degenerate" or seed % 3 == 0
    costs = rng.integers(0, 4, (m, n)) * 1.0 if is_tied else rng.uniform(0, 50, (m, n)).round(seed % 5)
    flows = (
        rng.integers(0, 3 if is_tied else 30, (m, n))
        * (rng.random((m, n)) < 0.5)
        / (3 if kind == "thirds" else 1)
    )
    supply, demand = flows.sum(axis=1), flows.sum(axis=0)
    if kind == "unbalanced" or (
        kind in ("closed", "negative", "bounded", "penalised", "network") and seed % 2
    ):
        side = supply if rng.random() < 0.5 else demand
        side += rng.integers(0, 9, len(side))
    if kind == "negative":
        costs -= costs.mean().round()
    problem = {"supply": supply.tolist(), "demand": demand.tolist()}
    if rng.random() < 0.3:
        problem["objective"] = "maximize"
    is_open = np.ones((m, n), bool)
    if kind in ("closed", "bounded", "penalised", "network"):
        is_open = (rng.random((m, n)) < 0.6) | ((flows > 0) & (rng.random() < 0.7))
    if kind in ("bounded", "network"):
        problem["lanes"] = [
            _lane(rng, i, j, costs[i, j], flows[i, j]) for i, j in rng.permutation(np.argwhere(is_open))
        ]
    else:
        problem["costs"] = np.where(is_open, costs, None).tolist()
    for name, count in (
        (("shortage_costs", n), ("surplus_costs", m)) if kind in ("penalised", "network") else ()
    ):
        if rng.random() < 0.7:
            problem[name] = np.where(rng.random(count) < 0.8, rng.integers(-3, 40, count), None).tolist()
    return problem


def _lane(rng, row, column, cost, flow):
    lane = {"source": f"S{row + 1}", "destination": f"D{column + 1}", "cost": float(cost)}
    if rng.random() < 0.3:
        lane["min"] = float(rng.integers(0, flow + 1) + (rng.random() < 0.05))
    if rng.random() < 0.6:
        lane["max"] = max(lane.get("min", 0), float(flow + rng.integers(-int(rng.random() < 0.2), 4)))
    return lane


def triangular_problem(seed, rows=4, columns=5):
    rng = np.random.default_rng(seed)

    def around(middle):
        return (middle[..., None] * np.sort(rng.uniform(0.8, 1.2, (*middle.shape, 3)))).round(2).tolist()

    return {
        "costs": around(rng.uniform(1, 100, (rows, columns))),
        "supply": around(rng.uniform(20, 60, rows) * columns / rows),
        "demand": around(rng.uniform(20, 60, columns)),
    }


def slow_problem(levels=101):
    """Small to send, and about half a second of solving for each level."""
    options = {
        "methods": ["fast"],
        "analyses": ["cost_envelope"],
        "alphas": np.linspace(0, 0.2, levels).tolist(),
    }
    return triangular_problem(0, 40, 40) | {"options": options}


def large_problem(size, seed=0):
    """As arrays. Its costs do not compress, so it is stored in several pieces from about 750 a side."""
    rng = np.random.default_rng(seed)
    return {
        "costs": rng.uniform(1, 100, (size, size)),
        "supply": rng.uniform(1, 9, size),
        "demand": rng.uniform(1, 9, size),
    }
