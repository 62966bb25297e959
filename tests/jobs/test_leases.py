"""The store's scripts, driven by hand in place of a worker."""

import time

from fuzzytp.jobs.leases import CHUNK_JOBS, Lease, Result
from fuzzytp.jobs.wake_ups import WakeUpPublisher, celery_app
from tests.support.stack import eventually
from tests.support.tables import MARCH
from worker.reconciler import Reconciler


def reconcile_until(store, condition):
    reconciler = Reconciler(store, WakeUpPublisher(celery_app(store.settings)))
    eventually(lambda: reconciler.run() or condition())


def failure(lease, code):
    return [Result.failure(job.id, code, "") for job in lease.jobs]


def test_only_the_latest_holder_can_end_a_job_and_only_once(idle, store):
    job = idle.client.submit(MARCH)
    first = Lease(store)
    reconcile_until(store, lambda: idle.client.job(job).status == "queued")
    second = Lease(store)
    assert first.renew(None, 0, "") == {job.id}
    assert first.commit(failure(first, "stale")) == []
    assert second.commit(failure(second, "fresh")) == [job.id]
    assert second.commit(failure(second, "again")) == []
    assert idle.client.job(job).error["code"] == "fresh"


def test_a_cancelled_or_deleted_job_takes_no_result(idle, store):
    jobs = [idle.client.submit(MARCH) for _ in range(2)]
    leases = [Lease(store), Lease(store)]
    idle.client.cancel(jobs[0])
    idle.client.delete(jobs[1])
    assert [lease.commit(failure(lease, "late")) for lease in leases] == [[], []]
    assert [job.status for job in idle.client.jobs()] == ["cancelled"]


def test_a_single_job_is_claimed_before_a_batch_that_came_first(idle, store):
    idle.client.submit_batch([MARCH] * (CHUNK_JOBS + 1))
    single = idle.client.submit(MARCH)
    assert [job.id for job in Lease(store).jobs] == [single.id]
    assert len(Lease(store).jobs) == CHUNK_JOBS


def test_after_a_chunk_is_lost_each_of_its_jobs_goes_alone_and_only_the_poison_fails(idle, store):
    batch = idle.client.submit_batch([MARCH] * 5)
    poison = Lease(store).jobs[2].id
    for _ in range(2):
        reconcile_until(store, lambda: idle.client.batch(batch).counts["running"] == 0)
        while (lease := Lease(store)).jobs:
            assert len(lease.jobs) == 1
            if lease.jobs[0].id != poison:
                lease.commit(failure(lease, "got_its_turn"))
    reconcile_until(store, lambda: idle.client.batch(batch).has_ended)
    codes = [result.error["code"] for result in idle.client.results(batch)]
    assert codes == ["got_its_turn", "got_its_turn", "worker_lost", "got_its_turn", "got_its_turn"]


def test_handing_a_job_back_is_no_attempt(idle, store):
    job = idle.client.submit(MARCH)
    for _ in range(5):
        Lease(store).commit([], [job.id])
    assert (idle.client.job(job).status, idle.client.job(job).document["attempts"]) == ("queued", 0)


def test_the_reconciler_does_not_flood_a_long_queue(idle, store):
    idle.client.submit_batch([MARCH] * 300)
    idle.redis.delete("fuzzytp:wake")
    rounds = iter(range(20))
    reconcile_until(store, lambda: next(rounds) == 19)
    assert 1 <= idle.redis.llen("fuzzytp:wake") <= 4


def test_a_batch_whose_api_died_while_storing_it_is_never_seen_and_is_swept_away(idle, store):
    batch_id, job = "a" * 24, {"id": "b" * 24, "cells": 1, "pieces": 0, "size": 1, "reserved": 1}
    store.run(
        "extend_batch", b"x", id=batch_id, owner="default", total=2, offset=0, items=[job], max_queued=9
    )
    assert idle.http.get(f"/v1/batches/{batch_id}").status_code == 404
    assert idle.redis.zscore("fuzzytp:sweeps", batch_id) > time.time() * 1000
    idle.redis.zadd("fuzzytp:sweeps", {batch_id: 0})
    reconcile_until(store, lambda: not idle.records())
