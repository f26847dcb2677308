"""ELS/ND with one change: with no filler it waits for the next release, not for the first task."""

from lateless.engine.search import Search, Steps
from lateless.engine.thesis.els import els, priority_order


def build_on_arrival(search: Search) -> Steps:
    for rule in ("latest-start", "due"):
        order = priority_order(search.instance, search.windows, rule)
        search.offer(els(search.instance, search.windows, order, insert_idle=False, waits_for_first=False))
        yield 0
