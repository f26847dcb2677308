"""A bottleneck in words."""

from lateless.problem import Problem
from lateless.result import Bottleneck, Number
from lateless.text.quoting import quoted


def chain_sentence(problem: Problem, reason: Bottleneck, release: Number, length: Number, end: Number) -> str:
    clock, names = problem.encoded.clock, reason.tasks
    subject = quoted(names[0])
    if len(names) > 4:
        subject = (
            f"The chain of {len(names):,} tasks {subject} → {quoted(names[1])} → … → {quoted(names[-1])}"
        )
    elif len(names) > 1:
        subject = "The chain " + " → ".join(map(quoted, names))
    opening = f"cannot start before {clock.say_moment(release)} and " if release else ""
    text = f"{subject} {opening}takes {clock.say_span(length)}"
    if release or problem.objective == "max_lateness":
        text += f", so it ends at {clock.say_moment(end)} at the earliest"
    if problem.objective == "max_lateness":
        side = "after" if reason.bound > 0 else "before"
        text += (
            f": {clock.say_span(abs(reason.bound))} {side} it is due"
            if reason.bound
            else ": just when it is due"
        )
    return (
        f"{text}, however many processors there are."
        if problem.objective == "makespan"
        else f"{text}. More processors would not change that."
    )


def tardy_sentence(problem: Problem, reason: Bottleneck) -> str:
    if not reason.tasks:
        return "Given enough processors, no task would have to be late."
    one = len(reason.tasks) == 1
    subject = f"{quoted(reason.tasks[0])} is" if one else f"These {len(reason.tasks):,} tasks are"
    total = problem.encoded.clock.say_span(reason.bound)
    return (
        f"{subject} late however many processors there are: releases, durations and dependencies "
        f"alone make a total tardiness of {total}."
    )


def overload_sentence(problem: Problem, reason: Bottleneck, lanes: int) -> str:
    assert reason.start is not None and reason.end is not None  # noqa: PT018
    clock, count = problem.encoded.clock, len(reason.tasks)
    subject = f"{quoted(reason.tasks[0])} needs" if count == 1 else f"these {count:,} tasks need"
    capacity, bound = clock.say_span(reason.capacity or 0), clock.say_span(reason.bound)
    if reason.resource == "exclusion":
        supply = f"they exclude each other, so only {capacity} can be done"
    elif lanes < len(problem.processor_ids):
        supply = f"the {lanes:,} processors allowed give" if lanes > 1 else "the one processor allowed gives"
        supply += f" {capacity}"
    else:
        supply = f"{lanes:,} processors give {capacity}" if lanes > 1 else f"1 processor gives {capacity}"
    fact = (
        f"{subject} {clock.say_span(reason.work or 0)} of work between {clock.say_moment(reason.start)} "
        f"and {clock.say_moment(reason.end)}, and {supply}"
    )
    if problem.objective == "total_tardiness":
        return (
            f"To be on time, {fact}. The rest is done late, which makes a total tardiness of {bound} or more."
        )
    figure = "makespan" if problem.objective == "makespan" else "maximum lateness"
    return f"For a {figure} below {bound}, {fact}."


def with_search_note(problem: Problem, reason: Bottleneck, lower_bound: Number) -> str:
    say = problem.encoded.clock.say_span
    return (
        f"Only search proves the bound of {say(lower_bound)}. "
        f"The strongest simple reason gives {say(reason.bound)}: {reason.text[0].lower()}{reason.text[1:]}"
    )
