"""The scenarios of one level, at fixed prices to minimise."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Floats, Ints
from fuzzytp.errors import ProofError
from fuzzytp.transport.balancing import BALANCED, balance
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.problem import CrispProblem, Lanes
from fuzzytp.transport.residual import potentials
from fuzzytp.transport.solver import Optimum, run_method


class Scenario(NamedTuple):
    balances: Floats
    """Each supply, then minus each demand."""
    optimum: Optimum

    @property
    def cost(self) -> float:
        return self.optimum.cost


@dataclass(frozen=True)
class Box:
    prices: CrispProblem
    """Its quantities only give the shape."""
    low: Floats
    """The tight corner: least supply, most demand."""
    high: Floats
    checkpoint: Checkpoint

    @property
    def sources(self) -> int:
        return len(self.prices.supply)

    @property
    def fuzzy(self) -> Ints:
        return np.flatnonzero(self.low < self.high)

    @property
    def deficit(self) -> float:
        """By how much the balances must rise from the tight corner for supply to cover demand."""
        return max(-math.fsum(self.low.tolist()), 0.0) if self.prices.shortage_costs is None else 0.0

    @property
    def hub_prices(self) -> tuple[Floats, Floats]:
        """Of a unit kept at each source, and of a unit unmet at each destination."""
        kept, unmet = self.prices.surplus_costs, self.prices.shortage_costs
        kept = np.zeros(self.sources) if kept is None else kept
        return kept, np.full(len(self.prices.demand), np.inf) if unmet is None else unmet

    def solve(self, balances: Floats) -> Scenario | None:
        """From scratch and with proof. None if the scenario is infeasible."""
        self.checkpoint()
        balances = balances.clip(self.low, self.high)
        supply, demand = balances[: self.sources], 0.0 - balances[self.sources :]
        if self.prices.shortage_costs is None and supply.sum() < demand.sum() * (1 - BALANCED / 2):
            return None
        run = run_method(
            balance(replace(self.prices, supply=supply, demand=demand)), checkpoint=self.checkpoint
        )
        return Scenario(balances, run.outcome) if isinstance(run.outcome, Optimum) else None

    def solve_feasible(self, balances: Floats) -> Scenario:
        if (scenario := self.solve(balances)) is None:
            raise ProofError("A scenario of the cost envelope was lost to rounding.")
        return scenario

    def slopes(self, scenario: Scenario) -> Floats:
        """A subgradient of the optimal cost in the balances."""
        return potentials(scenario.optimum, *self.hub_prices)[:-1]

    def highest_covered(self, slopes: Floats) -> Floats:
        """The balances that maximise a linear function, among those in which supply covers demand."""
        order = np.argsort(-slopes, kind="stable")
        widths = (self.high - self.low)[order]
        needed = (self.deficit - (widths.cumsum() - widths)).clip(0, widths)
        balances = self.low.copy()
        balances[order] += np.where(slopes[order] > 0, widths, needed)
        return balances

    def choose(self, weight: float, slopes: Floats | float = 0.0) -> tuple[Floats, float] | None:
        """The feasible balances and plan that minimise weight × cost − slopes · balances, with that minimum.

        One more source and one more destination make the quantities free: they take up, at the slopes'
        prices, whatever the scenario leaves out of each line's largest quantity.
        """
        m, n, lanes = self.sources, len(self.prices.demand), self.prices.lane_list()
        widths, slopes = self.high - self.low, np.broadcast_to(slopes, m + n)

        def weighed(prices: Floats) -> Floats:
            return np.multiply(weight, prices, out=prices.copy(), where=np.isfinite(prices))

        rows = np.concatenate([lanes.rows, np.arange(m), np.full(n, m)])
        columns = np.concatenate([lanes.columns, np.full(m, n), np.arange(n)])
        least, most = np.concatenate([lanes.least, np.zeros(m + n)]), np.concatenate([lanes.most, widths])
        order = rows.argsort(kind="stable")
        kept, unmet = (np.append(weighed(prices), 0.0) for prices in self.hub_prices)
        free = CrispProblem(
            np.concatenate([weighed(self.prices.costs), slopes[:m], -slopes[m:]])[order],
            np.append(self.high[:m], widths[m:].sum()),
            np.append(0.0 - self.low[m:], widths[:m].sum()),
            Lanes(rows[order], columns[order], least[order], most[order]),
            shortage_costs=unmet,
            surplus_costs=kept,
        )
        optimum = run_method(balance(free), checkpoint=self.checkpoint).outcome
        if not isinstance(optimum, Optimum):
            return None
        cells = optimum.shipments()
        sent, received = cells.select((cells.rows != m) & (cells.columns != n)).totals(m + 2, n + 2)
        return np.concatenate([sent[:m], -received[:n]]), optimum.cost


def best_case(box: Box) -> Scenario | None:
    loose = box.solve(box.high)
    if not len(box.fuzzy) or (loose and (box.slopes(loose)[box.fuzzy] <= 0).all()):
        return loose
    chosen = box.choose(1.0)
    return None if chosen is None else box.solve_feasible(chosen[0])
