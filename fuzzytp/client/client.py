"""One method for each thing that the API does."""

import os
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import takewhile
from pathlib import Path
from typing import Any, Literal, Self, overload
from urllib.parse import quote

import orjson

from fuzzytp.arrays import Document
from fuzzytp.client.connection import Connection
from fuzzytp.client.origin import JobOnServer
from fuzzytp.client.records import Batch, BatchResult, Job, JobFailedError
from fuzzytp.client.submissions import PLAIN, Submissions, Submitted, batch_body, pointing_into, request_body
from fuzzytp.reading.json_writing import to_parameters
from fuzzytp.reading.objects import plain_document
from fuzzytp.results import Allocations

DEFAULT_URL = "http://127.0.0.1:8000"

ProblemLike = Mapping[str, Any]
"""A problem document. Its tables may be in any form that `fuzzytp.solve` takes."""

_LONGEST_WAIT = 25.0
_UNFINISHED = ("queued", "running")


class Client:
    """`api_key` defaults to `FUZZYTP_API_KEY`. A failed request is tried again for `retry_for` seconds.

    Methods take a job, a batch, or a job's id. They raise `ServiceError`. One client may serve many threads.
    """

    def __init__(
        self,
        url: str = DEFAULT_URL,
        api_key: str | None = None,
        *,
        timeout: float = 120,
        retry_for: float = 30,
    ) -> None:
        self.url = url.rstrip("/")
        self._connect = partial(
            Connection, self.url, api_key or os.environ.get("FUZZYTP_API_KEY"), timeout, retry_for
        )
        self._connection = self._connect()
        self._submissions = Submissions()
        self._longest_wait = min(_LONGEST_WAIT, timeout / 2)

    def close(self) -> None:
        self._connection.http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def solve(
        self, problem: ProblemLike, *, timeout: float | None = None, keep_for: float | None = None
    ) -> Allocations:
        """Submit, wait, and fetch the plan. Raises `JobFailedError`, or `TimeoutError` as `wait` does."""
        job = self.submit(problem, wait=self._longest_wait if timeout is None else 0, keep_for=keep_for)
        job = self.wait(job, timeout=timeout)
        if job.status != "succeeded":
            raise JobFailedError(job)
        return self.allocations(job)

    def solve_many(
        self,
        problems: Iterable[ProblemLike],
        options: Mapping[str, Any] | None = None,
        *,
        timeout: float | None = None,
        on_progress: Callable[[Batch], None] | None = None,
        keep_for: float | None = None,
    ) -> list[BatchResult]:
        """One result for each problem, in order. One that is invalid or fails does not raise."""
        results: list[BatchResult] = []

        def read_ahead(batch: Batch) -> None:
            """Jobs end nearly in order, so most results can be read while the rest are solved."""
            ended = batch.total - sum(batch.counts[status] for status in _UNFINISHED)
            with closing(self._results(batch, len(results), ended)) as lines:
                results.extend(takewhile(lambda result: result.status not in _UNFINISHED, lines))
            if on_progress:
                on_progress(batch)

        batch = self.submit_batch(problems, options, keep_for=keep_for)
        batch = self.wait(batch, timeout=timeout, on_progress=read_ahead)
        results.extend(self._results(batch, len(results), batch.total))
        return results

    def submit(
        self,
        problem: ProblemLike,
        *,
        wait: float = 0,
        idempotency_key: str | None = None,
        keep_for: float | None = None,
    ) -> Job:
        """Returns once the job is durably stored; with `wait`, when it ends or so many seconds pass.

        `keep_for` is how many seconds the server keeps the job after it ends, up to its own retention.
        """
        plain, query = plain_document(problem), to_parameters({"wait": wait, "keep_for": keep_for})
        with pointing_into(plain):
            job = Job.of(self._create("/v1/jobs", query, idempotency_key, **request_body(plain.document)))
        self._submissions.remember(job.id, {0: Submitted.of(plain)} if plain.labels else {})
        return job

    def submit_files(
        self,
        files: Sequence[str | os.PathLike[str]],
        parameters: Mapping[str, Any] | None = None,
        *,
        idempotency_key: str | None = None,
        keep_for: float | None = None,
    ) -> Job:
        """One problem, from its files. `parameters` are such as `ranking` or `costs_range`."""
        parts = [("file", (Path(file).name, Path(file).read_bytes())) for file in files]
        query = to_parameters(parameters or {}) | to_parameters({"keep_for": keep_for})
        return Job.of(self._create("/v1/jobs", query, idempotency_key, files=parts))

    def submit_batch(
        self,
        problems: Iterable[ProblemLike | bytes],
        options: Mapping[str, Any] | None = None,
        *,
        name: str | None = None,
        callback_url: str | None = None,
        idempotency_key: str | None = None,
        keep_for: float | None = None,
    ) -> Batch:
        """`options` are defaults that a problem may override. A problem may be given as one line of JSON."""
        lines, submitted = batch_body(problems)
        own = {"name": name, "callback_url": callback_url, "keep_for": keep_for}
        query = to_parameters(options or {}) | to_parameters(own)
        headers = {"Content-Type": "application/x-ndjson"}
        batch = Batch.of(self._create("/v1/batches", query, idempotency_key, content=lines, headers=headers))
        self._submissions.remember(batch.id, submitted)
        return batch

    def validate(self, problem: ProblemLike) -> Document:
        """How the service reads a problem. Nothing is queued."""
        plain = plain_document(problem)
        with pointing_into(plain):
            return self._connection.json("POST", "/v1/validate", **request_body(plain.document))

    def job(self, job: Job | str) -> Job:
        return Job.of(self._connection.json("GET", _path(job)))

    def batch(self, batch: Batch | str) -> Batch:
        return Batch.of(self._connection.json("GET", _path(batch, "batches")))

    def jobs(
        self, status: str | None = None, *, search: str | None = None, batched: bool = True
    ) -> Iterator[Job]:
        """Newest first. `search` has words of the name. `batched=False` leaves out the jobs of batches."""
        return map(
            Job.of, self._listed("jobs", status=status, search=search, batched=None if batched else False)
        )

    def batches(self, status: str | None = None, *, search: str | None = None) -> Iterator[Batch]:
        """Newest first."""
        return map(Batch.of, self._listed("batches", status=status, search=search))

    def _listed(self, collection: str, **filters: Any) -> Iterator[Document]:
        cursor = None
        while True:
            query = to_parameters(filters | {"cursor": cursor})
            page = self._connection.json("GET", f"/v1/{collection}", params=query)
            yield from page[collection]
            if (cursor := page["next"]) is None:
                return

    @overload
    def wait(
        self,
        record: Job | str,
        *,
        timeout: float | None = None,
        on_progress: Callable[[Job], None] | None = None,
    ) -> Job: ...

    @overload
    def wait(
        self,
        record: Batch,
        *,
        timeout: float | None = None,
        on_progress: Callable[[Batch], None] | None = None,
    ) -> Batch: ...

    def wait(
        self,
        record: Job | Batch | str,
        *,
        timeout: float | None = None,
        on_progress: Callable[[Any], None] | None = None,
    ) -> Job | Batch:
        """Until it has ended. After `timeout` seconds it raises `TimeoutError`, and the work goes on."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        latest = self.job(record) if isinstance(record, str) else record
        while not latest.has_ended:
            left = deadline - time.monotonic()
            seconds = max(min(left, 0.25 if on_progress else self._longest_wait), 0)
            latest = type(latest).of(self._connection.json("GET", _path(latest), params={"wait": seconds}))
            if on_progress:
                on_progress(latest)
            if left <= 0 and not latest.has_ended:
                raise TimeoutError(f"{type(latest).__name__} {latest.id} is still {latest.status}.")
        return latest

    def results(self, batch: Batch | str) -> Iterator[BatchResult]:
        """Streamed in order, and resumed if the connection breaks. Unfinished jobs have only their status."""
        return self._results(batch, 0, None)

    def _results(
        self, batch: Batch | str, offset: int, stop: int | None
    ) -> Generator[BatchResult, None, None]:
        submitted = self._submissions.recall(_id(batch))
        with closing(self._connection.lines(f"{_path(batch, 'batches')}/results", offset, stop)) as lines:
            for line in map(orjson.loads, lines):
                own = submitted.get(line["index"], PLAIN)
                yield BatchResult.of(own.explained(line), own.labels, self._origin(line["job_id"] or ""))

    @overload
    def cancel(self, record: Job | str) -> Job: ...

    @overload
    def cancel(self, record: Batch) -> Batch: ...

    def cancel(self, record: Job | Batch | str) -> Job | Batch:
        """Stop the work and keep the record."""
        document = self._connection.json("POST", f"{_path(record)}/cancel")
        return Batch.of(document) if isinstance(record, Batch) else Job.of(document)

    def delete(self, record: Job | Batch | str) -> None:
        self._connection.send("DELETE", _path(record))
        self._submissions.forget(_id(record))

    def allocations(self, job: Job | str) -> Allocations:
        member = job.document["batch"] if isinstance(job, Job) else None
        submission, index = (member["id"], member["index"]) if member else (_id(job), 0)
        labels = self._submissions.recall(submission).get(index, PLAIN).labels
        return Allocations(self._result(job, "allocations"), labels, self._origin(job))

    def export(self, job: Job | str, format: Literal["csv", "xlsx"]) -> bytes:
        return self._origin(job).export(format, None)

    def report(self, job: Job | str, format: Literal["md", "tex"] = "md", method: str | None = None) -> str:
        """The worked solution, as Markdown or LaTeX; by default of the method that supplied the plan."""
        return self._origin(job).export(format, method).decode()

    def difference(
        self, job: Job | str, other: Job | str, offset: int = 0, limit: int | None = None
    ) -> Document:
        """One page of what changed from `other` to `job`: the total, the shipments and the inputs."""
        return self._result(job, "difference", offset=offset, limit=limit, **{"from": _id(other)})

    def comparison(self, job: Job | str) -> Document:
        return self._result(job, "comparison")

    def trace(
        self,
        job: Job | str,
        method: str | None = None,
        offset: int = 0,
        limit: int | None = None,
        *,
        start_offset: int | None = None,
        start_limit: int | None = None,
    ) -> Document:
        """One page of a method's steps. The start comes whole with each, unless `start_limit` pages it."""
        start = {"start_offset": start_offset, "start_limit": start_limit}
        return self._result(job, "trace", method=method, offset=offset, limit=limit, **start)

    def ranked(self, job: Job | str) -> Document:
        return self._result(job, "ranked")

    def analyses(self, job: Job | str) -> Document:
        return self._result(job, "analyses")

    def problem(self, job: Job | str) -> Document:
        return self._result(job, "problem")

    def _origin(self, job: Job | str) -> JobOnServer:
        return JobOnServer(self._connection, self._connect, _path(job))

    def _result(self, job: Job | str, name: str, **parameters: Any) -> Document:
        return self._connection.json("GET", f"{_path(job)}/{name}", params=to_parameters(parameters))

    def _create(self, path: str, query: Document, idempotency_key: str | None, **body: Any) -> Document:
        headers = {"Idempotency-Key": idempotency_key or str(uuid.uuid4()), **body.pop("headers", {})}
        return self._connection.json("POST", path, params=query, headers=headers, **body)


def _id(record: Job | Batch | str) -> str:
    return record if isinstance(record, str) else record.id


def _path(record: Job | Batch | str, collection: str = "jobs") -> str:
    """From the id, since a link carries the server's path prefix, and so does the client's URL."""
    if not isinstance(record, str):
        collection = "batches" if isinstance(record, Batch) else "jobs"
    return f"/v1/{collection}/{_segment(_id(record))}"


def _segment(text: str) -> str:
    is_safe = text.isascii() and text.isalnum()
    return text if is_safe else quote(text, safe="").replace(".", "%2E") or "-"
