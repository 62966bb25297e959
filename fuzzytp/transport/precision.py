"""Keeping the answer right when costs of very different sizes meet, such as 1e32 beside 0.001.

A huge cost in the basis makes huge potentials, and their rounding hides the small costs. The cure is to
compute the reduced costs exactly, and to go on pivoting with those as the costs: the problem is the same,
but the basis now costs nothing.
"""

import math

import numpy as np

from fuzzytp.arrays import Floats
from fuzzytp.errors import ProofError
from fuzzytp.transport.compiler import kernel, shared
from fuzzytp.transport.network import CLOSED, CostSizes, Network, column_of, cost_sizes, largest_cost
from fuzzytp.transport.rounding import smallest_positive
from fuzzytp.transport.simplex import Simplex
from fuzzytp.transport.tree import Tree, refresh

TOO_WIDE = 1e4
"""Potentials beyond so many times the small costs call for exact reduced costs."""

_RARE = 1e3
"""A lone cost far below the others need not be known to so many more digits."""

_LIMB_BITS = 28
"""Few enough that a sum over any path of the tree is exact in 53 bits."""


def closed_cost(network: Network) -> float:
    """A price for closed cells so high that no loop of open lanes can outweigh it.

    The optimum under it therefore uses a closed cell only where no plan avoids one: it decides nothing.
    """
    return 2.0 ** math.frexp(4 * (min(network.rows, network.columns) + 1) * (largest_cost(network) or 1.0))[1]


def _limbs(tree: Tree) -> tuple[Floats, Floats]:
    """The basic costs cut into parts on ever finer grids: the grids, and each part's exact potentials."""
    rest, grids, potentials = tree.cost.copy(), [], []
    while (top := float(np.abs(rest).max())) > 1e-250:
        grids.append(2.0 ** (math.frexp(top)[1] - _LIMB_BITS))
        limb = tree._replace(cost=np.rint(rest / grids[-1]) * grids[-1], potential=np.empty_like(rest))
        refresh(limb)
        potentials.append(limb.potential)
        rest -= limb.cost
    return np.array(grids), np.array(potentials).reshape(len(grids), len(rest))


def exact_potentials(tree: Tree) -> Floats:
    """Each correct to its own last digits, also where huge costs cancel on the way to it."""
    potentials: Floats = _limbs(tree)[1].sum(axis=0)
    return potentials


def exact_reduced_costs(network: Network, tree: Tree) -> Floats:
    """Each lane's reduced cost, correct to its own last digits however large the potentials are."""
    reduced = np.empty_like(network.cost)
    _reduce_by_limbs(network, *_limbs(tree), reduced)
    return reduced


@kernel
def _reduce_by_limbs(network: Network, grids: Floats, potentials: Floats, reduced: Floats) -> None:
    for row in range(network.rows):
        for lane in range(network.first[row], network.first[row + 1]):
            rest, total, line = network.cost[lane], 0.0, network.rows + column_of(network, row, lane)
            for limb in range(len(grids) if rest < np.inf else 0):
                units = rest / grids[limb]
                part = np.rint(units) * grids[limb] if abs(units) < 1e300 else rest
                total += part - (potentials[limb, row] + potentials[limb, line])
                rest -= part
            reduced[lane] = total + rest


def resolution(tree: Tree, table_sizes: CostSizes) -> float:
    """The size of cost that the answer must still tell apart."""
    sizes = [min(small, _RARE * least) for least, small in (cost_sizes(tree.cost), table_sizes) if small]
    return min(sizes, default=0.0)


def finest_cost(network: Network) -> float:
    """The resolution where quantities differ so much that the smallest cost may outweigh all the others."""
    return smallest_positive(np.abs(network.cost[np.isfinite(network.cost)]))


@shared
def is_too_wide(reach: float, small: float) -> bool:
    return reach > TOO_WIDE * small


def refine(simplex: Simplex, network: Network, small: float, closed_price: float) -> None:
    """Pivot on exact reduced costs until the potentials no longer hide anything."""
    tree = simplex.tree
    for _ in range(100):
        reduced = network._replace(cost=exact_reduced_costs(network, tree))
        tree.cost.fill(0.0)
        reach = simplex.optimise(reduced, small)
        tree.cost[:] = np.where(tree.lane == CLOSED, closed_price, network.cost[tree.lane])
        tree.cost[tree.order[0]] = 0.0
        if not is_too_wide(reach, small):
            return
    raise ProofError("The costs span too many orders of magnitude to prove a plan optimal.")


def shrink_potentials(simplex: Simplex, network: Network, small: float) -> None:
    """Find duals of everyday size for a plan that is already optimal.

    Closed and very dear cells that are basic but empty become free cells that can carry nothing. Empty
    pivots then replace those that they must, and the plan stays as it is.
    """
    tree = simplex.tree
    idle = (tree.lane == CLOSED) | ((tree.flow == 0) & (np.abs(tree.cost) > 100 * small))
    tree.lane[idle] = CLOSED
    tree.flow[idle] = tree.cost[idle] = tree.capacity[idle] = 0.0
    if is_too_wide(simplex.optimise(network, small), small):  # a very dear cell is in use
        refine(simplex, network, small, 0.0)
