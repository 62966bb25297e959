"""Moves an optimal plan from scenario to scenario, at far less cost than solving each afresh."""

import numpy as np

from fuzzytp.analysis.envelope.box import Box, Scenario
from fuzzytp.arrays import Floats
from fuzzytp.transport.network import largest_cost
from fuzzytp.transport.paths import NO_ARC, NO_GOAL, WORK, Journey, find_path, new_search, travel
from fuzzytp.transport.residual import residual_of

_WORK_OF_A_CALL = 20_000
_TOO_WIDE = 1e6


class Walker:
    """A *point* has, for each fuzzy line, its balance above the tight corner; and last, minus their sum."""

    def __init__(self, box: Box, start: Scenario) -> None:
        self.box, self.lines = box, box.fuzzy
        self.widths = (box.high - box.low)[self.lines]
        self.floor = np.append(np.zeros(len(self.lines)), -self.widths.sum())
        self.ceiling = np.append(self.widths, -min(box.deficit, self.widths.sum()))
        self.noise = 1e-14 * float(self.widths.sum())
        self._graph = residual_of(start.optimum, *box.hub_prices)
        self._search = new_search(self._graph)
        self._nodes = np.append(self.lines, len(box.low))
        self._position = self.point_of(start.balances)
        self._fixed_cost = start.cost - float(self._graph.cost @ self._graph.flow)
        table = start.optimum.table
        self._is_imprecise = largest_cost(table.network) > _TOO_WIDE * table.small_cost

    @property
    def work(self) -> int:
        return int(self._search.counts[WORK])

    def point_of(self, balances: Floats) -> Floats:
        return with_hub((balances - self.box.low)[self.lines])

    def balances_of(self, point: Floats) -> Floats:
        balances = self.box.low.copy()
        balances[self.lines] += point[:-1]
        return balances

    def approach(self, targets: Floats) -> tuple[Floats, Floats]:
        """Go as near each target in turn as is feasible. Returns the points reached, and their costs."""
        excess = np.zeros(len(self._graph.potential))
        journey = Journey(
            self._nodes, self._position, np.array(targets, order="C"), np.empty(len(targets)), excess
        )
        row = 0
        while row < len(targets):
            self.box.checkpoint()
            row = travel(self._graph, self._search, journey, row, self.noise)
        self._search.counts[WORK] += _WORK_OF_A_CALL
        return journey.targets, journey.costs + self._fixed_cost

    def costs_at(self, points: Floats) -> Floats | None:
        """Good enough to rest a proof on; None if some point is infeasible."""
        reached, costs = self.approach(points)
        if np.abs(reached - points).max() > 100 * self.noise:
            return None
        if self._is_imprecise:  # huge costs would have swamped the potentials
            return np.array([self.box.solve_feasible(self.balances_of(point)).cost for point in reached])
        return costs

    def rates_from(self, index: int) -> Floats:
        """What a unit costs to move from one coordinate's line to each of the others, from here."""
        graph, origin = self._graph, int(self._nodes[index])
        find_path(graph, self._search, (origin, False, NO_ARC), graph.potential, NO_GOAL, np.inf)
        rates: Floats = self._search.distance[self._nodes] - graph.potential[self._nodes]
        return rates + float(graph.potential[origin])


def with_hub(offsets: Floats) -> Floats:
    return np.concatenate([offsets, -offsets.sum(axis=-1, keepdims=True)], axis=-1)
