"""The fuzzy cost of a plan: Σ quantity × fuzzy cost, cut by cut, from the costs as submitted."""

import math
from functools import lru_cache

import numpy as np

from fuzzytp.arrays import Document, Flags, Floats, highest, nullable
from fuzzytp.fuzzy.number import FuzzyNumber
from fuzzytp.fuzzy.shapes import LRFlat, Polygon, Shape
from fuzzytp.fuzzy.table import FuzzyTable
from fuzzytp.model.problem import QUANTITIES, Problem
from fuzzytp.model.routing import Routing, charges

_PRICES_ONLY = (
    "This range varies only the prices. Some quantities are uncertain too, so the real total can lie "
    "outside it: the cost envelope varies both."
)


def fuzzy_cost(problem: Problem, plan: Routing) -> Document | None:
    """Its cuts, with null for an unbounded end; and its corners if all of its terms share a shape."""
    if not problem.is_ordered:
        return None
    terms, alphas = _terms(problem, plan), tuple(problem.options.alphas)
    ends = _cut_ends(terms[0], alphas)
    for term in terms[1:]:
        ends += _cut_ends(term, alphas)
    figures = iter(ends.tolist() if math.isfinite(highest(ends)) else nullable(ends))
    cuts = [{"alpha": alpha, "low": next(figures), "high": next(figures)} for alpha in alphas]
    leaves_out_quantities = any(table.has_spread for name in QUANTITIES if (table := getattr(problem, name)))
    return {
        "cuts": cuts,
        **_corners(terms),
        "height": min(term.height for term in terms),
        "leaves_out_quantities": leaves_out_quantities,
        "caveat": _PRICES_ONLY if leaves_out_quantities else None,
    }


def _terms(problem: Problem, plan: Routing) -> list[FuzzyNumber]:
    """One sum for each shape. All prices but those of lanes are costs, so they come off a profit."""
    terms = _sums(problem.costs.take(plan.lanes), plan.shipments.quantities)
    for name, (cells, times) in charges(problem, plan).items():
        for term in _sums(getattr(problem, name).take(cells), times):
            terms.append(-term if problem.maximize else term)
    return terms or [FuzzyNumber.from_points(0)]


def _sums(prices: FuzzyTable, quantities: Floats) -> list[FuzzyNumber]:
    sums, height = prices.weighted_sums(quantities), prices.least_height
    return [FuzzyNumber(shape, tuple(params.tolist()), height) for shape, params in sums]


def _cut_ends(term: FuzzyNumber, alphas: tuple[float, ...]) -> Floats:
    """The low and the high end of each cut in turn; NaN for one that is unbounded."""
    forms, is_endless = _cut_forms(term.shape, alphas)
    ends: Floats = np.dot(term.params, forms)
    if is_endless is not None:  # a side with no spread adds nothing, even where its form is infinite
        ends[np.not_equal(term.params, 0) @ is_endless] = np.nan
    return ends


@lru_cache(maxsize=256)
def _cut_forms(shape: Shape, alphas: tuple[float, ...]) -> tuple[Floats, Flags | None]:
    """What one unit of each parameter adds to each end; and where that is infinite, if anywhere."""
    unit = np.eye(len(shape.weights.il))
    forms = np.array([end for alpha in alphas for end in shape.cut(unit, alpha)]).T
    is_endless = np.isinf(forms)
    return np.where(is_endless, 0.0, forms), is_endless if is_endless.any() else None


def _corners(terms: list[FuzzyNumber]) -> Document:
    if len(terms) > 1 and len({term.shape for term in terms if len(term.params) > 1}) > 1:
        return {}
    total = sum(terms[1:], terms[0])
    shape, points = total.shape, total.points
    corners: Document = {}
    if isinstance(shape, Polygon):
        corners = {"points": list(total.params), "membership": list(shape.membership)}
    elif isinstance(shape, LRFlat):
        corners = {"lr": list(total.params), "left": shape.left, "right": shape.right}
        if points:
            corners |= {"points": list(points), "membership": [0.0, *[1.0] * (len(points) - 2), 0.0]}
    return corners
