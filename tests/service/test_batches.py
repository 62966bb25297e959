import gzip
import json

import pytest

import fuzzytp
from tests.support.stack import eventually
from tests.support.tables import MARCH, MARCH_TOTAL, NO_PLAN, large_problem, slow_problem, triangular_problem

JSON = {"Content-Type": "application/json"}
NDJSON = {"Content-Type": "application/x-ndjson"}


def results(service, batch, query=""):
    return [
        json.loads(line) for line in service.http.get(batch["links"]["results"] + query).content.splitlines()
    ]


def test_an_invalid_problem_is_reported_at_its_index_and_the_rest_run(service):
    problems = [MARCH, MARCH | {"supply": [1, -1]}, NO_PLAN, None, MARCH | {"options": {"time_limit": 1e-9}}]
    response = service.http.post("/v1/batches?wait=30", json={"name": "Mixed", "problems": problems})
    batch = response.json()
    assert (response.status_code, batch["status"], batch["name"], batch["progress"]) == (
        200,
        "finished",
        "Mixed",
        1,
    )
    assert {name: count for name, count in batch["counts"].items() if count} == {
        "succeeded": 2,
        "rejected": 2,
        "failed": 1,
    }
    lines = results(service, batch)
    assert [line["status"] for line in lines] == ["succeeded", "rejected", "succeeded", "rejected", "failed"]
    assert lines[0]["allocations"]["total_cost"] == MARCH_TOTAL
    assert (lines[1]["error"]["errors"][0]["pointer"], lines[4]["error"]["code"]) == (
        "/supply/1",
        "time_limit",
    )
    assert results(service, batch, "?offset=2&limit=2") == lines[2:4]


def test_each_problem_is_an_ordinary_job_and_may_override_the_batchs_options(service):
    options = {"ranking": "centroid", "methods": ["vogel", "russell"], "rounding": {"costs": 1}}
    done = service.client.solve_many(
        [MARCH, MARCH | {"options": {"ranking": "yager", "rounding": None}}], options
    )
    assert done[0].allocations.document == fuzzytp.solve_problem(MARCH | {"options": options}).document
    assert done[1].allocations.total_cost == MARCH_TOTAL
    assert service.client.trace(done[1].job_id)["method"] == "vogel"
    job = service.client.job(done[1].job_id).document
    assert (job["batch"]["index"], job["expires_at"]) == (
        1,
        service.client.batch(job["batch"]["id"]).document["expires_at"],
    )


def test_ndjson_may_be_gzipped_and_have_blank_and_broken_lines(service):
    line = json.dumps(MARCH).encode()
    body = gzip.compress(b"\xef\xbb\xbf" + b"\r\n".join([line, b"", b'{"costs": [[', b"  " + line]))
    batch = service.http.post(
        "/v1/batches?wait=30", content=body, headers=NDJSON | {"Content-Encoding": "gzip"}
    ).json()
    assert [line.get("error", {}).get("code") for line in results(service, batch)] == [
        None,
        "unreadable",
        None,
    ]


def test_the_problems_of_a_json_batch_are_told_apart_whatever_they_hold(service):
    named = MARCH | {"name": 'Zürich \\ "], {"problems": ['}
    items = [
        json.dumps(named, indent=1, ensure_ascii=False),
        '{"costs": [[1e999]]}',
        "[1, 2]",
        json.dumps(MARCH),
    ]
    body = '{"problems": [], "name": "März", "problems": [\n' + " ,\n".join(items) + '\n], "keep_for": 60}'
    batch = service.http.post("/v1/batches?wait=30", content=body.encode("utf-16"), headers=JSON).json()
    first, too_great, no_object, last = results(service, batch)
    assert batch["name"] == "März"
    assert service.client.job(first["job_id"]).document["name"] == named["name"]
    assert [line["error"]["code"] for line in (too_great, no_object)] == ["unreadable", "invalid_problem"]
    assert [line["allocations"]["total_cost"] for line in (first, last)] == [MARCH_TOTAL] * 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'{"problems": [{},\n {"costs": [1,, 2]}]}', "at line 2, column 15"),
        (b'{"problems": [{}, {"name": "Z\xfcrich"}]}', "Save it as UTF-8"),
        (b'{"problems": [{}],\n "keep_for": 1e999}', "at line 2, column 14"),
        (b'{"problems": [{}]} []', "at line 1, column 20"),
    ],
)
def test_a_json_batch_that_is_broken_anywhere_is_refused_with_the_place(service, body, cause):
    answer = service.http.post("/v1/batches", content=body, headers=JSON)
    assert (answer.status_code, answer.json()["code"]) == (400, "unreadable")
    assert cause in answer.json()["detail"]


def test_results_come_in_order_across_chunks_and_pages(service):
    problems = [triangular_problem(seed) for seed in range(600)]
    problems[300] = large_problem(800)
    totals = [
        result.allocations.total_cost for result in service.client.solve_many(problems, {"methods": ["fast"]})
    ]
    assert totals == [fuzzytp.solve(**problem, methods=["fast"]).total_cost for problem in problems]


def test_a_batch_of_nothing_but_rejections_is_finished_at_once(service):
    assert service.http.post("/v1/batches", json={"problems": [{}, {}]}).json()["status"] == "finished"


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        ({"problems": []}, "/problems"),
        (MARCH, "/problems"),
        ({"problems": [MARCH], "options": {"ranking": 1}}, "/options/ranking"),
    ],
)
def test_a_batch_that_is_wrong_as_a_whole_is_refused(service, body, pointer):
    assert service.http.post("/v1/batches", json=body).json()["errors"][0]["pointer"] == pointer


def test_cancelling_a_batch_keeps_what_is_done_and_deleting_it_leaves_nothing(start_stack):
    stack = start_stack()
    batch = stack.client.submit_batch([MARCH, slow_problem(), *[MARCH] * 1200], idempotency_key="once")
    eventually(lambda: stack.client.batch(batch).status == "running")
    lines = list(stack.client.results(batch))
    stack.client.delete(lines[-1].job_id)
    cancelled = stack.client.cancel(batch)
    assert (cancelled.status, cancelled.has_ended, cancelled.counts["deleted"]) == ("cancelled", True, 1)
    assert cancelled.counts["succeeded"] + cancelled.counts["cancelled"] == 1201
    assert stack.client.solve(MARCH).total_cost == MARCH_TOTAL
    assert [result.status for result in stack.client.results(batch)][-2:] == ["cancelled", "deleted"]

    stack.client.delete(next(stack.client.jobs()))
    stack.client.delete(batch)
    assert stack.http.get(f"/v1/batches/{batch.id}").status_code == 404
    assert stack.records() == []


def test_the_results_of_quick_jobs_do_not_wait_for_a_slow_one_in_their_chunk(start_stack):
    stack = start_stack()
    batch = stack.client.submit_batch([MARCH, slow_problem(), NO_PLAN])
    eventually(lambda: stack.client.batch(batch).counts["succeeded"] == 1)
    assert [result.status for result in stack.client.results(batch)] == ["succeeded", "running", "queued"]
