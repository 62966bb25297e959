"""Past a limit the refusal is clear, and needs little memory: the API here runs under a cap."""

import gzip
import json
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor, as_completed

import psutil
import pytest

from tests.support.stack import Stack, eventually
from tests.support.tables import MARCH

JSON = {"Content-Type": "application/json"}
MEGABYTE = 2**20


def cap_memory(stack, headroom):
    if sys.platform == "linux":
        for process in eventually(stack.apis[0].children):
            cap = process.memory_info().data + headroom
            process.rlimit(psutil.RLIMIT_DATA, (cap, cap))


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    """With the default limits."""
    with Stack(tmp_path_factory.mktemp("limits"), workers=0) as stack:
        cap_memory(stack, 700 * MEGABYTE)
        yield stack


def refusal(response):
    return response.status_code, response.json()["detail"].rpartition("(")[2].rstrip(").")


def blanks(megabytes):
    return (b" " * MEGABYTE for _ in range(megabytes))


def test_a_body_past_the_limit_is_refused_whether_declared_chunked_or_gzipped(stack):
    packer = zlib.compressobj(1, wbits=31)
    bomb = b"".join([*map(packer.compress, blanks(300)), packer.flush()]) * 10
    for content, headers in (
        (blanks(257), {"Content-Length": str(257 * MEGABYTE)}),
        (blanks(257), {}),
        (bomb, {"Content-Encoding": "gzip"}),
    ):
        response = stack.http.post("/v1/jobs", content=content, headers=JSON | headers)
        assert refusal(response) == (413, "FUZZYTP_MAX_BODY_BYTES")


def test_too_many_cells_are_refused_before_objects_are_made_of_them(stack):
    body = b'{"costs":[' + b",".join([b"[" + b"[]," * 6999 + b"[]]"] * 6000) + b"]}"
    response = stack.http.post(
        "/v1/jobs", content=gzip.compress(body, 1), headers=JSON | {"Content-Encoding": "gzip"}
    )
    assert refusal(response) == (413, "FUZZYTP_MAX_CELLS")


@pytest.mark.parametrize(
    ("path", "body", "setting"),
    [
        ("/v1/jobs", {"costs": [[1]], "supply": [1] * 5001, "demand": [1] * 5000}, "FUZZYTP_MAX_CELLS"),
        ("/v1/jobs", {"lanes": [], "supply": [1] * 1_000_000, "demand": [1]}, "FUZZYTP_MAX_LINES"),
        ("/v1/jobs", {"costs": json.loads("[" * 17 + "]" * 17)}, "FUZZYTP_MAX_NESTING"),
        ("/v1/batches", {"problems": [{}] * 50_001}, "FUZZYTP_MAX_BATCH_PROBLEMS"),
    ],
    ids=["cells", "lines", "nesting", "problems"],
)
def test_a_refusal_names_its_setting(stack, path, body, setting):
    assert refusal(stack.http.post(path, json=body)) == (413, setting)


def test_a_lane_list_counts_its_lanes_and_not_the_cells_around_them(stack):
    lanes = [{"source": "S1", "destination": "D1", "cost": 1}]
    assert (
        stack.client.validate({"lanes": lanes, "supply": [1] * 50_000, "demand": [1] * 50_000})["open_lanes"]
        == 1
    )


@pytest.mark.skipif(sys.platform != "linux", reason="needs a memory cap")
def test_a_body_within_the_limits_but_beyond_the_memory_is_refused_and_the_api_lives(start_stack):
    stack = start_stack(workers=0)
    cap_memory(stack, 200 * MEGABYTE)
    body = b'{"costs":[' + b",".join([b"[" + b"[1.5,2.5,3.5]," * 1499 + b"1]"] * 1500) + b"]}"
    assert stack.http.post("/v1/jobs", content=body, headers=JSON).status_code == 413
    assert stack.client.submit(MARCH).status == "queued"


def test_each_account_has_its_own_queue_limit(start_stack):
    stack = start_stack(workers=0, max_queued=3, api_keys="one,two")
    one, two = ({"Authorization": f"Bearer {key}"} for key in ("one", "two"))
    first = [stack.http.post("/v1/jobs", json=MARCH, headers=one) for _ in range(4)]
    assert ([answer.status_code for answer in first], first[-1].headers["Retry-After"]) == (
        [202, 202, 202, 429],
        "2",
    )
    statuses = [
        stack.http.post("/v1/batches", json={"problems": [MARCH] * n}, headers=two).status_code
        for n in (4, 2, 2)
    ]
    assert statuses == [413, 202, 429]
    stack.http.delete(first[0].headers["Location"], headers=one)
    assert stack.http.post("/v1/jobs", json=MARCH, headers=one).status_code == 202


def test_waiters_past_the_limit_are_turned_away_and_lock_nobody_out(start_stack):
    stack = start_stack(workers=0, max_waiters=3)
    job = stack.client.submit(MARCH)
    with ThreadPoolExecutor(8) as pool:
        answers = as_completed([pool.submit(stack.http.get, f"/v1/jobs/{job.id}?wait=30") for _ in range(8)])
        assert [next(answers).result().status_code for _ in range(5)] == [429] * 5
        assert stack.http.post("/v1/jobs?wait=30", json=MARCH).status_code == 202
        stack.client.cancel(job)
        assert [answer.result().json()["status"] for answer in answers] == ["cancelled"] * 3
