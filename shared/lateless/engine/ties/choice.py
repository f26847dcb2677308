"""Which tie-break a search gets, by which method, and for how long."""

from lateless.engine.auto import iteration_steps
from lateless.engine.methods import load
from lateless.engine.search import Method, Search, Slices

# Of the budget, for a search that is not settled before. The rest is the tie-break's.
_SHARE_IF_ASKED = 0.8
_SHARE_BY_DEFAULT = 0.95
# A tie-break that was not asked for gets so many steps for each pair of tasks, up to a limit.
_STEPS_A_PAIR = {"total_tardiness": 1500, "stability": 10_000, "makespan": 10_000}
_MOST_STEPS = {"total_tardiness": 6_000_000, "stability": 100_000_000, "makespan": 100_000_000}
_MOST_TASKS_BY_DEFAULT = 20_000


def share_before_tie_break(search: Search) -> float:
    if search.tie_break:
        return _SHARE_IF_ASKED
    return _SHARE_BY_DEFAULT if _lessens_tardiness_unasked(search) else 1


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
    # Without a proof to end it, even one that was asked for ends once it has long gained nothing.
    patience = min(_STEPS_A_PAIR[name] * max(count, 11) ** 2, _MOST_STEPS[name])
    left, tie = patience * (10 if search.options.tie_break else 1), search.tie
    for steps in load("improve.on_list.cycles:anneal_ties")(search):
        yield steps / size
        left -= steps
        if search.options.tie_break and search.tie != tie:
            left, tie = 10 * patience, search.tie
        if left < 0 or search.tie <= best:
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
