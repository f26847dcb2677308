import pytest

from tests.support.cases import small_problem
from tests.support.data import needs_data, outside_faults
from tests.support.exhaustive import optimum

pytest.importorskip("ortools", reason="OR-Tools is installed by `./run bench` only")
from benchmarks import cpsat


@needs_data
@pytest.mark.parametrize("objective", ["max_lateness", "makespan", "total_tardiness"])
def test_the_model_agrees_with_exhaustive_search(objective):
    for seed in range(60):
        problem = small_problem(seed, objective, most_tasks=5)
        result = cpsat.solve(problem, seconds=60, workers=1)
        assert outside_faults(problem, result) == [], seed
        assert result["value"] == result["lower_bound"] == pytest.approx(optimum(problem), abs=1e-9), seed
