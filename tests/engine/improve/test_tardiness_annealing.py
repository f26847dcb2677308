import tracemalloc
from itertools import islice

import pytest

from benchmarks import cases
from lateless.engine.improve.tardiness.annealing import anneal
from lateless.engine.pace import Pace
from lateless.engine.reshape.compaction import compact
from tests.support.tardiness import poorly_started, random_problem, whole_model_case


def annealed(problem, slices):
    search, number = poorly_started(problem)
    first, pace = search.value, Pace(search)
    for work in islice(anneal(search, pace), slices):
        pace.charge(work)
    # Compaction would move a task that overlapped another, or began too early, to a later time.
    assert (compact(search.instance, search.plan).start <= search.plan.start).all()
    return number(first), number(search.value)


def test_it_nearly_always_reaches_the_optimum_of_small_cases():
    reached = 0
    for seed in range(150):
        problem, best = whole_model_case(seed)
        value = annealed(problem, 16)[1]
        assert value >= best, seed
        reached += value == best
    assert reached >= 143


@pytest.mark.parametrize("arcs", [False, True])
@pytest.mark.parametrize("releases", [False, True])
def test_it_improves_lists_longer_than_its_window(arcs, releases):
    first, value = annealed(random_problem(0, 300, 4, weights=True, releases=releases, arcs=arcs), 60)
    assert value < 0.7 * first


def test_it_improves_a_long_list_of_the_whole_model():
    first, value = annealed(cases.mixed(400, 4) | {"objective": "total_tardiness"}, 80)
    assert value < 0.5 * first


def test_one_crowded_processor_among_many_does_not_widen_all_lanes():
    problem = random_problem(0, 3000, 900, weights=True)
    for task in problem["tasks"]:
        task["allowed"] = [0]
    annealed(problem, 2)  # loads the kernels
    tracemalloc.start()
    annealed(problem, 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 << 20
