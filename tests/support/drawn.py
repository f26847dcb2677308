"""Results made by hand, so that a chart's test decides what there is to draw, and ways to read a chart."""

from xml.etree import ElementTree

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


def parsed(svg):
    return ElementTree.fromstring(svg.replace(' xmlns="http://www.w3.org/2000/svg"', "", 1))


def bars(chart):
    return {bar.findtext("title").split(":")[0]: bar for bar in chart.iterfind(".//rect[title]")}


def texts(chart, group):
    return [text.text for text in chart.iterfind(f".//g[@class='{group}']/text")]


def edges(bar):
    return float(bar.get("x")), float(bar.get("x")) + float(bar.get("width"))
