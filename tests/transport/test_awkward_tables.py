"""Tables on which solvers are known to go wrong."""

import numpy as np
import pytest

import fuzzytp
from fuzzytp.transport.balancing import balance
from fuzzytp.transport.certificate import prove
from fuzzytp.transport.compiler import keep_going
from fuzzytp.transport.problem import Cells, CrispProblem
from fuzzytp.transport.simplex import Simplex
from fuzzytp.transport.solver import run_method
from fuzzytp.transport.starts import STARTS
from fuzzytp.transport.tree import FIRST_BLOCKING, plant
from tests.support import oracle
from tests.support.proofs import check_certificate, check_explanation, check_plan, close
from tests.support.tables import ALL_METHODS, random_problem

every_method = pytest.mark.parametrize("method", ALL_METHODS)


def solved(problem, method):
    solution = fuzzytp.solve(**problem, methods=[method])
    check_plan(problem, solution.document)
    check_certificate(problem, solution.document)
    return solution


@every_method
@pytest.mark.parametrize("huge", [1e4, 1e9, 1e16, 1e32, 1e100])
def test_a_huge_cost_typed_for_a_closed_lane_hides_none_of_the_small_ones(method, huge):
    for seed in range(40):
        closed = random_problem("closed", seed) | {"objective": "minimize"}
        if (wanted := oracle.optimum(closed)) is not None:
            costs = [[huge if cost is None else cost / 1000 for cost in row] for row in closed["costs"]]
            total = solved(closed | {"costs": costs}, method).total_cost
            assert total == pytest.approx(wanted / 1000, rel=1e-9, abs=1e-12)


@every_method
def test_a_huge_lane_that_cannot_be_avoided_leaves_the_rest_of_the_plan_optimal(method):
    costs = [[1e32, 0.002, 0.001], [1e32, 0.001, 0.004]]
    plan = fuzzytp.solve(costs, [6, 5], [1, 5, 5], methods=[method])
    assert {(s.source, s.destination): s.quantity for s in plan.shipments if s.unit_cost < 1} == {
        ("S1", "D3"): 5,
        ("S2", "D2"): 5,
    }


@every_method
def test_a_closed_lane_stays_closed_however_dear_the_way_round_is(method):
    problem = {"costs": [[None, 1e12], [1e12, 1]], "supply": [1, 1], "demand": [1, 1]}
    assert solved(problem, method).total_cost == 2e12


def test_a_start_that_ships_on_a_closed_lane_has_no_initial_cost():
    solution = fuzzytp.solve([[None, 4], [3, 9]], [5, 5], [5, 5])
    initial = {row["method"]: row["initial_cost"] for row in solution.comparison["methods"]}
    assert (initial["north_west"], initial["vogel"], solution.total_cost) == (None, 35, 35)


@every_method
@pytest.mark.parametrize("third", [1 / 3, 0.3333333333, 0.3333333334])
def test_thirds_that_do_not_quite_add_up_need_no_dummy(method, third):
    solution = fuzzytp.solve([[1, 2], [3, 1], [2, 2]], [third] * 3, [0.5, 0.5], methods=[method])
    assert solution.total_cost == pytest.approx(4 / 3)
    assert (solution.unmet_demand, solution.unused_supply, len(solution.certificate.u)) == ({}, {}, 3)


@every_method
@pytest.mark.parametrize(
    ("problem", "total"),
    [
        ({"costs": [[7]], "supply": [3], "demand": [3]}, 21),
        ({"costs": [[3, 1, 2]], "supply": [5], "demand": [4, 4, 4]}, 6),
        ({"costs": [[3], [1], [2]], "supply": [4, 4, 4], "demand": [5]}, 6),
        ({"costs": [[3, 1], [2, 5]], "supply": [0, 0], "demand": [0, 0]}, 0),
        ({"costs": [[3, 1], [2, 5]], "supply": [0, 0], "demand": [1, 2]}, 0),
        ({"costs": [[None, None]], "supply": [4], "demand": [0, 0]}, 0),
        ({"costs": [[0, 0], [0, 0]], "supply": [1, 2], "demand": [2, 1]}, 0),
        ({"costs": [[-3, -1], [-2, -5]], "supply": [2, 2], "demand": [2, 2]}, -16),
        ({"costs": [[1, 9] * 45, [9, 1] * 45], "supply": [30, 30], "demand": [0, 1, 1] * 30}, 60),
        ({"costs": [[2, 9], [5, 4]], "supply": [1e15, 0.25], "demand": [0.1, 0.3]}, 0.2 + 1 + 0.45),
        ({"lanes": [], "supply": [4], "demand": [0]}, 0),
    ],
)
def test_edge_tables(method, problem, total):
    assert solved(problem, method).total_cost == close(total)


@every_method
def test_an_assignment_in_which_three_workers_share_two_tasks_is_explained(method):
    costs = [[1, 2, None, None], [2, 1, None, None], [3, 3, None, None], [1, 1, 1, 1]]
    explanation = fuzzytp.solve(costs, [1] * 4, [1] * 4, methods=[method]).explanation
    assert explanation["required"] == explanation["available"] + 1
    assert "must" in explanation["detail"]


@every_method
def test_the_group_named_really_cannot_be_served(method):
    """The north-west corner ends with D1 on a closed cell, although S3 could serve it. D1 was blamed."""
    costs = [[None, None, None], [None, 3, 2], [3, None, None]]
    problem = {"costs": costs, "supply": [56, 26, 64], "demand": [57, 36, 46], "surplus_costs": [2, 3, 0]}
    check_explanation(problem, fuzzytp.solve(**problem, methods=[method]).explanation)


@pytest.mark.parametrize("textbook", [True, False])
def test_blands_rule_alone_reaches_the_optimum_of_degenerate_tables(textbook):
    for seed in range(60):
        problem = random_problem("degenerate", seed, largest=9) | {"objective": "minimize"}
        table = balance(CrispProblem(*(np.ravel(problem[k]) * 1.0 for k in ("costs", "supply", "demand"))))
        tree = plant(table.network, STARTS["north_west"](table, keep_going).allocations, 0.0)
        Simplex(tree, FIRST_BLOCKING, textbook, keep_going, patience=0).optimise(
            table.network, table.small_cost
        )
        assert tree.flow @ tree.cost == close(oracle.optimum(problem))


@pytest.mark.parametrize(
    ("rows", "columns", "quantities", "potential", "complaint"),
    [
        ([0, 1], [1, 0], [1, 1], [0, 0, 1, 1], "closed lane"),
        ([0, 1], [0, 1], [1, 0.5], [0, 0, 1, 1], "do not add up"),
        ([0, 1], [0, 1], [1, 1], [0, -9, 1, 10], "would improve"),
        ([0, 1], [0, 1], [1, 1], [0, 0, 0, 1], "differs from the dual"),
    ],
)
def test_the_proof_refuses_a_wrong_answer(rows, columns, quantities, potential, complaint):
    table = balance(CrispProblem(np.array([1, 5, np.inf, 1]), np.ones(2), np.ones(2)))
    assert run_method(table).total == 2
    with pytest.raises(fuzzytp.ProofError, match=complaint):
        prove(
            table,
            Cells(np.array(rows), np.array(columns), np.array(quantities, float)),
            np.array(potential, float),
        )
