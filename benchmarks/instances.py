"""Seeded tables of each kind. Most are in whole numbers, as LEMON and OR-Tools take no others."""

import numpy as np


def _quantities(rng, m, n):
    supply = rng.integers(1, 100, m) * max(n // m, 1)
    shares = rng.integers(1, 100, n)
    return supply.astype(float), rng.multinomial(supply.sum(), shares / shares.sum()).astype(float)


def _distances(sources, destinations):
    return np.hypot(*(sources[:, None] - destinations).transpose(2, 0, 1)).round() + 1


def dense(kind, m, n, seed=0):
    """Costs, supply and demand, balanced."""
    rng = np.random.default_rng(seed)
    supply, demand = (np.ones(m), np.ones(n)) if kind == "assignment" else _quantities(rng, m, n)
    if kind == "Euclidean":
        costs = _distances(rng.uniform(0, 10_000, (m, 2)), rng.uniform(0, 10_000, (n, 2)))
    elif kind == "clustered":
        towns = rng.uniform(0, 10_000, (12, 2))
        costs = _distances(*(towns[rng.integers(0, 12, k)] + rng.normal(0, 200, (k, 2)) for k in (m, n)))
    elif kind == "fractional":
        costs, supply, demand = rng.random((m, n)), rng.dirichlet(np.ones(m)), rng.dirichlet(np.ones(n))
    else:
        costs = rng.integers(1, 6 if kind == "tied" else 10_000, (m, n)).astype(float)
    return costs, supply, demand


def network(m, n, lanes_each, seed=0):
    """Rows, columns, costs, capacities, supply and demand of a feasible, balanced lane list."""
    rng = np.random.default_rng(seed)
    columns = np.repeat(np.arange(n), lanes_each)
    rows = np.concatenate([rng.choice(m, lanes_each, replace=False) for _ in range(n)])
    flows = rng.integers(0, 10, len(rows))
    order = np.lexsort((columns, rows))
    capacities = flows + rng.integers(1, 40, len(rows))
    lanes = rows[order], columns[order], rng.integers(1, 10_000, len(rows)), capacities[order]
    return *lanes, np.bincount(rows, flows, m), np.bincount(columns, flows, n)


def triangular(m, n, seed=0, spread=0.2, kind="uniform", decimals=2):
    """A problem document of arrays."""
    rng = np.random.default_rng(seed)
    costs, supply, demand = dense(kind, m, n, seed)

    def around(middle):
        sides = rng.uniform(0, spread, (*middle.shape, 3)) * [-1, 0, 1]
        return (middle[..., None] * (1 + sides)).round(decimals)

    return {"costs": around(costs / 100), "supply": around(supply), "demand": around(demand)}


def as_lists(problem):
    return {name: array.tolist() for name, array in problem.items()}


def ranked(problem):
    """Yager's ranks of a triangular problem, with a dummy line added, for the peers."""
    costs, supply, demand = (
        np.asarray(problem[name]) @ [0.25, 0.5, 0.25] for name in ("costs", "supply", "demand")
    )
    if (surplus := supply.sum() - demand.sum()) > 0:
        return np.pad(costs, ((0, 0), (0, 1))), supply, np.append(demand, surplus)
    return np.pad(costs, ((0, 1), (0, 0))), np.append(supply, -surplus), demand
