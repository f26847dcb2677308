"""Results made by hand, so that a chart's test decides what there is to draw."""

from lateless import Result


def result_of(rows, *, bottleneck=None, time=None, **fields):
    """`rows` are (id, processor, start, end, lateness)."""
    names = ("id", "processor", "start", "end", "lateness")
    lateness = [row[4] for row in rows if row[4] is not None]
    makespan = 0 if time and "start" in time else max(row[3] for row in rows)
    value = max(lateness, default=makespan)
    metrics = {
        "max_lateness": max(lateness, default=None),
        "mean_lateness": None,
        "total_tardiness": sum(late for late in lateness if late > 0),
        "late_tasks": sum(late > 0 for late in lateness),
        "makespan": makespan,
        "idle_time": 0,
        "utilization": 1,
    }
    document = {
        "status": "optimal",
        "objective": "max_lateness" if lateness else "makespan",
        "value": value,
        "lower_bound": value,
        "gap": 0,
        "metrics": metrics,
        "schedule": [dict(zip(names, row, strict=True)) for row in rows],
        "bottleneck": bottleneck
        and {"kind": "chain", "tasks": bottleneck, "bound": value, "text": "A chain."},
        "search": {"algorithm": "auto", "iterations": 0, "seconds": 0, "stopped_by": "proof"},
        "warnings": [],
        "time": time,
    }
    return Result.from_dict(document | fields)
