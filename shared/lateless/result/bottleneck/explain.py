"""Makes a result's bottleneck from what the engine found."""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Ints, stable_order
from lateless.instance.model import Instance, Interval
from lateless.problem import Problem
from lateless.result import Bottleneck, Number
from lateless.result.bottleneck import sentences
from lateless.result.bottleneck.claims import (
    Claim,
    Demand,
    chain_lateness,
    measure_demand,
    overflow_claim,
    overflow_tardiness,
    sure_tardiness,
)
from lateless.time.ticks import Scale


class Reason(NamedTuple):
    bottleneck: Bottleneck
    bound: int  # in the ticks of the objective's exact value


def strongest_reason(problem: Problem, tight: Instance, fullest: Interval | None) -> Reason:
    """`tight` has windows tightened along the graph."""
    if problem.objective == "total_tardiness":
        chain, overload = _late_regardless(problem, tight), _overflow(problem, tight)
    else:
        chain, overload = _chain(problem, tight), fullest and _overload(problem, tight, fullest)
    return overload if overload and overload.bound > chain.bound else chain


def _chain(problem: Problem, tight: Instance) -> Reason:
    encoded = problem.encoded
    instance, number = encoded.instance, encoded.scale.number
    earliest_end = tight.release + instance.duration
    task = int((earliest_end - instance.due).argmax())
    end = earliest_end[task]
    first, items, ends, release = (
        array.data for array in (*instance.predecessors, earliest_end, tight.release)
    )
    own_release, tasks = instance.release.data, [task]
    while release[task] > own_release[task]:
        task = max(items[first[task] : first[task + 1]], key=ends.__getitem__)
        tasks.append(task)
    chain = np.array(tasks[::-1])
    bound = chain_lateness(encoded, chain)
    reason = Bottleneck("chain", _ids(problem, chain), number(bound), "")
    start = release[task]
    reason.text = sentences.chain_sentence(problem, reason, number(start), number(end - start), number(end))
    return Reason(reason, bound)


def _overload(problem: Problem, tight: Instance, fullest: Interval) -> Reason | None:
    tasks, exclusive = fullest.resource.tasks, not len(fullest.resource.processors)
    # The engine rounds speeds its own way, so its bound may be a little out of reach here.
    for shortfall in (0, 1, 10, 100, 1000):
        lateness = fullest.bound - 1 - shortfall
        start, end = fullest.opens, fullest.closes + lateness
        while True:
            # Leaving out the tasks with no work in the interval can leave out processors as well.
            claim = Claim(tasks, tight.release[tasks], tight.due[tasks] + lateness, start, end, exclusive)
            demand = measure_demand(problem.encoded, claim)
            if not demand.overfull or len(demand.tasks) == len(tasks) or not len(tight.allowed.items):
                break
            tasks = demand.tasks
        if demand.overfull:
            return _overload_reason(problem, claim, demand, lateness + 1, problem.encoded.scale)
    return None


def _late_regardless(problem: Problem, tight: Instance) -> Reason:
    encoded = problem.encoded
    is_late = tight.release + tight.duration > encoded.instance.due
    tasks = (is_late & (encoded.weight > 0)).nonzero()[0]
    bound = sure_tardiness(encoded, tasks, tight.release)
    reason = Bottleneck(
        "chain", _ids(problem, tasks), encoded.scale.times(encoded.weight_scale).number(bound), ""
    )
    reason.text = sentences.tardy_sentence(problem, reason)
    return Reason(reason, bound)


def _overflow(problem: Problem, tight: Instance) -> Reason | None:
    """Of the intervals from the first release to a due, the one with the most work too many."""
    encoded = problem.encoded
    tasks = ((encoded.weight > 0) & (tight.duration > 0)).nonzero()[0]
    if not len(tasks):
        return None
    tasks = tasks[stable_order(encoded.due[tasks])]
    start = int(tight.release[tasks].min())
    closes = np.maximum(encoded.due[tasks], start)
    power = encoded.speed.sum() / encoded.speed.max()
    last = int((tight.run_time[-1][tasks].cumsum() - (closes - start) * power).argmax())
    tasks = np.sort(tasks[: last + 1])
    claim = overflow_claim(tasks, tight.release, start, int(closes[last]))
    demand = measure_demand(encoded, claim)
    if not demand.overfull:
        return None
    bound = overflow_tardiness(encoded, demand)
    return _overload_reason(problem, claim, demand, bound, encoded.scale.times(encoded.weight_scale))


def _overload_reason(problem: Problem, claim: Claim, demand: Demand, bound: int, unit: Scale) -> Reason:
    scale = problem.encoded.scale
    reason = Bottleneck(
        kind="overload",
        tasks=_ids(problem, demand.tasks),
        bound=unit.number(bound),
        text="",
        start=scale.number(claim.start),
        end=scale.number(claim.end),
        work=_amount(scale, demand.work),
        capacity=_amount(scale, demand.capacity),
        resource="exclusion" if claim.exclusive else "processors",
    )
    reason.text = sentences.overload_sentence(problem, reason, demand.lanes)
    return Reason(reason, bound)


def _amount(scale: Scale, ticks: float) -> Number:
    amount = round(ticks * scale.numerator / scale.denominator, 6)
    return int(amount) if amount.is_integer() and amount < 2**63 else amount


def _ids(problem: Problem, tasks: Ints) -> list[str | int]:
    return list(map(problem.encoded.task_ids.__getitem__, tasks.tolist()))
