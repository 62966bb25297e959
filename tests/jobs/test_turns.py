"""Workers are shared by time used. Here a test is the worker, and says how long each job took."""

from collections import Counter

import pytest

import fuzzytp
from fuzzytp.jobs import leases
from fuzzytp.jobs.catalogue import Catalogue
from fuzzytp.jobs.leases import CHUNK_JOBS, Lease, Result
from fuzzytp.jobs.records import BatchRecord, JobRecord
from tests.support.by_hand import as_the_first_release_left_it, submit, submit_batch
from tests.support.stack import eventually
from tests.support.tables import MARCH, slow_problem

NOT_SMALL = MARCH | {"options": {"analyses": ["sensitivity"]}}


@pytest.fixture
def work(store, monkeypatch):
    """Ends the first job of the next lease, and returns its record. `seconds` are by owner or batch."""

    class Clock:
        now = 0.0

        def monotonic(self):
            return self.now

    monkeypatch.setattr(leases, "time", clock := Clock())

    def work(seconds=None):
        lease = Lease(store)
        first, *rest = (job.id for job in lease.jobs)
        job = Catalogue(store, JobRecord, None).get(first)
        clock.now += (seconds or {}).get(job.stored.get("batch"), (seconds or {}).get(job.owner, 0.25))
        lease.commit([Result.failure(first, "done", "")], rest)
        return job

    return work


def test_accounts_get_equal_time_however_many_batches_and_however_long_their_jobs(store, work):
    for _ in range(4):
        submit_batch(store, "north", 10)
    submit_batch(store, "south", 100)
    turns = Counter(work({"north": 5, "south": 1}).owner for _ in range(60))
    assert turns == {"north": 10, "south": 50}


def test_the_batches_and_singles_of_one_account_get_equal_time(store, work):
    slow, quick = submit_batch(store, "north", 250), submit_batch(store, "north", 30)
    for _ in range(30):
        submit(store, "north", NOT_SMALL)
    turns = Counter(work({slow: 4, "north": 1}).stored.get("batch") for _ in range(45))
    assert turns == {slow: 5, quick: 20, None: 20}


def test_time_used_alone_is_no_debt_and_time_idle_is_no_credit(store, work):
    submit_batch(store, "north", 40)
    for _ in range(10):
        work({"north": 600})
    submit_batch(store, "south", 40)
    assert Counter(work().owner for _ in range(10)) == {"north": 5, "south": 5}


def test_submitting_one_long_job_at_a_time_wins_no_more_than_a_share(store, work):
    submit_batch(store, "south", 100)
    submit(store, "north", NOT_SMALL)
    turns = Counter()
    for _ in range(44):
        turns[owner := work({"north": 10, "south": 1}).owner] += 1
        if owner == "north":
            submit(store, "north", NOT_SMALL)
    assert turns == {"north": 4, "south": 40}


def test_a_small_job_goes_next_even_if_its_account_has_had_more_than_its_share(store, work):
    submit_batch(store, "south", 100)
    for _ in range(3):
        submit(store, "north", NOT_SMALL)
    eventually(lambda: work({"north": 3600}).owner == "north")
    assert [submit(store, "north"), "south"] == [work().id, work().owner]


def test_a_flood_of_small_jobs_does_not_shut_others_out(store, work):
    for _ in range(40):
        submit(store, "north")
    submit_batch(store, "south", 2)
    eventually(lambda: work().owner == "south")
    assert store.redis.zcard("fuzzytp:pending") > 0


def test_a_chunk_holds_one_batch_and_a_lone_account_gets_every_worker(store):
    for count in (CHUNK_JOBS + 50, 2):
        submit_batch(store, "north", count)
    assert sorted(len(Lease(store).jobs) for _ in range(4)) == [0, 2, 50, CHUNK_JOBS]


def test_a_chunk_holds_fewer_jobs_if_each_is_solved_alone(store):
    submit_batch(store, "north", CHUNK_JOBS, NOT_SMALL)
    assert len(Lease(store).jobs) == 50


def test_what_the_first_release_queued_runs_beside_new_work_and_leaves_no_key_behind(idle, store, work):
    batches = [submit_batch(store, owner, 3) for owner in ("north", "south")]
    singles = [submit(store, "north") for _ in range(3)]
    as_the_first_release_left_it(store.redis)
    batches.append(submit_batch(store, "east", 100))
    assert Counter(work().owner for _ in range(25)) == {"north": 6, "south": 3, "east": 16}
    for owner, kind, record_id in (
        *zip(("north", "south", "east"), [BatchRecord] * 3, batches, strict=True),
        *(("north", JobRecord, job_id) for job_id in singles),
    ):
        Catalogue(store, kind, owner).stop(record_id, delete=True)
    assert idle.records() == []


def test_with_a_real_worker_a_batch_of_two_and_a_small_job_overtake_a_long_batch(start_stack):
    stack = start_stack(api_keys="north:n,south:s")
    north, south = (fuzzytp.Client(stack.url, key) for key in "ns")
    long = north.submit_batch([slow_problem(1)] * 200)
    eventually(lambda: north.batch(long).status == "running")
    for client in (south, north):
        assert client.wait(client.submit_batch([MARCH] * 2), timeout=60).counts["succeeded"] == 2
        assert client.submit(MARCH, wait=30).status == "succeeded"
    assert north.batch(long).counts["queued"] > 100
