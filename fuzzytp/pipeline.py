"""The method, from a problem to its solution: rank, choose, balance, start, improve, prove, analyse."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from fuzzytp.analysis import pending_analyses, run_analyses
from fuzzytp.arrays import Document
from fuzzytp.errors import ProofError
from fuzzytp.model.explanation import Obstacle
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.model.problem import Problem
from fuzzytp.model.ranked import ranked_figures
from fuzzytp.model.routing import Routing
from fuzzytp.network import Formulation, Prices, decide, formulate, obstacle_of, prices_of
from fuzzytp.transport.solver import Optimum, Run
from fuzzytp.transport.stacks import StackedRuns, can_stack, run_stacked
from fuzzytp.transport.starts.start import TEXTBOOK_CELLS
from fuzzytp.transport.tally import Tally


class Proven(NamedTuple):
    """A plan and its proof, in the problem's own terms."""

    routing: Routing
    prices: Prices
    fixed_cost: float = 0.0
    """In the owner's sign. The totals of the methods leave it out."""

    @classmethod
    def of(cls, formulation: Formulation, optimum: Optimum) -> "Proven":
        routing = formulation.routing(optimum)
        return cls(routing, prices_of(formulation, optimum), formulation.fixed_cost(routing))


class Solved(NamedTuple):
    problem: Problem
    formulation: Formulation
    tallies: list[Tally]
    """One for each method. The first supplies the plan."""
    runs: list[Run]
    """The same with their traces. Empty if it was solved in a stack."""
    outcome: Proven | Obstacle
    analyses: Document

    @property
    def status(self) -> Literal["optimal", "feasible", "infeasible"]:
        if not isinstance(self.outcome, Proven):
            return "infeasible"
        return "optimal" if (bound := self.formulation.bound) is None or bound.is_met else "feasible"

    @property
    def total(self) -> float | None:
        if not isinstance(self.outcome, Proven) or (total := self.tallies[0].total) is None:
            return None
        return total + self.outcome.fixed_cost


def run_pipeline(
    problem: Problem, monitor: SolveMonitor, on_proven: Callable[[Solved], None] = lambda solved: None
) -> Solved:
    """`on_proven` gets the solution before the analyses run. It is a whole answer from then on."""
    methods, wanted = problem.methods, problem.options.analyses
    monitor.expect(2 + problem.has_choices + len(methods) + len(wanted))

    monitor.enter("ranking")
    figures = ranked_figures(problem)
    if problem.has_choices:
        monitor.enter("choosing")
    formulation = decide(problem, figures, monitor)

    runs = []
    for method in methods:
        monitor.enter(method)
        runs.append(formulation.run(method, monitor))
    if len({run.total is None for run in runs}) > 1:
        raise ProofError("The methods disagree on whether there is a plan.")

    found = runs[0].outcome
    outcome = (
        Proven.of(formulation, found)
        if isinstance(found, Optimum)
        else obstacle_of(formulation, found, monitor)
    )
    solved = Solved(problem, formulation, list(map(Tally.of, runs)), runs, outcome, pending_analyses(problem))
    on_proven(solved)
    run_analyses(formulation, found if isinstance(found, Optimum) else None, monitor, solved.analyses)
    return solved


def solve_together(problems: Sequence[Problem]) -> dict[int, Solved]:
    """Those that are small and plain enough to be solved as one stack, by their place in the list.

    Each gets the answer that `run_pipeline` would give. There is no checkpoint, so hand in few cells in all.
    """
    formulations = {
        place: formulation
        for place, problem in enumerate(problems)
        if _is_quick(problem) and can_stack((formulation := formulate(problem)).table)
    }
    methods = [problems[place].methods for place in formulations]
    runs = run_stacked([formulation.table for formulation in formulations.values()], methods)
    solved = map(_completed, formulations.values(), methods, runs)
    return {place: one for place, one in zip(formulations, solved, strict=True) if one is not None}


def _is_quick(problem: Problem) -> bool:
    options = problem.options
    if options.analyses or options.shortfall == "allowed" or options.time_limit < 1:
        return False
    return problem.lanes is None and problem.costs.size <= TEXTBOOK_CELLS and not problem.has_choices


def _completed(formulation: Formulation, methods: Sequence[str], stacked: StackedRuns) -> Solved | None:
    """With the runs that the stack left out. None unless every method finds a plan."""
    if not (tallies := stacked.tallies):
        return None
    proven = stacked.answer and Proven(Routing(*stacked.answer[0]), Prices(stacked.answer[1]))
    for method in methods:
        if method not in tallies:
            if not isinstance((run := formulation.run(method)).outcome, Optimum):
                return None
            tallies[method], proven = Tally.of(run), proven or Proven.of(formulation, run.outcome)
    assert proven is not None
    return Solved(formulation.problem, formulation, [tallies[method] for method in methods], [], proven, {})
