"""`els-iit`, `els-nd`, and `greedy`: the best of both under all four rules."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import get_args

from lateless.engine.bound.overload import quick_load_bound
from lateless.engine.bound.tardiness import quick_bound
from lateless.engine.reshape.windows import chain_bound
from lateless.engine.search import Search, Slices
from lateless.engine.thesis.els import els, priority_order
from lateless.problem.document import SUMS, Rule


def els_iit(search: Search) -> Slices:
    return _best_of(search, [search.options.rule or "latest-start"], [True])


def els_nd(search: Search) -> Slices:
    return _best_of(search, [search.options.rule or "latest-start"], [False])


def greedy(search: Search, interlude: Iterable[int] = ()) -> Slices:
    """`interlude` runs once there is a first plan and bound, and may spare the other passes."""
    return _best_of(search, get_args(Rule), [True, False], interlude)


def _best_of(
    search: Search, rules: Sequence[Rule], idle_modes: Sequence[bool], interlude: Iterable[int] = ()
) -> Slices:
    instance, windows = search.instance, search.windows
    is_sum = search.objective in SUMS
    if not is_sum:
        search.raise_bound(chain_bound(instance, windows))
    elif search.objective == "total_tardiness":
        search.raise_bound(quick_bound(instance, windows))
    after_first = chain(_quick_load_bound(search), interlude)
    for rule in rules:
        order = priority_order(instance, windows, rule)
        for insert_idle in idle_modes:
            if search.given_rules:
                from lateless.engine.build.under_rules import INSERT_IDLE, NO_DELAY, build_list

                yield from (0 for _ in build_list(search, order, INSERT_IDLE if insert_idle else NO_DELAY))
            else:
                search.offer(els(instance, windows, order, insert_idle))
            if search.proven and not search.tie_break:
                return
            yield 0
            # Used up after the first pass, so that it neither delays the first plan nor runs twice.
            for _ in after_first:
                yield 0


def _quick_load_bound(search: Search) -> Iterable[int]:
    if search.objective == "late_tasks":
        from lateless.engine.bound.late_tasks import quick_late_bound

        return quick_late_bound(search)
    return () if search.objective in SUMS else quick_load_bound(search)
