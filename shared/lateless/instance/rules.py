"""The rules that an `Instance` cannot hold: typed links, resources, set-ups, calendars and pins.

Where a problem has `Rules`, its `Instance` is a relaxation: good for bounds, but its plans may break
these. Methods that take rules read from the instance only `duration` (the least), `release`, `due`,
`weight`, `allowed`, `available_from`, `order` and, for tasks without a list, `run_time`.

Times are ticks of the plan's working time. Only calendars and elapsed lags count real time, in ticks
of the same size. Between the two, a start lies after time off and an end before it.
"""

from typing import NamedTuple

import numpy as np

from lateless.instance.arrays import Flags, IntGrid, Ints, Lists, ints, lists_from_pairs, owners
from lateless.instance.choices import Choices
from lateless.instance.model import Instance

# The bits of a link's kind. With none it leads from an end to a start, in working time.
FROM_START, TO_END, ELAPSED = 1, 2, 4
# The family on a processor before its first task.
NO_FAMILY = -1
# The number of the plan's own calendar.
PLAN = 0


class Links(NamedTuple):
    """Sorted by `later`: the links into a task are `first[task]` to `first[task + 1]`."""

    first: Ints
    earlier: Ints
    later: Ints
    kind: Ints
    lag: Ints
    transfer: Ints  # added to the lag where the processors differ
    out_of: Lists


class Resources(NamedTuple):
    """The problem's resources, then its exclusion groups. One that cannot run short has no users."""

    capacity: Ints
    uses: Lists  # by task
    amount: Ints  # in step with `uses.items`


class Setups(NamedTuple):
    """A table lists `size` families. Its rows lie in `times` from `offset` on, `first` being the last."""

    family: Ints  # by task
    table: Ints  # by processor; -1 for none
    opening_family: Ints  # by processor: that of its last finished task, or NO_FAMILY
    place: IntGrid  # [table, family]; -1, or past the last column, where the table does not list it
    size: Ints
    offset: Ints
    default: Ints
    times: Ints


class Calendars(NamedTuple):
    """As in `time/calendar.py`. With no pieces at all, time runs without breaks."""

    needs: Ints  # by task: which calendars its resources bring; 0 for none
    keeps: Ints  # by processor: which calendar is its own; 0 for none
    number: IntGrid  # [needs, keeps]: the calendar of the time that both have in common with the plan
    first_piece: Ints  # by calendar
    pieces: IntGrid  # rows of BEGINS, WORKED_BEFORE, SHIFT, PATTERN
    first_stretch: Ints  # by pattern
    stretches: IntGrid  # rows of OPENS, WORKED_BEFORE, LENGTH
    weekly: Ints  # by pattern: its working time
    week: int


BEGINS, WORKED_BEFORE, SHIFT, PATTERN = range(4)
OPENS, LENGTH = 0, 2


class Rules(NamedTuple):
    """A pinned task starts at its release on its one processor, and no link leads into it.

    Pins never clash with each other, and the first task on a processor needs no set-up if it is pinned.
    Each task fits the calendars of each of its processors, again and again for ever.
    """

    links: Links
    resources: Resources
    setups: Setups
    calendars: Calendars
    run_time: Ints  # in step with `instance.allowed.items`
    pinned: Flags
    unbroken: Flags  # may not pause
    real_release: Ints  # a milestone may lie in time off, and an elapsed lag counts from there
    own_lanes: bool  # processors are unlimited and all alike, so each task may take the one of its number


def new_links(earlier: Ints, later: Ints, kind: Ints, lag: Ints, transfer: Ints, count: int) -> Links:
    """`later` rises."""
    out_of = lists_from_pairs(earlier, np.arange(len(earlier)), count)
    return Links(later.searchsorted(np.arange(count + 1)), earlier, later, kind, lag, transfer, out_of)


def no_setups(count: int, processors: int) -> Setups:
    none = ints(processors, -1)
    return Setups(ints(count), none, none.copy(), ints(0).reshape(0, 0), ints(0), ints(0), ints(0), ints(0))


def no_calendars(count: int, processors: int) -> Calendars:
    rows = ints(0).reshape(0, 4)
    return Calendars(
        ints(count), ints(processors), ints(1).reshape(1, 1), ints(1), rows, ints(1), rows, ints(0), 1
    )


def plain_rules(instance: Instance) -> Rules:
    """The rules that say no more than `instance` does."""
    count, processors = len(instance.duration), len(instance.speed_class)
    earlier = instance.predecessors.items
    zeros, never = ints(len(earlier)), np.zeros(count, np.bool_)
    capacity, amount = ints(len(instance.members.first) - 1, 1), ints(len(instance.groups.items), 1)
    return Rules(
        links=new_links(earlier, owners(instance.predecessors), zeros, zeros, zeros, count),
        resources=Resources(capacity, instance.groups, amount),
        setups=no_setups(count, processors),
        calendars=no_calendars(count, processors),
        run_time=choices_of(instance, None).listed,
        pinned=never,
        unbroken=never,
        real_release=instance.release,
        own_lanes=False,
    )


def choices_of(instance: Instance, rules: Rules | None) -> Choices:
    allowed, run_time, speed_class = instance.allowed, instance.run_time, instance.speed_class
    listed = rules.run_time if rules else run_time[speed_class[allowed.items], owners(allowed)]
    return Choices(run_time, speed_class, allowed, listed)


def least_lags(links: Links) -> Ints:
    """In working time, wherever the two tasks run."""
    return np.where(links.kind & ELAPSED, links.lag.clip(max=0), links.lag)


def rigid_tasks(instance: Instance, rules: Rules) -> Flags:
    """Those that take the same working time of the plan from start to end, wherever and whenever they run."""
    pauses = (rules.calendars.needs > 0) | rules.calendars.keeps.any()
    is_even = choices_of(instance, rules).most() == instance.duration
    return is_even & (~pauses | rules.unbroken | (instance.duration == 0))


def setup_times(setups: Setups, processors: Ints, before: Ints, after: Ints) -> Ints:
    """On each processor, from one family to another."""
    times, table = ints(len(processors)), setups.table[processors]
    has_table = table >= 0
    table, before, after = table[has_table], before[has_table], after[has_table]
    row, column = (_place(setups, table, family) for family in (before, after))
    row = np.where(before == NO_FAMILY, setups.size[table], row)
    found = setups.default[table] * ((before != after) & (before != NO_FAMILY))
    listed = (row >= 0) & (column >= 0)
    found[listed] = setups.times[(setups.offset[table] + row * setups.size[table] + column)[listed]]
    times[has_table] = found
    return times


def _place(setups: Setups, table: Ints, family: Ints) -> Ints:
    place, known = ints(len(table), -1), (family >= 0) & (family < setups.place.shape[1])
    place[known] = setups.place[table[known], family[known]]
    return place
