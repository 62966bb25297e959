import itertools

import numpy as np
import pytest

import fuzzytp
from fuzzytp.analysis.envelope import worst
from tests.support.proofs import close
from tests.support.scenarios import at_prices, fuzzy_problem, total_at, vertices, with_each_value
from tests.support.tables import triangular_problem

KINDS = ["random", "negative", "closed", "bounded", "penalised", "network"]


def envelope(problem, alphas=(0, 0.5, 1)):
    solution = fuzzytp.solve(**problem, analyses=["cost_envelope"], alphas=alphas, methods=["fast"])
    return solution.analyses["cost_envelope"]


def sign_of(problem):
    return -1 if problem.get("objective") == "maximize" else 1


def check_attained_and_nested(problem, levels):
    for level, (end, dear) in itertools.product(levels, (("best", False), ("worst", True))):
        if level[end] is not None:
            priced, scenario = at_prices(problem, level["alpha"], dear), level[f"{end}_scenario"]
            quantities = scenario["supply"] + scenario["demand"]
            cuts = np.array(priced["supply"] + priced["demand"])
            assert np.clip(quantities, *cuts.T).tolist() == close(quantities)
            assert total_at(priced, quantities) == close(level[end])
            assert scenario["costs"] == close(priced.get("costs", scenario["costs"]))
    sign, known = sign_of(problem), [level for level in levels if level["best"] is not None]
    outwards = [level["worst"] for level in known[::-1]]
    for ends in (
        [level["best"] for level in known] + outwards,
        [level["worst_bound"] for level in known[::-1]],
    ):
        assert [sign * end for end in ends] == sorted(sign * end for end in ends)
    for level in known:
        assert sign * level["worst"] <= sign * level["worst_bound"]
        assert level["exact"] == (level["worst"] == level["worst_bound"]) == (level["reason"] is None)


def test_the_worst_case_is_not_at_least_supply_and_most_demand_when_supply_can_fall_short():
    problem = {
        "costs": [[10, 50, 80], [[60, 70, 80, 90], 60, 20]],
        "supply": [[70, 90, 100], [40, 60, 70, 80]],
        "demand": [[30, 40, 50, 70], [20, 30, 40, 50], [40, 50, 80]],
    }
    ends = [(level["best"], level["worst"], level["exact"]) for level in envelope(problem, [0, 0.6, 1])]
    assert ends == [(2100, 5800, True), (close(2580), close(4440), True), (2900, 3500, True)]


@pytest.mark.parametrize(
    ("kind", "spare"), [("random", 0), ("negative", 0), ("negative", 50), ("unbalanced", 4)]
)
def test_the_worst_case_is_that_of_brute_force_over_the_vertices(kind, spare):
    for seed in range(10):
        problem = fuzzy_problem(kind, seed, spare=spare)
        (level,), priced = envelope(problem, [0.25]), at_prices(problem, 0.25, dear=True)
        totals = [total for point in vertices(priced) if (total := total_at(priced, point)) is not None]
        assert level["exact"]
        assert level["worst"] == close(max(totals, key=lambda total: sign_of(problem) * total, default=None))


@pytest.mark.parametrize("kind", ["closed", "bounded", "network"])
def test_with_closed_and_bounded_lanes_it_is_that_of_brute_force_over_a_grid(kind):
    """With whole-number ends and bounds, every vertex of the feasible scenarios is whole too."""
    for seed in range(10):
        rng = np.random.default_rng(seed)

        def narrow(name, value, rng=rng):
            if name not in ("supply", "demand"):
                return value
            middle = int(value[1])
            return [middle - int(rng.integers(0, 2)), middle, middle + 1]

        problem = with_each_value(fuzzy_problem(kind, seed, largest=2), narrow)
        (level,) = envelope(problem, [0])
        for end, dear, pick in (("best", False, min), ("worst", True, max)):
            priced = at_prices(problem, 0, dear)
            grid = itertools.product(
                *(range(low, high + 1) for low, high in priced["supply"] + priced["demand"])
            )
            totals = [total for point in grid if (total := total_at(priced, point)) is not None]
            assert level[end] == close(pick(totals, key=lambda total: sign_of(problem) * total, default=None))
        assert level["exact"]


@pytest.mark.parametrize("kind", KINDS)
def test_both_ends_are_attained_and_no_sampled_scenario_lies_outside(kind):
    for seed, largest in enumerate([4, 4, 4, 4, 6, 12, 12]):
        problem, rng = fuzzy_problem(kind, seed, largest, spare=seed % 2 * 5), np.random.default_rng(seed)
        levels, sign = envelope(problem), sign_of(problem)
        check_attained_and_nested(problem, levels)
        for level, dear in itertools.product(levels[:2], [False, True] * 4):
            priced = at_prices(problem, level["alpha"], dear)
            low, high = np.array(priced["supply"] + priced["demand"]).T
            if (total := total_at(priced, low + (high - low) * rng.beta(0.3, 0.3, len(low)))) is not None:
                assert sign * level["best"] - 1e-7 <= sign * total <= sign * level["worst_bound"] + 1e-7


@pytest.mark.parametrize("kind", KINDS)
def test_the_search_and_its_bound_enclose_the_exact_worst_case(kind, monkeypatch):
    problems = [fuzzy_problem(kind, seed, largest=5) for seed in range(12)]
    exact = [envelope(problem, [0])[0] for problem in problems]
    monkeypatch.setattr(worst, "MOST_QUANTITIES", 0)
    for problem, known in zip(problems, exact, strict=True):
        (level,), sign = envelope(problem, [0]), sign_of(problem)
        if known["worst"] is not None:
            assert sign * level["worst"] - 1e-7 <= sign * known["worst"] <= sign * level["worst_bound"] + 1e-7
            assert level["exact"] or "search" in level["reason"]


@pytest.mark.parametrize("lowered", [0, 5, 200])
@pytest.mark.parametrize("objective", ["minimize", "maximize"])
def test_it_is_exact_at_any_size_when_supply_always_covers_demand(lowered, objective):
    problem = triangular_problem(1, 30, 40) | {"objective": objective}
    problem["supply"] = (np.array(problem["supply"]) * 1.5).tolist()
    problem["costs"] = (
        np.array(problem["costs"]) - (100 - lowered if objective == "maximize" else lowered)
    ).tolist()
    levels = envelope(problem)
    assert all(level["exact"] for level in levels)
    check_attained_and_nested(problem, levels)


def test_fourteen_fuzzy_quantities_are_exact_and_more_are_bounded():
    assert envelope(triangular_problem(3, 7, 7), [0])[0]["exact"]
    (level,) = envelope(triangular_problem(2, 9, 9), [0])
    assert (level["exact"], "18 quantities" in level["reason"]) == (False, True)
    assert envelope(triangular_problem(2, 9, 9), [0]) == [level]


def test_a_huge_cost_on_a_lane_that_is_never_needed_changes_nothing():
    problem = triangular_problem(5, 4, 4)
    ends = []
    for cost in (None, 1e32):
        problem["costs"][0][0] = cost
        ends.append([(level["best"], level["worst"]) for level in envelope(problem)])
    assert ends[1] == close(ends[0])


def test_a_level_with_no_feasible_scenario_is_null():
    wide, narrow = envelope({"costs": [[2]], "supply": [[1, 4, 9]], "demand": [[5, 6, 7]]}, [0, 1])
    assert (wide["best"], wide["worst"]) == (10, 14)
    assert (narrow["best"], narrow["worst"], narrow["worst_bound"]) == (None, None, None)


def test_an_end_that_is_unbounded_is_never_a_number():
    problem = {"costs": [[{"lr": [5, 1, 1], "right": "gaussian"}]], "supply": [2], "demand": [2]}
    base, top = envelope(problem, [0, 1])
    assert (base["best"], base["worst"], base["exact"], top["worst"]) == (8, None, False, 10)
    assert "no end" in base["reason"]
