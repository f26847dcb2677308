"""A result in plain words, for the terminal and the chart."""

from lateless.clock import Clock
from lateless.result import Result

OBJECTIVE_NAMES = {
    "max_lateness": "Max lateness",
    "makespan": "Makespan",
    "total_tardiness": "Total tardiness",
}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def outcome(result: Result) -> str:
    """What the schedule means for the people who follow it."""
    clock, metrics, tasks = Clock(result.time), result.metrics, len(result.schedule)
    worst, late = metrics.max_lateness, metrics.late_tasks
    if result.objective == "makespan" or worst is None:
        when = "by" if clock.start else "after" if result.time else "at"
        return f"Everything is done {when} {clock.say_moment(metrics.makespan)}."
    if not late:
        spare = f", with {clock.say_span(-worst)} or more to spare" if worst else ""
        return f"Everything is on time{spare}."
    share = f"{late:,} of {counted(tasks, 'task')} {'is' if late == 1 else 'are'} late"
    if result.objective == "total_tardiness":
        return f"{share}, for a total tardiness of {clock.say_span(result.value)}."
    return f"{share}, {'' if late == 1 else 'the worst '}by {clock.say_span(worst)}."


def assurance(result: Result) -> str:
    """How much better another schedule could be."""
    name = OBJECTIVE_NAMES[result.objective].lower()
    if result.status == "optimal":
        return f"This is optimal: no schedule has a smaller {name}."
    return f"Not proven best: the {name} might be up to {Clock(result.time).say_span(result.gap)} smaller."
