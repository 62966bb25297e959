"""The whole service, with the client on the same machine."""

import json
import os
import re
import tempfile
import time
from datetime import datetime
from pathlib import Path
from unittest import mock

import numpy as np
import psutil

import fuzzytp
from benchmarks import instances, peers
from benchmarks.measuring import ms, race, require_agreement, running_service, table, timed, verdict
from tests.support.stack import eventually
from tests.support.tables import MARCH, MARCH_TOTAL

BATCH = 5000
_JSON = {"Content-Type": "application/json"}


def _small_problems(count):
    return [instances.as_lists(instances.triangular(10, 10, seed)) for seed in range(count)]


def _cpu_seconds(part):
    return sum(sum(process.cpu_times()[:2]) for process in [psutil.Process(part.popen.pid), *part.children()])


def _by_the_client(stack, problems):
    return lambda: [result.allocations.total_cost for result in stack.client.solve_many(problems)]


def _as_one_document(stack, problems):
    """By plain HTTP, with the body built beforehand. No result is read until the last job has ended."""
    body = json.dumps({"problems": problems}).encode()

    def solve():
        sent = stack.http.post("/v1/batches?wait=30", content=body, headers=_JSON)
        lines = stack.http.get(sent.json()["links"]["results"]).content.splitlines()
        return [json.loads(line)["allocations"]["total_cost"] for line in lines]

    return solve


def _through_the_service(stack, solve):
    """Seconds, totals, CPU seconds of each part, and bytes stored."""
    parts, memory = (stack.apis[0], stack.workers[0], stack.store), stack.redis.info("memory")["used_memory"]
    before = [_cpu_seconds(part) for part in parts]
    seconds, totals = timed(solve)
    cpu = [_cpu_seconds(part) - used for part, used in zip(parts, before, strict=True)]
    stored = stack.redis.info("memory")["used_memory"] - memory
    return seconds, totals, cpu, stored


def _mixed_problems(count):
    """From 4 to 16 a side, with three sets of options."""
    sizes = np.random.default_rng(0).integers(4, 17, (count, 2)).tolist()
    options = [{}, {"methods": ["vogel"]}, {"methods": ["least_cost", "russell"], "alphas": [0, 1]}]
    return [
        instances.as_lists(instances.triangular(m, n, seed)) | {"options": options[seed % 3]}
        for seed, (m, n) in enumerate(sizes)
    ]


def _with_own_options(problems):
    """So that none can be checked or ranked with another."""
    return [one | {"options": {"time_limit": 60 + number / 8}} for number, one in enumerate(problems)]


def _as_lane_list(problem):
    """A stack takes none of these."""
    lanes = [
        {"source": f"S{i}", "destination": f"D{j}", "cost": cost}
        for i, costs in enumerate(problem["costs"], 1)
        for j, cost in enumerate(costs, 1)
    ]
    return {"lanes": lanes, "supply": problem["supply"], "demand": problem["demand"]}


def _batch_rounds(problems, tables, rounds, way):
    """For each: our seconds, those of the loop of HiGHS just after, CPU seconds by part, and bytes stored."""
    loop = [peers.highs(*instances.ranked(table)) for table in tables]
    with running_service(api_processes=2) as stack:
        stack.client.solve_many(problems[:500])
        for _ in range(rounds):
            seconds, totals, cpu, stored = _through_the_service(stack, way(stack, problems))
            peer, wanted = timed(lambda: [call() for call in loop])
            require_agreement(totals, wanted)
            yield seconds, peer, *cpu, stored


def batch():
    parts = ("CPU µs a job: API", "worker", "Redis")
    headings = ("Problems/s", "HiGHS loop, /s", "Ratio", "Its range", *parts, "Stored bytes a job")
    row = table("Triangular problems in one batch, on two worker processes", "Batch", "Problems", *headings)

    def measure(name, problems, tables, rounds, way=_by_the_client):
        rounds = np.array(list(_batch_rounds(problems, tables, rounds, way))) / len(problems)
        (ours, theirs, *cpu, stored), ratios = np.median(rounds, axis=0), rounds[:, 1] / rounds[:, 0]
        rates = (f"{1 / ours:,.0f}", f"{1 / theirs:,.0f}", f"{np.median(ratios):.1f}")
        spread = f"{ratios.min():.1f} to {ratios.max():.1f}"
        row(
            name,
            f"{len(problems):,}",
            *rates,
            spread,
            *(f"{used * 1e6:,.0f}" for used in cpu),
            f"{stored:,.0f}",
        )
        return np.median(ratios), stored

    small, mixed = _small_problems(BATCH), _mixed_problems(BATCH)
    ratio, stored = measure("10 × 10", small, small, rounds=5)
    measure("10 × 10, as one JSON document", small, small, rounds=5, way=_as_one_document)
    measure("Mixed", mixed, mixed, rounds=3)
    few = small[: BATCH // 5]
    measure("10 × 10, each with its own options", _with_own_options(few), few, rounds=3)
    measure("10 × 10, as lists of lanes", list(map(_as_lane_list, few)), few, rounds=3)
    verdict("At least 5 times the rate of HiGHS", ratio >= 5)
    verdict("At most 3.5 kB for a job", stored <= 3500)


def large():
    arrays = instances.triangular(1000, 1000)
    body = json.dumps(instances.as_lists(arrays)).encode()
    with running_service() as stack:

        def over_json():
            job = stack.http.post("/v1/jobs?wait=30", content=body, headers=_JSON)
            return stack.http.get(job.json()["links"]["allocations"]).json()["total_cost"]

        def script():
            return peers.pot(*instances.ranked(json.loads(body)))()

        def over_npz():
            return stack.client.solve(arrays).total_cost

        times = race(
            {"JSON": lambda: over_json, ".npz": lambda: over_npz, "json, NumPy and POT": lambda: script}
        )
        keys = stack.redis.keys(f"fuzzytp:job:{next(stack.client.jobs()).id}*")
        stored = sum(stack.redis.memory_usage(key, samples=0) for key in keys)
    row = table(
        f"1,000 × 1,000 triangular ({len(body) / 1e6:.0f} MB of JSON), POST to allocations",
        "Way",
        "ms",
        "÷ script",
    )
    for name, seconds in times.items():
        row(name, ms(seconds), f"{seconds / times['json, NumPy and POT']:.2f}")
    verdict(
        f"{stored / 1e6:.1f} MB stored. JSON within 1.25 of the script",
        times["JSON"] <= 1.25 * times["json, NumPy and POT"],
    )


def memory():
    """Linux only: it reads the process's peak resident size from /proc."""
    problem = instances.triangular(3000, 3000, decimals=12)
    with running_service(processes=1) as stack:
        stack.client.solve(MARCH)
        (process,) = stack.workers[0].children()
        idle = process.memory_info().rss
        seconds, _ = timed(lambda: stack.client.solve(problem))
        peak = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1])
    size = problem["costs"].nbytes
    row = table(
        "Worker memory at 3,000 × 3,000 triangular",
        "Table, MB",
        "Idle, MB",
        "Peak above idle, MB",
        "÷ table",
        "s",
    )
    row(
        *(f"{amount / 1e6:,.0f}" for amount in (size, idle, peak - idle)),
        f"{(peak - idle) / size:.2f}",
        f"{seconds:.1f}",
    )
    verdict("At most 3 times the table", peak - idle <= 3 * size)


def first():
    row = table("From starting the service to its first answer", "The solver is", "s")
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        for state in ("not yet compiled", "in the cache"):
            began = time.perf_counter()
            with running_service() as stack:
                require_agreement([stack.client.solve(MARCH).total_cost], [MARCH_TOTAL])
                row(state, f"{time.perf_counter() - began:.1f}")


def _between(job, first, second):
    return (
        datetime.fromisoformat(job.document[second]) - datetime.fromisoformat(job.document[first])
    ).total_seconds()


def latency():
    row = table("Latency, ms", "Of", "Samples", "Median", "99th percentile", "Longest")

    def report(name, samples):
        row(name, len(samples), *map(ms, np.percentile(samples, (50, 99, 100))))

    with running_service(api_processes=2, api_keys="north:n,south:s") as stack:
        north, south = (fuzzytp.Client(stack.url, key) for key in "ns")
        samples = []
        for _ in range(500):
            time.sleep(0.01)
            samples.append(timed(lambda: north.submit(MARCH, wait=30))[0])
        report("a small job with `wait`, idle server", samples)

        with stack.workers[0].frozen():  # or it would solve them as fast as they are read
            batch, singles, pairs = north.submit_batch(_small_problems(500) * 100), [], []
        while north.batch(batch).counts["queued"] > 500:
            singles.append(_between(north.submit(MARCH, wait=30), "created_at", "started_at"))
            pairs.append(_between(south.wait(south.submit_batch([MARCH] * 2)), "created_at", "finished_at"))
            time.sleep(0.1)
        report("a single job's start, behind a batch of 50,000", singles)
        report("a batch of two, beside another account's 50,000", pairs)

    problem = instances.triangular(2500, 2500, kind="Euclidean") | {
        "options": {"methods": ["fast", "best_candidate", "russell"]}
    }
    with running_service(processes=1) as stack:
        for name in ("cancel", "delete", "the time limit"):
            report(
                f"{name} at 2,500², until the next job starts",
                [_stopping(stack, problem, name, 0.3 + 0.5 * n) for n in range(6)],
            )


def _stopping(stack, problem, how, after):
    is_timed = how == "the time limit"
    job = stack.client.submit(
        problem | {"options": problem["options"] | ({"time_limit": after} if is_timed else {})}
    )
    following = stack.client.submit(MARCH)
    eventually(
        lambda: (now := stack.client.job(job)).document["stage"] not in (None, "starting") or now.has_ended
    )
    time.sleep(max(after - 0.2 * is_timed, 0))  # a stage is reported up to 0.2 s after the clock starts
    if not is_timed:
        getattr(stack.client, how)(job)
    seconds, _ = timed(lambda: stack.client.wait(following))
    if how != "delete":
        stack.client.delete(job)
    return seconds
