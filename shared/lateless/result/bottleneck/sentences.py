"""A bottleneck in a planner's words."""

from lateless.problem import Problem
from lateless.result import Bottleneck, Number
from lateless.result.verdict import say_end, say_value
from lateless.text.quoting import listed, quoted

_BELOW = {
    "max_lateness": "keep every delay under {}",
    "makespan": "finish in less than {}",
    "total_tardiness": "keep the delay under {} in all",
    "late_tasks": "keep the late tasks under {}, counting their weights",
    "total_flow_time": "take less than {} in all from ready to done",
}


def chain_sentence(problem: Problem, reason: Bottleneck, release: Number, length: Number, end: Number) -> str:
    clock, names = problem.encoded.clock, reason.tasks
    subject = quoted(names[0])
    if len(names) > 4:
        subject = (
            f"The chain of {len(names):,} tasks {subject} → {quoted(names[1])} → … → {quoted(names[-1])}"
        )
    elif len(names) > 1:
        subject = "The chain " + " → ".join(map(quoted, names))
    opening = f"cannot start before {_start(problem, release)} and " if release else ""
    text = f"{subject} {opening}takes {clock.say_span(length)}"
    if reason.names:
        text += f" with the time off of {listed(reason.names, 4)}"
    if release or problem.objective == "max_lateness":
        text += f", so it cannot end before {_end(problem, end)}"
    if problem.objective == "makespan":
        return f"{text}, however many {_processors(problem)} there are."
    side = "after" if reason.bound > 0 else "before"
    distance = f"{clock.say_span(abs(reason.bound))} {side}" if reason.bound else "just when"
    return f"{text}, which is {distance} it is due. More {_processors(problem)} would not change that."


def tardy_sentence(problem: Problem, reason: Bottleneck) -> str:
    total, processors, world = _value(problem, reason.bound), _processors(problem), problem.encoded.world
    time_off = ", time off" * bool(world and world.calendars.has_own)
    if problem.objective == "total_flow_time":
        return f"However many {processors} there are, the tasks take {total} in all from ready to done."
    if not reason.tasks:
        return "Given enough processors, no task would have to be late."
    subject = (
        f"{quoted(reason.tasks[0])} is"
        if len(reason.tasks) == 1
        else f"These {len(reason.tasks):,} tasks are"
    )
    if problem.objective == "late_tasks":
        return f"{subject} late however many {processors} there are."
    return (
        f"{subject} late however many {processors} there are: earliest starts, durations{time_off} and links "
        f"alone make {total} of delay in all."
    )


def overload_sentence(problem: Problem, reason: Bottleneck, lanes: int, setups: Number) -> str:
    say, count = problem.encoded.clock.say_span, len(reason.tasks)
    subject = f"{quoted(reason.tasks[0])} needs" if count == 1 else f"these {count:,} tasks need"
    what = listed(reason.names or ()) if reason.resource == "resource" else "work"
    need = f"{say(reason.work or 0)} of {what}"
    if setups:
        need = f"{say((reason.work or 0) - setups)} of work and {say(setups)} of set-ups"
    interval = f"between {_start(problem, reason.start or 0)} and {_end(problem, reason.end or 0)}"
    fact = f"{subject} {need} {interval}, but {_supply(problem, reason, lanes)}"
    if problem.objective == "late_tasks":
        return f"To be on time, {fact}. So at least one is late."
    if problem.objective == "total_tardiness":
        return f"To be on time, {fact}. The rest is done late, by {say(reason.bound)} or more in all."
    return f"To {_beat(problem, reason.bound)}, {fact}."


def _beat(problem: Problem, bound: Number) -> str:
    """What it would mean to get below a bound."""
    if problem.objective == "max_lateness" and bound <= 0:
        return f"leave more than {_value(problem, -bound)} to spare" if bound else "leave any time to spare"
    return _BELOW[problem.objective].format(_value(problem, bound))


def _supply(problem: Problem, reason: Bottleneck, lanes: int) -> str:
    capacity, names = problem.encoded.clock.say_span(reason.capacity or 0), reason.names or ()
    if reason.resource == "exclusion":
        why = f"they take turns on {listed(names)}" if names else "they exclude each other"
        return f"{why}, so only {capacity} can be done"
    if reason.resource == "resource":
        return f"it has only {capacity} to give"
    if names:
        who = listed(names) if lanes <= 3 else f"{lanes:,} processors"
        world = problem.encoded.world
        why = ", after time off," if world and world.calendars.keeps.any() else ""
        return f"{who}{why} {'gives' if lanes == 1 else 'give'} {capacity}"
    if lanes < len(problem.processor_ids):
        return (
            f"the {lanes:,} processors allowed give {capacity}"
            if lanes > 1
            else f"the one processor allowed gives {capacity}"
        )
    return f"{lanes:,} processors give {capacity}" if lanes > 1 else f"1 processor gives {capacity}"


def with_search_note(problem: Problem, reason: Bottleneck, lower_bound: Number) -> str:
    goal = _beat(problem, lower_bound)
    note = f"No single cause sets the limit, but the search showed that no schedule can {goal}."
    if reason.bound <= 0 < lower_bound:
        return note
    cause = reason.text[0].lower() + reason.text[1:]
    return f"{note} The largest cause: {cause}"


def _processors(problem: Problem) -> str:
    """One without time off might help."""
    world = problem.encoded.world
    return "processors with these hours" if world and world.calendars.keeps.any() else "processors"


def _value(problem: Problem, value: Number) -> str:
    return say_value(problem.encoded.clock, problem.objective, value)


def _start(problem: Problem, span: Number) -> str:
    clock = problem.encoded.clock
    return clock.say_moment(clock.offset_after(span, closing=False))


def _end(problem: Problem, span: Number) -> str:
    clock = problem.encoded.clock
    return say_end(clock, clock.offset_after(span, closing=True))
