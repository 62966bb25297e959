"""A worker's hold on jobs. Only the holder of the token can end them, so each has one result at most."""

import secrets
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import orjson

from fuzzytp.arrays import Document
from fuzzytp.jobs.records import Status
from fuzzytp.jobs.store import Store
from fuzzytp.jobs.workers import process_name

MOST_ATTEMPTS = 3
CHUNK_JOBS, _CHUNK_CELLS = 250, 25_000


class Claimed(NamedTuple):
    id: str
    problem: bytes
    more_pieces: int
    attempt: int
    waited: float


class Result(NamedTuple):
    id: str
    status: Status
    outcome: str
    """For the metrics: `optimal`, `feasible`, `infeasible`, or the code of the error."""
    fields: dict[str, bytes]

    @classmethod
    def failure(cls, job_id: str, code: str, detail: str) -> "Result":
        return cls(job_id, Status.FAILED, code, {"error": error_json(code, detail)})


def error_json(code: str, detail: str) -> bytes:
    return orjson.dumps({"code": code, "detail": detail})


class Lease:
    def __init__(self, store: Store) -> None:
        """Claims the job, or the chunk of a batch, whose turn it is. `jobs` is empty if nothing waits."""
        self._store, self._token = store, f"{process_name()}:{secrets.token_hex(8)}"
        self._length = round(store.settings.lease_seconds * 1000)
        self._charged_until = time.monotonic()
        owner, queue, rows = store.run(
            "claim", token=self._token, lease=self._length, most_jobs=CHUNK_JOBS, most_cells=_CHUNK_CELLS
        ) or (b"", b"", [])
        self._turn = {"owner": owner.decode(), "queue": queue.decode()}
        self.jobs = [
            Claimed(job_id.decode(), problem, pieces, attempt, ms / 1000)
            for job_id, problem, pieces, attempt, ms in rows
        ]

    def _time_used(self) -> Document:
        """Since it was last reported. It decides whose turn comes next."""
        since, self._charged_until = self._charged_until, time.monotonic()
        return self._turn | {"ms": (self._charged_until - since) * 1000}

    def renew(self, current: str | None, progress: float, stage: str) -> set[str]:
        """Returns the jobs that have been cancelled, deleted or given to another worker."""
        ids, state = (
            [job.id for job in self.jobs],
            {"current": current, "progress": f"{progress:.4f}", "stage": stage},
        )
        lost = self._store.run(
            "renew", token=self._token, lease=self._length, ids=ids, used=self._time_used(), **state
        )
        return {job_id.decode() for job_id in lost}

    def commit(
        self,
        results: Sequence[Result],
        handed_back: Sequence[str] = (),
        timings: Mapping[str, float] | None = None,
    ) -> list[str]:
        """Returns the jobs that it ended. Handing a job back does not count as an attempt."""
        ended = self._store.run(
            "commit",
            *(value for result in results for value in result.fields.values()),
            token=self._token,
            results=[
                {"id": job_id, "status": status, "outcome": outcome, "blobs": list(fields)}
                for job_id, status, outcome, fields in results
            ],
            handed_back=handed_back,
            timings=timings or {},
            used=self._time_used(),
        )
        return [job_id.decode() for job_id in ended]
