"""A problem, at one set of figures, as a table to solve; and its plans in the problem's own terms."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fuzzytp.arrays import Flags, Floats, Ints
from fuzzytp.model.problem import Problem
from fuzzytp.model.ranked import (
    Figures,
    crisp_table,
    is_scarce,
    leftover_prices,
    prices_or_zero,
    ranked_figures,
    unpriced_demand,
)
from fuzzytp.model.routing import Routing, fixed_cost, positive
from fuzzytp.network.layout import Layout, lay_out
from fuzzytp.network.transits import capacities, check_transits, with_transits, without_idle_cycles
from fuzzytp.transport.balancing import BalancedTable, balance, excess
from fuzzytp.transport.compiler import Checkpoint, keep_going
from fuzzytp.transport.infeasibility import Bottleneck
from fuzzytp.transport.plan import Leftover, plan_of
from fuzzytp.transport.problem import Cells, CrispProblem, Lanes
from fuzzytp.transport.rounding import negligible, smallest_positive
from fuzzytp.transport.solver import Optimum, Run, run_method
from fuzzytp.transport.starts import FAST
from fuzzytp.transport.trace import Trace

NO_BOTTLENECK = Bottleneck("destinations", np.empty(0, np.int64), np.empty(0, np.int64), 0.0, 0.0)
"""The outcome where there is a flow, but none with single sources."""


class Bound(NamedTuple):
    """What is proven of a problem with choices."""

    total: float
    """No plan has a better total. In the owner's sign."""
    is_met: bool


@dataclass
class Formulation:
    """The table's first rows are the sources, and first columns the destinations. Its lanes are *arcs*."""

    problem: Problem
    figures: Figures
    crisp: CrispProblem
    layout: Layout | None = None
    """None if the arcs begin with the problem's own lanes, and there are no transits."""
    shortfall: float | None = None
    """The supply of one last row, if there is one, which stands for unpriced demand that cannot be met."""
    bound: Bound | None = None
    """Once choices are made. The arcs that they rule out are then closed."""
    is_impossible: bool = False
    """True if no choice of single sources gives a plan, so that a flow is no answer."""
    _table: BalancedTable | None = field(default=None, init=False, repr=False)

    @property
    def table(self) -> BalancedTable:
        if self._table is None:
            self._table = balance(self.crisp)
        return self._table

    @property
    def is_whole(self) -> bool:
        """False if `decide` closes arcs in it, which `formulate` alone would leave open."""
        return not self.problem.has_choices and not is_coarse(self.shortfall, self.figures)

    def arcs_of(self, lanes: Ints) -> Ints:
        return lanes if self.layout is None else self.layout.lanes[lanes]

    def with_costs(self, costs: Floats) -> "Formulation":
        """One for each arc, in the owner's sign."""
        return replace(self, crisp=replace(self.crisp, costs=costs))

    def closing(self, arcs: Flags) -> "Formulation":
        return self.with_costs(np.where(arcs, np.inf, self.crisp.costs))

    def run(self, method: str = FAST, checkpoint: Checkpoint = keep_going) -> Run:
        """Its totals leave out fixed costs."""
        run = run_method(self.table, method, checkpoint)
        if isinstance(run.outcome, Optimum) and self.is_impossible:
            return Run(method, NO_BOTTLENECK, Trace.empty(), None, run.seconds)
        if isinstance(run.outcome, Optimum) and self.problem.joins_hubs:
            sides = self.problem.supply.size, self.problem.demand.size
            run.outcome = without_idle_cycles(run.outcome, *sides, checkpoint)
        return run

    def solve(self, checkpoint: Checkpoint = keep_going) -> Optimum | None:
        outcome = self.run(FAST, checkpoint).outcome
        return outcome if isinstance(outcome, Optimum) else None

    def fixed_cost(self, routing: Routing) -> float:
        """What to add to its optimum's total, in the owner's sign."""
        if not self.problem.has_choices:
            return 0.0
        return self.crisp.sign * fixed_cost(self.problem, self.figures, routing)

    def routing(self, optimum: Optimum) -> Routing:
        plan = plan_of(optimum)
        if self.layout is None and self.shortfall is None:
            return Routing(*plan)
        problem, layout = self.problem, self.layout
        flows = np.bincount(plan.lanes, plan.shipments.quantities, len(self.crisp.costs)).astype(float)
        lanes = np.flatnonzero(flows[: problem.costs.size] if layout is None else flows[layout.lanes])
        unmet = np.bincount(*plan.unmet, len(self.crisp.demand)).astype(float)
        if self.shortfall is not None:
            short = plan.shipments.select(plan.shipments.rows == len(self.crisp.supply) - 1)
            unmet[short.columns] += short.quantities
        own = np.zeros((2, len(problem.hubs)))
        if layout is not None:
            check_transits(layout, self.crisp, capacities(self.figures, layout), flows)
            for quantities, arcs in zip(own, (layout.stock, layout.need), strict=True):
                quantities[arcs.hubs] = flows[arcs.arcs]
        is_source = plan.unused.lines < problem.supply.size
        return Routing(
            Cells(*problem.lane_ends(lanes), flows[self.arcs_of(lanes)]),
            lanes,
            positive(unmet[: problem.demand.size]),
            Leftover(plan.unused.lines[is_source], plan.unused.quantities[is_source]),
            *own,
        )


def formulate(
    problem: Problem, figures: Figures | None = None, shortfall: float | None = None
) -> Formulation:
    """By default at its ranked figures. This runs no compiled code. Raises UnboundedError."""
    figures = ranked_figures(problem) if figures is None else figures
    crisp, layout = crisp_table(problem, figures), lay_out(problem)
    if problem.is_network:
        crisp = replace(crisp, costs=landed_costs(problem, figures))
    if layout is not None or problem.options.shortfall == "refused":
        kept, unmet = leftover_prices(figures, shortfall is None and is_scarce(problem, figures))
        needs_prices = "shortage_costs" in figures or (
            shortfall is None and excess(crisp.supply, crisp.demand) < 0
        )
        crisp = replace(crisp, surplus_costs=kept, shortage_costs=unmet if needs_prices else None)
    if layout is not None:
        crisp = with_transits(problem, figures, layout, crisp)
    if shortfall is not None:
        supply = shortfall * (1 + 1e-12) if is_coarse(shortfall, figures) else shortfall
        crisp = _with_source(crisp, supply, np.flatnonzero(unpriced_demand(figures)))
    return Formulation(problem, figures, crisp, layout, shortfall)


def is_coarse(shortfall: float | None, figures: Figures) -> bool:
    """True if a shortfall is so large that its last digit could hide a part of some line."""
    if shortfall is None:
        return False
    smallest = smallest_positive(np.append(figures["supply"], figures["demand"]))
    return 4 * math.ulp(shortfall) > negligible(smallest)


def landed_costs(problem: Problem, figures: Figures) -> Floats:
    """Each lane's cost, with that of the source that it leaves and of the hub that it reaches."""
    m, n, hubs = problem.supply.size, problem.demand.size, len(problem.hubs)
    leaving = np.append(prices_or_zero(figures, "source_costs", m), np.zeros(hubs))
    arriving = np.append(np.zeros(n), prices_or_zero(figures, "hub_costs", hubs))
    lanes = problem.lanes
    extras = leaving.repeat(n) if lanes is None else leaving[lanes.rows] + arriving[lanes.columns]
    return figures["costs"] - extras if problem.maximize else figures["costs"] + extras


def _with_source(crisp: CrispProblem, supply: float, columns: Ints) -> CrispProblem:
    """One more row, which reaches those columns, and keeps what it does not send, for nothing."""
    lanes, costs = crisp.lanes, np.zeros(len(columns))
    if lanes is None:
        costs = np.full(len(crisp.demand), np.inf)
        costs[columns] = 0.0
    else:
        rows = np.append(lanes.rows, np.full(len(columns), len(crisp.supply)))
        bounds = np.append(lanes.least, costs), np.append(lanes.most, costs + np.inf)
        lanes = Lanes(rows, np.append(lanes.columns, columns), *bounds)
    return replace(
        crisp,
        costs=np.append(crisp.costs, costs),
        lanes=lanes,
        supply=np.append(crisp.supply, supply),
        surplus_costs=None if crisp.surplus_costs is None else np.append(crisp.surplus_costs, 0.0),
    )
