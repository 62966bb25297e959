"""How far one lane's cost can move before the plan stops being optimal.

A plan is optimal while its residual network has no cycle that gains. So the limit is the cheapest way round
without the lane. That is a fact about the plan and not about a basis, which makes it right on degenerate
plans too.
"""

from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.paths import GAVE_UP, Goal, find_path, new_search
from fuzzytp.transport.residual import Residual

_WORK_PER_LANE = 3_000_000


class Slack(NamedTuple):
    amount: float
    is_exact: bool = True
    """If not, the true amount is at least this."""


class _Part(NamedTuple):
    """Nodes that reach one another at no reduced cost."""

    goal: Goal
    size: float


class Ranging:
    """Arcs strictly inside their bounds form a forest, along which flow moves freely. Searches end there."""

    def __init__(self, graph: Residual, checkpoint: Checkpoint) -> None:
        self._graph, self._search, self._checkpoint = graph, new_search(graph), checkpoint
        self.reduced = graph.reduced_costs()
        self.is_free: Flags = (graph.flow > 0) & (graph.flow < graph.capacity)
        self._number_the_forest()

    def rise(self, arc: int) -> Slack:
        """Until it pays to carry less."""
        if self._graph.flow[arc] == 0:
            return Slack(np.inf)
        return self._way_round(
            arc, -self.reduced[arc], int(self._graph.tails[arc]), int(self._graph.heads[arc])
        )

    def fall(self, arc: int) -> Slack:
        """Until it pays to carry more."""
        if self._graph.flow[arc] == self._graph.capacity[arc]:
            return Slack(np.inf)
        return self._way_round(
            arc, self.reduced[arc], int(self._graph.heads[arc]), int(self._graph.tails[arc])
        )

    def has_alternative(self, noise: float) -> bool:
        """Whether some cycle costs nothing. It must use an arc at a bound, as the free ones have no cycle."""
        from scipy.sparse import coo_array  # slow to import
        from scipy.sparse.csgraph import connected_components

        graph, is_tight = self._graph, np.abs(self.reduced) <= noise
        at_bound = is_tight & ~self.is_free & (graph.capacity > 0)
        adds, takes = (
            self.is_free | (at_bound & (graph.flow == 0)),
            self.is_free | (at_bound & (graph.flow > 0)),
        )
        tails = np.concatenate([graph.tails[adds], graph.heads[takes]])
        heads = np.concatenate([graph.heads[adds], graph.tails[takes]])
        nodes = len(graph.potential)
        moves = coo_array((np.ones(len(tails)), (tails, heads)), shape=(nodes, nodes))
        circuit = connected_components(moves, connection="strong")[1]
        return bool((circuit[graph.tails[at_bound]] == circuit[graph.heads[at_bound]]).any())

    def _way_round(self, arc: int, own: float, start: int, end: int) -> Slack:
        self._checkpoint()
        near, far = self._part(arc, start, end), self._part(arc, end, start)
        route, goal = (
            ((start, False, arc), far.goal) if near.size <= far.size else ((end, True, arc), near.goal)
        )
        found, distance = find_path(
            self._graph, self._search, route, self._place, goal, float(_WORK_PER_LANE)
        )
        return Slack(max(float(own) + distance, 0.0), found != GAVE_UP)

    def _part(self, arc: int, node: int, other: int) -> _Part:
        """The tree of `node`, or what is left of it without the arc."""
        is_below = self._place[node] > self._place[other]
        top = node if self.is_free[arc] and is_below else self._root[node]
        whole = float(self._place[top]), float(self._place[top] + self._size[top])
        hole = 0.0, 0.0
        if self.is_free[arc] and not is_below:
            hole = float(self._place[other]), float(self._place[other] + self._size[other])
        return _Part((*whole, *hole), whole[1] - whole[0] - hole[1] + hole[0])

    def _number_the_forest(self) -> None:
        """In preorder, so that every subtree is a range of places."""
        graph, nodes = self._graph, len(self._graph.potential)
        neighbours: list[list[int]] = [[] for _ in range(nodes)]
        for tail, head in zip(
            graph.tails[self.is_free].tolist(), graph.heads[self.is_free].tolist(), strict=True
        ):
            neighbours[tail].append(head)
            neighbours[head].append(tail)
        self._root, self._size = [-1] * nodes, [1] * nodes
        visits: list[tuple[int, int]] = []
        for root in range(nodes):
            stack = [(root, root)]
            while stack:
                node, parent = stack.pop()
                if self._root[node] < 0:
                    self._root[node] = root
                    visits.append((node, parent))
                    stack += [(child, node) for child in neighbours[node]]
        for node, parent in reversed(visits):
            self._size[parent] += self._size[node] * (node != parent)
        self._place = np.argsort([node for node, _ in visits]).astype(float)
