"""The work under one lease: a single job, or a chunk of a batch."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from fuzzytp.errors import FuzzyTPError, ProofError, TimeLimitError
from fuzzytp.jobs.catalogue import NotFoundError, later_pieces
from fuzzytp.jobs.leases import MOST_ATTEMPTS, Claimed, Lease, Result
from fuzzytp.jobs.packing import StoredFormatError
from fuzzytp.jobs.records import Status
from fuzzytp.jobs.serialisation import (
    decode_as_stored,
    decode_problem,
    encode_results,
    encode_stacked,
    results_format,
)
from fuzzytp.jobs.statistics import Timings
from fuzzytp.jobs.store import Store, StoreUnavailableError
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.model.problem import Problem
from fuzzytp.pipeline import Solved, run_pipeline, solve_together
from fuzzytp.transport.cache import STACKS_COMPILED
from fuzzytp.writing.documents.allocations import stacked_documents
from worker.solver_thread import STUCK_AFTER, exit_stuck, on_solver_thread

_CHUNK_SECONDS = 0.25
"""After this, the rest of a chunk is handed back, so that a single job never waits long behind a batch."""
_SECONDS_TO_FINISH = 2.0
"""What a running job still gets when the worker is told to stop."""
_LARGE_CELLS = 250_000

_ERROR_CODES = {ProofError: "proof_failed", StoredFormatError: "unknown_format"}

log = logging.getLogger("fuzzytp.worker")


class _DroppedError(FuzzyTPError):
    """The job is no longer this worker's to finish."""


@dataclass
class _CurrentJob:
    id: str
    monitor: SolveMonitor
    stored_format: int
    best: Solved | None = None
    """A whole answer, from the moment that there is one. Further work may improve on it."""

    def solve(self, problem: Problem) -> Result:
        return self._success(run_pipeline(problem, self.monitor, partial(setattr, self, "best")))

    def result_at_time_limit(self) -> Result:
        if self.best is not None:
            return self._success(self.best)
        detail = str(self.monitor.overrun())
        log.warning("Job failed.", extra={"job_id": self.id, "error": detail})
        return Result.failure(self.id, "time_limit", detail)

    def _success(self, solved: Solved) -> Result:
        return Result(self.id, Status.SUCCEEDED, solved.status, encode_results(solved, self.stored_format))


class LeasedChunk:
    """`work` runs in the task, and `supervise` in the watchdog's thread."""

    def __init__(self, store: Store, lease: Lease, is_stopping: Callable[[], bool]) -> None:
        self._store, self._lease, self._is_stopping = store, lease, is_stopping
        self._began = time.monotonic()
        self._timings = Timings()
        self._results: list[Result] = []
        self._has_neighbours = len(lease.jobs) > 1
        self._current: _CurrentJob | None = None
        self._stop_seen: float | None = None
        self.has_callbacks = False

    @property
    def age(self) -> float:
        return time.monotonic() - self._began

    def work(self) -> None:
        together = self._solve_together() if self._has_neighbours and STACKS_COMPILED.exists() else {}
        self._results += together.values()
        for job in self._lease.jobs:
            if job.id not in together and (result := self._attempt(job)):
                self._results.append(result)
            if self.age > _CHUNK_SECONDS:
                break
        while True:  # finished work is kept through an outage of the store
            try:
                return self._settle(keeping=None, timings=self._timings.increments())
            except StoreUnavailableError:
                if self._is_stopping():
                    raise
                time.sleep(0.5)

    def _solve_together(self) -> dict[str, Result]:
        """The jobs that can be solved as one stack. If anything goes wrong, each is left to fail alone."""
        jobs, results = [job for job in self._lease.jobs if not job.more_pieces], {}
        try:
            problems = [decode_as_stored(job.problem) for job in jobs]
            for solved in solve_together(problems, SolveMonitor(_CHUNK_SECONDS)):
                for index, allocations in stacked_documents(solved):
                    place, tallies = solved.places[index], solved.runs.tallies[index]
                    job, problem = jobs[place], problems[place]
                    fields = encode_stacked(problem, allocations, tallies, results_format(job.problem))
                    results[job.id] = Result(job.id, Status.SUCCEEDED, "optimal", fields)
                    self.has_callbacks |= problem.callback_url is not None
                    self._timings.add({"queued": job.waited, **{one.method: one.seconds for one in tallies}})
        except Exception:
            log.warning("A chunk could not be solved as one stack.", exc_info=True)
        return results

    def _settle(self, keeping: str | None, timings: dict[str, float]) -> None:
        """Commit what is finished, and hand back the rest. The token makes it harmless to do so twice."""
        results = list(self._results)
        ours = {keeping, *(result.id for result in results)}
        others = [job.id for job in self._lease.jobs if job.id not in ours]
        if ended := self._lease.commit(results, others, timings):
            which = {"job_id": ended[0]} if len(ended) == 1 else {"job_ids": ended}
            log.info("Jobs ended.", extra={**which, "seconds": round(self.age, 4)})

    def _attempt(self, job: Claimed) -> Result | None:
        try:
            return self._solve(job)
        except (_DroppedError, NotFoundError, StoreUnavailableError):
            return None
        except (ProofError, StoredFormatError) as error:
            log.warning("Job failed.", extra={"job_id": job.id, "error": str(error)})
            return Result.failure(job.id, _ERROR_CODES[type(error)], str(error))
        except MemoryError:
            log.warning("Job ran out of memory.", extra={"job_id": job.id})
            return Result.failure(
                job.id, "out_of_memory", "The worker has too little memory for this problem."
            )
        except Exception:
            log.exception("Job failed.", extra={"job_id": job.id})
            return Result.failure(
                job.id, "internal_error", "The solver failed. The worker's log has the cause."
            )
        finally:
            self._current = None

    def _solve(self, job: Claimed) -> Result:
        problem = decode_problem(job.problem, later_pieces(self._store, job.id, job.more_pieces))
        self.has_callbacks |= problem.callback_url is not None
        monitor = SolveMonitor(problem.options.time_limit)
        monitor.skip_analyses = job.attempt == MOST_ATTEMPTS
        current = self._current = _CurrentJob(job.id, monitor, results_format(job.problem))
        work = partial(current.solve, problem)
        try:
            result = on_solver_thread(job.id, work, monitor) if problem.costs.size > _LARGE_CELLS else work()
        except TimeLimitError:
            return current.result_at_time_limit()
        self._timings.add({"queued": job.waited, **monitor.finish()})
        return result

    def supervise(self) -> None:
        if (current := self._current) is None:
            self._lease.renew(None, 0.0, "")
            return
        job_id, monitor = current.id, current.monitor
        if self._has_neighbours and self.age > 2 * _CHUNK_SECONDS:  # a slow job must not hold up its chunk
            self._settle(keeping=job_id, timings={})
            self._has_neighbours = False
        if self._is_stopping():
            self._stop_seen = self._stop_seen or time.monotonic()
            if time.monotonic() > self._stop_seen + _SECONDS_TO_FINISH:
                monitor.stop(_DroppedError())
        if job_id in self._lease.renew(job_id, monitor.progress, monitor.stage):
            monitor.stop(_DroppedError())
        elif time.monotonic() > monitor.deadline + 0.2:  # even if the work never reaches a checkpoint
            self._lease.commit([current.result_at_time_limit()])
        if time.monotonic() > monitor.deadline + STUCK_AFTER and self._current is current:
            exit_stuck(job_id)
