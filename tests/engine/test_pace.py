from collections import Counter
from itertools import islice
from types import SimpleNamespace

from lateless.engine.pace import by_merit


def method(search, work, gain):
    while True:
        search.value -= gain
        yield work


def test_the_method_that_gains_gets_most_turns_but_not_all():
    search = SimpleNamespace(value=10_000, lower_bound=0, proven=False)
    turns = Counter(islice(by_merit(search, method(search, 1, 0), method(search, 2, 10)), 900))
    assert 5 * turns[1] < turns[2] <= 8 * turns[1]


def test_methods_that_gain_nothing_share_evenly_and_one_may_end():
    search = SimpleNamespace(value=10, lower_bound=0, proven=False)
    assert list(by_merit(search, iter([1, 1]), iter([2, 2, 2, 2]))) == [1, 2, 1, 2, 2, 2]
