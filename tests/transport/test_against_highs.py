"""Every method, on every kind of table: the number, the plan, the proof and the steps."""

import numpy as np
import pytest

import fuzzytp
from tests.support import oracle
from tests.support.proofs import check_certificate, check_explanation, check_plan, check_trace, close
from tests.support.tables import ALL_METHODS, KINDS, random_problem


def check_answer(problem, solution):
    wanted = oracle.optimum(problem)
    assert [row["total_cost"] for row in solution.comparison["methods"]] == close(
        [wanted] * len(solution.comparison["methods"])
    )
    if wanted is None:
        check_explanation(problem, solution.explanation)
    else:
        check_plan(problem, solution.document)
        check_certificate(problem, solution.document)


@pytest.mark.parametrize("kind", KINDS)
def test_every_start_reaches_the_optimum_that_highs_finds(kind):
    for seed in range(150):
        problem = random_problem(kind, seed)
        check_answer(problem, fuzzytp.solve(**problem, methods=np.roll(ALL_METHODS, seed).tolist()))


@pytest.mark.parametrize("kind", KINDS)
def test_each_tableau_follows_from_the_one_before(kind):
    for seed in range(30):
        solution = fuzzytp.solve(**random_problem(kind, seed))
        for row in solution.comparison["methods"]:
            if (trace := solution.trace(row["method"], limit=1000))["detailed"]:
                check_trace(trace, row)


@pytest.mark.parametrize("kind", KINDS)
def test_fast_pricing_agrees_with_highs_on_larger_tables(kind):
    for seed in range(4):
        problem = random_problem(kind, seed, largest=160)
        check_answer(problem, fuzzytp.solve(**problem, methods=np.roll(ALL_METHODS, seed + 1).tolist()))


@pytest.mark.parametrize("shape", [(3, 4000), (4000, 3), (120, 120)])
def test_long_and_square_tables_above_the_textbook_size_are_solved_by_every_start(shape):
    rng = np.random.default_rng(shape)
    problem = {
        "costs": rng.integers(1, 30, shape).tolist(),
        "supply": (rng.integers(0, 9, shape[0]) * shape[1]).tolist(),
        "demand": (rng.integers(0, 9, shape[1]) * shape[0]).tolist(),
    }
    solution = fuzzytp.solve(**problem, methods=ALL_METHODS[::-1])
    check_plan(problem, solution.document)
    check_certificate(problem, solution.document)
    for row in solution.comparison["methods"]:
        trace = solution.trace(row["method"], offset=row["pivots"])
        assert "basis" not in trace["steps"][0]
        assert trace["curve"][0] == [1, close(row["initial_cost"])]
        assert trace["steps"][0]["cost"] == row["total_cost"] == close(solution.total_cost)
