"""From the owner's problem to a balanced table to minimise, with dummy lines last."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.transport.compiler import shared
from fuzzytp.transport.network import (
    CostSizes,
    Network,
    cost_sizes,
    dense_network,
    sparse_network,
    transposed,
)
from fuzzytp.transport.ordering import ByLine, Cheapest, by_line, cheapest_first
from fuzzytp.transport.problem import NO_CELLS, Cells, CrispProblem, Lanes, merged
from fuzzytp.transport.rounding import (
    BALANCED,
    FLOAT_DOUBT,
    excess,
    listed_excess,
    negligible,
    smallest_positive,
)

__all__ = ["BALANCED", "BalancedTable", "Totals", "balance", "excess", "slack_line"]

_UNLIMITED = 1e6
"""A quantity this many times the other side's total was typed to mean "as much as needed"."""


Value = TypeVar("Value")


class _Kept(Generic[Value]):
    """`cached_property` without Python 3.11's lock, under which one table's sort holds up every other's."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute = compute

    def __get__(self, table: object, owner: object = None) -> Value:
        value = vars(table)[self._compute.__name__] = self._compute(table)
        return value


@dataclass(frozen=True)
class BalancedTable:
    problem: CrispProblem
    network: Network
    committed: Cells
    """Shipped before the start and taken off the network's quantities: lane minimums, and the part of an
    unlimited quantity that can only go to the dummy, whose size would drown the others in rounding."""
    committed_cost: float
    mismatch: float
    """By how much the totals differed, where they count as balanced."""
    own_quantities: Floats
    """Of each line, before the lane minimums were taken off."""
    smallest: float
    """The least positive quantity or bound."""
    doubt: float
    """A flow below this could be the rounding of floats."""
    exceeds_floats: bool
    """Whether a small quantity could be lost, or blurred, in the rounding of the network's own figures."""

    @property
    def real_rows(self) -> int:
        return len(self.problem.supply)

    @property
    def real_columns(self) -> int:
        return len(self.problem.demand)

    @property
    def dummies(self) -> list[int]:
        """As lines of the network."""
        rows, lines = self.network.rows, len(self.own_quantities)
        return [*range(self.real_rows, rows), *range(rows + self.real_columns, lines)]

    @property
    def slack_line(self) -> int:
        largest = int(self.own_quantities.argmax())
        return slack_line(self.network, (self.real_rows, self.real_columns), largest)

    @property
    def negligible(self) -> float:
        return negligible(self.smallest)

    @_Kept
    def wide(self) -> Network:
        """The network with its shorter side as the rows, on which pivots are cheapest."""
        return transposed(self.network) if self.network.rows > self.network.columns else self.network

    @_Kept
    def cost_sizes(self) -> CostSizes:
        return cost_sizes(self.network.cost)

    @property
    def small_cost(self) -> float:
        return self.cost_sizes.small

    @_Kept
    def cheapest(self) -> Cheapest:
        return cheapest_first(self.network, self.small_cost)

    @_Kept
    def by_line(self) -> ByLine:
        return by_line(self.network, self.cheapest)

    @property
    def quantities(self) -> tuple[Floats, Floats]:
        """Supply and demand of the balanced table, with what is committed put back."""
        network = self.network
        sent, received = self.committed.totals(network.rows, network.columns)
        return network.quantity[: network.rows] + sent, network.quantity[network.rows :] + received


@shared
def slack_line(network: Network, real: tuple[int, int], largest: int) -> int:
    """The line that makes up what the totals differ by in rounding: the last dummy, or else the largest."""
    if network.columns > real[1]:
        return network.rows + network.columns - 1
    return network.rows - 1 if network.rows > real[0] else largest


class Totals(NamedTuple):
    """Of the real lines, and the dummies that they call for."""

    supply: float
    demand: float
    dummy_supply: float | None
    dummy_demand: float | None

    @classmethod
    def of(cls, supply: list[float], demand: list[float], may_choose: bool, dummies: bool = True) -> "Totals":
        """With `may_choose`, any destination may go short, whatever the totals."""
        given, wanted = math.fsum(supply), math.fsum(demand)
        if may_choose:
            return cls(given, wanted, wanted, given)
        surplus = listed_excess(supply, demand) if dummies else 0.0
        return cls(given, wanted, -surplus if surplus < 0 else None, surplus if surplus > 0 else None)

    @property
    def has_unlimited_supply(self) -> bool:
        return self.dummy_demand is not None and self.supply > _UNLIMITED * self.demand > 0

    @property
    def has_unlimited_demand(self) -> bool:
        return self.dummy_supply is not None and self.demand > _UNLIMITED * self.supply > 0

    @property
    def mismatch(self) -> float:
        """By how much they differ, where they count as balanced."""
        return self.supply - self.demand if self.dummy_supply is None and self.dummy_demand is None else 0.0

    @property
    def must_give_way(self) -> bool:
        """True if the mismatch is too large to be left to rounding."""
        return abs(self.mismatch) > FLOAT_DOUBT * self.supply

    @property
    def doubt(self) -> float:
        return FLOAT_DOUBT * (self.supply + self.demand)

    def trimmed_to(self, supply: Floats, demand: Floats) -> "Totals":
        """With the same dummies."""
        given, wanted = math.fsum(supply.tolist()), math.fsum(demand.tolist())
        if self.dummy_supply is None:
            return Totals(given, wanted, None, given - wanted)
        if self.dummy_demand is None:
            return Totals(given, wanted, wanted - given, None)
        return Totals(given, wanted, wanted, given)


def balance(problem: CrispProblem, *, dummies: bool = True) -> BalancedTable:
    """Without `dummies`, the totals count as balanced whatever they are."""
    m, n = len(problem.supply), len(problem.demand)
    supply, demand = problem.supply, problem.demand
    totals = Totals.of(supply.tolist(), demand.tolist(), problem.shortage_costs is not None, dummies)

    unmet_prices = kept_prices = None
    parts: list[tuple[Cells, Floats]] = []
    if totals.dummy_demand is not None:
        kept_prices = np.zeros(m) if problem.surplus_costs is None else problem.surplus_costs
        if totals.has_unlimited_supply:
            supply, lines, cut = _trim_unlimited(supply, totals.demand, kept_prices)
            parts.append((Cells(lines, np.full(len(lines), n), cut), kept_prices[lines]))
    if totals.dummy_supply is not None:
        unmet_prices = np.zeros(n) if problem.shortage_costs is None else problem.shortage_costs
        if totals.has_unlimited_demand:
            demand, lines, cut = _trim_unlimited(demand, totals.supply, unmet_prices)
            parts.append((Cells(np.full(len(lines), m), lines, cut), unmet_prices[lines]))
    if parts:
        totals = totals.trimmed_to(supply, demand)
    if totals.dummy_supply is not None:
        supply = np.concatenate([supply, [totals.dummy_supply]])
    if totals.dummy_demand is not None:
        demand = np.concatenate([demand, [totals.dummy_demand]])

    own = np.concatenate([supply, demand])
    smallest = smallest_positive(own)
    blurs_minimums = False
    if (lanes := problem.lanes) is None:
        network = dense_network(_dense_costs(problem, unmet_prices, kept_prices), supply, demand)
    else:
        network = _sparse(problem, lanes, unmet_prices, kept_prices, supply, demand)
        smallest = min(smallest, smallest_positive(lanes.least), smallest_positive(lanes.most))
        if lanes.least.any():
            parts.append(_commit_minimums(problem, lanes, network))
            is_inexact = own.max() >= 2**53 or bool((lanes.least % 1).any())
            blurs_minimums = is_inexact and own.max() > _UNLIMITED * smallest

    mismatch, doubt = totals.mismatch, totals.doubt
    if totals.must_give_way:  # the largest line of the larger side does
        side = network.quantity[:m] if mismatch > 0 else network.quantity[m:]
        side[side.argmax()] = max(side.max() - abs(mismatch), 0.0)
    committed = merged(network.columns, *(cells for cells, _ in parts)) if parts else NO_CELLS
    committed_cost = sum(float(cells.quantities @ prices) for cells, prices in parts) if parts else 0.0
    exceeds_floats = doubt > smallest or blurs_minimums
    return BalancedTable(
        problem, network, committed, committed_cost, abs(mismatch), own, smallest, doubt, exceeds_floats
    )


def _trim_unlimited(quantities: Floats, other_total: float, prices: Floats) -> tuple[Floats, Ints, Floats]:
    lines = np.flatnonzero((quantities > 2 * other_total) & np.isfinite(prices))
    trimmed = quantities.copy()
    trimmed[lines] = 2 * other_total
    return trimmed, lines, quantities[lines] - trimmed[lines]


def _dense_costs(problem: CrispProblem, unmet_prices: Floats | None, kept_prices: Floats | None) -> Floats:
    if unmet_prices is None and kept_prices is None:
        return problem.costs_to_minimise
    m, n = len(problem.supply), len(problem.demand)
    table = np.zeros((m + (unmet_prices is not None), n + (kept_prices is not None)))
    table[:m, :n] = problem.costs_to_minimise.reshape(m, n)
    if unmet_prices is not None:
        table[m, :n] = unmet_prices
    if kept_prices is not None:
        table[:m, n] = kept_prices
    return table.ravel()


def _sparse(
    problem: CrispProblem,
    lanes: Lanes,
    unmet_prices: Floats | None,
    kept_prices: Floats | None,
    supply: Floats,
    demand: Floats,
) -> Network:
    m, n = len(problem.supply), len(problem.demand)
    parts = [(lanes.rows, lanes.columns, problem.costs_to_minimise)]
    if kept_prices is not None:
        parts.append((np.arange(m), np.full(m, n), kept_prices))
    if unmet_prices is not None:
        prices = np.append(unmet_prices, np.zeros(len(demand) - n))
        parts.append((np.full(len(demand), m), np.arange(len(demand)), prices))
    rows, columns, costs = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    capacity = np.full(len(rows), np.inf)
    capacity[: len(lanes.rows)] = lanes.most - lanes.least
    return sparse_network(rows, columns, costs, capacity, supply, demand)


def _commit_minimums(problem: CrispProblem, lanes: Lanes, network: Network) -> tuple[Cells, Floats]:
    """Take each lane's minimum off its two lines. A line that it overdraws is left negative."""
    bound = np.flatnonzero(lanes.least)
    cells = Cells(lanes.rows[bound], lanes.columns[bound], lanes.least[bound])
    taken = np.concatenate(cells.totals(network.rows, network.columns))
    left = network.quantity - taken
    ends = np.concatenate([cells.rows, network.rows + cells.columns])
    order = ends.argsort()
    first, minimums = ends[order].searchsorted(np.arange(len(left) + 1)), np.tile(cells.quantities, 2)[order]
    for line in np.flatnonzero(np.abs(left) < 1e-12 * taken).tolist():
        left[line] = excess(network.quantity[line : line + 1], minimums[first[line] : first[line + 1]])
    network.quantity[:] = left
    return cells, problem.sign * problem.costs[bound]
