"""What a move adds in work, set-ups and reassigned tasks, which is known before anything is placed."""

from lateless.engine.compiling.jit import inline
from lateless.engine.improve.on_list.state import AFTER, BEFORE, CALMEST, OLD_PROCESSOR, POSITION, Listing
from lateless.engine.rules.machines import setup_time, time_on
from lateless.engine.rules.placing import NOBODY, PROCESSOR, WORK, Floor
from lateless.instance.model import Instance
from lateless.instance.rules import Rules


@inline
def estimate(
    instance: Instance,
    rules: Rules,
    floor: Floor,
    listing: Listing,
    task: int,
    processor: int,
    partner: int,
    partners_processor: int,
    size: int,
) -> float:
    """Up to `size` tasks from `task` on go past `partner`, which stays if it is given NOBODY."""
    if rules.own_lanes or not instance.duration[task]:
        return 0.0
    price = _reassigning(instance, rules, floor, listing, task, processor)
    if partners_processor != NOBODY:
        price += _reassigning(instance, rules, floor, listing, partner, partners_processor)
    if not len(rules.setups.size):
        return price
    own, forward = (
        floor.tasks[task, PROCESSOR],
        listing.marks[partner, POSITION] > listing.marks[task, POSITION],
    )
    before, after = _around_block(rules, listing, task, partner, size, forward)
    added = -_detour(rules, own, before, task, after)
    if floor.tasks[partner, PROCESSOR] == processor and partner != task:
        left, right = listing.marks[partner, BEFORE], _after(listing, partner)
        if partners_processor != NOBODY and partner != before and partner != after:
            added -= _detour(rules, processor, left, partner, right)
            added += _detour(rules, own, before, partner, after) if partners_processor == own else 0
        else:
            left, right = (partner, right) if forward else (left, partner)
        added += _detour(rules, processor, left, task, right)
    return price + listing.walk.effort_price * added


@inline
def _reassigning(
    instance: Instance, rules: Rules, floor: Floor, listing: Listing, task: int, processor: int
) -> float:
    walk, own, home = listing.walk, floor.tasks[task, PROCESSOR], listing.aims[task, OLD_PROCESSOR]
    if processor == own:
        return 0.0
    price = walk.effort_price * (time_on(instance, rules, task, processor) - floor.tasks[task, WORK])
    return price + walk.reassign_price * (walk.tie == CALMEST) * ((own == home) - (processor == home))


@inline
def _around_block(
    rules: Rules, listing: Listing, task: int, partner: int, size: int, forward: bool
) -> tuple[int, int]:
    before, after, family = listing.marks[task, BEFORE], _after(listing, task), rules.setups.family
    for _ in range(size - 1):
        member = after if forward else before
        if member < 0 or member == partner or family[member] != family[task]:
            break
        before, after = (
            (before, _after(listing, member)) if forward else (listing.marks[member, BEFORE], after)
        )
    return before, after


@inline
def _after(listing: Listing, task: int) -> int:
    after = listing.marks[task, AFTER]
    return after if after != NOBODY and listing.marks[after, BEFORE] == task else NOBODY


@inline
def _detour(rules: Rules, processor: int, before: int, task: int, after: int) -> int:
    """The set-up time that `task` adds between two others."""
    added = setup_time(rules.setups, processor, before, task)
    if after != NOBODY:
        added += setup_time(rules.setups, processor, task, after)
        added -= setup_time(rules.setups, processor, before, after)
    return added
