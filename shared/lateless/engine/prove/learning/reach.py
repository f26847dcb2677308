"""Which problems the learning search takes, and what its model costs. This loads no kernel."""

import numpy as np

from lateless.engine.search import Search
from lateless.instance.arrays import lengths
from lateless.instance.model import has_identical_processors

# On a single processor, deciding the order of each pair is far stronger than the timetable.
_MOST_IN_PAIRS = 200
_MOST_POOLED = 500
_MOST_TASKS = 1000
_MOST_STEPS = 20_000_000
# For two tasks that may meet on a processor, on one with set-ups, or on a resource.
_STEPS_A_PAIR, _STEPS_A_SETUP, _STEPS_A_RIVAL = 100, 450, 30
# Each processor takes some calls in Python, which cost as much as so many pairs.
_PAIRS_A_LANE = 100


def is_pooled(search: Search) -> bool:
    """Whether it is enough to count the processors."""
    instance, rules = search.instance, search.rules
    if not has_identical_processors(instance) or len(rules.setups.size) or rules.links.transfer.any():
        return False
    keeps = rules.calendars.keeps
    is_alone = len(keeps) == 1 and len(instance.duration) <= _MOST_IN_PAIRS
    return rules.own_lanes or (bool((keeps == keeps[0]).all()) and not is_alone)


def is_within_reach(search: Search) -> bool:
    """Whether the model is small enough to be built in a moment, and to be of any use."""
    count = len(search.instance.duration)
    if count > _MOST_TASKS or (count > _MOST_POOLED and is_pooled(search)):
        return False
    return steps_for_pairs(search) <= _MOST_STEPS


def steps_for_pairs(search: Search) -> int:
    """About the work of building the model, but for a small part that every model has."""
    instance, count = search.instance, len(search.instance.duration)
    if count > _MOST_TASKS:
        return 0
    rivals = min(count**2, int((np.bincount(search.rules.resources.uses.items) ** 2).sum()))
    if is_pooled(search):
        return _STEPS_A_RIVAL * rivals
    on_lane = np.bincount(instance.allowed.items, minlength=len(instance.speed_class))
    on_lane += np.count_nonzero(lengths(instance.allowed) == 0)
    steps = np.where(search.rules.setups.table < 0, _STEPS_A_PAIR, _STEPS_A_SETUP)
    return int((on_lane**2 + _PAIRS_A_LANE * (on_lane > 0)) @ steps) + _STEPS_A_RIVAL * (
        rivals + count * len(on_lane)
    )
