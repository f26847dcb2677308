"""The figures of /metrics."""

from collections.abc import Iterator

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector

from lateless.jobs.states import State
from lateless.jobs.statistics import Statistics

_COUNTERS = (
    ("jobs_submitted", "submitted", "Jobs accepted"),
    ("job_retries", "retries", "Running jobs queued again because their worker was lost"),
    ("jobs_handed_back", "handed_back", "Running jobs queued again by a worker that was told to stop"),
    ("messages_resent", "resent", "Messages published again because no worker claimed them"),
)
_HISTOGRAMS = (
    ("wait", "Time from submission to the first start"),
    ("solve", "Time that a worker spent on a job"),
)


class JobMetrics(Collector):
    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics

    def collect(self) -> Iterator[Metric]:
        now = self._statistics
        yield GaugeMetricFamily("lateless_queue_depth", "Jobs that wait for a worker", now.queued)
        yield GaugeMetricFamily("lateless_jobs_running", "Jobs being solved", now.running)
        yield GaugeMetricFamily(
            "lateless_oldest_wait_seconds", "Age of the oldest queued job", now.oldest_wait_seconds
        )
        yield GaugeMetricFamily("lateless_live_workers", "Solving processes with a lease", now.workers)
        outcomes = CounterMetricFamily("lateless_jobs_finished", "Jobs that ended", labels=["outcome"])
        for state in State:
            if state.is_final:
                outcomes.add_metric([state.value], now.count(f"ended:{state}"))
        yield outcomes
        for name, tally, description in _COUNTERS:
            yield CounterMetricFamily(f"lateless_{name}", description, now.count(tally))
        for name, description in _HISTOGRAMS:
            yield HistogramMetricFamily(f"lateless_job_{name}_seconds", description, *now.histogram(name))
