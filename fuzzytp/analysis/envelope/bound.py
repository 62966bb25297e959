"""Proven limits on the worst case.

Raise the lines of a box from low to high, one after another, and note what each adds to the cost. As the
cost is supermodular and convex, those slopes give a plane that lies above it on the whole box, and so does
any mixture of such planes. The mixture of least norm is the tightest (Fujishige), and where the whole box
is feasible it touches the worst corner.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzytp.analysis.envelope.box import Box
from fuzzytp.analysis.envelope.walker import Walker, with_hub
from fuzzytp.arrays import Floats

TIGHT = 1e-10
"""A bound this near an attained cost, relatively, proves it the worst."""

_WORK = 100_000_000
_MOST_CHAINS = 15


class Ceiling(NamedTuple):
    bound: float
    worst_corner: Floats
    """The dearest that was met on the way."""


def lowest_plane(walker: Walker, within: Box, chains: int, work: float = np.inf) -> Ceiling:
    """Over the scenarios of `within`. The walker's box has the same corners, and all must be feasible."""
    from scipy.optimize import nnls  # slow to import

    widths, count = walker.widths, len(walker.widths)
    planes, slopes = np.empty((0, count)), np.zeros(count)
    bound, dearest, corner = np.inf, -np.inf, walker.box.low
    for _ in range(chains):
        order = np.argsort(-slopes, kind="stable")
        chain = with_hub((order.argsort() < np.arange(count + 1)[:, None]) * widths)
        if (costs := walker.costs_at(chain)) is None:
            break
        if costs.max() > dearest:
            dearest, corner = costs.max(), walker.balances_of(chain[costs.argmax()])
        planes = np.vstack([planes, np.diff(costs)[order.argsort()] / widths])
        scaled = planes * np.sqrt(widths)
        matrix = np.vstack([scaled.T / (np.abs(scaled).max() or 1.0), np.ones(len(planes))])
        shares = nnls(matrix, np.append(np.zeros(count), 1.0), maxiter=100 * len(planes))[0]
        slopes, planes = shares @ planes / shares.sum(), planes[shares > 0]
        bound = min(bound, costs[0] + _rise(within, slopes))
        if bound - dearest <= TIGHT * np.abs(costs).max() or walker.work > work:
            break
    return Ceiling(float(bound), corner)


def _rise(box: Box, fuzzy_slopes: Floats) -> float:
    """How far a plane rises from the tight corner, at most, while supply covers demand."""
    slopes = np.zeros(len(box.low))
    slopes[box.fuzzy] = fuzzy_slopes
    return float(slopes @ (box.highest_covered(slopes) - box.low))


def is_plain(box: Box) -> bool:
    """Whether every scenario in which supply covers demand is feasible, as every lane is open and free."""
    prices, lanes = box.prices, box.prices.lanes
    is_free = lanes is None or (not lanes.least.any() and bool(np.isinf(lanes.most).all()))
    is_open = np.count_nonzero(np.isfinite(prices.costs)) == len(prices.supply) * len(prices.demand)
    return (
        is_free and is_open and prices.shortage_costs is None and bool(np.isfinite(box.hub_prices[0]).all())
    )


def worst_bound(box: Box) -> float:
    """For a box that is only partly feasible."""
    dearest_plan = box.choose(-1.0)
    bound = np.inf if dearest_plan is None else -dearest_plan[1]
    return min(bound, _plain_bound(box)) if is_plain(box) else bound


def _plain_bound(box: Box) -> float:
    """Let demand go short at a price that never pays while stock is left. Then all of the box is feasible."""
    kept = box.hub_prices[0]
    never_pays = (box.prices.costs.reshape(len(kept), -1) - kept[:, None]).max(axis=0)
    whole = replace(box, prices=replace(box.prices, shortage_costs=never_pays))
    tight = whole.solve_feasible(box.low)
    steepest = whole.slopes(whole.solve_feasible(box.high))[box.fuzzy]
    bound = tight.cost + _rise(box, steepest)
    if len(box.fuzzy) * len(box.prices.costs) > _WORK:
        return bound
    return min(bound, lowest_plane(Walker(whole, tight), box, _MOST_CHAINS, _WORK).bound)
