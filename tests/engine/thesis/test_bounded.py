import lateless
from lateless.engine.reshape.mirror import mirrored, mirrors_exactly
from lateless.engine.thesis.depth_first import EXHAUSTED, FOUND, explore, new_tree
from lateless.engine.thesis.probe import bisect_with_probes
from tests.support.data import DATA, needs_data
from tests.support.searches import plan_faults, run, started_search
from tests.support.solved import CASES, solved_case


def verdict(instance, lateness):
    tree = new_tree(instance, lateness)
    explore(instance, tree, 10**7)
    return tree.cursor.verdict


def test_the_pruned_tree_holds_a_schedule_just_when_one_exists_in_both_directions_of_time():
    for seed in range(CASES):
        problem, best = solved_case(seed)
        search, number = started_search(problem)
        chain = search.lower_bound
        run(search, bisect_with_probes)
        assert number(search.lower_bound) == number(search.value) == best, seed
        assert not plan_faults(problem, search), seed
        for side in [search.tight, mirrored(search.tight)][: 1 + mirrors_exactly(search.tight)]:
            assert verdict(side, search.value) == FOUND, seed
            assert search.value == chain or verdict(side, search.value - 1) == EXHAUSTED, seed


def test_a_spent_budget_proves_nothing():
    unproven = 0
    for seed in range(CASES):
        problem, best = solved_case(seed)
        result = lateless.solve(problem, algorithm="bounded", iterations=1 + seed % 9)
        assert result.lower_bound <= best <= result.value, seed
        assert result.search.iterations <= 1 + seed % 9
        unproven += result.status == "feasible"
    assert unproven > 100


@needs_data
def test_it_proves_most_cases_of_the_thesis():
    files = sorted((DATA / "data" / "stg" / "100").glob("*.stg"))[::6]
    problems = [lateless.read(file, processors=count, windows=True) for file in files for count in (2, 4, 8)]
    proofs = {
        algorithm: sum(lateless.solve(each, algorithm=algorithm).status == "optimal" for each in problems)
        for algorithm in ("greedy", "bounded")
    }
    assert proofs["greedy"] < 0.85 * len(problems) <= proofs["bounded"]
