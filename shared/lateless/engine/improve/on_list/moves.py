"""The moves on a list. A task that jumps over one that it is linked to takes that along."""

from lateless.engine.compiling.jit import inline, inner
from lateless.engine.improve.on_list.estimate import estimate
from lateless.engine.improve.on_list.pricing import is_reassigned, remember
from lateless.engine.improve.on_list.state import (
    CALMEST,
    CARRIED,
    OLD_PROCESSOR,
    OLD_START,
    POSITION,
    PRESSING,
    REACHED,
    TOUCHED,
    Listing,
)
from lateless.engine.rules.machines import option, option_count, time_on
from lateless.engine.rules.placing import END, NOBODY, PROCESSOR, WORK, Floor
from lateless.engine.structures.chance import below
from lateless.engine.structures.primitives import row
from lateless.instance.model import Instance
from lateless.instance.rules import Rules

_LONGEST_BLOCK = 6


@inner
def make_move(instance: Instance, rules: Rules, floor: Floor, listing: Listing, most: float) -> bool:
    """Says False if it changed nothing, as where the move would plainly cost more than `most`."""
    walk, chance, order, tasks = listing.walk, listing.chance, listing.order, floor.tasks
    # One draw is cut into all the small choices of a move.
    dice = below(chance, 1 << 62)
    position = _pick(floor, listing, dice & 3)
    task, kind = order[position], dice >> 2 & 15
    if (
        walk.tie == CALMEST
        and kind < 4
        and (walk.shift_price or (kind < 2 and is_reassigned(floor, listing, task)))
    ):
        return _toward_baseline(instance, rules, floor, listing, task, kind)
    own = processor = tasks[task, PROCESSOR]
    if kind < 13 and not rules.own_lanes and instance.duration[task]:
        processor = _quick_option(instance, rules, listing, task)
    other = _partner(rules, floor, listing, position, processor, dice >> 6)
    partner = order[other]
    swaps = kind % 3 == 1 and processor == tasks[partner, PROCESSOR] and task != partner
    swaps = swaps and instance.duration[partner] > 0
    if position == other and processor == own:
        return False
    walk.first, walk.last = min(position, other), max(position, other)
    size = 2 + (dice >> 20) % _LONGEST_BLOCK if dice >> 16 & 3 == 0 and not swaps else 1
    # A partner that cannot take the task's place makes way to wherever it can.
    if swaps and time_on(instance, rules, partner, own) <= 0:
        own = _quick_option(instance, rules, listing, partner)
    if (
        estimate(instance, rules, floor, listing, task, processor, partner, own if swaps else NOBODY, size)
        > most
    ):
        return False
    _open(listing, walk.first, walk.last)
    if swaps:
        _assign(instance, rules, floor, listing, partner, own)
        _assign(instance, rules, floor, listing, task, processor)
        early, late = order[walk.first], order[walk.last]
        _shift(rules, floor, listing, late, walk.first)
        if listing.marks[early, CARRIED] != _stamp(listing, False):
            _shift(rules, floor, listing, early, walk.last)
    else:
        _carry_block(instance, rules, floor, listing, position, other, processor, size)
        _shift(rules, floor, listing, task, other)
    return True


@inline
def _pick(floor: Floor, listing: Listing, tries: int) -> int:
    """A position in the window: often one shortly before a task that is late."""
    walk, chance = listing.walk, listing.chance
    for _ in range(4 * tries * (tries > 1)):
        position = walk.low + below(chance, walk.high - walk.low)
        task = listing.order[position]
        if floor.tasks[task, END] > listing.aims[task, PRESSING] + walk.aim:
            return max(walk.low, position - below(chance, 1 + (walk.reach << below(chance, 4))) * (tries - 2))
    return walk.low + below(chance, walk.high - walk.low)


@inline
def _partner(rules: Rules, floor: Floor, listing: Listing, position: int, processor: int, dice: int) -> int:
    """A position nearby: most often that of a task on `processor`, and then often one of the same family."""
    walk, family, task = listing.walk, rules.setups.family, listing.order[position]
    reach = walk.reach << (0, 0, 1, 1, 2, 2, 3, 4)[dice & 7]
    low, high = max(walk.low, position - reach), min(walk.high, position + reach + 1)
    found = other = low + below(listing.chance, high - low)
    leaning, step = dice >> 3 & 7, (dice >> 5 & 2) - 1
    for _ in range(0 if rules.own_lanes or leaning == 0 else 6 * walk.reach):
        if not walk.low <= other < walk.high:
            break
        partner = listing.order[other]
        if floor.tasks[partner, PROCESSOR] == processor and other != position:
            found = other
            if leaning < 4 or family[partner] == family[task]:
                break
        other += step
    return found


@inline
def _quick_option(instance: Instance, rules: Rules, listing: Listing, task: int) -> int:
    """The quicker of two that are drawn."""
    count = option_count(instance, rules, task)
    one, work = option(instance, rules, task, below(listing.chance, count))
    two, other_work = option(instance, rules, task, below(listing.chance, count))
    return one if work <= other_work else two


@inner
def _toward_baseline(
    instance: Instance, rules: Rules, floor: Floor, listing: Listing, task: int, kind: int
) -> bool:
    """Sends a task back to its old processor and place, or lets it wait for its old start or not."""
    walk, aims, position = listing.walk, listing.aims, listing.marks[task, POSITION]
    home, old_start, other = aims[task, OLD_PROCESSOR], aims[task, OLD_START], position
    if old_start < 0:
        return False
    if kind == 0:
        while other > walk.low and aims[listing.order[other - 1], OLD_START] > old_start:
            other -= 1
        while position <= other < walk.high - 1 and aims[listing.order[other + 1], OLD_START] < old_start:
            other += 1
    _open(listing, min(position, other), max(position, other))
    goes_home = kind < 2 and home >= 0 and time_on(instance, rules, task, home) > 0
    _assign(instance, rules, floor, listing, task, home if goes_home else floor.tasks[task, PROCESSOR])
    if kind >= 2:
        waits = floor.not_before[task] > instance.release[task]
        floor.not_before[task] = instance.release[task] if waits else max(old_start, instance.release[task])
    _shift(rules, floor, listing, task, other)
    return True


@inline
def _open(listing: Listing, first: int, last: int) -> None:
    walk = listing.walk
    walk.first, walk.last, walk.logged, walk.uses_resources = first, last, 0, False
    for position in range(first, last + 1):
        listing.old_order[position] = listing.order[position]
    walk.steps += last - first


@inline
def _stamp(listing: Listing, forward: bool) -> int:
    return 2 * listing.walk.move + forward


@inner
def _assign(
    instance: Instance, rules: Rules, floor: Floor, listing: Listing, task: int, processor: int
) -> None:
    remember(floor, listing, task)
    _touch(rules, floor, listing, task)
    if instance.duration[task]:
        floor.tasks[task, PROCESSOR], floor.tasks[task, WORK] = (
            processor,
            time_on(instance, rules, task, processor),
        )
        listing.lanes[processor, TOUCHED] = listing.walk.move


@inline
def _touch(rules: Rules, floor: Floor, listing: Listing, task: int) -> None:
    listing.lanes[floor.tasks[task, PROCESSOR], TOUCHED] = listing.marks[task, REACHED] = listing.walk.move
    listing.walk.uses_resources |= len(row(rules.resources.uses, task)) > 0


@inner
def _carry_block(
    instance: Instance,
    rules: Rules,
    floor: Floor,
    listing: Listing,
    position: int,
    other: int,
    processor: int,
    size: int,
) -> None:
    """Marks up to `size` tasks that follow each other on a processor, from `position` toward `other`."""
    task, forward = listing.order[position], other > position
    own, family = floor.tasks[task, PROCESSOR], rules.setups.family
    step = 1 if forward else -1
    for place in range(position, other + (position == other) * step, step):
        member = listing.order[place]
        if floor.tasks[member, PROCESSOR] == own:
            if member != task and (
                family[member] != family[task] or time_on(instance, rules, member, processor) <= 0
            ):
                break
            _assign(instance, rules, floor, listing, member, processor)
            listing.marks[member, CARRIED] = _stamp(listing, forward)
            if (size := size - 1) == 0:
                break


@inner
def _shift(rules: Rules, floor: Floor, listing: Listing, task: int, target: int) -> None:
    """Takes `task` past the one at `target`, with those that are marked and all that are linked on."""
    order, marks, links = listing.order, listing.marks, rules.links
    position = marks[task, POSITION]
    forward = target > position
    stamp, step = _stamp(listing, forward), 1 if forward else -1
    marks[task, CARRIED] = stamp
    carried, free = 0, position
    for place in range(position, target + step, step):
        each = order[place]
        if marks[each, CARRIED] != stamp:
            order[free], marks[each, POSITION] = each, free
            free += step
            continue
        listing.spare[carried] = each
        carried += 1
        _touch(rules, floor, listing, each)
        if forward:
            for link in row(links.out_of, each):
                marks[links.later[link], CARRIED] = stamp
        else:
            for link in range(links.first[each], links.first[each + 1]):
                marks[links.earlier[link], CARRIED] = stamp
    for each in listing.spare[:carried]:
        order[free], marks[each, POSITION] = each, free
        free += step
