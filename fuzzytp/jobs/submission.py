"""Accepting jobs and batches. Once a function here has returned, its work is durable."""

import hashlib
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import orjson

from fuzzytp.arrays import Document
from fuzzytp.errors import FuzzyTPError, TooLargeError
from fuzzytp.jobs.catalogue import Catalogue
from fuzzytp.jobs.expiry import remove_expired
from fuzzytp.jobs.leases import CHUNK_JOBS
from fuzzytp.jobs.records import BatchRecord
from fuzzytp.jobs.serialisation import encode_problem
from fuzzytp.jobs.store import (
    Store,
    StoreFullError,
    StoreUnavailableError,
    key,
    reaching_store,
    without_nulls,
)
from fuzzytp.jobs.usage import PIECE_BYTES, account_bytes, expected_result_bytes, store_limits
from fuzzytp.jobs.wake_ups import WakeUpPublisher
from fuzzytp.jobs.workers import format_read_by_all
from fuzzytp.model.plain import AnyProblem
from fuzzytp.model.problem import Problem
from fuzzytp.model.stack import is_stackable
from fuzzytp.runtime.settings import Settings

_STAGED_SECONDS = 600
_SMALL_CELLS = 10_000
_UNSTACKED_CELLS = 500
"""The least that a job counts for in a chunk if it is solved alone, so that few have to be handed back."""
_CENTURY = 100 * 365 * 86_400


class QueueFullError(FuzzyTPError):
    """The owner has too many unfinished jobs."""


class AccountFullError(FuzzyTPError):
    """The owner keeps as much stored as it may."""


class KeyReusedError(FuzzyTPError):
    """The Idempotency-Key was used with another request."""


_REFUSALS = (QueueFullError, AccountFullError, StoreFullError, KeyReusedError)


class Once(NamedTuple):
    """An Idempotency-Key and its request, both hashed so that no user's text becomes part of a key."""

    once: str
    fingerprint: str

    @classmethod
    def of(cls, idempotency_key: str, request: Iterable[bytes]) -> "Once":
        digest = hashlib.sha256()
        for part in request:
            digest.update(len(part).to_bytes(8, "little"))
            digest.update(part)
        return cls(hashlib.sha256(idempotency_key.encode()).hexdigest(), digest.hexdigest())


class Accepted(NamedTuple):
    id: str
    is_replay: bool


class Submitter:
    """Where one owner hands in work."""

    def __init__(self, store: Store, wake_ups: WakeUpPublisher, owner: str, once: Once | None) -> None:
        self._store, self._wake_ups, self._owner = store, wake_ups, owner
        self._terms = {
            "owner": owner,
            "max_queued": store.settings.max_queued,
            "max_account_bytes": store.settings.max_account_bytes or None,
            **(once._asdict() if once else {}),
        }

    def submit(self, problem: Problem) -> Accepted:
        job, first_piece = self._staged(problem)
        job |= {"small": 1} if _is_small(problem) else {}
        return self._send("submit", [first_piece], [job], job=job)

    def submit_batch(
        self,
        items: Iterable[AnyProblem | Document],
        total: int,
        name: str | None,
        callback_url: str | None,
        keep_for: float | None = None,
    ) -> Accepted:
        """An item that is no problem is its rejection. Workers start on the first while the rest are read."""
        if total > self._store.settings.max_queued:
            most = self._store.settings.max_queued
            raise TooLargeError(
                f"The batch is larger than the queue limit of {most:,} jobs (FUZZYTP_MAX_QUEUED)."
            )
        batch = {"id": _new_id(), "total": total, "name": name, "callback_url": callback_url}
        batch["keep_for"], offset = _milliseconds(keep_for), 0
        try:
            for entries, blobs in self._chunks(items, format_read_by_all(self._store)):
                accepted = self._send("extend_batch", blobs, entries, items=entries, offset=offset, **batch)
                offset += len(entries)
                if accepted.is_replay:
                    self._withdraw(batch)
                    break
        except _REFUSALS:
            with suppress(StoreUnavailableError):  # then a worker sweeps it away
                self._withdraw(batch)
            raise
        return accepted

    def _withdraw(self, batch: Document) -> None:
        Catalogue(self._store, BatchRecord, self._owner).stop(batch["id"], delete=True)

    def _chunks(
        self, items: Iterable[AnyProblem | Document], earliest: int
    ) -> Iterator[tuple[list[Document], list[bytes]]]:
        entries: list[Document] = []
        blobs, size = [], 0
        for item in items:
            entry, blob = _rejection(item) if isinstance(item, dict) else self._staged(item, earliest)
            entries.append(entry)
            blobs.append(blob)
            size += len(blob)
            if len(entries) == CHUNK_JOBS or size >= PIECE_BYTES:
                yield entries, blobs
                entries, blobs, size = [], [], 0
        if entries:
            yield entries, blobs

    def _staged(self, problem: AnyProblem, earliest: int = 1) -> tuple[Document, bytes]:
        """A new job's fields, and the first piece of its problem. Any further pieces are stored now."""
        job_id, stored = _new_id(), encode_problem(problem, earliest)
        starts = range(PIECE_BYTES, len(stored), PIECE_BYTES)
        job = without_nulls(
            {
                "id": job_id,
                "name": problem.name,
                "callback_url": problem.callback_url,
                "keep_for": _milliseconds(problem.keep_for),
                "cells": problem.lane_count
                if is_stackable(problem)
                else max(problem.lane_count, _UNSTACKED_CELLS),
                "pieces": len(starts),
                "size": len(stored),
                "reserved": expected_result_bytes(problem),
            }
        )
        if starts and self._ask("admit", [], job=job)[0] == b"admitted":
            pieces = key("job", job_id, "pieces")
            with self._unstaging_on_refusal([job]), reaching_store():
                for start in starts:
                    staging = self._store.redis.pipeline().rpush(pieces, stored[start : start + PIECE_BYTES])
                    staging.expire(pieces, _STAGED_SECONDS).execute()
        return job, stored[:PIECE_BYTES]

    def _send(self, script: str, blobs: list[bytes], jobs: list[Document], **request: Any) -> Accepted:
        staged_bytes = sum(job["size"] - PIECE_BYTES for job in jobs if job.get("pieces"))
        with self._unstaging_on_refusal(jobs):
            answer, record_id, *unread = self._ask(script, blobs, staged_bytes=staged_bytes, **request)
        if answer == b"replayed":
            self._unstage(jobs)
        else:
            self._wake_ups.publish(1 if len(jobs) == CHUNK_JOBS else len(jobs), *unread)
        return Accepted(record_id.decode(), is_replay=answer == b"replayed")

    def _ask(self, script: str, blobs: list[bytes], **request: Any) -> list[Any]:
        """Raises if the script refuses."""
        store = self._store
        if store.settings.max_account_bytes:
            account_bytes(store, self._owner)
        try:
            answer = store.run(script, *blobs, **self._terms, **store_limits(store.settings), **request)
            if answer[0] not in (b"stored", b"replayed", b"admitted"):
                raise _refusal(store.settings, *answer)
        except StoreFullError:
            with suppress(StoreUnavailableError):
                remove_expired(store)  # so that the next try finds room even if no worker is running
            raise
        return list(answer)

    @contextmanager
    def _unstaging_on_refusal(self, jobs: list[Document]) -> Iterator[None]:
        """After any other failure the jobs may have been stored. If not, their pieces expire."""
        try:
            yield
        except _REFUSALS:
            self._unstage(jobs)
            raise

    def _unstage(self, jobs: list[Document]) -> None:
        if staged := [key("job", job["id"], "pieces") for job in jobs if job.get("pieces")]:
            with reaching_store():
                self._store.redis.delete(*staged)


def _refusal(settings: Settings, cause: bytes, needed: int = 0, used: int = 0, most: int = 0) -> FuzzyTPError:
    figures = f"this needs {needed:,} bytes, and {used:,} of {most:,} are taken"
    remedy = "Delete jobs, give them a shorter keep_for, or try again when some have expired."
    return {
        b"key_reused": KeyReusedError(
            "This Idempotency-Key was used with a different request. Send a new key."
        ),
        b"queue_full": QueueFullError(
            f"This would leave you more than {settings.max_queued:,} unfinished jobs "
            "(FUZZYTP_MAX_QUEUED). Try again when some have ended."
        ),
        b"account_full": AccountFullError(
            f"Your account's storage is full: {figures} (FUZZYTP_MAX_ACCOUNT_BYTES). {remedy}"
        ),
        b"memory_full": StoreFullError(
            f"The job store is out of memory: {figures} (FUZZYTP_STORE_MAX_BYTES, or Redis's maxmemory). "
            f"{remedy}"
        ),
        b"disk_full": StoreFullError(f"The job store is low on disk space. {remedy}"),
        b"interrupted": StoreUnavailableError("Storing was interrupted, and nothing was accepted."),
    }[cause]


def _is_small(problem: Problem) -> bool:
    """Whether it is sure to take only a moment, and so may go out of turn."""
    return problem.costs.size <= _SMALL_CELLS and not (problem.options.analyses or problem.has_choices)


def _rejection(error: Document) -> tuple[Document, bytes]:
    stored = orjson.dumps(error)
    return {"size": len(stored)}, stored


def _milliseconds(keep_for: float | None) -> int | None:
    return None if keep_for is None else round(min(keep_for, _CENTURY) * 1000)


def _new_id() -> str:
    return secrets.token_hex(12)
