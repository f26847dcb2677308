"""`auto`: picks the methods that suit the problem."""

from lateless.engine.greedy import greedy
from lateless.engine.search import Search, Slices


def auto(search: Search) -> Slices:
    yield from greedy(search)
