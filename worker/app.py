"""The Celery worker: one task, and the hooks that start the reconciler, the watchdog and the webhooks."""

import gc
import logging
import mmap
import signal
import warnings
from typing import Any

from celery import signals
from celery.exceptions import SecurityWarning
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from fuzzytp.jobs.start_up import check_store
from fuzzytp.jobs.store import Store, complaint
from fuzzytp.jobs.wake_ups import WAKE_TASK, WakeUpPublisher, celery_app
from fuzzytp.runtime.callbacks import CallbackRules
from fuzzytp.runtime.settings import Settings
from fuzzytp.transport.cache import STACKS_COMPILED
from worker.reconciler import Reconciler, heartbeat_step
from worker.runner import Runner
from worker.stack_warm_up import compile_stacks_in_background, warm_up_stacks
from worker.warm_up import warm_up
from worker.webhooks import WebhookDispatcher

_STORE_TIMEOUT = 20.0
"""Seconds. Nobody waits on a worker's call, and one may carry a large result."""

_OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""More than the documents of a chunk hold, which would otherwise be scanned as they are being made."""

log = logging.getLogger("fuzzytp.worker")


class EagerConsumer(Consumer):  # type: ignore[misc]
    """Celery backs off to 30 s between tries to reconnect. Work should resume as soon as Redis does."""

    def start(self) -> None:
        """If it fails for good, the jobs are handed back. Else the pool would drain the queue for ever."""
        try:
            super().start()
        except Exception:
            signals.worker_shutting_down.send(sender=self)
            raise

    def ensure_connected(self, conn: Any) -> Any:
        def note(error: Exception, interval: float) -> None:
            if interval == 0:
                log.warning("%s Trying again every second.", complaint(error))

        connection = conn.ensure_connection(
            note, None, interval_start=0, interval_step=0.5, interval_max=1, callback=maybe_shutdown
        )
        self.first_connection_attempt = False
        self._track_dying_children_again()
        return connection

    def _track_dying_children_again(self) -> None:
        """Celery 5.7 crashes on reconnecting if it has seen a child's pipe close but has yet to reap it."""
        for child in self.pool._pool._pool:
            if getattr(child, "_sentinel_poll", 0) is None:
                del child._sentinel_poll


def run_worker(settings: Settings) -> None:
    rules, store = CallbackRules(settings), Store(settings, _STORE_TIMEOUT)
    check_store(settings)
    warm_up()
    if STACKS_COMPILED.exists():
        warm_up_stacks()
    warnings.simplefilter("ignore", SecurityWarning)  # about pickle as root, and only JSON is accepted
    gc.freeze()  # so that collections in the pool's processes neither scan nor copy what they inherit
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)

    stopping = mmap.mmap(-1, 1)  # one byte that the pool's processes share
    terminated: list[bool] = []
    webhooks = WebhookDispatcher(store, rules)
    runner = Runner(store, is_stopping=lambda: bool(stopping[0] or terminated), on_end=webhooks.nudge)
    app = celery_app(settings)

    def wake() -> None:
        """A SIGTERM sent to the whole group, as systemd sends it, waits until the work is handed back."""
        usual = signal.signal(signal.SIGTERM, lambda *details: terminated.append(True))
        try:
            runner.drain()
        finally:
            signal.signal(signal.SIGTERM, usual)
        if terminated and not stopping[0]:
            signal.raise_signal(signal.SIGTERM)

    def start_threads(**details: Any) -> None:
        runner.start()
        webhooks.start()

    def note_stop(**details: Any) -> None:
        stopping[0] = 1

    app.task(name=WAKE_TASK, shared=False)(wake)
    reconciler = Reconciler(Store(settings), WakeUpPublisher(app))
    app.steps["consumer"].add(heartbeat_step(reconciler))
    signals.worker_process_init.connect(start_threads, weak=False)
    signals.worker_ready.connect(lambda **details: compile_stacks_in_background(), weak=False)
    signals.worker_shutting_down.connect(note_stop, weak=False)
    signals.setup_logging.connect(lambda **details: None, weak=False)  # keeps Celery's hands off the logging
    worker = app.Worker(
        concurrency=settings.workers,
        consumer_cls=EagerConsumer,
        pool="prefork",
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    log.info("Worker started.", extra={"processes": settings.workers})
    reconciler.start()
    worker.start()
    raise SystemExit(worker.exitcode)
