"""Counted work, from which slices and iterations follow. A unit is about a nanosecond."""

from collections.abc import Iterator

from lateless.engine.search import Search

# A method yields the work of each slice. It ends when it has nothing more to give.
Work = Iterator[int]

_ITERATION = 20_000
_PASS_PER_ITEM = 20
_SMALLEST_SLICE = 50_000
_LARGEST_SLICE = 3_000_000
# What Python spends on a slice.
OVERHEAD = 20_000
# A method that has gained this part of the gap gets twice the work of one that has gained nothing.
_MERIT = 0.01
_MOST_FAVOUR = 8


class Pace:
    def __init__(self, search: Search) -> None:
        instance = search.instance
        items = len(instance.due) + len(instance.successors.items) + len(instance.groups.items)
        self.one_pass = _PASS_PER_ITEM * items
        self.spent = 0
        self._iteration = max(_ITERATION, self.one_pass)
        self._budget = search.budget

    @property
    def slice(self) -> int:
        """Small at first, so that easy cases end at once."""
        wanted = min(max(self.spent // 4, _SMALLEST_SLICE), _LARGEST_SLICE)
        return min(wanted, max(self._budget.allowance(wanted // self._iteration + 1), 1) * self._iteration)

    def charge(self, work: int) -> float:
        """Returns the iterations that `work` stands for."""
        self.spent += work + OVERHEAD
        return (work + OVERHEAD) / self._iteration


def in_turns(*methods: tuple[Work, float]) -> Work:
    """Runs methods slice by slice, each for its share of the work."""
    spent = dict.fromkeys(methods, 0.0)
    while spent:
        method, share = entry = min(spent, key=spent.__getitem__)
        work = next(method, None)
        if work is None:
            del spent[entry]
        else:
            spent[entry] += (work + OVERHEAD) / share
            yield work


def by_merit(search: Search, *methods: Work) -> Work:
    """Runs methods slice by slice, with more work for those that have narrowed the gap more."""
    spent, gained = dict.fromkeys(methods, 0.0), dict.fromkeys(methods, 0)
    while spent and not search.proven:
        method, gap = min(spent, key=spent.__getitem__), search.value - search.lower_bound
        work = next(method, None)
        gained[method] += gap - (search.value - search.lower_bound)
        if work is None:
            del spent[method], gained[method]
        else:
            lag = (max(gained.values()) + _MERIT * gap) / (gained[method] + _MERIT * gap)
            spent[method] += (work + OVERHEAD) * min(lag, _MOST_FAVOUR)
            yield work
