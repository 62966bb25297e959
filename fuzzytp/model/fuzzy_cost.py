"""The fuzzy cost of a plan: Σ quantity × fuzzy cost, cut by cut, from the costs as submitted.

It is worked out for all the problems of a stack at once. A single problem is a stack of one.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Document, Flags, Floats, Ints, nullable
from fuzzytp.fuzzy.number import FuzzyNumber
from fuzzytp.fuzzy.shapes import LRFlat, Polygon, Shape
from fuzzytp.model.problem import QUANTITIES, Problem
from fuzzytp.model.routing import Routing, charges
from fuzzytp.transport.plan import Leftover

_PRICES_ONLY = (
    "This range varies only the prices. Some quantities are uncertain too, so the real total can lie "
    "outside it: the cost envelope varies both."
)

Owners = Callable[[str, Ints], Ints]
"""From the name of a table and some of its cells to the problems that own those."""


class _Term(NamedTuple):
    """What each problem pays of one shape from one table. Cuts are linear, so a sum keeps its shape."""

    shape: Shape
    sums: Floats
    is_paid: Flags
    comes_off: bool
    """All prices but those of lanes are costs, so they come off a profit."""


def fuzzy_cost(problem: Problem, plan: Routing) -> Document | None:
    """Its cuts, with null for an unbounded end; and its corners if all of its terms share a shape."""
    return fuzzy_costs(problem, plan, 1, lambda table, cells: np.zeros_like(cells))[0]


def fuzzy_costs(whole: Problem, plan: Routing, count: int, owners_of: Owners) -> Sequence[Document | None]:
    if not whole.is_ordered:
        return [None] * count
    (terms, heights), alphas = _terms(whole, plan, count, owners_of), tuple(whole.options.alphas)
    ends = sum((_cut_ends(term, alphas) for term in terms), np.zeros((count, len(alphas), 2)))
    has_fuzzy_quantities = np.zeros(count, bool)
    for name in QUANTITIES:
        for cells in table.uncertain_cells() if (table := getattr(whole, name)) else ():
            has_fuzzy_quantities[owners_of(name, cells)] = True
    return [
        {
            "cuts": [
                {"alpha": alpha, "low": low, "high": high}
                for alpha, (low, high) in zip(alphas, cuts, strict=True)
            ],
            **corners,
            "height": height,
            "leaves_out_quantities": leaves_out_quantities,
            "caveat": _PRICES_ONLY if leaves_out_quantities else None,
        }
        for cuts, corners, height, leaves_out_quantities in zip(
            nullable(ends),
            _all_corners(terms, count),
            heights.tolist(),
            has_fuzzy_quantities.tolist(),
            strict=True,
        )
    ]


def _terms(whole: Problem, plan: Routing, count: int, owners_of: Owners) -> tuple[list[_Term], Floats]:
    """With the least height among the prices that each problem pays."""
    terms, heights = [], np.ones(count)
    paid = {"costs": Leftover(plan.lanes, plan.shipments.quantities), **charges(whole, plan)}
    for name, (cells, times) in paid.items():
        prices, owners = getattr(whole, name).take(cells), owners_of(name, cells)
        if prices.heights is not None:
            np.minimum.at(heights, owners, prices.heights)
        for shape, params, places in prices.groups:
            payers, weights = (owners, times) if places is None else (owners[places], times[places])
            sums = np.array([np.bincount(payers, weights * column, count) for column in params.T], float).T
            is_paid = np.bincount(payers, minlength=count) > 0
            terms.append(_Term(shape, sums, is_paid, whole.maximize and name != "costs"))
    return terms, heights


def _cut_ends(term: _Term, alphas: tuple[float, ...]) -> Floats:
    """For each problem and level, what the term adds to the low and to the high end."""
    ends = np.zeros((len(term.sums), len(alphas), 2))
    for form, sums in zip(_cut_forms(term.shape, alphas), term.sums.T[..., None, None], strict=True):
        ends += sums * np.where(sums == 0, 0.0, form)  # a side with no spread adds nothing, even if endless
    return -ends[..., ::-1] if term.comes_off else ends


@lru_cache(maxsize=256)
def _cut_forms(shape: Shape, alphas: tuple[float, ...]) -> Floats:
    """For each parameter, what one unit of it adds to the low and the high end of each cut."""
    unit = np.eye(len(shape.weights.il))
    return np.array([shape.cut(unit, alpha) for alpha in alphas]).transpose(2, 0, 1)


def _all_corners(terms: list[_Term], count: int) -> Iterator[Document]:
    listed = [(term, term.sums.tolist(), term.is_paid.tolist()) for term in terms]
    for owner in range(count):
        numbers = []
        for term, sums, is_paid in listed:
            if is_paid[owner]:
                number = FuzzyNumber(term.shape, tuple(sums[owner]))
                numbers.append(-number if term.comes_off else number)
        yield _corners(*numbers or [FuzzyNumber.from_points(0)])


def _corners(first: FuzzyNumber, *others: FuzzyNumber) -> Document:
    if others and len({term.shape for term in (first, *others) if len(term.params) > 1}) > 1:
        return {}
    total = sum(others, first)
    shape = total.shape
    corners: Document = {}
    if isinstance(shape, Polygon):
        corners = {"points": list(total.params), "membership": list(shape.membership)}
    elif isinstance(shape, LRFlat):
        corners = {"lr": list(total.params), "left": shape.left, "right": shape.right}
        if points := total.points:
            corners |= {"points": list(points), "membership": [0.0, *[1.0] * (len(points) - 2), 0.0]}
    return corners
