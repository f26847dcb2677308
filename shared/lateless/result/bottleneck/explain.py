"""Makes a result's bottleneck: the strongest reason for a bound that can be said in a sentence."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Ints, gather, stable_order
from lateless.instance.chains import Chains, Reach
from lateless.instance.model import Instance, Interval
from lateless.problem import Problem
from lateless.problem.document import SUMS
from lateless.result import Bottleneck, Number
from lateless.result.bottleneck import sentences
from lateless.result.bottleneck.claims import (
    Claim,
    Demand,
    measure_demand,
    overflow_claim,
    overflow_cost,
    sure_cost,
)
from lateless.result.bottleneck.earliest import ChainsInWorkingTime
from lateless.result.bottleneck.shortage import worst_shortage
from lateless.result.bottleneck.supplies import supplies
from lateless.result.metrics import value_unit
from lateless.time.ticks import Scale


class Reason(NamedTuple):
    bottleneck: Bottleneck
    bound: int  # in the ticks of the objective's exact value


class Explainer:
    """`tight` has windows tightened along the graph. A problem with rules also has `chains`."""

    def __init__(self, problem: Problem, tight: Instance, chains: Chains | None) -> None:
        self._problem, self._encoded = problem, problem.encoded
        self._chains = chains
        self._reach = (
            chains.reach if chains else Reach(tight.release, tight.release + tight.duration, tight.due)
        )

    def first_reason(self) -> Reason:
        """The strongest that needs nothing of the engine."""
        if self._problem.objective not in SUMS:
            reason = self._chain()
            for supply in supplies(self._encoded):
                if found := worst_shortage(self._encoded, supply, self._reach, reason.bound, raises=True):
                    reason = self._overload(found[0], found[1] + 1) or reason
            return reason
        overflows = () if self._problem.objective == "total_flow_time" else self._overflows()
        return max((self._late_regardless(), *overflows), key=lambda reason: reason.bound)

    def strongest_reason(self, first: Reason, fullest: Interval | None) -> Reason:
        if not fullest or fullest.bound <= first.bound or self._problem.objective in SUMS:
            return first
        tasks, exclusive, reach = fullest.resource.tasks, not len(fullest.resource.processors), self._reach
        # The engine rounds speeds its own way, so its bound may be a little out of reach here.
        for lateness in (fullest.bound - 1 - shortfall for shortfall in (0, 1, 10, 100, 1000)):
            start, end = fullest.opens, fullest.closes + lateness
            while lateness >= first.bound:
                # Leaving out the tasks with no work in the interval can leave out processors as well.
                claim = Claim(tasks, reach.release[tasks], reach.due[tasks] + lateness, start, end, exclusive)
                demand = measure_demand(self._encoded, claim)
                if not demand.overfull:
                    break
                if len(demand.tasks) == len(tasks) or not len(self._encoded.instance.allowed.items):
                    return self._reason(claim, demand, lateness + 1)
                tasks = demand.tasks
        return first

    def _chain(self) -> Reason:
        instance, reach, number = self._encoded.instance, self._reach, self._encoded.scale.number
        last = int((reach.earliest_end - instance.due).argmax())
        chain = self._chains.leading_to(last) if self._chains else self._arcs_to(last)
        start, end, absent = instance.release[chain[0]], int(reach.earliest_end[last]), None
        if isinstance(self._chains, ChainsInWorkingTime):
            end = self._chains.end_of(chain)
            absent = self._chains.absent(chain)
        bound = int(end - instance.due[last])
        reason = Bottleneck("chain", self._ids(np.array(chain)), number(bound), "")
        if absent:
            reason.resource, reason.names = "time_off", absent
        reason.text = sentences.chain_sentence(self._problem, reason, *map(number, (start, end - start, end)))
        return Reason(reason, bound)

    def _arcs_to(self, task: int) -> list[int]:
        instance, reach = self._encoded.instance, self._reach
        first, items, ends, release, own_release = (
            array.data
            for array in (*instance.predecessors, reach.earliest_end, reach.release, instance.release)
        )
        tasks = [task]
        while release[task] > own_release[task]:
            tasks.append(task := max(items[first[task] : first[task + 1]], key=ends.__getitem__))
        return tasks[::-1]

    def _late_regardless(self) -> Reason:
        encoded, end = self._encoded, self._reach.earliest_end
        tasks = ((end > encoded.instance.due) & (encoded.weight > 0)).nonzero()[0]
        bound = sure_cost(self._problem, tasks, end)
        reason = Bottleneck("chain", self._ids(tasks), value_unit(self._problem).number(bound), "")
        reason.text = sentences.tardy_sentence(self._problem, reason)
        return Reason(reason, bound)

    def _overflows(self) -> Iterator[Reason]:
        """Of the intervals from a release to a due, those with the most work too many."""
        encoded, release = self._encoded, self._reach.release
        counts = (encoded.weight > 0) & (encoded.instance.duration > 0)
        if not counts.any():
            return
        tasks = counts.nonzero()[0]
        tasks = tasks[stable_order(encoded.due[tasks])]
        start = int(release[tasks].min())
        closes = np.maximum(encoded.due[tasks], start)
        power = encoded.speed.sum() / encoded.speed.max()
        last = int((encoded.instance.run_time[-1][tasks].cumsum() - (closes - start) * power).argmax())
        claims = [overflow_claim(np.sort(tasks[: last + 1]), release, start, int(closes[last]))]
        for supply in supplies(encoded):
            kept = counts[supply.tasks]
            supply = supply._replace(tasks=supply.tasks[kept], amount=supply.amount[kept])
            reach = self._reach._replace(due=encoded.due)
            if kept.any() and (found := worst_shortage(encoded, supply, reach, 0, raises=False)):
                claim = found[0]
                claims.append(
                    overflow_claim(claim.tasks, release, claim.start, max(claim.start, claim.end), supply)
                )
        yield from filter(None, map(self._overload, claims))

    def _overload(self, claim: Claim, bound: int | None = None) -> Reason | None:
        """Without a `bound`, the work that does not fit gives it."""
        demand = measure_demand(self._encoded, claim)
        if claim.supply and claim.supply.kind == "setups" and not demand.setups:
            claim = claim._replace(supply=claim.supply._replace(kind="time_off"))
        if not demand.overfull:
            return None
        return self._reason(claim, demand, overflow_cost(self._problem, demand) if bound is None else bound)

    def _reason(self, claim: Claim, demand: Demand, bound: int) -> Reason:
        scale, supply = self._encoded.scale, claim.supply
        reason = Bottleneck(
            kind="overload",
            tasks=self._ids(demand.tasks),
            bound=value_unit(self._problem).number(bound),
            text="",
            start=scale.number(claim.start),
            end=scale.number(claim.end),
            work=_amount(scale, demand.work),
            capacity=_amount(scale, demand.capacity),
            resource=supply.kind if supply else "exclusion" if claim.exclusive else "processors",
            names=self._holders(claim, demand),
        )
        reason.text = sentences.overload_sentence(
            self._problem, reason, demand.lanes, _amount(scale, demand.setups)
        )
        return Reason(reason, bound)

    def _holders(self, claim: Claim, demand: Demand) -> list[str | int] | None:
        resources, supply = self._encoded.document.resources, claim.supply
        if supply and supply.kind != "resource":
            return [self._problem.processor_ids[index] for index in supply.holders.tolist()]
        if supply:
            return [resources[supply.holders[0]].id]
        if not (claim.exclusive and resources):
            return None
        # The groups that stand for resources come first.
        members = np.bincount(gather(self._encoded.instance.groups, demand.tasks)[0])[: len(resources)]
        return [resources[index].id for index in np.flatnonzero(members == len(demand.tasks))[:1]] or None

    def _ids(self, tasks: Ints) -> list[str | int]:
        return list(map(self._encoded.task_ids.__getitem__, tasks.tolist()))


def _amount(scale: Scale, ticks: float) -> Number:
    amount = round(ticks * scale.numerator / scale.denominator, 6)
    return int(amount) if amount.is_integer() and amount < 2**63 else amount
