"""The exact worst case of a few fuzzy quantities: try every vertex of the feasible scenarios."""

import numpy as np

from fuzzytp.analysis.envelope.box import Scenario
from fuzzytp.analysis.envelope.walker import Walker, with_hub
from fuzzytp.arrays import Flags, Floats

MOST_QUANTITIES = 14
_MOST_PARTIAL_VERTICES = 400_000


def worst_vertex(walker: Walker) -> Scenario | None:
    """None if closed or bounded lanes cut the box into more vertices than can be listed."""
    for list_vertices in (_covered_vertices, _cut_vertices):
        points = list_vertices(walker)
        if points is not None and (costs := walker.costs_at(points)) is not None:
            return walker.box.solve_feasible(walker.balances_of(points[costs.argmax()]))
    return None


def _corners(count: int) -> Flags:
    """In Gray-code order, so that each differs from the last in one place and re-solves are short."""
    numbers = np.arange(2**count)
    return np.asarray((numbers ^ numbers >> 1)[:, None] >> np.arange(count) & 1, bool)


def _covered_vertices(walker: Walker) -> Floats:
    """The corners at which supply covers demand, and the points on edges at which it just does."""
    is_high, widths = _corners(len(walker.widths)), walker.widths
    corners = is_high * widths
    missing = -walker.ceiling[-1] - corners.sum(axis=1)
    is_covered = missing <= walker.noise
    which, line = np.nonzero(~is_covered[:, None] & ~is_high & (missing[:, None] < widths))
    on_edges = corners[which]
    on_edges[np.arange(len(which)), line] = missing[which]
    return with_hub(np.concatenate([corners[is_covered], on_edges]))


def _cut_vertices(walker: Walker) -> Floats | None:
    """The feasible points are the bases of a polymatroid, whose vertices the greedy rule gives.

    Each order of the coordinates makes one: raise the first as far as it goes, then the second, and so on.
    Orders that begin alike are followed together.
    """
    count = len(walker.floor)
    is_raised = _corners(count)
    reached, _ = walker.approach(np.where(is_raised, walker.ceiling, walker.floor))
    most = np.empty(2**count)
    most[is_raised @ (1 << np.arange(count))] = (reached * is_raised).sum(axis=1)

    salt = np.random.default_rng(0).integers(1, 2**62, count + 1)
    sets, points = np.zeros(1, np.int64), np.zeros((1, count))
    for _ in range(count):
        walker.box.checkpoint()
        which, line = np.nonzero(sets[:, None] >> np.arange(count) & 1 == 0)
        if len(which) > _MOST_PARTIAL_VERTICES:
            return None
        grown, points = sets[which] | 1 << line, points[which]
        points[np.arange(len(line)), line] = most[grown] - most[sets[which]]
        on_grid = np.rint(points / (1000 * walker.noise)).astype(np.int64)
        distinct = np.unique(on_grid @ salt[1:] + grown * salt[0], return_index=True)[1]
        sets, points = grown[distinct], points[distinct]
    return points[np.lexsort(points.T)]
