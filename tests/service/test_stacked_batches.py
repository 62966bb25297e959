"""The small jobs of a batch are solved together, and nobody can tell."""

from fuzzytp.jobs.serialisation import decode_runs
from tests.support.tables import MARCH, NO_PLAN, triangular_problem


def answers(service, job_id):
    def get(path):
        return service.http.get(f"/v1/jobs/{job_id}/{path}")

    rows = [row | {"seconds": None} for row in get("comparison").json()["methods"]]
    traces = [get(f"trace?method={row['method']}").json() for row in rows]
    return get("allocations").json(), rows, traces, get("report?format=md").status_code


def test_each_job_has_the_plan_comparison_and_traces_that_it_has_alone(service):
    sized = [triangular_problem(size, size, size + 1) for size in (2, 5, 9)]
    problems = [
        *sized,
        MARCH,
        NO_PLAN,
        sized[1] | {"objective": "maximize", "options": {"methods": ["russell"]}},
    ]
    results = service.client.solve_many(problems)
    kept = [
        bool(decode_runs(service.redis.hget(f"fuzzytp:job:{result.job_id}", "runs"))[1]) for result in results
    ]
    assert kept == [False, False, False, False, True, False]
    for problem, result in zip(problems, results, strict=True):
        assert answers(service, result.job_id) == answers(service, service.client.submit(problem, wait=30).id)


def test_a_stored_problem_that_cannot_be_read_fails_alone(start_stack):
    stack = start_stack(workers=0)
    batch = stack.client.submit_batch([MARCH] * 3)
    stack.redis.hset(f"fuzzytp:job:{list(stack.client.results(batch))[1].job_id}", "problem", b"\x01broken")
    stack.add_worker()
    statuses = [result.status for result in stack.client.results(stack.client.wait(batch))]
    assert statuses == ["succeeded", "failed", "succeeded"]
