"""Earliest starts and ends that heed time off and elapsed lags, with any number of tasks at once."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from lateless.instance.arrays import gather, lengths
from lateless.instance.chains import Chains
from lateless.instance.rules import ELAPSED, FROM_START, TO_END, Rules, choices_of, plain_rules
from lateless.problem.document import Id
from lateless.problem.encoded import EncodedProblem
from lateless.problem.rules.assembly import World
from lateless.problem.times import listed_processors
from lateless.time.moment_by_moment import MomentByMoment

# A way to run a task is a processor's calendar and the run time there. So many are tried for all tasks
# together, and one for each at least. A task that has more gets only the calendars of its resources.
_MOST_WAYS = 100_000
# To give up the search for an unbroken stretch leaves a start that is early enough.
_MOST_JUMPS = 20

Moments = list[int] | dict[int, int]


def chains_of(encoded: EncodedProblem) -> Chains:
    if encoded.world and encoded.rules and len(encoded.rules.calendars.pieces):
        return ChainsInWorkingTime(encoded, encoded.world, encoded.rules)
    return Chains(encoded.instance, encoded.rules or plain_rules(encoded.instance))


class ChainsInWorkingTime(Chains):
    """Each task starts and ends no earlier than on the processor that suits it best."""

    def __init__(self, encoded: EncodedProblem, world: World, rules: Rules) -> None:
        instance, calendars = encoded.instance, world.calendars
        super().__init__(instance, rules)
        self._encoded, self._world, self._tick = encoded, world, world.tick
        self._calendar = cache(lambda needs, keeps: MomentByMoment(calendars.of(needs, keeps)))
        self._resource_calendar = cache(
            lambda index: (own := calendars.of_resource[index]) and MomentByMoment(calendars.of(0, 0) & own)
        )
        self._plan = self._calendar(0, 0) if calendars.plan else None
        self._given_lag, self._real_release = rules.links.lag.data, rules.real_release.data
        self._needs, self._unbroken = calendars.needs.data, (rules.unbroken & ~rules.pinned).data
        self._most_ways = max(_MOST_WAYS // len(instance.order), 1)
        self._choices = choices = choices_of(instance, rules)
        self._lists = choices.allowed.first.data, calendars.keeps[choices.allowed.items].data
        self._listed = choices.listed.data
        self._kinds = sorted(set(zip(calendars.keeps.tolist(), choices.speed_class.tolist(), strict=True)))
        # A task that may run anywhere takes a fastest processor without time off, if there is one.
        is_confined = (lengths(choices.allowed) > 0) | ((0, len(choices.run_time) - 1) not in self._kinds)
        pauses = (calendars.needs > 0) | rules.unbroken | (is_confined & calendars.keeps.any())
        pauses &= instance.duration > 0
        self._may_wait = pauses.data
        self._linked = instance.order[(pauses | (np.diff(rules.links.first) > 0))[instance.order]].tolist()

    def leading_to(self, task: int) -> list[int]:
        """Where two links hold a task back only together, this chain ends before the task's earliest end."""
        start, end = self.reach.release.tolist(), self.reach.earliest_end.tolist()
        chain, wanted = [task], end
        while True:
            best, latest = None, -1
            for link in (None, *range(self._first[task], self._first[task + 1])):
                self._alone(task, () if link is None else (link,), start, end)
                if wanted[task] > latest:
                    best, latest = link, wanted[task]
            if best is None:
                return chain[::-1]
            chain.append(task := self._earlier[best])
            wanted = start if self._kind[best] & FROM_START else end

    def end_of(self, chain: list[int]) -> int:
        return [end for _, _, end in self._along(chain)][-1]

    def absent(self, chain: list[int]) -> list[Id]:
        """The processors and the resources for whose time off some task of the chain waits."""
        calendars, document, plan = self._world.calendars, self._encoded.document, self._plan
        processors: set[int] = set()
        resources: set[int] = set()
        for task, ready, end in self._along(chain) if calendars.has_own else ():
            if not self._may_wait[task] or end == ready + self._duration[task]:
                continue
            span = ready * self._tick, end * self._tick
            opens, closes = (plan.opening(span[0]), plan.closing(span[1])) if plan else span
            for index in gather(self._world.resources.uses, np.array([task]))[0].tolist():
                own = self._resource_calendar(index) if index < len(document.resources) else None
                if own and own.worked(closes) - own.worked(opens) < span[1] - span[0]:
                    resources.add(index)
            if self._ways(task):
                for index in set(self._choices.processors_of(task).tolist()) - processors:
                    own = self._calendar(0, int(calendars.keeps[index]))
                    if own.worked(closes) - own.worked(opens) < span[1] - span[0]:
                        processors.add(index)
        names = [listed_processors(document)[index].id for index in sorted(processors)]
        return names + [document.resources[index].id for index in sorted(resources)]

    def _along(self, chain: list[int]) -> Iterator[tuple[int, int, int]]:
        """Each task, when it could start but for time off, and its end."""
        start: dict[int, int] = {}
        end: dict[int, int] = {}
        for before, task in pairwise([-1, *chain]):
            self._alone(task, links := self.between(before, task), start, end)
            ready, ends_from = self._bounds(int(self._instance.release[task]), links, start, end)
            yield task, max(ready, ends_from - self._duration[task]), end[task]

    def _alone(self, task: int, links: Iterable[int], start: Moments, end: Moments) -> None:
        start[task] = int(self._instance.release[task])
        end[task] = start[task] + self._duration[task]
        self._follow(task, links, start, end)

    def _bounds(self, ready: int, links: Iterable[int], start: Moments, end: Moments) -> tuple[int, int]:
        """The earliest start and the earliest end that the links allow."""
        ends_from = 0
        for link in links:
            kind, before = self._kind[link], self._earlier[link]
            since = (start if kind & FROM_START else end)[before]
            moment = self._after_elapsed(link, since) if kind & ELAPSED else since + self._lag[link]
            if kind & TO_END:
                ends_from = max(ends_from, moment)
            else:
                ready = max(ready, moment)
        return ready, ends_from

    def _follow(self, task: int, links: Iterable[int], start: Moments, end: Moments) -> None:
        (ready, ends_from), work = self._bounds(start[task], links, start, end), self._duration[task]
        if not self._may_wait[task]:
            first, last = ready, ready + work
        elif ways := self._ways(task):
            fits = [self._fit(task, keeps, time, ready, ends_from) for keeps, time in ways]
            first, last = fits[0] if len(fits) == 1 else map(min, zip(*fits, strict=True))
        else:
            # It may pause for longer than this calendar shows, so its end says nothing of its start.
            first, last = self._fit(task, 0, work, ready, 0)
        end[task] = max(last, ends_from)
        start[task] = max(first, end[task] - work) if self._rigid[task] else first

    def _after_elapsed(self, link: int, since: int) -> int:
        plan, tick, before, kind = self._plan, self._tick, self._earlier[link], self._kind[link]
        assert plan
        if not self._duration[before]:
            moment = max(plan.closing(since * tick), self._real_release[before] * tick)
        else:
            moment = (plan.opening if kind & FROM_START else plan.closing)(since * tick)
        # An end comes after a tick of work.
        to_end = kind & TO_END > 0
        return plan.worked(moment + (self._given_lag[link] - to_end) * tick) // tick + to_end

    def _ways(self, task: int) -> set[tuple[int, int]] | None:
        first, keeps = self._lists
        low, high = first[task], first[task + 1]
        if low < high:
            ways = set(zip(keeps[low:high], self._listed[low:high], strict=True))
        elif len(self._kinds) <= self._most_ways:
            ways = {(keeps, int(self._choices.run_time[speed, task])) for keeps, speed in self._kinds}
        else:
            return None
        return ways if len(ways) <= self._most_ways else None

    def _fit(self, task: int, keeps: int, work: int, ready: int, ends_from: int) -> tuple[int, int]:
        needs, unbroken, plan, tick = self._needs[task], self._unbroken[task], self._plan, self._tick
        if not (needs or keeps or unbroken):
            first = max(ready, ends_from - work)
            return first, first + work
        calendar, length = self._calendar(needs, keeps), work * tick
        before = calendar.worked(plan.opening(ready * tick) if plan else ready * tick)
        if ends_from > ready + work:
            last_tick = plan.opening((ends_from - 1) * tick) if plan else (ends_from - 1) * tick
            before = max(before, calendar.worked(last_tick) + tick - length)
        for _ in range(_MOST_JUMPS):
            first, last = calendar.opening(before), calendar.closing(before + length)
            if not unbroken or last - first == length:
                break
            before = calendar.worked(last - length)
        if plan:
            first, last = plan.worked(first), plan.worked(last)
        return first // tick, last // tick
