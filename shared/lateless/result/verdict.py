"""A result in plain words, for the terminal and the chart."""

import math

from lateless.result import Result
from lateless.time.clock import Clock

OBJECTIVE_NAMES = {
    "max_lateness": "Max lateness",
    "makespan": "Makespan",
    "total_tardiness": "Total tardiness",
    "late_tasks": "Late tasks",
    "total_flow_time": "Total flow time",
}
# What a better schedule does: in so many words, and by how much.
_BETTER = {
    "max_lateness": ("makes the worst delay shorter", "make the worst delay up to {} shorter"),
    "makespan": ("finishes sooner", "finish up to {} sooner"),
    "total_tardiness": ("has less delay in all", "have up to {} less delay in all"),
    "late_tasks": (
        "has fewer late tasks, counting their weights",
        "have up to {} fewer late, counting weights",
    ),
    "total_flow_time": ("takes less time from ready to done", "take up to {} less from ready to done"),
}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def say_value(clock: Clock, objective: str, value: float) -> str:
    """A value or a bound. Late tasks are counted, and every other objective is a span."""
    return (Clock() if objective == "late_tasks" else clock).say_span(value)


def say_end(clock: Clock, number: float) -> str:
    """An end or a due. Midnight is 24:00 of the day that ends, which is the date a planner wrote."""
    said = clock.say_moment(number)
    if clock.unit_seconds and said.endswith(" 00:00"):
        return clock.say_moment(number - 60 / clock.unit_seconds).rpartition(" ")[0] + " 24:00"
    return said


def finish(result: Result) -> str:
    """As in "at 85", "after 1h 25m" or "by Fri 12 Mar 2027 24:00"."""
    clock = Clock(result.time)
    when = "by" if clock.start else "after" if result.time else "at"
    last = result.metrics.makespan
    if not result.time or result.time.working:
        # The makespan counts working time, so only the rows know the moment.
        last = float(clock.offsets([row.end for row in result.schedule]).max())
    return f"{when} {say_end(clock, last)}"


def outcome(result: Result) -> str:
    """What the schedule means for the people who follow it."""
    clock, metrics, tasks = Clock(result.time), result.metrics, len(result.schedule)
    worst, late = metrics.max_lateness, metrics.late_tasks
    if result.objective == "total_flow_time":
        flow = f"from ready to done the tasks take {clock.say_span(result.value)} in all"
        return f"Everything is done {finish(result)}, and {flow}."
    if result.objective == "makespan" or worst is None:
        return f"Everything is done {finish(result)}."
    if not late:
        spare = f", with {clock.say_span(-worst)} or more to spare" if worst else ""
        return f"Everything is on time{spare}."
    share = f"{late:,} of {counted(tasks, 'task')} {'is' if late == 1 else 'are'} late"
    if result.objective == "total_tardiness":
        delay = sum(max(row.lateness or 0, 0) for row in result.schedule)
        weights = "" if math.isclose(delay, result.value, rel_tol=1e-6) else ", counting their weights"
        return f"{share}, by {clock.say_span(result.value)} in all{weights}."
    return f"{share}, {'' if late == 1 else 'the worst '}by {clock.say_span(worst)}."


def assurance(result: Result) -> tuple[str, str]:
    """Whether the schedule is the best there is, and what that means."""
    objective, is_early = result.objective, result.objective == "max_lateness" and result.value <= 0
    if result.status == "optimal":
        if is_early:
            return "Optimal", "No schedule leaves more time to spare."
        is_flawless = objective in ("total_tardiness", "late_tasks") and not result.value
        return "Optimal", f"No schedule {'can do better' if is_flawless else _BETTER[objective][0]}."
    gain = _BETTER[objective][1]
    if is_early:
        gain = "leave up to {} more to spare"
    elif objective == "max_lateness" and result.lower_bound <= 0:
        gain = "have nothing late"
    return (
        "Not proven best",
        f"Another schedule might {gain.format(say_value(Clock(result.time), objective, result.gap))}.",
    )
