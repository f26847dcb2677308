"""The heap, the tree, the sort and the profile. Called from Python, they run uncompiled."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lateless.engine.structures import heap, min_tree, profile
from lateless.engine.structures.primitives import NEVER
from lateless.engine.structures.sorting import sort_by
from lateless.instance.arrays import ints, stable_order

keys = st.lists(st.integers(-9, 9), min_size=1, max_size=90)


@given(keys)
def test_the_heap_gives_items_by_key_then_by_number(keys):
    pile, size = heap.new_heap(len(keys)), 0
    for item, key in enumerate(keys):
        size = heap.push(pile, size, key, item)
    for expected in sorted(zip(keys, range(len(keys)), strict=True)):
        assert (pile.key[0], pile.item[0]) == expected
        size = heap.pop(pile, size)


@given(st.integers(1, 20), st.lists(st.tuples(*[st.integers(0, 20)] * 4), max_size=50))
def test_the_tree_finds_what_a_scan_finds(count, steps):
    tree, plain = min_tree.new_tree(count), [NEVER] * count
    for position, key, limit, begin in steps:
        plain[position % count] = key
        min_tree.set_key(tree, position % count, key)
        expected = next((place for place in range(begin, count) if plain[place] <= limit), -1)
        assert min_tree.first_within(tree, limit, begin) == expected
        assert min_tree.least_key(tree) == min(plain)


@given(keys)
def test_the_sort_is_stable(keys):
    items = np.arange(len(keys))
    sort_by(items, np.array(keys), ints(len(keys)))
    assert items.tolist() == sorted(range(len(keys)), key=keys.__getitem__)


@given(st.integers(0, 2**32), st.sampled_from([3, 2**40, 2**61]))
def test_stable_order_agrees_with_numpy_on_long_arrays(seed, reach):
    values = np.random.default_rng(seed).integers(-reach, reach, 2500)
    assert (stable_order(values) == values.argsort(kind="stable")).all()


@given(
    st.lists(st.integers(0, 9), min_size=1, max_size=3),
    st.lists(st.tuples(st.integers(0, 40), st.integers(1, 6)), max_size=30),
    st.sampled_from([10, 100]),
)
def test_the_profile_never_overbooks_and_with_room_finds_the_first_gap(available, tasks, slots):
    lanes = profile.new_profile(np.array([slots]))
    profile.clear(lanes, 0)
    free = np.zeros(300, int)
    for time in sorted(available):
        profile.add_unit(lanes, 0, time)
        free[time:] += 1
    for ready, duration in tasks:
        start = profile.earliest_fit(lanes, 0, ready, duration)
        first = next(time for time in range(ready, 300) if free[time : time + duration].all())
        assert start == first or (slots == 10 and start > first)
        profile.occupy(lanes, 0, start, start + duration)
        free[start : start + duration] -= 1
        assert free.min() >= 0
