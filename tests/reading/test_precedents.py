"""A problem of a batch is accepted, refused and read exactly as it is alone."""

import pytest

from fuzzytp.errors import InvalidProblemError, TooLargeError
from fuzzytp.jobs.serialisation import encode_problem
from fuzzytp.limits import Limits
from fuzzytp.model.plain import PlainProblem, in_full
from fuzzytp.model.problem import Options
from fuzzytp.reading.precedents import Precedents
from fuzzytp.reading.problem import load_problem
from tests.support.tables import triangular_problem

CRISP = {"costs": [[4, 6], [5, 3]], "supply": [7, 9], "demand": [8, 8]}
TRIANGULAR = triangular_problem(0, 2, 2)
ODD_VALUES = [
    *(None, True, False, "7", "about 7", "abc", "", {}, [], {"lr": [4, 9, 3, 1]}),
    *(0, 1, -0.0, -3, 1e-320, 1e101, 1e308, 2**63),
    *([5], [1, 2], [1, 2, 3], [1, 2, 3, 4], [3, 2, 1], [1, 3, 2], [2, 2, 2], [-9, -8, 1], [-1, 5, 6]),
    *([0, True, 2], [False, 1, 2], [1, None, 3], [1, "2", 3], [[1], [2], [3]], [1, 2, 1e308]),
    *({"a": 1, "b": 2, "c": 3}, list(range(9)), list(range(16))),
]
ODD_FIELDS = {
    "name": ["March", "", " ", " padded ", "x" * 201, "a\x00b", 7, None],
    "sources": [["a", "b"], ["a", "a"], ["a"], [" a", "b "], ["", "b"], [1, 2], ["a", None], "ab", [], None],
    "destinations": [["S1", "S2"], ["x" * 201, "b"], ["a\nb", "c"], ["é", "e\u0301"], [["a"], ["b"]]],
    "costs": [[[1, 2], [3]], [[1, 2, 3], [4, 5, 6]], [[1, 2]], [1, 2], [], None],
    "supply": [[1], [0, 0], [], "ab", None],
    "objective": ["maximize", "sideways", None],
    "options": [{"ranking": "none"}, {"approximation": "trapezoidal"}, {"time_limit": 1e9}, [], None],
    "keep_for": [60, "2h", -1],
    "callback_url": ["https://example.com/hook", "nowhere"],
    "shortage_costs": [[1, 2]],
    "unheard_of": [1],
}


def outcome(load, document):
    try:
        problem = in_full(load(document))
    except (InvalidProblemError, TooLargeError) as error:
        return str(error)
    return encode_problem(problem), problem.keep_for


def check(base, documents, **limits):
    """Each is loaded twice, as only the second time is it sure to have a precedent."""
    precedents = Precedents(Limits(**limits), Options())
    assert isinstance(precedents.load(base), PlainProblem)
    for document in documents:
        alone = outcome(lambda document: load_problem(document, Limits(**limits)), document)
        assert [outcome(precedents.load, document) for _ in range(2)] == [alone] * 2, document


@pytest.mark.parametrize("options", [{}, {"approximation": "trapezoidal"}, {"ranking": "centroid"}])
@pytest.mark.parametrize("base", [CRISP, TRIANGULAR, TRIANGULAR | {"demand": [8, 8]}])
def test_any_value_in_one_cell_or_in_a_whole_table(base, options):
    base, (first_row, last_row) = base | {"options": options}, base["costs"]
    changes = [
        change
        for value in ODD_VALUES
        for change in (
            {"costs": [[value, first_row[1]], last_row]},
            {"costs": [first_row, [last_row[0], value]]},
            {"costs": [[value] * 2] * 2},
            {"supply": [base["supply"][0], value]},
            {"demand": [value] * 2},
        )
    ]
    check(base, [base | change for change in changes])


def test_any_value_in_another_field():
    check(CRISP, [CRISP | {name: value} for name, values in ODD_FIELDS.items() for value in values])


@pytest.mark.parametrize("limit", ["max_cells", "max_lines", "max_points", "max_name_length"])
def test_every_limit_holds(limit):
    larger = [triangular_problem(0, 2, 3), CRISP | {"supply": [list(range(6))] * 2}]
    named = [CRISP | {"name": "March"}, CRISP | {"sources": ["Leeds", "York"]}]
    check(CRISP, [*larger, *named], **{limit: 4})


def test_the_options_of_one_problem_never_reach_another():
    precedents = Precedents(Limits(), Options(ranking="centroid"))
    limits = [*range(1, 150), *range(149, 0, -1)]
    loaded = [precedents.load(CRISP | {"options": {"time_limit": limit}}).options for limit in limits]
    assert loaded == [Options(ranking="centroid", time_limit=limit) for limit in limits]
    assert precedents.load(CRISP).options == Options(ranking="centroid")
