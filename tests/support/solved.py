"""Small cases of lateness and makespan with their optima, worked out once for all the tests."""

import functools

from hypothesis import strategies as st

from tests.support.cases import FEATURES, IDENTICAL, small_problem
from tests.support.exhaustive import optimum

CASES = 3000
seeds = st.integers(0, CASES - 1)


@functools.cache
def solved_case(seed):
    """Even seeds have identical processors, and every fifth one minimises the makespan."""
    objective = "makespan" if seed % 5 == 0 else "max_lateness"
    features, most_tasks = (FEATURES, 6) if seed % 2 else (IDENTICAL, 7)
    problem = small_problem(seed, objective, features, most_tasks)
    return problem, optimum(problem)
