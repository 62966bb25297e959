"""Clients submit to two APIs and two workers while parts are killed and frozen at random.

It ends with status 1 if any accepted job is lost, stuck, duplicated or wrong. HiGHS checks every total.
"""

import itertools
import os
import random
import signal
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import click
import numpy as np
import psutil

import fuzzytp
from tests.support import oracle
from tests.support.stack import Stack, eventually
from tests.support.tables import triangular_problem

CLIENTS = 4
BATCH_EVERY, BATCH_SIZE = 50, 20


def problem_number(number):
    """One in ten keeps a process busy for a good part of a second, so that kills land on work."""
    problem = triangular_problem(number, *((12, 12) if number % 10 == 0 else (5, 6)))
    options = {"analyses": ["cost_envelope"], "alphas": [0, 0.1, 0.2]} if number % 10 == 0 else {}
    return problem | {"name": str(number), "options": options}


def right_total(number):
    problem = problem_number(number)
    yager = {
        name: (np.array(problem[name]) @ [0.25, 0.5, 0.25]).tolist() for name in ("costs", "supply", "demand")
    }
    return oracle.optimum(yager)


class Chaos:
    def __init__(self, stack, seed):
        self.stack, self.random, self.done = stack, random.Random(seed), Counter()
        self._faults = itertools.chain.from_iterable(
            self.random.sample(self.FAULTS, len(self.FAULTS)) for _ in itertools.count()
        )

    def worker_child(self):
        with suppress(psutil.NoSuchProcess, ProcessLookupError, IndexError):
            os.kill(self.random.choice(self.random.choice(self.stack.workers).children()).pid, signal.SIGKILL)

    def whole_worker(self):
        self.random.choice(self.stack.workers).restart()

    def api(self):
        self.random.choice(self.stack.apis).restart()

    def redis(self):
        self.stack.store.restart()

    def everything(self):
        parts = [self.stack.store, *self.stack.apis, *self.stack.workers]
        for part in parts:
            part.signal_all(signal.SIGKILL)
        for part in parts:
            part.restart()

    def frozen_worker(self):
        with self.random.choice(self.stack.workers).frozen():
            time.sleep(float(self.stack.settings["lease_seconds"]) + 1.5)

    def frozen_redis(self):
        with self.stack.store.frozen():
            time.sleep(3)

    FAULTS = (worker_child, whole_worker, api, redis, everything, frozen_worker, frozen_redis)

    @property
    def kills(self):
        return sum(count for name, count in self.done.items() if not name.startswith("frozen"))

    def strike(self):
        """Then waits until the parts are back, and returns how long after that a job first ended."""
        fault = next(self._faults)
        eventually(lambda: self.stack.redis.zcard("fuzzytp:leases"))
        fault(self)
        self.done[fault.__name__] += 1
        began = time.monotonic()
        self.stack.client.solve(problem_number(1) | {"name": "probe"}, timeout=120)
        resumed = time.monotonic() - began
        self.stack.await_ready()
        time.sleep(self.random.uniform(0.2, 1))
        return resumed


def submit_until(stack, numbers, has_enough, accepted):
    clients = [fuzzytp.Client(url, retry_for=180) for url in stack.urls]
    for turn in itertools.count(1):
        client, mine = (
            clients[turn % len(clients)],
            [next(numbers) for _ in range(1 if turn % BATCH_EVERY else BATCH_SIZE)],
        )
        if len(mine) == 1:
            accepted[mine[0]] = client.submit(problem_number(mine[0])).id
        else:
            batch = client.submit_batch(map(problem_number, mine))
            accepted.update(zip(mine, (result.job_id for result in client.results(batch)), strict=True))
        if has_enough():
            return
        time.sleep(0.15)


def audit(stack, accepted):
    deadline = time.monotonic() + 180
    while time.monotonic() < deadline and any(
        next(stack.client.jobs(status), None) for status in ("queued", "running")
    ):
        time.sleep(0.5)
    stored = {job.id: job for job in stack.client.jobs()}
    found = {number: stored[job_id] for number, job_id in accepted.items() if job_id in stored}
    metrics, probes = stack.metrics(), sum(job.document["name"] == "probe" for job in stored.values())
    ended = sum(count for name, count in metrics.items() if name.startswith("fuzzytp_jobs_ended_total"))
    wrong = sum(
        job.status != "succeeded"
        or not np.isclose(stack.client.allocations(job).total_cost, right_total(number), 1e-9)
        for number, job in found.items()
        if job.has_ended
    )
    faults = {
        "lost": len(accepted) - len(found),
        "stuck": sum(not job.has_ended for job in stored.values()),
        "wrong": wrong,
        "duplicated": len(stored) - len(found) - probes,
        "ended twice": max(round(ended - metrics["fuzzytp_jobs_submitted_total"]), 0),
    }
    lives = [
        (
            datetime.fromisoformat(job.document["finished_at"])
            - datetime.fromisoformat(job.document["created_at"])
        )
        for job in found.values()
        if job.has_ended
    ]
    figures = {
        "jobs accepted": len(accepted),
        "jobs by attempts": dict(sorted(Counter(job.document["attempts"] for job in found.values()).items())),
        "longest from acceptance to end, s": round(max(lives).total_seconds(), 1),
    }
    return faults, figures


def soak(folder, jobs, kills, seed=0, lease_seconds=8):
    """Returns what went wrong, by kind, and the figures of the run."""
    with Stack(folder, apis=2, workers=2, processes=2, lease_seconds=lease_seconds) as stack:
        stack.client = fuzzytp.Client(stack.url, retry_for=180)
        chaos, accepted, numbers, began = Chaos(stack, seed), {}, itertools.count(), time.monotonic()
        calm, resumed = threading.Event(), []
        with ThreadPoolExecutor(CLIENTS) as pool:
            arguments = stack, numbers, lambda: calm.is_set() and len(accepted) >= jobs, accepted
            clients = [pool.submit(submit_until, *arguments) for _ in range(CLIENTS)]
            try:
                while chaos.kills < kills:
                    resumed.append(chaos.strike())
            finally:
                calm.set()
            for client in clients:
                client.result()
        faults, figures = audit(stack, accepted)
    return faults, figures | {
        "faults": dict(chaos.done),
        "slowest from a restart to a new job's plan, s": round(max(resumed), 1),
        "seconds": round(time.monotonic() - began),
    }


@click.command(help=__doc__)
@click.option("--jobs", default=2000, show_default=True, help="At least so many.")
@click.option("--kills", default=30, show_default=True, help="Freezes come on top.")
@click.option("--seed", default=0, show_default=True)
def main(jobs, kills, seed):
    with tempfile.TemporaryDirectory() as folder:
        faults, figures = soak(Path(folder), jobs, kills, seed)
    for name, value in (figures | faults).items():
        print(f"{name}: {value}")
    raise SystemExit(any(faults.values()))


if __name__ == "__main__":
    main()
