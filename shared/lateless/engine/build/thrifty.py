"""List schedules that give up an early end for a quick processor or a short set-up.

Where processors are short of time, every tick that is wasted delays all that comes later.
"""

from lateless.engine.build.under_rules import IN_ORDER, NO_DELAY, build_list
from lateless.engine.search import Search, Steps
from lateless.instance.arrays import stable_order
from lateless.instance.rules import choices_of


def build_thriftily(search: Search) -> Steps:
    instance, rules = search.instance, search.rules
    if not len(rules.setups.size) and (choices_of(instance, rules).most() == instance.duration).all():
        return
    order = stable_order(search.windows.due - instance.duration)
    for thrift in (3, 1, 8):
        for mode in (IN_ORDER, NO_DELAY):
            yield from build_list(search, order, mode, thrift=thrift)
