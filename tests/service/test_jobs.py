import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import fuzzytp
from tests.support.tables import MARCH, MARCH_TOTAL, NO_PLAN, example, large_problem, slow_problem

JSON = {"Content-Type": "application/json"}


def without_times(comparison):
    return [row | {"seconds": None} for row in comparison["methods"]]


def test_a_job_is_accepted_and_then_awaited(service):
    response = service.http.post("/v1/jobs", json=MARCH)
    assert response.status_code == 202
    job = service.http.get(response.headers["Location"], params={"wait": 30}).json()
    assert (job["status"], job["name"], job["attempts"], job["progress"]) == ("succeeded", "March plan", 1, 1)
    assert (job["summary"]["status"], job["summary"]["total_cost"], job["error"]) == (
        "optimal",
        MARCH_TOTAL,
        None,
    )
    assert job["created_at"] <= job["started_at"] <= job["finished_at"] < job["expires_at"]
    assert {service.http.get(link).status_code for link in job["links"].values()} == {200}


@pytest.mark.parametrize(
    "name", ["uncertainty", "contracts", "infeasible", "papers/lr-flat-1", "papers/hexagonal-1"]
)
def test_the_service_gives_the_same_documents_as_the_library(service, name):
    problem, client = example(name), service.client
    job, local = client.submit(problem, wait=30), fuzzytp.solve_problem(problem)
    assert client.allocations(job).document == local.document
    assert (client.ranked(job), client.analyses(job)) == (local.ranked, local.analyses)
    assert without_times(client.comparison(job)) == without_times(local.comparison)
    assert client.trace(job, "russell") == local.trace("russell")
    assert client.solve(client.problem(job)).document == local.document


def test_an_infeasible_problem_is_an_answer(service):
    response = service.http.post("/v1/jobs?wait=30", json=NO_PLAN)
    assert (response.status_code, response.json()["status"]) == (200, "succeeded")
    assert response.json()["summary"]["status"] == "infeasible"


def test_a_trace_is_paged(service):
    job = service.client.submit(example("papers/hexagonal-1"), wait=30)
    pages = [service.client.trace(job, "north_west", offset, 2) for offset in (0, 2, 4, 9)]
    assert [page["next"] for page in pages] == [2, 4, None, None]
    assert [step for page in pages for step in page["steps"]] == service.client.trace(job)["steps"]
    assert "This job ran" in service.http.get(f"/v1/jobs/{job.id}/trace?method=fast").json()["detail"]


def test_a_large_table_travels_as_arrays_and_is_read_back_by_windows(service):
    problem = large_problem(800)
    job = service.client.wait(service.client.submit(problem))
    assert service.redis.llen(f"fuzzytp:job:{job.id}:pieces") == 1
    assert service.redis.ttl(f"fuzzytp:job:{job.id}:pieces") == -1
    assert job.summary["total_cost"] == fuzzytp.solve(**problem).total_cost
    window = service.http.get(
        f"/v1/jobs/{job.id}/ranked?row_offset=798&column_offset=5&column_limit=2"
    ).json()
    assert (window["costs"], window["sources"]) == (problem["costs"][798:, 5:7].tolist(), ["S799", "S800"])
    trace = service.client.trace(job)
    assert (trace["method"], len(trace["steps"]), "basis" in trace["steps"][0]) == ("fast", 100, False)


def test_query_parameters_win_over_the_body(service):
    query = "ranking=centroid&methods=vogel,fast&rounding.quantities=0&objective=maximize&name=Other"
    read = service.http.post(
        f"/v1/validate?{query}", json=MARCH | {"options": {"caution": 1, "ranking": "yager"}}
    ).json()
    assert (read["name"], read["objective"], read["totals"]) == (
        "Other",
        "maximize",
        {"supply": 178, "demand": 158},
    )
    assert [read["options"][name] for name in ("ranking", "methods", "caution")] == [
        "centroid",
        ["vogel", "fast"],
        1,
    ]


def test_validating_queues_nothing(service):
    before = service.metrics()["fuzzytp_jobs_submitted_total"]
    assert service.client.validate(MARCH)["shapes"]["costs"] == {
        "triangular": 3,
        "trapezoidal": 1,
        "crisp": 1,
    }
    assert service.metrics()["fuzzytp_jobs_submitted_total"] == before


def test_a_body_may_be_gzipped_or_chunked(service):
    body = json.dumps(MARCH).encode()
    for content, headers in (
        (gzip.compress(body), {"Content-Encoding": "gzip"}),
        (iter([body[:9], body[9:]]), {}),
    ):
        assert service.http.post("/v1/validate", content=content, headers=JSON | headers).status_code == 200


@pytest.mark.parametrize(
    ("method", "path", "details", "status", "words"),
    [
        ("POST", "/v1/jobs", {"content": b"{", "headers": JSON}, 400, "line 1"),
        ("POST", "/v1/jobs", {"headers": JSON}, 400, "empty"),
        ("POST", "/v1/jobs", {"content": b"{}", "headers": JSON | {"Content-Encoding": "gzip"}}, 400, "gzip"),
        (
            "POST",
            "/v1/jobs",
            {"content": b"x", "headers": {"Content-Type": "multipart/form-data"}},
            400,
            "multipart",
        ),
        ("POST", "/v1/jobs", {"content": b"{}", "headers": JSON | {"Content-Encoding": "br"}}, 415, "gzip"),
        ("POST", "/v1/jobs", {"data": {"costs": "1"}}, 415, "application/json"),
        ("POST", "/v1/jobs", {"json": [1]}, 422, "must be an object"),
        ("POST", "/v1/jobs", {"json": MARCH | {"supply": [1, "2"]}}, 422, "/supply/1"),
        ("POST", "/v1/jobs?rankng=yager", {"json": MARCH}, 422, 'Did you mean "ranking"'),
        ("POST", "/v1/jobs?wait=31", {"json": MARCH}, 422, "parameter wait"),
        ("GET", "/v1/jobs?cursor=x", {}, 422, "parameter cursor"),
        ("GET", f"/v1/jobs/{'0' * 24}/allocations", {}, 404, "no such job"),
        ("DELETE", "/v1/jobs/*", {}, 404, "no such job"),
        ("GET", "/v2/jobs", {}, 404, "not found"),
        ("PUT", "/v1/jobs", {}, 405, "not allowed"),
    ],
)
def test_errors_are_problem_details(service, method, path, details, status, words):
    response = service.http.request(method, path, **details)
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status
    assert words in response.json()["detail"]


def test_a_job_has_no_results_before_it_has_succeeded_but_has_its_problem(service):
    job = service.client.submit(slow_problem())
    assert service.http.get(f"/v1/jobs/{job.id}/allocations").json()["code"] == "not_ready"
    assert service.http.post("/v1/jobs?wait=0.05", json=slow_problem(3)).status_code == 202
    service.client.cancel(job)
    for name in ("allocations", "comparison", "trace", "ranked", "analyses"):
        assert service.http.get(f"/v1/jobs/{job.id}/{name}").status_code == 409
    assert service.client.problem(job)["costs"] == slow_problem()["costs"]


def test_jobs_are_listed_newest_first_in_pages(start_stack):
    stack = start_stack(workers=0)
    ids = [stack.client.submit(MARCH).id for _ in range(5)][::-1]
    stack.client.cancel(ids[1])
    first = stack.http.get("/v1/jobs?limit=3").json()
    stack.client.submit_batch([MARCH])
    second = stack.http.get("/v1/jobs", params={"limit": 3, "cursor": first["next"]}).json()
    assert ([job["id"] for job in first["jobs"] + second["jobs"]], second["next"]) == (ids, None)
    assert [job.id for job in stack.client.jobs("cancelled")] == [ids[1]]
    assert [job["id"] for job in stack.http.get("/v1/jobs?batched=false").json()["jobs"]] == ids
    assert stack.http.get("/readyz").json()["code"] == "no_worker"


@pytest.mark.parametrize(
    ("path", "body"), [("/v1/jobs", MARCH), ("/v1/batches", {"problems": [MARCH] * 250})]
)
def test_one_idempotency_key_makes_one_record_even_in_a_race(service, path, body):
    headers, before = {"Idempotency-Key": f"race {path} *"}, len(list(service.client.jobs()))
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: service.http.post(path, json=body, headers=headers), range(8)))
    assert len({answer.json()["id"] for answer in answers}) == 1
    assert sum("Idempotent-Replayed" not in answer.headers for answer in answers) == 1
    assert len(list(service.client.jobs())) - before == len(body.get("problems", [body]))

    other = service.http.post(path, json=body | {"name": "another"}, headers=headers)
    assert (other.status_code, other.json()["code"]) == (422, "idempotency_key_reused")
    service.http.delete(answers[0].headers["Location"])
    assert service.http.post(path, json=body, headers=headers).json()["id"] != answers[0].json()["id"]
