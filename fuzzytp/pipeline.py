"""The method, from a problem to its solution: rank, choose, balance, start, improve, prove, analyse."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from fuzzytp.analysis import pending_analyses, run_analyses
from fuzzytp.arrays import Document
from fuzzytp.errors import ProofError
from fuzzytp.model.explanation import Obstacle
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.model.plain import AnyProblem
from fuzzytp.model.problem import Problem
from fuzzytp.model.ranked import Figures, crisp_table, ranked_figures
from fuzzytp.model.routing import Routing
from fuzzytp.model.stack import ProblemStack, is_stackable, kind_of
from fuzzytp.network import Formulation, Prices, decide, obstacle_of, prices_of
from fuzzytp.transport.compiler import Checkpoint, keep_going
from fuzzytp.transport.solver import Optimum, Run
from fuzzytp.transport.stacks import Joined, StackedRuns, run_stacked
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
    """The same with their traces."""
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


class SolvedStack(NamedTuple):
    places: list[int]
    """Of its problems, among those that were handed in."""
    stack: ProblemStack
    figures: Figures
    runs: StackedRuns


def solve_together(problems: Sequence[AnyProblem], checkpoint: Checkpoint = keep_going) -> list[SolvedStack]:
    """Those that are small and plain enough, in a stack for each kind. The others are left out.

    Each gets the answer that `run_pipeline` would give. Most of the work passes no checkpoint, so hand in
    few cells in all.
    """
    kinds = defaultdict(list)
    for place, problem in enumerate(problems):
        if is_stackable(problem):
            kinds[kind_of(problem)].append(place)
    stacks = [ProblemStack.of([problems[place] for place in places]) for places in kinds.values()]
    figures = [ranked_figures(stack.whole) for stack in stacks]
    parts = [
        Joined(crisp_table(stack.whole, own), stack.rows, stack.columns, stack.problems[0].methods)
        for stack, own in zip(stacks, figures, strict=True)
    ]
    return (
        list(map(SolvedStack, kinds.values(), stacks, figures, run_stacked(parts, checkpoint)))
        if parts
        else []
    )
