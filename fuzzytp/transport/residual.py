"""The residual network of an optimal plan, on which the analyses ask what would happen if.

Its nodes are the sources, the destinations, and last a *hub* that takes unused supply and gives unmet
demand. Its arcs are the lanes, then one from each source to the hub, then one from the hub to each
destination. An arc's reduced cost is cost − potential of its tail + potential of its head: never negative
on an arc with room, and never positive on one with flow.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.plan import plan_of
from fuzzytp.transport.solver import Optimum


class Residual(NamedTuple):
    first: Ints
    """Node k has the entries from `first[k]` up to `first[k + 1]`."""
    entry: Ints
    """Twice an arc's number at its tail, and one more at its head."""
    ends: Ints
    """By entry: the node at the arc's other end."""
    cost: Floats
    capacity: Floats
    """Above the lane's minimum, as is the flow. A closed arc has none."""
    flow: Floats
    potential: Floats

    @property
    def tails(self) -> Ints:
        return self.ends[1::2]

    @property
    def heads(self) -> Ints:
        return self.ends[::2]

    def reduced_costs(self) -> Floats:
        return self.cost - self.potential[self.tails] + self.potential[self.heads]


def residual_of(optimum: Optimum, kept_prices: Floats, unmet_prices: Floats) -> Residual:
    """The prices are those of the hub's arcs; infinity closes one. The plan must be optimal under them."""
    problem, plan = optimum.table.problem, plan_of(optimum)
    m, n, lanes = len(problem.supply), len(problem.demand), problem.lane_list()
    count, hub = len(lanes.rows), m + n
    ends = np.empty((count + hub, 2), np.int32)
    ends[:, 0] = np.concatenate([m + lanes.columns, np.full(m, hub), np.arange(m, hub)])
    ends[:, 1] = np.concatenate([lanes.rows, np.arange(m), np.full(n, hub)])
    owners = ends[:, ::-1].ravel()
    first = np.concatenate([[0], np.bincount(owners).cumsum()])

    cost = np.concatenate([problem.costs_to_minimise, kept_prices, unmet_prices])
    capacity = np.concatenate([lanes.most - lanes.least, np.full(hub, np.inf)])
    closed = np.isinf(cost)
    cost[closed] = capacity[closed] = 0.0

    flow, shipped = np.zeros(len(cost)), plan.shipments.quantities
    above, room = shipped - lanes.least[plan.lanes], capacity[plan.lanes]
    noise = 1e-12 * shipped
    flow[plan.lanes] = np.where(above <= noise, 0.0, np.where(room - above <= noise, room, above))
    flow[count + plan.unused.lines] = plan.unused.quantities
    flow[count + m + plan.unmet.lines] = plan.unmet.quantities
    entry = owners.argsort(kind="stable").astype(np.int32)
    potential = potentials(optimum, kept_prices, unmet_prices)
    return Residual(first, entry, ends.ravel(), cost, capacity, flow, potential)


def potentials(optimum: Optimum, kept_prices: Floats, unmet_prices: Floats) -> Floats:
    """From the duals, with the hub at zero: each is a rate at which more stock at its node adds cost."""
    table = optimum.table
    u, v = np.split(optimum.potential, [table.network.rows])
    (u, dummy_u), (v, dummy_v) = np.split(u, [table.real_rows]), np.split(v, [table.real_columns])
    if len(dummy_v):
        hub = -dummy_v[0]
        v = v + (dummy_u[0] - hub if len(dummy_u) else 0.0)  # the dummies differ only if nothing is shipped
    elif len(dummy_u):
        hub = dummy_u[0]
    else:
        choices = (u - kept_prices).max(), (unmet_prices - v).min(), 0.0
        hub = next(choice for choice in choices if np.isfinite(choice))
    return np.concatenate([u - hub, -v - hub, [0.0]])
