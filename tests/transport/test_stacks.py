"""A problem solved in a stack gets, to the last digit, the answer that it gets alone."""

import numpy as np
import orjson
import pytest

from fuzzytp.limits import Limits
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.model.plain import PlainProblem
from fuzzytp.model.problem import Options
from fuzzytp.pipeline import run_pipeline, solve_together
from fuzzytp.reading.precedents import Precedents
from fuzzytp.reading.problem import load_problem
from fuzzytp.writing.documents.allocations import allocations_document, stacked_documents
from tests.support.scenarios import fuzzy_problem
from tests.support.tables import ALL_METHODS, KINDS, MARCH, NO_PLAN, random_problem, triangular_problem

OPTIONS = [
    {},
    {"methods": ["russell", "fast", "vogel"]},
    {"methods": ["fast", "best_candidate"], "ranking": "centroid"},
    {"rounding": {"costs": 0}, "alphas": [0.3]},
]


def alone(problem):
    solved = run_pipeline(problem, SolveMonitor(60))
    return allocations_document(solved), [tally._replace(seconds=None) for tally in solved.tallies]


def together(problems):
    """By the place of each problem that a stack solves."""
    return {
        solved.places[index]: (
            document,
            [tally._replace(seconds=None) for tally in solved.runs.tallies[index]],
        )
        for solved in solve_together(problems)
        for index, document in stacked_documents(solved)
    }


def test_problems_of_mixed_kinds_sizes_and_options_get_the_answers_that_they_get_alone():
    documents = [random_problem(kind, seed, 3 + seed) for kind in KINDS for seed in range(24)]
    documents += [fuzzy_problem(kind, seed, 6) for kind in KINDS for seed in range(8)]
    documents.append({"costs": [[1e32, 1e-3], [1e32, 2e-3]], "supply": [1, 1], "demand": [1, 1]})
    problems = [
        load_problem(document | {"options": OPTIONS[number % len(OPTIONS)]}, Limits())
        for number, document in enumerate(documents)
    ]
    answers = together(problems)
    assert len(answers) > len(problems) / 2
    for place, answer in answers.items():
        assert orjson.dumps(answer[0]) == orjson.dumps(alone(problems[place])[0]), documents[place]
        assert answer == alone(problems[place]), documents[place]


def shaped_problem(seed, shape):
    """Some name a place as a neighbour does, and some have quantities that reach below zero."""
    rng = np.random.default_rng(seed)
    (m, n), count = rng.integers(1, 7, 2), shape if isinstance(shape, int) else 4

    def number(low):
        points = np.sort(rng.uniform(low, 40, count)).round(seed % 4).tolist()
        return points if count == shape else shape(points)

    problem = {
        "costs": [[number(-5) for _ in range(n)] for _ in range(m)],
        "supply": [number(0) for _ in range(m)],
        "demand": [number(0) for _ in range(n)],
    }
    problem["demand"][0] = np.linspace(-1, 9, count).tolist() if count > 1 and seed % 3 == 0 else number(0)
    names = {"sources": [f"Mill {row}" for row in range(m)], "destinations": list("ABCDEF"[:n])}
    return problem | (names if seed % 2 else {})


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"objective": "maximize", "options": {"ranking": "graded_mean", "alphas": [0.1, 1]}},
        {"options": {"ranking": "centroid", "rounding": {"costs": 1, "quantities": 0}}},
        {"options": {"ranking": "cautious", "approximation": "trapezoidal", "methods": ["vogel"]}},
    ],
)
def test_every_shape_gets_from_a_batch_the_answer_that_it_gets_alone(terms):
    shapes = [
        *(1, 2, 3, 4, 6, 16),
        lambda points: {"lr": [*points[2:], 1, points[0] ** 2], "right": "gaussian"},
        lambda points: {"points": points, "height": 0.5 + points[3] % 1 / 2},
    ]
    documents = [shaped_problem(seed, shape) | terms for seed in range(6) for shape in shapes]
    problems = list(map(Precedents(Limits(), Options()).load, documents))
    assert sum(isinstance(problem, PlainProblem) for problem in problems) >= 30
    answers = together(problems)
    for place, document in enumerate(documents):
        assert orjson.dumps(answers[place], list) == orjson.dumps(
            alone(load_problem(document, Limits())), list
        )


@pytest.mark.parametrize(
    "odd_one",
    [
        NO_PLAN,
        MARCH | {"options": {"time_limit": 1e-9}},
        MARCH | {"options": {"analyses": ["sensitivity"]}},
        triangular_problem(0, 1, 200),
        MARCH | {"single_source": True},
        {"costs": [[1, 2], [2, 1]], "supply": [1e30, 1], "demand": [1e30, 2]},
    ],
)
def test_a_problem_that_needs_more_is_left_to_be_solved_alone(odd_one):
    problems = [load_problem(document, Limits()) for document in (MARCH, odd_one, MARCH)]
    assert sorted(together(problems)) == [0, 2]


def test_ordinary_tables_are_run_wholly_in_the_stack():
    def forbid():
        pytest.fail("A run was left to the solver of single tables.")

    rng = np.random.default_rng(0)
    documents = [
        {"costs": rng.uniform(1, 99, (m, n)), "supply": rng.uniform(1, 9, m), "demand": rng.uniform(1, 9, n)}
        for m, n in rng.integers(1, 15, (40, 2))
    ]
    (solved,) = solve_together([load_problem(document, Limits()) for document in documents], forbid)
    assert [[tally.method for tally in own] for own in solved.runs.tallies] == [ALL_METHODS[:5]] * 40
