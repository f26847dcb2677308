"""The size of a slice for the tardiness methods, which count their work. A unit is about a nanosecond."""

from collections.abc import Iterator

from lateless.engine.search import Search, Steps

# A method yields the work of each slice. It ends when it has nothing more to give.
Work = Iterator[int]

_ITERATION = 20_000
_PASS_PER_ITEM = 20
_SMALLEST_SLICE = 50_000
_LARGEST_SLICE = 3_000_000
# What Python spends on a slice.
_OVERHEAD = 20_000
_UNITS_A_STEP = 5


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
        self.spent += work + _OVERHEAD
        return (work + _OVERHEAD) / self._iteration


def in_steps(work: Work, pace: Pace) -> Steps:
    """For a method that takes turns with others."""
    for units in work:
        pace.charge(units)
        yield units // _UNITS_A_STEP
