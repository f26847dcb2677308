"""Which of the quick representations of a schedule can hold all of a problem's rules, and suits it."""

from typing import Literal

import numpy as np

from lateless.engine.search import Search
from lateless.instance.arrays import lengths
from lateless.instance.model import has_identical_processors
from lateless.problem.document import SUMS

Shape = Literal["lanes", "shop", "project", "other"]

# Pairs of a task and a processor, or of two families, that a method may list.
_MOST_OPTIONS = 1 << 21
# A move on the graph costs a pass over the tasks, and a place in the profile a scan of it.
_MOST_LINKED_TASKS = 3000
# A move on lanes costs a pass over two of them.
_LONGEST_LANE = 1000


def shape_of(search: Search) -> Shape:
    """None of them knows calendars or pins, and only `lanes` a sum of tardiness.

    On `lanes`, only a processor holds a task up. A `shop` has links too. A `project` may have resources,
    but no choice of processor that matters.
    """
    instance, rules = search.instance, search.given_rules
    tasks, processors = len(instance.duration), len(instance.speed_class)
    is_identical = has_identical_processors(instance)
    is_small, is_listable = tasks <= _MOST_LINKED_TASKS, tasks * processors <= _MOST_OPTIONS
    is_sum = search.objective in SUMS
    if search.objective == "late_tasks" or (is_sum and not rules):
        return "other"
    # They sum over the tasks, and make keys of multiples of times.
    if instance.horizon * max(tasks, 64) >= 2**61:
        return "other"
    if not rules:
        is_shop = len(instance.successors.items) and not (is_identical or len(instance.groups.items))
        return "shop" if is_shop and is_small and is_listable else "other"
    if len(rules.calendars.pieces) or rules.pinned.any() or not instance.duration.any():
        return "other"
    uses_resources, has_setups = len(rules.resources.uses.items) > 0, len(rules.setups.size) > 0
    is_pool = is_identical and instance.available_from.min() == instance.available_from.max()
    has_no_choice = is_pool or (
        uses_resources and np.all(lengths(instance.allowed)[instance.duration > 0] == 1)
    )
    if has_no_choice and not (has_setups or rules.links.transfer.any()):
        return "project" if is_small and not is_sum else "other"
    if uses_resources or not is_listable:
        return "other"
    if len(rules.links.later):
        return "shop" if is_small and not is_sum else "other"
    families = np.count_nonzero(np.bincount(rules.setups.family))
    fits = families * (families * (len(rules.setups.size) + 1) + processors) <= _MOST_OPTIONS
    return "lanes" if fits and tasks <= _LONGEST_LANE * processors else "other"
