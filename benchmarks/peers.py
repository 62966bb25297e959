"""Other solvers. Each function builds its input and returns a call that only solves, and gives the total."""

from functools import cache

import numpy as np
import ot
import pylmcf
from ortools.graph.python import min_cost_flow
from scipy import sparse
from scipy.optimize import linprog


def pot(costs, supply, demand):
    return lambda: ot.emd(supply, demand, costs, numItermax=10**9, log=True)[1]["cost"]


def as_network(costs, supply, demand):
    rows, columns = np.divmod(np.arange(costs.size), len(demand))
    return rows, columns, costs.ravel(), np.full(costs.size, supply.sum()), supply, demand


def _graph(rows, columns, costs, capacities, supply, demand):
    ends = rows.astype(np.int32), (len(supply) + columns).astype(np.int32)
    return (
        *ends,
        capacities.astype(np.int64),
        costs.astype(np.int64),
        np.append(supply, -demand).astype(np.int64),
    )


def lemon(*network):
    tails, heads, capacities, costs, balances = _graph(*network)
    graph = pylmcf.Graph(len(balances), tails, heads)
    graph.set_node_supply(balances)
    graph.set_edge_costs(costs)
    graph.set_edge_capacities(capacities)
    return lambda: graph.solve() or graph.total_cost()


def or_tools(*network):
    *arcs, balances = _graph(*network)
    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(*arcs)
    solver.set_nodes_supplies(np.arange(len(balances), dtype=np.int32), balances)
    return lambda: solver.solve() == solver.OPTIMAL and solver.optimal_cost()


@cache
def _constraints(m, n):
    return sparse.vstack(
        [sparse.kron(sparse.eye(m), np.ones(n)), sparse.kron(np.ones(m), sparse.eye(n))]
    ).tocsc()


def highs(costs, supply, demand):
    """The constraint matrix is built once for each shape, which favours HiGHS."""
    matrix = _constraints(*costs.shape)
    matrix = matrix.toarray() if costs.size < 1000 else matrix
    return lambda: linprog(costs.ravel(), A_eq=matrix, b_eq=np.append(supply, demand)).fun
