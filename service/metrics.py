"""The store's counters as Prometheus metrics."""

from collections.abc import Iterator
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric

from fuzzytp.jobs.metrics import BUCKETS, Census, take_census
from fuzzytp.jobs.store import Store, StoreUnavailableError

_OUTCOMES = ("optimal", "infeasible", "cancelled", "time_limit", "worker_lost")


class StoreCollector:
    def __init__(self, store: Store) -> None:
        self._store = store

    def collect(self) -> Iterator[Metric]:
        try:
            census = take_census(self._store)
        except StoreUnavailableError:
            census = None
        yield GaugeMetricFamily("fuzzytp_store_up", "Whether Redis answers.", census is not None)
        if census is not None:
            yield from _gauges(census)
            yield from _counters(census)
            yield _stage_times(census)


def _gauges(census: Census) -> Iterator[Metric]:
    depth = GaugeMetricFamily("fuzzytp_queue_depth", "Jobs waiting for a worker.", labels=["queue"])
    depth.add_metric(["single"], census.queued_singles)
    depth.add_metric(["batch"], census.queued_in_batches)
    yield depth
    yield GaugeMetricFamily(
        "fuzzytp_oldest_wait_seconds", "Age of the oldest queued job.", census.oldest_wait
    )
    yield GaugeMetricFamily("fuzzytp_jobs_running", "Jobs under a lease.", census.running)
    yield GaugeMetricFamily("fuzzytp_workers", "Workers that are consuming.", census.workers)
    yield GaugeMetricFamily("fuzzytp_webhooks_pending", "Webhooks not yet settled.", census.webhooks_pending)


def _counters(census: Census) -> Iterator[Metric]:
    for name, counter, text in (
        ("jobs_submitted", "submitted", "Jobs stored."),
        ("problems_rejected", "rejected", "Invalid problems in batches."),
        ("job_retries", "retries", "Jobs requeued after their lease ran out."),
    ):
        yield CounterMetricFamily(f"fuzzytp_{name}", text, census.counters.get(counter, 0))
    for name, counts, text in (
        ("jobs_ended", dict.fromkeys(_OUTCOMES, 0.0) | census.labelled("ended"), "Jobs in a final state."),
        ("webhook_attempts", census.labelled("webhooks"), "Attempts to deliver a webhook."),
    ):
        family = CounterMetricFamily(f"fuzzytp_{name}", text, labels=["outcome"])
        for outcome, count in sorted(counts.items()):
            family.add_metric([outcome], count)
        yield family


def _stage_times(census: Census) -> Metric:
    family = HistogramMetricFamily("fuzzytp_stage_seconds", "Of the jobs that succeeded.", labels=["stage"])
    figures, edges = census.labelled("seconds"), [*map(str, BUCKETS), "+Inf"]
    for stage in sorted({label.split()[0] for label in figures}):
        counts = accumulate(figures.get(f"{stage} {bucket}", 0) for bucket in range(len(edges)))
        family.add_metric([stage], list(zip(edges, counts, strict=True)), figures[f"{stage} sum"])
    return family
