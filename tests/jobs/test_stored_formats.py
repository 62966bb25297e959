"""Whatever an earlier release stored must open, whole. Never rewrite a file that this reads."""

import json
import time

import pytest

import fuzzytp
from fuzzytp.jobs.packing import FORMATS
from fuzzytp.jobs.workers import worker_name
from tests.support.snapshot import KEY, SETTINGS, fetch, restore
from tests.support.stack import WEBHOOK_SECRET
from tests.support.tables import MARCH, ROOT, triangular_problem


def as_far_as(new, old):
    """The new answer without the fields that have been added since the old one."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: as_far_as(new[name], old[name]) for name in old if name in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_far_as, new, old))
    return old if isinstance(old, float) and new == pytest.approx(old, rel=1e-9, abs=1e-9) else new


@pytest.mark.parametrize("version", FORMATS)
def test_an_earlier_store_gives_the_same_answers_and_its_unfinished_work_ends(start_stack, version):
    snapshot = json.loads((ROOT / f"tests/data/store-format-{version}.json").read_text())
    stack = start_stack(workers=0, **SETTINGS, webhook_secret=WEBHOOK_SECRET, webhook_allow="127.0.0.1")
    restore(stack, snapshot["keys"])
    for path, answer in snapshot["answers"].items():
        assert as_far_as(fetch(stack, path), answer) == answer, path
    once = snapshot["once"]
    assert fuzzytp.Client(stack.url, KEY).submit(once["problem"], idempotency_key="once").id == once["job"]

    stack.add_worker(webhook_secret="")  # so that it calls nobody, whatever it finds
    statuses = [fetch(stack, f"{path}?wait=30")["status"] for path in snapshot["unfinished"]]
    assert statuses == ["succeeded", "succeeded", "finished"]
    assert {line["status"] for line in fetch(stack, f"{snapshot['unfinished'][-1]}/results")} == {"succeeded"}


@pytest.mark.parametrize(
    ("silent_for", "version"),
    [
        ({}, 1),
        ({worker_name(): 0}, 3),
        ({worker_name(): 0, "earlier-release:7": 0}, 1),
        ({worker_name(): 0, "earlier-release:7": 30}, 3),
        ({"format 99 later-release:7": 0}, 3),
    ],
)
def test_a_batch_is_stored_in_a_format_that_every_running_worker_reads(idle, store, silent_for, version):
    for name, seconds in silent_for.items():
        idle.redis.zadd("fuzzytp:workers", {name: (time.time() - seconds) * 1000})
    batch = idle.client.submit_batch([MARCH, triangular_problem(0)])
    stored = [idle.redis.hget(f"fuzzytp:job:{line.job_id}", "problem") for line in idle.client.results(batch)]
    assert [value[0] for value in stored] == [version] * 2


def test_a_value_in_a_later_format_is_refused_and_left_as_it_is(service):
    job = service.client.submit(MARCH, wait=30)
    key = f"fuzzytp:job:{job.id}"
    service.redis.hset(key, "allocations", b"\x63" + service.redis.hget(key, "allocations")[1:])
    assert "format 99" in service.http.get(f"/v1/jobs/{job.id}/allocations").json()["detail"]
