"""The compiled starts and MODI's choices, against the textbook rules written out plainly."""

import itertools

import numpy as np
import pytest

import fuzzytp
from tests.support.proofs import close
from tests.support.tables import random_problem


def cheapest(costs, cells):
    return min(cells, key=lambda cell: (costs[cell], cell))


def north_west(costs, rows, columns):
    return rows[0], columns[0]


def least_cost(costs, rows, columns):
    return cheapest(costs, itertools.product(rows, columns))


def vogel(costs, rows, columns):
    if min(len(rows), len(columns)) == 1:
        return least_cost(costs, rows, columns)

    def urgency(cells):
        first, second = sorted(costs[cell] for cell in cells)[:2]
        return second - first, -first

    lines = [[(i, j) for j in columns] for i in rows] + [[(i, j) for i in rows] for j in columns]
    return cheapest(costs, max(lines, key=urgency))


def russell(costs, rows, columns):
    deltas = costs - costs[:, columns].max(axis=1, keepdims=True) - costs[rows].max(axis=0)
    return least_cost(deltas, rows, columns)


def by_hand(rule, costs, supply, demand):
    rows, columns = list(range(len(supply))), list(range(len(demand)))
    while columns:
        i, j = rule(costs, rows, columns)
        quantity = min(supply[i], demand[j])
        supply[i] -= quantity
        demand[j] -= quantity
        yield [i, j], quantity
        if len(rows) > 1 and supply[i] == 0:
            rows.remove(i)
        else:
            columns.remove(j)


def traces(method, scale=1.0):
    """Of tied tables in whole numbers. A scale of 0.1 adds the noise that must not break their ties."""
    for kind, seed in itertools.product(("degenerate", "unbalanced"), range(0, 150, 3)):
        problem = random_problem(kind, seed) | {"objective": "minimize"}
        problem["costs"] = (np.array(problem["costs"]) + 1) * scale
        trace = fuzzytp.solve(**problem, methods=[method]).trace()
        yield trace, (np.array(trace["costs"]) / scale).round()


@pytest.mark.parametrize("scale", [1.0, 0.1])
@pytest.mark.parametrize("rule", [north_west, least_cost, vogel, russell])
def test_a_start_makes_the_textbooks_allocations_in_the_textbooks_order(rule, scale):
    for trace, costs in traces(rule.__name__, scale):
        made = [(entry["cell"], entry["quantity"]) for entry in trace["start"]]
        assert made == list(by_hand(rule, costs, trace["supply"], trace["demand"]))


@pytest.mark.parametrize("scale", [1.0, 0.1])
def test_the_most_negative_cell_enters_with_ties_to_the_lowest_row_and_column(scale):
    for trace, _ in traces("north_west", scale):
        for step in trace["steps"][:-1]:
            reduced = (np.array(step["reduced_costs"]) / scale).round()
            assert step["entering"] == list(np.unravel_index(reduced.argmin(), reduced.shape))
            carried = {(i, j): quantity for i, j, quantity in step["basis"]}
            assert step["theta"] == min(carried[i, j] for i, j in step["loop"][1::2])
            assert step["u"][0] == 0


def test_vogel_reports_the_penalty_that_won():
    for trace, _ in traces("vogel"):
        for entry in (entry for entry in trace["start"] if entry["rule"] == "penalty"):
            penalties = entry["penalties"]
            assert entry["penalty"] == max(
                p for p in penalties["rows"] + penalties["columns"] if p is not None
            )
            assert (
                penalties[entry["line"] + "s"][entry["cell"][entry["line"] == "column"]] == entry["penalty"]
            )


def test_russell_reports_the_delta_that_won():
    for trace, _ in traces("russell"):
        for entry in trace["start"]:
            assert entry["delta"] == min(
                delta for row in entry["deltas"] for delta in row if delta is not None
            )


def test_best_candidate_combines_the_fewest_non_candidates_at_the_lowest_total():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        costs = rng.permutation(20).reshape(4, 5) + 1.0
        solution = fuzzytp.solve(
            costs, rng.integers(1, 9, 4), rng.integers(1, 9, 5), methods=["best_candidate"]
        )
        first, elected = solution.trace()["start"][0], []
        for i, j in sorted(np.ndindex(4, 5), key=costs.__getitem__):
            if sum(a == i for a, _ in elected) < 2 and sum(b == j for _, b in elected) < 2:
                elected.append((i, j))
        elected += [(costs[:, j].argmin(), j) for j in range(5) if all(b != j for _, b in elected)]
        assert sorted(map(tuple, first["candidates"])) == sorted(elected)

        def merit(cells, elected=elected, costs=costs):
            return sum(cell not in elected for cell in cells), sum(costs[cell] for cell in cells)

        best = min(merit(list(enumerate(columns))) for columns in itertools.permutations(range(5), 4))
        assert merit(list(map(tuple, first["combination"]))) == close(best)
