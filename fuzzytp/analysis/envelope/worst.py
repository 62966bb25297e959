"""The worst case of a box, by the strongest argument that holds for it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzytp.analysis.envelope.bound import is_plain, lowest_plane, worst_bound
from fuzzytp.analysis.envelope.box import Box, Scenario
from fuzzytp.analysis.envelope.search import search_worst
from fuzzytp.analysis.envelope.vertices import MOST_QUANTITIES, worst_vertex
from fuzzytp.analysis.envelope.walker import Walker


class Worst(NamedTuple):
    scenario: Scenario
    bound: float
    why_inexact: str = ""
    """What to say if the bound is not met."""


def worst_case(box: Box, start: Scenario) -> Worst:
    """`start` is any feasible scenario of the box. The result is no better than it."""
    if not len(box.fuzzy):
        return Worst(start, start.cost)
    if (tight := box.solve(box.low)) and (loose := box.solve(box.high)):  # then so is everything between
        return _all_feasible(box, tight, loose)
    if len(box.fuzzy) <= MOST_QUANTITIES and (vertex := worst_vertex(Walker(box, start))):
        return Worst(vertex, vertex.cost)
    if is_plain(box):
        why = (
            f"Supply may fall short of demand and {len(box.fuzzy):,} quantities are fuzzy. Beyond "
            f"{MOST_QUANTITIES} there are too many vertices to try"
        )
    else:
        why = (
            "Closed lanes, lane bounds or lines that must be served in full may rule out some scenarios, "
            "so the worst need not be at a vertex of the cuts"
        )
    return Worst(
        search_worst(box, start), worst_bound(box), f"{why}: `worst` is the worst that a search found."
    )


def _all_feasible(box: Box, tight: Scenario, loose: Scenario) -> Worst:
    """Slopes only rise from the tight corner to the loose one. One that keeps its sign fixes its line."""
    while True:
        falls, rises = box.slopes(loose) <= 0, box.slopes(tight) >= 0
        high = np.where(falls, box.low, box.high)
        smaller = replace(box, low=np.where(rises, high, box.low), high=high)
        if len(smaller.fuzzy) == len(box.fuzzy):
            break
        if (smaller.low != box.low).any():
            tight = smaller.solve_feasible(smaller.low)
        if not len(smaller.fuzzy):
            return Worst(tight, tight.cost)
        box, loose = smaller, smaller.solve_feasible(smaller.high)
    ceiling = lowest_plane(Walker(box, tight), box, chains=200 + 20 * len(box.fuzzy))
    why = "Rounding kept the bound from closing on the worst scenario that was found."
    return Worst(box.solve_feasible(ceiling.worst_corner), ceiling.bound, why)
