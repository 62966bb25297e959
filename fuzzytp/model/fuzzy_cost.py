"""The fuzzy cost of a plan: Σ quantity × fuzzy cost, cut by cut, from the costs as submitted."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import compress, repeat

import numpy as np

from fuzzytp.arrays import Document, Flags, Floats, Ints, highest, nullable
from fuzzytp.fuzzy.number import FuzzyNumber
from fuzzytp.fuzzy.shapes import LRFlat, Polygon, Shape
from fuzzytp.model.problem import Problem
from fuzzytp.model.routing import Routing, charges
from fuzzytp.model.stack import ProblemStack
from fuzzytp.transport.plan import Leftover

_PRICES_ONLY = (
    "This range varies only the prices. Some quantities are uncertain too, so the real total can lie "
    "outside it: the cost envelope varies both."
)


_NOTHING = FuzzyNumber.from_points(0)

_Owners = Callable[[str, Ints], Ints]


def fuzzy_cost(problem: Problem, plan: Routing) -> Document | None:
    """Its cuts, with null for an unbounded end; and its corners if all of its terms share a shape."""
    return _described(problem, _terms(problem, plan, 1, lambda table, cells: np.zeros_like(cells))[0])


def fuzzy_costs(stack: ProblemStack, plan: Routing) -> Iterator[Document | None]:
    """Of each problem, from a plan for the whole."""
    return map(_described, stack.problems, _terms(stack.whole, plan, len(stack.problems), stack.owners))


def _terms(problem: Problem, plan: Routing, count: int, owners_of: _Owners) -> list[list[FuzzyNumber]]:
    """For each owner, one sum for each shape. All prices but those of lanes are costs, and come off a profit.

    Cuts are linear in the parameters, so a sum keeps its shape.
    """
    terms: list[list[FuzzyNumber]] = [[] for _ in range(count)]
    paid = {"costs": Leftover(plan.lanes, plan.shipments.quantities), **charges(problem, plan)}
    for name, (cells, times) in paid.items():
        prices, owners, heights = getattr(problem, name).take(cells), owners_of(name, cells), np.ones(count)
        if prices.heights is not None:
            np.minimum.at(heights, owners, prices.heights)
        for shape, params, places in prices.groups:
            payers, weights = (owners, times) if places is None else (owners[places], times[places])
            sums = zip(
                *[np.bincount(payers, weights * column, count).tolist() for column in params.T], strict=True
            )
            numbers = map(FuzzyNumber, repeat(shape), sums, heights.tolist())
            for own, number in compress(zip(terms, numbers, strict=True), np.bincount(payers).tolist()):
                own.append(-number if problem.maximize and name != "costs" else number)
    return terms


def _described(problem: Problem, terms: list[FuzzyNumber]) -> Document | None:
    if not problem.is_ordered:
        return None
    (first, *others), alphas = terms or [_NOTHING], tuple(problem.options.alphas)
    ends, height = _cut_ends(first, alphas), first.height
    for term in others:
        ends, height = ends + _cut_ends(term, alphas), min(height, term.height)
    figures = iter(ends.tolist() if math.isfinite(highest(ends)) else nullable(ends))
    leaves_out_quantities = problem.has_fuzzy_quantities
    return {
        "cuts": [{"alpha": alpha, "low": next(figures), "high": next(figures)} for alpha in alphas],
        **_corners(first, others),
        "height": height,
        "leaves_out_quantities": leaves_out_quantities,
        "caveat": _PRICES_ONLY if leaves_out_quantities else None,
    }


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


def _corners(first: FuzzyNumber, others: list[FuzzyNumber]) -> Document:
    if others and len({term.shape for term in (first, *others) if len(term.params) > 1}) > 1:
        return {}
    total = sum(others, first)
    shape, points = total.shape, total.points
    corners: Document = {}
    if isinstance(shape, Polygon):
        corners = {"points": list(total.params), "membership": list(shape.membership)}
    elif isinstance(shape, LRFlat):
        corners = {"lr": list(total.params), "left": shape.left, "right": shape.right}
        if points:
            corners |= {"points": list(points), "membership": [0.0, *[1.0] * (len(points) - 2), 0.0]}
    return corners
