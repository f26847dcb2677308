"""Which tie-break a search gets, by which method, and for how long."""

import math

from lateless.engine.auto import iteration_steps
from lateless.engine.methods import load
from lateless.engine.search import Method, Search, Slices

# Of the budget, for a search that is not settled before. The rest is the tie-break's.
_SHARE_IF_ASKED = 0.8
_SHARE_BY_DEFAULT = 0.95
# Annealing ends after so many steps without a gain: this times the tasks to the fifth, up to a limit.
_STEPS = {"total_tardiness": 3, "stability": 11, "makespan": 11}
_MOST_STEPS = {"total_tardiness": 4_000_000, "stability": 100_000_000, "makespan": 100_000_000}
_MOST_TASKS_BY_DEFAULT = 20_000


def share_before_tie_break(search: Search) -> float:
    if search.tie_break and search.options.tie_break:
        return _SHARE_IF_ASKED
    return _SHARE_BY_DEFAULT if search.tie_break or _lessens_tardiness_unasked(search) else 1


def _lessens_tardiness_unasked(search: Search) -> bool:
    instance, ties = search.instance, search.ties
    if (
        search.options.tie_break
        or search.options.algorithm != "auto"
        or len(ties.due) > _MOST_TASKS_BY_DEFAULT
    ):
        return False
    is_the_objective = (
        search.objective == "total_tardiness" and (instance.due == ties.due)[instance.weight > 0].all()
    )
    return bool(ties.weight.any()) and not is_the_objective


def break_ties(search: Search, method: Method) -> Slices:
    """The value stays, unless a better one turns up on the way."""
    if not search.tie_break:
        if not _lessens_tardiness_unasked(search):
            return
        search.tie_break = "total_tardiness"
        search.tie = search.tie_of(search.plan, search.ends(search.plan))
    search.is_settled = True
    if search.tie_break == "makespan" and search.is_plain:
        if search.objective == "total_tardiness":
            yield from load("ties.shortest_tardiness:shorten")(search)
        else:
            yield from load("ties.shortest_lateness:shorten")(search, method)
        return
    best = _best_imaginable(search)
    if search.tie <= best:
        return
    name, size, count = search.tie_break, iteration_steps(search), len(search.ties.due)
    patience = min(_STEPS[name] * max(count, 9) ** 5, _MOST_STEPS[name])
    # One that was not asked for is also brief where it keeps gaining.
    patience, left = (
        (10 * patience, math.inf) if search.options.tie_break else (patience, 2.0 * _MOST_STEPS[name])
    )
    idle, tie = 0, search.tie
    for steps in load("improve.on_list.cycles:anneal_ties")(search):
        yield steps / size
        idle, left, tie = (idle + steps) * (search.tie == tie), left - steps, search.tie
        if idle > patience or left < 0 or search.tie <= best:
            return


def _best_imaginable(search: Search) -> tuple[int, float]:
    """With every task as early as its links allow."""
    if search.tie_break == "stability":
        return 0, 0.0
    best = search.tie_of(search.plan, search.windows.release + search.instance.duration)
    if search.tie_break == "total_tardiness" and search.objective == "max_lateness" and search.proven:
        # Some task is as late as the value.
        return max(
            best, (0, float(search.value * search.ties.weight[search.instance.due == search.ties.due].min()))
        )
    return best
