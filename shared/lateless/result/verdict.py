"""A result in plain words, for the terminal and the chart."""

from lateless.result import Result
from lateless.time.clock import Clock

OBJECTIVE_NAMES = {
    "max_lateness": "Max lateness",
    "makespan": "Makespan",
    "total_tardiness": "Total tardiness",
    "late_tasks": "Late tasks",
    "total_flow_time": "Total flow time",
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
        return (
            f"Everything is done {finish(result)}, for a total flow time of {clock.say_span(result.value)}."
        )
    if result.objective == "makespan" or worst is None:
        return f"Everything is done {finish(result)}."
    if not late:
        spare = f", with {clock.say_span(-worst)} or more to spare" if worst else ""
        return f"Everything is on time{spare}."
    share = f"{late:,} of {counted(tasks, 'task')} {'is' if late == 1 else 'are'} late"
    if result.objective == "total_tardiness":
        return f"{share}, for a total tardiness of {clock.say_span(result.value)}."
    return f"{share}, {'' if late == 1 else 'the worst '}by {clock.say_span(worst)}."


def assurance(result: Result) -> tuple[str, str]:
    """Whether the schedule is the best there is, and what that means."""
    name = (
        "weight of late tasks"
        if result.objective == "late_tasks"
        else OBJECTIVE_NAMES[result.objective].lower()
    )
    if result.status == "optimal":
        return "Optimal", f"No schedule has a smaller {name}."
    return (
        "Not proven best",
        f"The {name} might be up to {say_value(Clock(result.time), result.objective, result.gap)} smaller.",
    )
