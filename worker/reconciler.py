"""Mends what a crash or a lost message leaves behind, and removes what has expired.

It is safe to run in every worker at once. It has a thread of its own, so it runs even while Celery cannot
consume.
"""

import logging
import math
import os
import threading
import time
from typing import Any

from celery import bootsteps

from fuzzytp.jobs.expiry import remove_expired
from fuzzytp.jobs.leases import MOST_ATTEMPTS, error_json
from fuzzytp.jobs.store import Store, StoreUnavailableError
from fuzzytp.jobs.wake_ups import WakeUpPublisher
from fuzzytp.jobs.workers import worker_name

_EVERY = 1.0
_WORKER_LOST = error_json(
    "worker_lost",
    f"The worker died or froze on each of {MOST_ATTEMPTS} attempts. It may have too little memory.",
).decode()

log = logging.getLogger("fuzzytp.worker")


class Reconciler:
    def __init__(self, store: Store, wake_ups: WakeUpPublisher) -> None:
        self._store, self._wake_ups = store, wake_ups
        self._consumed_at = -math.inf
        self._asked = threading.Event()

    def start(self) -> None:
        busy = threading.Lock()  # a process forked in mid-run would inherit locks that nobody releases
        os.register_at_fork(before=busy.acquire, after_in_parent=busy.release, after_in_child=busy.release)

        def keep_running() -> None:
            while True:
                with busy:
                    self.run()
                self._asked.wait(_EVERY)
                self._asked.clear()

        threading.Thread(target=keep_running, name="reconciler", daemon=True).start()

    def note_consuming(self) -> None:
        was_consuming, self._consumed_at = self._is_consuming(), time.monotonic()
        if not was_consuming:
            self._asked.set()

    def _is_consuming(self) -> bool:
        return time.monotonic() < self._consumed_at + 2 * _EVERY

    def run(self) -> None:
        try:
            self._reconcile()
            remove_expired(self._store)
        except StoreUnavailableError as error:
            log.warning("%s", error)
        except Exception:
            log.exception("The reconciler failed, and carries on.")

    def _reconcile(self) -> None:
        worker = worker_name() if self._is_consuming() else None
        waiting, unread, requeued, failed = self._store.run(
            "reconcile", worker=worker, most_attempts=MOST_ATTEMPTS, error=_WORKER_LOST
        )
        for ids, message in (
            (requeued, "Leases ran out; jobs requeued."),
            (failed, "Jobs failed: worker lost."),
        ):
            if ids:
                log.warning(message, extra={"job_ids": [job_id.decode() for job_id in ids]})
        if waiting and not unread:
            self._wake_ups.publish(waiting, unread)


def heartbeat_step(reconciler: Reconciler) -> type:
    """It runs on the consumer's own timer, and so proves that the worker is consuming."""

    class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
        requires = ("celery.worker.consumer.tasks:Tasks",)

        def start(self, consumer: Any) -> None:
            """Celery drops the timer when the connection is lost, and calls this again when it is back."""
            consumer.timer.call_after(0, reconciler.note_consuming)
            consumer.timer.call_repeatedly(_EVERY, reconciler.note_consuming)

    return Heartbeat
