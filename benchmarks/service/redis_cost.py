"""What one small job costs Redis, from the server's own counters.

Jobs of ten tasks go through `lateless.Client` to the embedded Redis (appendfsync always), and their
results are fetched. Commands include those that scripts run. Only the CPU time depends on the machine.
"""

import lateless
from benchmarks.cluster import Cluster
from benchmarks.report import heading, is_quick, line
from benchmarks.service.cases import small_problem

COUNTERS = {
    "replies": ("total_writes_processed",),
    "commands": ("total_commands_processed",),
    "bytes on the wire": ("total_net_input_bytes", "total_net_output_bytes"),
    "bytes logged": ("aof_current_size",),
    "bytes kept": ("used_memory",),
}


def cost(jobs: int, batched: bool) -> list[str]:
    with Cluster() as cluster:
        cluster.start_redis()
        cluster.start_gateway()
        cluster.start_worker()
        client, redis = lateless.Client(cluster.url), cluster.connection.client()
        client.submit(small_problem(0)).wait()
        problems, before = [small_problem(seed) for seed in range(jobs)], redis.info("all")
        if batched:
            client.submit_batch(problems).wait()
        else:
            for problem in problems:
                client.submit(problem).wait()
        after = redis.info("all")

    def each(*names: str) -> float:
        return sum(after[name] - before[name] for name in names) / jobs

    cpu = each("used_cpu_user", "used_cpu_sys")
    return [*(f"{each(*names):,.1f}" for names in COUNTERS.values()), f"{cpu * 1e6:,.0f}", f"{1 / cpu:,.0f}"]


def main() -> None:
    jobs = 200 if is_quick(__doc__) else 1000
    heading("a small job", *COUNTERS, "µs of CPU", "jobs a second on one core")
    line("one by one", *cost(jobs, batched=False))
    line("in a batch", *cost(jobs, batched=True))


if __name__ == "__main__":
    main()
